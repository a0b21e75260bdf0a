import { expose } from 'comlink';
import { loadClarabel } from './load-clarabel';
import { createSolverService } from './solver-service';

expose(createSolverService(loadClarabel));
