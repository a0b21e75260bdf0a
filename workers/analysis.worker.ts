import { expose } from 'comlink';
import { loadClarabel } from './load-clarabel';
import { createStudyService } from './study-service';

expose(createStudyService(loadClarabel));
