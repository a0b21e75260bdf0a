import type { Subject } from '../src/analysis/service';
import type { ConicSolver } from '../src/conic/solver';
import { solutionOf, type Solution } from '../src/formats/solution';
import { objectiveSign } from '../src/model/model';
import type { Result } from '../src/result/result';
import { problemOf } from './batch-service';
import { withFinerMesh } from './finer-mesh';
import { mendsOf, type Mend } from './mends';

/** What a solve with an error bar adds to a result. */
export interface Appraisal extends Pick<Result, 'quality' | 'warnings' | 'remedies'> {
  /** The text with twice as many intervals, if that leaves its meaning alone. */
  refined?: string;
  /** When infeasible. */
  mends?: Mend[];
}

/** Another optimum is better only by more than this share of the objective, plus this share of the guess's. */
const MARGIN = { relative: 1e-4, ofGuess: 1e-6 };

/** The optimum that the problem's own guess leads to, if it is better than the result. */
export async function betterFromGuess(subject: Subject, conic: ConicSolver): Promise<Solution | undefined> {
  const problem = problemOf(subject);
  const { objective, inputs } = subject.result;
  const other = await problem.solve({ conic, params: inputs.params, errorBar: false });
  if (other.status !== 'optimal') return undefined;
  const largest = Math.max(
    0,
    ...other.history.map((record) => Math.abs(record.objective)).filter(Number.isFinite),
  );
  const margin = MARGIN.relative * Math.abs(objective) + MARGIN.ofGuess * largest;
  return objectiveSign(problem.model) * (objective - other.objective) > margin
    ? solutionOf(other)
    : undefined;
}

/** Solves again from the result, this time with the error bar. If that ends elsewhere, its figures are not the result's. */
export async function appraise(subject: Subject, conic: ConicSolver): Promise<Appraisal> {
  const problem = problemOf(subject);
  const { result } = subject;
  problem.model.settings.starts = 1;
  const again = await problem.solve({
    conic,
    params: result.inputs.params,
    warmStart: result.status === 'optimal' ? result : undefined,
  });
  const refined = withFinerMesh(problem.model, subject.files);
  if (result.status !== 'optimal') {
    // Only a solve with the error bar confirms its remedies, and asks whether the mesh is to blame.
    const { quality, warnings, remedies } = again.status === result.status ? again : result;
    return {
      quality,
      warnings,
      remedies,
      refined,
      mends: await mendsOf(subject, problem.model, remedies ?? [], conic),
    };
  }
  const margin = MARGIN.relative * Math.max(Math.abs(result.objective), MARGIN.relative);
  const moved = Math.abs(again.objective - result.objective);
  const estimate = again.quality?.objectiveError;
  // Where the objective is nearly flat, the second solve may creep on, by far less than the mesh's error.
  const isSame = again.status === result.status && moved <= Math.max(margin, estimate ?? 0);
  const objectiveError = isSame && estimate !== undefined ? estimate + moved : undefined;
  const added = isSame ? again.warnings.filter(({ code }) => code === 'mesh') : [];
  return {
    quality: result.quality && { ...result.quality, objectiveError },
    warnings: [...result.warnings.filter(({ code }) => code !== 'mesh' || added.length === 0), ...added],
    refined,
  };
}
