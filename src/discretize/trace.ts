import { copy } from '../kernel/copy';
import { atLeast } from '../math/dense';
import type { Grid, Interval } from './discretizer';
import { DOPRI5, type Tableau } from './tableau';

/** In numbers: the most that a flow keeps of its intervals' steps. */
const MOST_KEPT = 1 << 23;
const EMPTY = new Float64Array(0);

/**
 * The steps taken across one interval. `data` has a record for each: the states and integrals at its start, the states at
 * each stage, the rates at each stage, and its error estimate. The values at the last knot follow.
 */
export class Trace {
  tableau: Tableau = DOPRI5;
  knots: readonly number[] = [0];
  /** Set once the steps have crossed the interval. */
  grid: Grid | undefined = undefined;
  /** A copy. */
  readonly interval: Interval = { from: EMPTY, to: EMPTY };
  /** The inputs that change along it. */
  readonly ramps: number[] = [];
  /** For each step that crosses a switch: what the Jacobian's entries at its first stage lack. */
  readonly corrections: (Float64Array | undefined)[] = [];
  data: Float64Array = EMPTY;
  private stateCount = 0;
  private size = 0;
  private firstRate = 0;
  private stride = 0;

  /** `size` counts the states and the integrals. */
  begin({ from, to }: Interval, tableau: Tableau, stateCount: number, size: number): void {
    const { interval, ramps } = this;
    if (interval.from === EMPTY) [interval.from, interval.to] = [from.slice(), to.slice()];
    copy(from, interval.from);
    copy(to, interval.to);
    this.corrections.length = ramps.length = 0;
    for (let k = stateCount; k < from.length; k++) if (from[k] !== to[k]) ramps.push(k);
    this.tableau = tableau;
    this.grid = undefined;
    this.stateCount = stateCount;
    this.size = size;
    this.firstRate = size + tableau.b.length * stateCount;
    this.stride = this.firstRate + (tableau.b.length + 1) * size;
    const data = this.reserve(1);
    for (let k = 0; k < size; k++) data[k] = k < stateCount ? from[k] : 0;
  }

  /** Whether these are the grid's steps, from the same points. */
  holds({ from, to }: Interval, grid: Grid): boolean {
    const { interval, stateCount } = this;
    if (grid !== this.grid) return false;
    for (let k = 0; k < from.length; k++)
      if (from[k] !== interval.from[k] || (k >= stateCount && to[k] !== interval.to[k])) return false;
    return true;
  }

  /** Makes room for so many steps, and returns `data`. */
  reserve(steps: number): Float64Array {
    return (this.data = atLeast(this.data, steps * this.stride + this.size));
  }

  /** This and the next three give places in `data`. */
  valueAt(knot: number): number {
    return knot * this.stride;
  }

  statesAt(step: number, stage: number): number {
    return step * this.stride + this.size + stage * this.stateCount;
  }

  ratesAt(step: number, stage: number): number {
    return step * this.stride + this.firstRate + stage * this.size;
  }

  errorAt(step: number): number {
    return (step + 1) * this.stride - this.size;
  }
}

/** The last trace of each interval, as far as there is room. An iterate's steps then serve its constraints and its derivatives. */
export class Traces {
  private readonly kept: (Trace | undefined)[] = [];
  private readonly lengths: number[] = [];
  private total = 0;
  private spare = new Trace();

  of({ index }: Interval): Trace {
    return (index !== undefined && this.kept[index]) || this.spare;
  }

  /** Call with the trace that `of` gave, once it is complete. */
  keep({ index }: Interval, trace: Trace): void {
    if (index === undefined) return;
    const length = trace.data.length + 2 * trace.interval.from.length;
    const others = this.total - (this.lengths[index] ?? 0);
    const fits = others + length <= MOST_KEPT;
    this.kept[index] = fits ? trace : undefined;
    this.total = others + (this.lengths[index] = fits ? length : 0);
    if (fits && trace === this.spare) this.spare = new Trace();
  }
}
