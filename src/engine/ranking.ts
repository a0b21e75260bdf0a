import { objectiveSign, type Model } from '../model/model';
import type { Result, Status } from '../result/result';
import type { Interruption } from './attempt';

type Rated = Pick<Result, 'status' | 'objective'>;
type Scaled = { result: Rated; objectiveScale: number };

const BEST_FIRST: Status[] = [
  'optimal',
  'feasible',
  'unbounded',
  'infeasible',
  'cancelled',
  'limit',
  'failed',
];
/** Objectives that differ by less than this share are the same. */
const ALIKE = 1e-7;
const ROUNDING = 1e-14;

export function passed({ status }: Rated): boolean {
  return status === 'optimal' || status === 'feasible';
}

/** Negative if `a` is the better. */
export function compare({ objective }: Model, a: Rated, b: Rated): number {
  const rank = BEST_FIRST.indexOf(a.status) - BEST_FIRST.indexOf(b.status);
  if (rank !== 0 || !passed(a)) return rank;
  return objectiveSign({ objective }) * (a.objective - b.objective);
}

/** Better by more than the solver's error, which no constant in the objective enlarges. */
export function improves(
  model: Model,
  { result: a }: Scaled,
  { result: b, objectiveScale }: Scaled,
): boolean {
  const size = Math.abs(b.objective);
  const error = ALIKE * Math.min(size, objectiveScale) + ROUNDING * size;
  return compare(model, a, b) < (a.status === b.status && passed(a) ? -error : 0);
}

/** For a solve that was stopped while it worked on an easier problem than the one written. */
export function unfinished(result: Result, { reason }: Pick<Interruption, 'reason'>, what: string): Result {
  return { ...result, status: 'limit', message: `${reason} ${what}`, multipliers: undefined };
}

/** For a result whose search was cut short. */
export function unproven(result: Result, why: string): Result {
  if (result.status !== 'optimal') return result;
  const message = `${why} The check passed, but optimality was not shown.`;
  return { ...result, status: 'feasible', message, multipliers: undefined };
}
