import { loadClarabel } from './load-clarabel';
import { createSolverService } from './solver-service';
import { exposeService } from './expose';

exposeService(createSolverService(loadClarabel));
