import type { Model } from '../../model/model';
import { figure } from '../../model/wording';
import type { Result, Warning } from '../../result/result';
import { ifAffordable } from '../deadline';
import type { ErrorEstimate, Job, Opening, Pass, PassFor, Run, Solved } from '../pass';
import { estimateError } from './error-estimate';
import { FinerMeshes } from './finer-meshes';

/** Of the objective. */
const WARNED_ERROR = 0.01;

/** After a solve, finds what the mesh has cost it: an optimum's error bar, or whether more nodes give a trajectory. */
export class ErrorBar implements Pass {
  private readonly written: Pass;
  private readonly finer: FinerMeshes;

  constructor(
    readonly model: Model,
    inner: PassFor,
  ) {
    this.written = inner(model);
    this.finer = new FinerMeshes(model, inner);
  }

  *solve(job: Job, opening: Opening): Run<Solved> {
    const solved = yield* this.written.solve(job, opening);
    const result = job.errorBar ? yield* ifAffordable(this.assess(job, solved)) : undefined;
    return result ? { ...solved, result } : solved;
  }

  private *assess(job: Job, { result, answer, estimate: known }: Solved): Run<Result> {
    const { status, quality, warnings } = result;
    if (status === 'optimal' && answer) {
      const estimate = known ?? (yield* estimateError(job, answer));
      return estimate ? this.withEstimate(result, estimate) : result;
    }
    const advice =
      (status === 'infeasible' || status === 'failed') && (yield* this.finer.advice(job, result));
    if (!advice) return result;
    // A proof that this mesh has no trajectory is no proof that the problem has none.
    return {
      ...result,
      warnings: [...warnings, this.warning(advice)],
      quality: { ...quality, scope: 'local' },
    };
  }

  private withEstimate(result: Result, { error, change, isNoise }: ErrorEstimate): Result {
    const { objective, quality = { scope: 'local' } } = result;
    const warnings = [...result.warnings];
    if (!isNoise && error > WARNED_ERROR * Math.abs(objective)) {
      const figures = `from ${figure(objective, 4)} to about ${figure(objective + change, 4)}`;
      const advice = this.model.phases.some(({ spacing }) => spacing) ? '' : ', or `nodes auto`';
      warnings.push(
        this.warning(
          `The mesh is too coarse: halving its intervals takes the objective ${figures}. Try more nodes${advice}.`,
        ),
      );
    }
    return { ...result, warnings, quality: { ...quality, objectiveError: error } };
  }

  private warning(message: string): Warning {
    const [{ spacing, span }] = this.model.phases;
    return { line: (spacing?.span ?? span).line, code: 'mesh', message };
  }
}
