import { createAnalysisService, type AnalysisService } from '../src/analysis/service';
import type { ConicSolver } from '../src/conic/solver';
import { createBatchService, type BatchService } from './batch-service';

/** What a worker beside the solver can do. */
export type StudyService = AnalysisService & BatchService;

export function createStudyService(loadConic: () => Promise<ConicSolver>): StudyService {
  return { ...createAnalysisService(loadConic), ...createBatchService(loadConic) };
}
