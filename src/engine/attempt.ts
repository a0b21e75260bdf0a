import type { ConicSolver } from '../conic/solver';
import type { Evaluation } from '../discretize/constraint-row';
import type { Discretizer } from '../discretize/discretizer';
import type { Program } from '../discretize/program';
import { Transcription } from '../discretize/transcription';
import type { Random } from '../math/random';
import { InputError } from '../model/diagnostic';
import { objectiveSign } from '../model/model';
import type { Trajectory } from '../model/trajectory';
import { figure } from '../model/wording';
import type { Ending, Task } from '../nlp/algorithm';
import { Bounds, parameterValues, unknownsOf } from '../nlp/bounds';
import { applyDependentGuesses } from '../nlp/initial-guess/dependent-guesses';
import { firstIterate, simulated } from '../nlp/initial-guess/first-iterate';
import { plainGuess } from '../nlp/initial-guess/guess';
import { simulatedGuess, startsBySimulation } from '../nlp/initial-guess/rollout';
import { applyWarmStart } from '../nlp/initial-guess/warm-start';
import { Scaling } from '../nlp/scaling';
import type { Result } from '../result/result';
import { evaluate } from '../symbolic/evaluate';
import { symbolsIn } from '../symbolic/expr';
import type { Checker, Verdict } from '../verify/checker';
import { explainConflict } from './conflict/explain';
import { explainEvaluationError, explainStall } from './evaluation-error/explain';
import { judgeFlight } from './flight';
import { prolong } from './mesh/prolongation';
import { multipliersOf } from './multipliers/multipliers';
import type { WarmStart, WarmStartCache } from './warm-start-cache';
import { warningsFor } from './warnings';

/** In scales: enough to leave a plane of symmetry or a point with no gradient. */
const NUDGE = 0.01;
const WARM_NUDGE = 1e-4;
/** On the integration of the guess. */
const FIRST_TOLERANCE = 1e-3;
/** A scaled violation. */
const NEARLY_FEASIBLE = 1e-4;

const OPTIMUM = 'A local optimum: the first-order conditions hold, and the check passed.';
const FLAT_OPTIMUM =
  'A local optimum: the objective stopped falling, the first-order conditions hold to 1e-3, and the check passed. ' +
  'The optimum is flat, so other trajectories do about as well.';
const NO_OBJECTIVE = 'The check passed, and there is no objective to improve.';

export interface Setup {
  program: Program;
  checker: Pick<Checker, 'check'>;
  discretizer: Discretizer;
  conic: ConicSolver;
  conicOnly?: Task['conicOnly'];
  parameters: Float64Array;
  random: Random;
  cache: WarmStartCache;
  tightest?: Task['tightest'];
}

/** Changes, in z, what a warm start has put there. */
export type Adjust = (nlp: Transcription, z: Float64Array) => void;

/**
 * An earlier result; a solution on some of these nodes; the problem's own guess, moved at random by about `spread`
 * scales; another z in its place; or a z to go on from, in the guess's scales.
 */
export type Start =
  | { earlier: Result; adjust?: Adjust }
  | { coarser: WarmStart }
  | { spread: number }
  | { guess: Float64Array }
  | { probe: Float64Array };

/** Why the caller stopped a run. */
export interface Interruption {
  kind: 'limit' | 'cancelled';
  at: Evaluation;
  reason: string;
}

export type Conclusion = Pick<
  Result,
  | 'status'
  | 'message'
  | 'objective'
  | 'constraints'
  | 'blame'
  | 'warnings'
  | 'fault'
  | 'multipliers'
  | 'quality'
>;

/** One run of an algorithm from one start: what it needs, and what its ending means. */
export class Attempt {
  readonly nlp: Transcription;
  readonly scaling: Scaling;
  /** Undefined if the guess cannot be evaluated. */
  readonly task?: Task;
  /** The point that the conclusion is about. */
  z: Float64Array;
  /** Once concluded. */
  answer?: WarmStart;
  checkMs = 0;
  private checked?: { at: Evaluation; trajectory: Trajectory; verdict: Verdict };

  constructor(
    private readonly setup: Setup,
    start: Start,
  ) {
    const { program, parameters, discretizer, conic, random } = setup;
    const nlp = (this.nlp = new Transcription(program, parameters, discretizer));
    requireForwardTime(nlp);
    const bounds = new Bounds(nlp);
    const plain = 'guess' in start ? start.guess : firstGuess(nlp, bounds);
    const guess = (this.z = ('probe' in start ? start.probe : plain).slice());
    const warm = 'earlier' in start && applyWarmStart(nlp, start.earlier, guess);
    if (warm) start.adjust?.(nlp, guess);
    applyDependentGuesses(nlp, guess);
    const coarser = 'coarser' in start ? start.coarser : undefined;
    const cached = warm ? setup.cache.recall(program, guess) : coarser;
    // The scales start from the plain guess, since in a solution a state that stays at zero is only noise.
    const scaling = (this.scaling = new Scaling(nlp, bounds, plain, cached?.task.scaling));
    nlp.accuracy.ignoreIntegrals();
    nlp.accuracy.setTolerance(FIRST_TOLERANCE);
    if (coarser) prolong(coarser, nlp, guess);
    else if (cached) nlp.inherit(cached.task.nlp);
    const spread = ('spread' in start && start.spread) || (warm ? WARM_NUDGE : NUDGE);
    let first = cached && nlp.evaluate(bounds.impose(guess), coarser ? undefined : cached.at.grids);
    first ??= firstIterate(nlp, bounds, bounds.impose(guess), spread, random);
    if (first && !cached) scaling.rebase((first = warm ? first : simulated(nlp, bounds, first)));
    if (first)
      this.task = {
        nlp,
        bounds,
        scaling,
        conic,
        conicOnly: setup.conicOnly,
        start: first,
        warm: warm || coarser !== undefined,
        random,
        tightest: setup.tightest,
        check: (at): Verdict => this.check(at),
      };
  }

