import { Transcription } from '../discretize/transcription';
import { Interrupted } from '../interrupt/errors';
import { objectiveSign } from '../model/model';
import type { Ending, Progress } from '../nlp/algorithm';
import { naturalTimeGuess } from '../nlp/initial-guess/durations';
import { probeFlatness } from '../nlp/initial-guess/flat-probes';
import { otherKindOfGuess } from '../nlp/initial-guess/rollout';
import type { Result, Snapshot } from '../result/result';
import { Attempt, type Conclusion, type Interruption, type Setup, type Start } from './attempt';
import type { CompiledPass } from './compiled-pass';
import { cancellation, orStop, runOrStop, timeLimit } from './deadline';
import { suspicionOf, type Suspicion } from './more-starts';
import { byParameter } from './parameters';
import { SIDE_ITERATIONS, type Job, type Opening, type Run, type Solved } from './pass';
import { compare, improves, passed } from './ranking';

const DEFAULT_ITERATIONS = 300;
/** In scales: how far each further start is moved from the guess. */
const START_SPREAD = 0.7;
/** Two optima are the same if their objectives, and their states, agree to these shares of their scales. */
const SAME_OBJECTIVE = 1e-4;
const SAME_STATES = 0.02;
/** A scaled violation below which an iterate is ranked by its objective. */
const NEARLY_FEASIBLE = 1e-5;
/** One below which a run is likely to end in a trajectory. */
const PROMISING = 1e-3;
/** Of the objective's scale: more than that violation could be worth. */
const CLEARLY_BETTER = 1e-2;
/** After a long run. */
const UNASKED_STARTS = 3;
const MOST_FLAT_POINTS = 3;
const FLAT =
  'The objective does not respond to the controls here, to first or second order, so a better trajectory may lie elsewhere. ' +
  'Give a guess at which they have an effect.';

const OTHER_GUESSES = [
  { safeguard: 'naturalTimeGuess', make: naturalTimeGuess, note: 'from another time span' },
  { safeguard: 'rolloutGuess', make: otherKindOfGuess, note: 'from a simulated guess' },
] as const;

interface Rules {
  /** Before the run's first restart, the other guesses are tried, and an optimum from one ends it. */
  givesWay?: boolean;
  /** The limit on iterations, for a run that has come near to feasibility. */
  extension?: number;
}

interface Trail {
  /** The lowest of a run's nearly feasible iterates, or else the nearest to feasible. */
  best?: Progress;
}

interface Outcome extends Trail {
  attempt: Attempt;
  conclusion: Conclusion;
  /** Whether it reached a KKT point. The check may have refused that, as when an outer pass has yet to project the controls. */
  converged: boolean;
  /** Of a run from the problem's own guess, with an objective. */
  suspicion?: Suspicion;
}

/** The innermost solve, of one compiled model: an attempt from each start, within the limits, and the result of the best. */
export class Solve {
  private readonly outcomes: Outcome[] = [];
  private readonly setup: Setup;
  private triedOtherGuesses = false;

  constructor(
    private readonly job: Job,
    private readonly compiled: CompiledPass,
  ) {
    this.setup = { ...job, program: compiled.program, checker: compiled };
  }

  *run(opening: Opening): Run<Solved> {
    const { model } = this.setup.program;
    const { starts = 1 } = model.settings;
    const stop = yield* runOrStop(this.attempts(opening));
    if (stop && this.outcomes.length === 0) throw stop;
    if (stop) this.job.log.interrupt(stop);

    const ranked = this.ranked();
    const { attempt, conclusion } = ranked[0];
    const result = this.job.log.stamp({
      format: 'brachis-result',
      version: 1,
      title: model.title,
      ...conclusion,
      ...this.snapshot(attempt, attempt.z),
      ...(starts > 1 && { optima: this.optima(ranked) }),
      inputs: { source: model.source, params: byParameter(model, this.setup.parameters) },
    });
    const trajectory = this.compiled.asWritten(attempt.trajectory(), attempt.nlp.parameters);
    return { result, trajectory, objectiveScale: attempt.scaling.objective, answer: attempt.answer };
  }

