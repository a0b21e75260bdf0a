import { loadClarabel } from './load-clarabel';
import { createStudyService } from './study-service';
import { exposeService } from './expose';

exposeService(createStudyService(loadClarabel));
