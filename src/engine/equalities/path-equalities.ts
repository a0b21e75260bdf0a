import type { Model } from '../../model/model';
import type { Result } from '../../result/result';
import {
  unlessInterrupted,
  type Job,
  type Opening,
  type Pass,
  type PassFor,
  type Run,
  type Solved,
} from '../pass';
import { passed } from '../ranking';
import { projectedModel } from './projected-model';

/**
 * Solves a model with `always:` equalities. They are imposed at the nodes, which controls that ramp from node to node may
 * not keep in between. If no trajectory passes the check, this solves again with the controls projected onto them.
 */
export class PathEqualities implements Pass {
  private readonly written: Pass;
  private projected?: { pass: Pass; names: string[] };

  constructor(
    readonly model: Model,
    private readonly inner: PassFor,
  ) {
    this.written = inner(model);
  }

  *solve(job: Job, opening: Opening): Run<Solved> {
    const { model } = this;
    if (job.algorithm.name !== 'newton') return yield* this.written.solve(job, opening);
    if (opening.earlier && this.projected && job.cache.recallForm(model) === this.projected.pass.model) {
      const warm = yield* this.solveProjected(job, opening);
      if (passed(warm.result) || job.log.interruption) return warm;
    }
    const first = yield* this.written.solve(job, opening);
    const { result } = first;
    const isAtOwnLimit = result.status === 'limit' && model.settings.k_max !== undefined;
    if (passed(result) || result.status === 'unbounded' || result.fault || isAtOwnLimit) return first;
    const isMissedBetween = missesOnlyBetweenNodes(model, result);
    if (!this.projected) {
      const found = projectedModel(model);
      this.projected = found && {
        pass: job.log.compiling(() => this.inner(found.model)),
        names: found.names,
      };
    }
    const start = { earlier: isMissedBetween ? result : undefined, note: 'controls projected' };
    const next = this.projected && (yield* unlessInterrupted(job, () => this.solveProjected(job, start)));
    if (next && passed(next.result)) return next;
    return isMissedBetween
      ? { ...first, result: { ...result, message: `${result.message} ${ADVICE}` } }
      : first;
  }

  private *solveProjected(job: Job, opening: Opening): Run<Solved> {
    const { pass, names } = this.projected!;
    const solved = yield* pass.solve(job, opening);
    const { result } = solved;
    if (!passed(result)) return solved;
    job.cache.rememberForm(this.model, pass.model);
    const [from, to] = [this.model, pass.model].map(({ constraints }) => constraints.length);
    const note = `To keep the equalities between the nodes, the ramps of ${names.join(', ')} are projected onto them: use the samples, not straight lines.`;
    return {
      ...solved,
      result: {
        ...result,
        constraints: result.constraints.toSpliced(from, to - from),
        message: `${result.message} ${note}`,
        projected: names,
      },
    };
  }
}

const ADVICE =
  'An equality is imposed at the nodes, and this one is missed between them. ' +
  'Try more nodes, `hold constant` if it has only controls, or `at nodes:` if that is enough.';

/** Whether the check faults only equalities over stretches of time, and each is worst where there is no node. */
function missesOnlyBetweenNodes({ constraints }: Model, result: Result): boolean {
  const lines = new Set(
    constraints.flatMap(({ scope, rows, span }) =>
      scope.kind === 'continuous' && rows.some(({ relation }) => relation === '==') ? span.line : [],
    ),
  );
  const violated = result.constraints.filter(({ violated }) => violated);
  return (
    violated.length > 0 &&
    violated.every(({ line, time }) => lines.has(line) && time !== null && !result.nodes.time.includes(time))
  );
}