  private *attempts({ earlier, adjust, alone, note = '' }: Opening): Run<undefined> {
    const { starts = 1, k_max: limit = DEFAULT_ITERATIONS } = this.setup.program.model.settings;
    if (earlier)
      yield* this.attempt({ earlier, adjust }, Math.min(limit, SIDE_ITERATIONS), note, {
        extension: alone ? limit : 0,
      });
    if (alone && this.outcomes.length > 0) return;
    if (this.outcomes[0]?.conclusion.status !== 'optimal')
      yield* this.attempt({ spread: 0 }, limit, earlier ? 'from the guess' : note, { givesWay: true });
    yield* this.otherGuesses();
    yield* this.returnToBest(Math.min(limit, SIDE_ITERATIONS));
    yield* this.leaveFlatPoints(limit);
    const [count, most] = this.deservesMoreStarts() ? [UNASKED_STARTS, SIDE_ITERATIONS] : [starts, limit];
    for (let k = 2; k <= count; k++) yield* this.attempt({ spread: START_SPREAD }, most, `start ${k}`);
  }

  /** If nothing has given a trajectory that can be trusted to be near. Unless one of these does, the first verdict stands. */
  private *otherGuesses(): Run<void> {
    if (this.triedOtherGuesses) return;
    this.triedOtherGuesses = true;
    const { outcomes, setup, job } = this;
    const { program, parameters, discretizer } = setup;
    const { k_max: limit = DEFAULT_ITERATIONS } = program.model.settings;
    const isFinal = ({ conclusion, suspicion }: Outcome): boolean =>
      (passed(conclusion) && !suspicion?.wandered) ||
      conclusion.status === 'unbounded' ||
      (conclusion.status === 'limit' && program.model.settings.k_max !== undefined);
    for (const { safeguard, make, note } of OTHER_GUESSES) {
      if (job.algorithm.name !== 'newton' || job.log.interruption || outcomes.some(isFinal)) return;
      const failed = !outcomes.some(({ conclusion }) => passed(conclusion));
      const guess =
        job.safeguards[safeguard] && make(new Transcription(program, parameters, discretizer), failed);
      if (!guess) continue;
      yield* this.attempt({ guess }, Math.min(limit, SIDE_ITERATIONS), note, {
        extension: failed ? limit : 0,
      });
      if (!passed(outcomes.at(-1)!.conclusion)) outcomes.pop();
    }
  }

  /** A restart or a long step can leave a good trajectory behind. This goes on from one that is better than the answer. */
  private *returnToBest(limit: number): Run<void> {
    const { job, outcomes } = this;
    const { model } = this.setup.program;
    const [leader] = this.ranked();
    const { status, objective } = leader.conclusion;
    if (job.algorithm.name !== 'newton' || status === 'unbounded' || model.settings.k_max !== undefined)
      return;
    const margin = CLEARLY_BETTER * leader.attempt.scaling.objective;
    const endsFeasible = passed(leader.conclusion) || leader.attempt.isNearlyFeasible();
    const ceiling = endsFeasible ? objectiveSign(model) * objective - margin : Infinity;
    const [left] = outcomes
      .flatMap(({ best, attempt }) =>
        best && best.at.z !== attempt.z && missOf(best) === NEARLY_FEASIBLE ? best.at : [],
      )
      .sort((a, b) => a.objective - b.objective);
    if (!(left?.objective < ceiling) || job.log.interruption) return;
    yield* this.attempt({ probe: left.z }, limit, 'from a feasible point');
    if (!passed(outcomes.at(-1)!.conclusion)) outcomes.pop();
  }

  private deservesMoreStarts(): boolean {
    const { job, setup } = this;
    const [{ converged, suspicion }] = this.ranked();
    const { starts, k_max } = setup.program.model.settings;
    if (starts !== undefined || k_max !== undefined || !job.safeguards.moreStarts) return false;
    return job.algorithm.name === 'newton' && converged && suspicion?.long === true;
  }

  /** From an optimum at which the objective is flat, or an input has no effect, to a better point if a probe finds one. */
  private *leaveFlatPoints(limit: number): Run<void> {
    const { outcomes, job } = this;
    const { model } = this.setup.program;
    for (let k = 0; k < MOST_FLAT_POINTS && model.objective && job.safeguards.flatProbes; k++) {
      const [last] = this.ranked();
      const { task, at } = last.attempt.answer ?? {};
      if (last.conclusion.status !== 'optimal' || !task || !at) return;
      const { flat, better } = probeFlatness(task, at);
      if (flat)
        last.conclusion.warnings.push({ line: model.objective.span.line, code: 'flat', message: FLAT });
      if (!better || job.log.interruption) return;
      yield* this.attempt({ probe: better }, limit, 'left flat point');
      if (!improves(model, scaled(outcomes.at(-1)!), scaled(last))) return void outcomes.pop();
    }
  }

