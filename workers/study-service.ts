import { createAnalysisService, type AnalysisService } from '../src/analysis/service';
import type { ConicSolver } from '../src/conic/solver';
import type { Exported } from '../src/formats/export/shortfalls';
import { EXPORTS } from '../src/formats/export/targets';
import { createBatchService, problemOf, type BatchService } from './batch-service';
import type { Text } from './protocol';

export type ExportTarget = keyof typeof EXPORTS;

/** What a worker beside the solver can do. */
export interface StudyService extends AnalysisService, BatchService {
  exportProblem(text: Text, target: ExportTarget): Exported;
}

export function createStudyService(loadConic: () => Promise<ConicSolver>): StudyService {
  return {
    ...createAnalysisService(loadConic),
    ...createBatchService(loadConic),
    exportProblem: (text, target) => EXPORTS[target].write(problemOf(text).model),
  };
}
