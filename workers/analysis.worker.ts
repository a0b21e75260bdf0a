import { expose } from 'comlink';
import { createAnalysisService } from '../src/analysis/service';
import { loadClarabel } from './load-clarabel';

expose(createAnalysisService(loadClarabel));