  private ranked(): Outcome[] {
    const { model } = this.setup.program;
    const amongRefused = (a: Outcome, b: Outcome): number =>
      a.converged && b.converged
        ? objectiveSign(model) * (a.conclusion.objective - b.conclusion.objective)
        : Number(b.converged) - Number(a.converged);
    return this.outcomes.toSorted((a, b) => compare(model, a.conclusion, b.conclusion) || amongRefused(a, b));
  }

  private snapshot(attempt: Attempt, z: Float64Array): Snapshot {
    return this.compiled.snapshot(
      attempt.trajectory(z),
      attempt.nlp.parameters,
      attempt.scaling.checkFloors(),
    );
  }

  private *attempt(start: Start, limit: number, note: string, rules: Rules = {}): Run<void> {
    const { log } = this.job;
    if (log.interruption) return;
    const attempt = new Attempt(this.setup, start);
    const first = log.history.length;
    const trail: Trail = {};
    const ending = attempt.task && (yield* this.iterate(attempt, limit, note, rules, trail));
    if (ending === 'superseded') return;
    const conclusion = ending ? attempt.conclude(ending) : attempt.refusal();
    const converged = conclusion.status === 'optimal' || (ending !== undefined && 'converged' in ending);
    const hasChoice = 'spread' in start && this.setup.program.model.objective !== undefined;
    const suspicion = hasChoice ? suspicionOf(attempt.nlp, log.history.slice(first)) : undefined;
    this.outcomes.push({ attempt, conclusion, suspicion, converged, best: trail.best });
    log.verifyMs += attempt.checkMs;
  }

  private *iterate(
    attempt: Attempt,
    limit: number,
    note: string,
    { givesWay, extension = 0 }: Rules,
    trail: Trail,
  ): Run<Ending | Interruption | 'superseded'> {
    const { t_max: seconds = Infinity } = this.setup.program.model.settings;
    const { algorithm, log, signal } = this.job;
    const run = algorithm.run(attempt.task!);
    let best: Progress | undefined;
    const stop = (cause: Interrupted): Interruption => ({ ...log.interrupt(cause), at: best!.at });
    for (let k = 0; ; k++) {
      const next = best ? orStop(() => run.next()) : run.next();
      if (next instanceof Interrupted) return stop(next);
      if (next.done) return next.value;
      const { at, record: figures } = next.value;
      const record = { iteration: log.history.length, ...figures, note: (k === 0 && note) || figures.note };
      log.history.push(record);
      if (!best || isBetter(next.value, best)) {
        trail.best = best = next.value;
        log.bestIterate = (): { objective: number; snapshot: Snapshot } => ({
          objective: record.objective,
          snapshot: this.compiled.unsimulated(attempt.trajectory(at.z), attempt.nlp.parameters),
        });
      }
      const paused = performance.now();
      yield { record, snapshot: (): Snapshot => this.snapshot(attempt, at.z) };
      log.pausedMs += performance.now() - paused;
      if (givesWay && record.note === 'restarted' && !this.triedOtherGuesses) {
        yield* this.otherGuesses();
        if (this.outcomes.some(({ conclusion }) => conclusion.status === 'optimal')) return 'superseded';
      }
      attempt.nlp.activate();
      if (signal?.aborted) return stop(cancellation());
      if (log.elapsedMs() > 1000 * seconds) return stop(timeLimit(seconds));
      if (k < limit || (k < extension && missOf(best) < PROMISING)) continue;
      // The iterate just reported may yet prove to be the answer.
      const last = run.next();
      if (last.done) return last.value;
      return { kind: 'limit', at: best.at, reason: `Stopped at the limit of ${k} iterations.` };
    }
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

function scaled({ attempt, conclusion }: Outcome): { result: Conclusion; objectiveScale: number } {
  return { result: conclusion, objectiveScale: attempt.scaling.objective };
}

function missOf({ record }: Progress): number {
  return Math.max(record.defect, record.violation, NEARLY_FEASIBLE);
}

function isBetter(a: Progress, b: Progress): boolean {
  const [missA, missB] = [a, b].map(missOf);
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
