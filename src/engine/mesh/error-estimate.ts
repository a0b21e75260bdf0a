import type { Evaluation } from '../../discretize/constraint-row';
import { derivativeCount } from '../../discretize/footprint';
import { Program } from '../../discretize/program';
import { objectiveSign, type Model } from '../../model/model';
import type { Task } from '../../nlp/algorithm';
import { lagrangianAt } from '../../nlp/lagrangian';
import { DEFAULT_OPTIONS } from '../../scp/sqp/options';
import { sqp } from '../../scp/sqp/sqp';
import type { Verdict } from '../../verify/verdict';
import { Attempt } from '../attempt';
import type { ErrorEstimate, Job, Run } from '../pass';
import type { WarmStart } from '../warm-start-cache';
import { halved, isDiscrete } from './halving';
import { Indicators } from './indicators';
import { nestingOf } from './prolongation';

/** Richardson's factor, from one halving to all of them, for an error of second order. Most are of second to fourth. */
const EXTRAPOLATION = 4 / 3;
/** The change is known once its last two corrections, and the worth of the violations, are below this share of it. */
const KNOWN = 0.1;
/** A change below this share of the objective's scale is the solver's own error. */
export const NOISE = 1e-7;
/** An iterate with a larger scaled violation says nothing of the optimum. */
const NEARLY_FEASIBLE = 1e-2;
/** The finer mesh gets this share of the solve's iterations, within the limits. */
const ITERATIONS = { share: 0.25, least: 10, most: 25 };
/** A larger problem might not fit in memory twice over. */
const MOST_UNKNOWNS = 100_000;
const MOST_DERIVATIVES = 2_000_000;

interface Wanted {
  /** In the objective's units. */
  noise?: number;
  byInterval?: boolean;
}

/** An iterate on the finer mesh, and the change there in the objective that is minimised. */
interface Change {
  at: Evaluation;
  change: number;
}

const finerPrograms = new WeakMap<Program, Program | undefined>();

/**
 * Halves the intervals, and iterates from the answer until the objective's change is known roughly. Undefined if that
 * cannot be done, or if the job is cancelled or out of time first.
 */
export function* estimateError(
  job: Job,
  answer: WarmStart,
  wanted: Wanted = {},
): Run<ErrorEstimate | undefined> {
  const { program, rows } = answer.task.nlp;
  const { model } = program;
  const optimum = lagrangianAt(rows, answer.at);
  const residual = Math.abs(optimum - answer.at.objective);
  if (!model.objective || isDiscrete(model)) return { error: residual, change: 0, isNoise: true };
  if (isTooLarge(program) || hasPinnedSwitches(model) || mustStop(job, model)) return undefined;
  if (!finerPrograms.has(program)) {
    const finer = halved(model);
    finerPrograms.set(program, finer && job.log.compiling(() => new Program(finer)));
  }
  const finer = finerPrograms.get(program);
  // The finer solution is never shown, so the answer's verdict stands in for its check.
  const checker = { check: (): Verdict => answer.task.check(answer.at) };
  const task = finer && new Attempt({ ...job, program: finer, checker }, { coarser: answer }).task;
  if (!task) return undefined;
  const { noise = NOISE * answer.task.scaling.objective } = wanted;
  const indicators = wanted.byInterval && new Indicators(task.nlp, task.start, nestingOf(program, finer)!);
  const found = yield* changeFrom(job, task, optimum, noise);
  if (!found) return undefined;
  const meshError = EXTRAPOLATION * Math.abs(found.change);
  return {
    error: meshError + residual,
    change: objectiveSign(model) * found.change,
    isNoise: Math.abs(found.change) <= noise,
    ...(indicators && { byInterval: shared(meshError, indicators.at(found.at.z)) }),
  };
}

function isTooLarge(program: Program): boolean {
  return program.layout.size > MOST_UNKNOWNS || derivativeCount(program) > MOST_DERIVATIVES;
}

/** In proportion to the weights, or evenly if all are 0. */
function shared(total: number, weights: number[][]): number[][] {
  const all = weights.flat();
  const sum = all.reduce((a, b) => a + b);
  return weights.map((own) => own.map((weight) => total * (sum > 0 ? weight / sum : 1 / all.length)));
}

/** The Lagrangian stands for the objective, since it allows for what an iterate gains by its small violations. */
function* changeFrom(job: Job, task: Task, optimum: number, noise: number): Run<Change | undefined> {
  const { nlp } = task;
  const { share, least, most } = ITERATIONS;
  const limit = Math.min(Math.max(share * job.log.history.length, least), most);
  const run = sqp({ ...DEFAULT_OPTIONS, safeguards: job.safeguards }).run(task);
  const changeAt = (at: Evaluation): number => lagrangianAt(nlp.rows, at) - optimum;
  const changes: number[] = [];
  let credible: Change | undefined;
  for (let k = 0; k <= limit; k++) {
    const next = run.next();
    if (next.done)
      return next.value.kind === 'stationary'
        ? { at: next.value.at, change: changeAt(next.value.at) }
        : credible;
    const { at, record } = next.value;
    if (record.optimality === null) break;
    const change = changeAt(at);
    const tolerance = Math.max(KNOWN * Math.abs(change), noise);
    const worth = Math.abs(change + optimum - at.objective);
    if (k === 0 || record.step > 0) changes.push(change);
    if (
      record.step > 0 &&
      Math.max(record.defect, record.violation) < NEARLY_FEASIBLE &&
      worth <= 3 * tolerance
    ) {
      credible = { at, change };
      const corrections = changes.slice(-3, -1).map((earlier) => Math.abs(change - earlier));
      if (corrections.length === 2 && Math.max(worth, ...corrections) <= tolerance) break;
    }
    yield* job.log.pause(undefined);
    if (mustStop(job, nlp.program.model)) return undefined;
    nlp.activate();
  }
  return credible;
}

/** A control that takes `one_of` its values switches only at nodes, and no local step moves a switch to a new one. */
function hasPinnedSwitches({ constraints, phases }: Model): boolean {
  return constraints.some(
    ({ scope, rows }) =>
      scope.kind !== 'global' &&
      phases[scope.phase].spacing?.kind !== 'adaptive' &&
      rows.some(({ among }) => among),
  );
}

export function mustStop({ signal, log }: Job, { settings: { t_max = Infinity } }: Model): boolean {
  return Boolean(log.interruption || signal?.aborted) || log.elapsedMs() > 1000 * t_max;
}
