import type { Evaluation } from '../discretize/site';
import type { IterationRecord, Result, Snapshot } from '../result/result';
import type { Algorithm, Ending, Progress } from '../scp/algorithm';
import type { Sampler } from '../verify/sampler';
import { Attempt, type Conclusion, type Interruption, type Setup, type Start } from './attempt';
import type { Iterate, SolveOptions } from './options';
import { byParameter } from './parameters';

const DEFAULT_ITERATIONS = 300;
/** A warm start that has not converged by now is worse than the problem's own guess. */
const WARM_ITERATIONS = 60;
/** In scales: how far each further start is moved from the guess. */
const START_SPREAD = 0.7;
/** Two optima are the same if their objectives, and their states, agree to these shares of their scales. */
const SAME_OBJECTIVE = 1e-4;
const SAME_STATES = 0.02;
/** A scaled violation below which an iterate is ranked by its objective. */
const NEARLY_FEASIBLE = 1e-5;

interface Outcome {
  attempt: Attempt;
  conclusion: Conclusion;
}

/** One solve: an attempt from each start, within the limits, and the result of the best. */
export class Solve {
  private readonly history: IterationRecord[] = [];
  private readonly outcomes: Outcome[] = [];
  private readonly started = performance.now();
  /** Time that was not the solver's: the caller's, between iterates. */
  private pausedMs = 0;
  private halted = false;

  constructor(
    private readonly setup: Setup,
    private readonly algorithm: Algorithm,
    private readonly sampler: Sampler,
    private readonly options: Pick<SolveOptions, 'warmStart' | 'signal'>,
  ) {}

  *run(compileMs: number): Generator<Iterate, Result, void> {
    const { model } = this.setup.program;
    const { starts = 1, k_max: limit = DEFAULT_ITERATIONS } = model.settings;
    const { warmStart: earlier } = this.options;
    if (earlier) yield* this.attempt({ earlier }, Math.min(limit, WARM_ITERATIONS), '');
    if (this.outcomes[0]?.conclusion.status !== 'optimal')
      yield* this.attempt({ spread: 0 }, limit, earlier ? 'from the guess' : '');
    for (let k = 2; k <= starts; k++) yield* this.attempt({ spread: START_SPREAD }, limit, `start ${k}`);

    const ranked = this.outcomes.toSorted(
      (a, b) => this.rank(a) - this.rank(b) || this.cost(a) - this.cost(b),
    );
    const { attempt, conclusion } = ranked[0];
    const cancelled = this.outcomes.find((outcome) => outcome.conclusion.status === 'cancelled')?.conclusion;
    const verifyMs = this.outcomes.reduce((sum, outcome) => sum + outcome.attempt.checkMs, 0);
    return {
      format: 'brachis-result',
      version: 1,
      title: model.title,
      ...conclusion,
      ...(cancelled && { status: cancelled.status, message: cancelled.message }),
      iterations: Math.max(this.history.length - 1, 0),
      ...this.snapshot(attempt, attempt.z),
      history: this.history,
      ...(starts > 1 && { optima: this.optima(ranked) }),
      inputs: { source: model.source, params: byParameter(model, this.setup.parameters) },
      timing: { compileMs, solveMs: this.elapsedMs() - verifyMs, verifyMs },
    };
  }

  private elapsedMs(): number {
    return performance.now() - this.started - this.pausedMs;
  }

  private snapshot({ nlp, scaling }: Attempt, z: Float64Array): Snapshot {
    return this.sampler.snapshot(nlp.layout.trajectory(z), nlp.parameters, scaling.checkFloors());
  }

  private *attempt(start: Start, limit: number, note: string): Generator<Iterate, void, void> {
    if (this.halted) return;
    const attempt = new Attempt(this.setup, start);
    const conclusion = attempt.task
      ? attempt.conclude(yield* this.iterate(attempt, limit, note))
      : attempt.refusal();
    this.outcomes.push({ attempt, conclusion });
  }

  private *iterate(
    attempt: Attempt,
    limit: number,
    note: string,
  ): Generator<Iterate, Ending | Interruption, void> {
    const { t_max: seconds = Infinity } = this.setup.program.model.settings;
    const run = this.algorithm.run(attempt.task!);
    let best: Progress | undefined;
    let interruption: Interruption | undefined;
    for (let k = 0; ; k++) {
      const next = run.next();
      if (next.done) return next.value;
      const { at, record: figures } = next.value;
      const record = { iteration: this.history.length, ...figures, note: (k === 0 && note) || figures.note };
      this.history.push(record);
      if (!best || isBetter(next.value, best)) best = next.value;
      const paused = performance.now();
      yield { record, snapshot: (): Snapshot => this.snapshot(attempt, at.z) };
      this.pausedMs += performance.now() - paused;
      attempt.nlp.activate();
      const stop = (kind: Interruption['kind'], reason: string, at: Evaluation = best!.at): Interruption => ({
        kind,
        at,
        reason,
      });
      if (this.options.signal?.aborted)
        interruption = stop('cancelled', 'Cancelled; this is the best iterate so far.');
      else if (this.elapsedMs() > 1000 * seconds)
        interruption = stop('limit', `Stopped at the time limit of ${seconds} s.`);
      this.halted = interruption !== undefined;
      if (interruption) return interruption;
      if (k < limit) continue;
      // The iterate just reported may yet prove to be the answer.
      const last = run.next();
      return last.done ? last.value : stop('limit', `Stopped at the limit of ${limit} iterations.`);
    }
  }

  private rank({ conclusion }: Outcome): number {
    return ['optimal', 'feasible', 'unbounded', 'infeasible', 'cancelled', 'limit', 'failed'].indexOf(
      conclusion.status,
    );
  }

  private cost({ conclusion: { objective, status } }: Outcome): number {
    if (status !== 'optimal' && status !== 'feasible') return 0;
    return this.setup.program.model.objective?.sense === 'maximize' ? -objective : objective;
  }

  private optima(ranked: readonly Outcome[]): Result['optima'] {
    const distinct: { outcome: Outcome; count: number }[] = [];
    for (const outcome of ranked.filter(({ conclusion }) => conclusion.status === 'optimal')) {
      const same = distinct.find((entry) => isSameOptimum(entry.outcome, outcome));
      if (same) same.count++;
      else distinct.push({ outcome, count: 1 });
    }
    return distinct.map(({ outcome: { attempt, conclusion }, count }) => {
      const { variables, nodes } = this.snapshot(attempt, attempt.z);
      return { objective: conclusion.objective, count, variables, nodes };
    });
  }
}

function isBetter(a: Progress, b: Progress): boolean {
  const [missA, missB] = [a, b].map(({ record }) =>
    Math.max(record.defect, record.violation, NEARLY_FEASIBLE),
  );
  return missA === missB ? a.at.objective <= b.at.objective : missA < missB;
}

function isSameOptimum(a: Outcome, b: Outcome): boolean {
  const { nlp, scaling, z } = a.attempt;
  const { layout, scales } = nlp;
  return (
    Math.abs(a.conclusion.objective - b.conclusion.objective) <= SAME_OBJECTIVE * scaling.objective &&
    layout.component.every(
      (c, i) => c >= layout.stateCount || Math.abs(z[i] - b.attempt.z[i]) <= SAME_STATES * scales[i],
    )
  );
}
