import { Interrupted } from '../interrupt/errors';
import type { Model } from '../model/model';
import type { Quality, Result } from '../result/result';
import { ConflictStudy } from './conflict/diagnosis';
import { Remedies } from './conflict/remedies';
import { isGlobalOptimum } from './convexity/proof';
import { runOrStop } from './deadline';
import { mustStop } from './mesh/error-estimate';
import type { Job, Opening, Pass, PassFor, Run, Solved } from './pass';
import { compare } from './ranking';

/** The outermost pass. Once for a whole solve, it says how far the verdict reaches, and what would end a conflict. */
export class FinalVerdict implements Pass {
  private readonly written: Pass;
  private readonly remedies: Remedies;

  constructor(
    readonly model: Model,
    inner: PassFor,
  ) {
    this.written = inner(model);
    this.remedies = new Remedies(model, inner);
  }

  *solve(job: Job, opening: Opening): Run<Solved> {
    const solved = yield* this.written.solve(job, opening);
    const judged = yield* runOrStop(this.judge(job, solved, true));
    return judged instanceof Interrupted ? solved : judged;
  }

  private *judge(job: Job, solved: Solved, mayResume: boolean): Run<Solved> {
    const { model } = this;
    const { result, trajectory, answer } = solved;
    const amended = (scope: Quality['scope'], change?: Partial<Result>): Solved => ({
      ...solved,
      result: { ...result, ...change, quality: { ...result.quality, scope } },
    });
    if (result.status === 'optimal' && isGlobalOptimum(model, job.parameters, trajectory)) {
      const claim = 'The global optimum on this mesh: the problem is convex, ';
      return amended('global', { message: result.message.replace(/^A local optimum: /, claim) });
    }
    if (result.status !== 'infeasible' || !answer || mustStop(job, model)) return amended('local');

    const study = new ConflictStudy(job, model, answer);
    const proved = study.proved(!result.warnings.some(({ code }) => code === 'mesh'));
    const start = !proved && mayResume && !mustStop(job, model) && study.wayOut();
    if (start) {
      const next = yield* this.written.solve(job, {
        earlier: result,
        note: 'from a feasible point',
        adjust: (nlp, z) => nlp.program === answer.task.nlp.program && z.set(start),
      });
      return yield* this.judge(job, compare(model, next.result, result) <= 0 ? next : solved, false);
    }
    const diagnosis = proved ?? study.local();
    if (!diagnosis) return amended('local', { remedies: [] });
    const remedies = yield* this.remedies.of(job, result, diagnosis.changes);
    const advice = remedies.slice(0, 1).map(({ message }) => message);
    const message = [diagnosis.message, ...advice].join(' ');
    return amended(diagnosis.isProved ? 'global' : 'local', { message, blame: diagnosis.blame, remedies });
  }
}