  /** For the point that was checked last, it is the same object that the check was given. */
  trajectory(z = this.z): Trajectory {
    return this.checked?.at.z === z ? this.checked.trajectory : this.nlp.layout.trajectory(z);
  }

  /** For an attempt with no task. */
  refusal(): Conclusion {
    const { message, fault } = explainEvaluationError(this.nlp, this.nlp.evaluationError!);
    return { status: 'failed', message, fault, objective: NaN, constraints: [], blame: [], warnings: [] };
  }

  /** Only here is a status given, and no algorithm's word counts for more than the check's. */
  conclude(ending: Ending | Interruption): Conclusion {
    const task = this.task!;
    const { at } = ending;
    const verdict = this.check(at);
    const { objective } = verdict;
    this.z = at.z;
    this.answer = { task, at };
    const constraints = verdict.findings.map(({ line, label, violation, time, active, passed }) => ({
      line,
      label,
      violation,
      time,
      ...(!passed && { violated: true as const }),
      ...(active && { active }),
    }));
    const { quality, warnings, failure } = judgeFlight(this.nlp.program.model, verdict.flight);
    const [passed, reason] = [verdict.passed && !failure, verdict.reason || failure];
    const common = {
      objective: Number.isNaN(objective) ? objectiveSign(this.nlp.program.model) * at.objective : objective,
      constraints,
      blame: [],
      warnings: passed ? [...warningsFor(task, at), ...warnings] : [],
      quality,
    };
    const and = (...sentences: string[]): string => sentences.filter(Boolean).join(' ');
    if (ending.kind === 'cancelled') return { ...common, status: 'cancelled', message: ending.reason };
    if (ending.kind === 'unbounded') {
      const { label, span } = unknownsOf(this.nlp)[ending.component]!;
      const cause = `${label}, on line ${span.line}, runs away`;
      return ending.feasible
        ? {
            ...common,
            status: 'unbounded',
            message: `The objective improves without end as ${cause}. Give it bounds or a cost.`,
          }
        : { ...common, status: 'failed', message: and(`The iterates diverge: ${cause}.`, reason) };
    }
    if (passed && ending.kind === 'stationary') {
      this.setup.cache.remember(task, at);
      const optimum = ending.acceptable ? FLAT_OPTIMUM : OPTIMUM;
      const message = this.nlp.program.model.objective ? optimum : NO_OBJECTIVE;
      return { ...common, status: 'optimal', message, multipliers: multipliersOf(task, at) };
    }
    const why = 'reason' in ending ? ending.reason : '';
    if (passed && ending.kind !== 'infeasible' && this.isNearlyFeasible())
      return {
        ...common,
        status: 'feasible',
        message: and(why, 'The check passed, but optimality was not shown.'),
      };
    const stall = ending.kind !== 'limit' && !('converged' in ending) && explainStall(task, at);
    // Steps that the integrator held back prove no conflict.
    if (stall) return { ...common, status: 'failed', ...stall };
    if (ending.kind === 'infeasible')
      return { ...common, status: 'infeasible', ...explainConflict(task, at, verdict) };
    return { ...common, status: ending.kind === 'limit' ? 'limit' : 'failed', message: and(why, reason) };
  }

  /** Of the answer. The solver's scales go by node, so it may know of a violation that is too small for the check's. */
  isNearlyFeasible(): boolean {
    const at = this.answer && this.nlp.evaluate(this.answer.at.z, this.answer.at.grids);
    return at !== undefined && this.scaling.largestViolation(at) <= NEARLY_FEASIBLE;
  }

  private check(at: Evaluation): Verdict {
    if (this.checked?.at === at) return this.checked.verdict;
    const started = performance.now();
    const { checker, parameters } = this.setup;
    const trajectory = this.nlp.layout.trajectory(at.z);
    const verdict = checker.check(trajectory, parameters, this.scaling.checkFloors());
    this.checked = { at, trajectory, verdict };
    this.checkMs += performance.now() - started;
    return verdict;
  }
}

function firstGuess(nlp: Transcription, bounds: Bounds): Float64Array {
  const line = bounds.impose(plainGuess(nlp, bounds));
  return bounds.impose((startsBySimulation(nlp.program.model) && simulatedGuess(nlp, bounds, line)) || line);
}

function requireForwardTime(nlp: Transcription): void {
  const symbols = parameterValues(nlp);
  for (const { start, end, span } of nlp.program.model.phases) {
    if ([...symbolsIn([start, end])].some((symbol) => !symbols.has(symbol))) continue;
    const [from, to] = evaluate([start, end], symbols);
    if (!(from <= to && Number.isFinite(to - from)))
      throw new InputError(
        `Time must run forwards, but goes from ${figure(from, 6)} to ${figure(to, 6)}.`,
        span,
      );
  }
}
