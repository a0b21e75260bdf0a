import { createAnalysisService, type AnalysisService, type Subject } from '../src/analysis/service';
import type { ConicSolver } from '../src/conic/solver';
import type { Exported } from '../src/formats/export/shortfalls';
import { EXPORTS } from '../src/formats/export/targets';
import type { ExportedTrajectory } from '../src/handoff/exported';
import type { TrajectoryFormat } from '../src/handoff/formats';
import { prepareExport } from '../src/handoff/prepare';
import { InputError } from '../src/model/diagnostic';
import { createBatchService, problemOf, type BatchService } from './batch-service';
import type { Text } from './protocol';
import type { Solution } from '../src/formats/solution';
import { withGuess, type Guessed } from './guess-text';
import { appraise, betterFromGuess, type Appraisal } from './review';

export type ExportTarget = keyof typeof EXPORTS;

/** What a worker beside the solver can do. */
export interface StudyService extends AnalysisService, BatchService {
  exportProblem(text: Text, target: ExportTarget): Exported;
  exportTrajectory(subject: Subject, format: TrajectoryFormat, rate?: number): Promise<ExportedTrajectory>;
  betterFromGuess(subject: Subject): Promise<Solution | undefined>;
  appraise(subject: Subject): Promise<Appraisal>;
  withGuess(subject: Subject): Promise<Guessed>;
}

export function createStudyService(loadConic: () => Promise<ConicSolver>): StudyService {
  return {
    ...createAnalysisService(loadConic),
    ...createBatchService(loadConic),
    exportProblem: (text, target) => EXPORTS[target].write(problemOf(text).model),
    exportTrajectory: (subject, format, rate) =>
      prepareExport(problemOf(subject).model, format, rate)
        .then((make) => make(subject.result))
        .catch((error: unknown) => {
          // Only an error's message reaches the page.
          const span = error instanceof InputError && error.span;
          throw span ? new Error(`Line ${span.line}: ${error.message}`) : error;
        }),
    betterFromGuess: async (subject) => betterFromGuess(subject, await loadConic()),
    appraise: async (subject) => appraise(subject, await loadConic()),
    withGuess: async (subject) => withGuess(subject, await loadConic()),
  };
}
