import type { Model } from '../../model/model';
import { figure } from '../../model/wording';
import type { Result, Warning } from '../../result/result';
import { ifAffordable } from '../deadline';
import {
  unlessInterrupted,
  type ErrorEstimate,
  type Job,
  type Opening,
  type Pass,
  type PassFor,
  type Run,
  type Solved,
} from '../pass';
import { passed } from '../ranking';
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
    const first = yield* this.written.solve(job, opening);
    return (job.errorBar && (yield* ifAffordable(this.assess(job, first)))) || first;
  }

  private *assess(job: Job, first: Solved): Run<Solved> {
    const { status } = first.result;
    const solved =
      status === 'infeasible' || status === 'failed' ? yield* this.viaFinerMesh(job, first) : first;
    const { result, answer } = solved;
    if (result.status !== 'optimal' || !answer) return solved;
    const estimate = solved.estimate ?? (yield* estimateError(job, answer));
    return estimate ? { ...solved, result: this.withEstimate(result, estimate) } : solved;
  }

  /** Short intervals bear a poor guess better than long ones, so a finer mesh's trajectory may lead to one on this. */
  private *viaFinerMesh(job: Job, failed: Solved): Run<Solved> {
    const { result } = failed;
    const finding = yield* this.finer.search(job, result);
    if (!finding) return failed;
    const opening = { earlier: finding.result, alone: true, note: 'from a finer mesh' };
    const again = finding.result && (yield* unlessInterrupted(job, () => this.written.solve(job, opening)));
    if (again && passed(again.result)) return again;
    const warnings = [...result.warnings, this.warning(finding.advice)];
    // A proof that this mesh has no trajectory is no proof that the problem has none.
    return { ...failed, result: { ...result, warnings, quality: { ...result.quality, scope: 'local' } } };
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
