import { poll } from '../interrupt/poll';
import { copy } from '../kernel/copy';
import { Extrapolation } from './extrapolation';
import type { Ode, Stepper } from './stepper';
import { Verner } from './verner';

/** The error allowed in one step, relative to each component's scale. */
export const TOLERANCE = 1e-10;
/** And besides, relative to its magnitude. */
const ROUNDING = 1e-14;
const SHORTEST_STEP = 1e-15;
/** What an explicit step costs is 1. */
const STIFF_STEP_COST = 6;
/** The work that one method does before the other has its turn. */
const TURN = 240;

/** The accepted steps of one integration. Their ends are its knots. */
export class Path {
  readonly places: number[] = [];
  /** The knots' vectors, one after another. */
  readonly values: number[] = [];
  /** The method of the step that leaves each knot. */
  readonly steppers: Stepper[] = [];
  /** `singular` where the solution blows up or stops being a number; `exhausted` where the work ran out. */
  outcome: 'complete' | 'singular' | 'exhausted' = 'complete';

  knot(index: number, out: Float64Array): Float64Array {
    for (let i = 0; i < out.length; i++) out[i] = this.values[index * out.length + i];
    return out;
  }

  add(place: number, y: Float64Array): void {
    this.places.push(place);
    for (let i = 0; i < y.length; i++) this.values.push(y[i]);
  }
}

/**
 * Adaptive integration from s = 0 to 1. Where that takes many steps, an explicit and a stiff method take turns of
 * equal work, so it costs at most about twice what the better one would, with no test of stiffness to get wrong.
 */
export class Integrator {
  private readonly explicit: Stepper;
  private readonly stiff: Stepper;
  private readonly y: Float64Array;

  /** `scales` holds each component's typical magnitude, and is read at each step. */
  constructor(
    ode: Ode,
    private readonly scales: Float64Array,
  ) {
    this.explicit = new Verner(ode);
    this.stiff = new Extrapolation(ode);
    this.y = new Float64Array(ode.size);
  }

  /** `stops` rise to 1, and each becomes a knot. `budget` bounds the work spent beyond one step for each. */
  integrate(start: Float64Array, stops: readonly number[], budget: number, tolerance = TOLERANCE): Path {
    const { y } = this;
    const path = new Path();
    y.set(start);
    path.add(0, y);
    let stepper = this.explicit;
    let [s, length, restingLength, work, turnEnds] = [0, 1, 1e-2, 0, TURN];
    for (const stop of stops) {
      work--;
      while (s < stop) {
        poll();
        if (length < SHORTEST_STEP || work > budget) {
          path.outcome = work > budget ? 'exhausted' : 'singular';
          return path;
        }
        const reaches = 1.01 * length >= stop - s;
        const h = reaches ? stop - s : length;
        stepper.step(s, y, h, this.scales);
        const error = this.relativeError(stepper, start, tolerance);
        const isCutShort = reaches && error <= 1;
        if (!isCutShort || length < 1) {
          const proposed = h * Math.min(5, Math.max(0.1, 0.85 * error ** (-1 / stepper.errorOrder)));
          length = isCutShort ? Math.max(length, proposed) : proposed;
        }
        if (error <= 1) {
          s = reaches ? stop : s + h;
          copy(stepper.next, y);
          path.steppers.push(stepper);
          path.add(s, y);
        }
        work += stepper === this.stiff ? STIFF_STEP_COST : 1;
        if (work >= turnEnds) {
          stepper = stepper === this.stiff ? this.explicit : this.stiff;
          [length, restingLength] = [restingLength, length];
          turnEnds = work + TURN;
        }
      }
    }
    return path;
  }

  /** The solution anywhere on a path, by a step from the knot before. Valid until the next call. */
  valueAt(path: Path, s: number): Float64Array {
    const { places } = path;
    let low = 0;
    for (let high = places.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (places[middle] <= s) low = middle;
      else high = middle;
    }
    path.knot(low, this.y);
    if (s === places[low] || low === places.length - 1) return this.y;
    path.steppers[low].step(places[low], this.y, s - places[low], this.scales);
    return path.steppers[low].next;
  }

  /** 1 at the tolerance; infinite if the step gave anything that is not finite. */
  private relativeError({ next, error }: Stepper, start: Float64Array, tolerance: number): number {
    let worst = 0;
    for (let i = 0; i < next.length; i++) {
      if (!Number.isFinite(next[i] + error[i])) return Infinity;
      const scale = Math.max(this.scales[i], Math.abs(next[i] - start[i]), Number.MIN_VALUE);
      worst = Math.max(worst, Math.abs(error[i]) / (tolerance * scale + ROUNDING * Math.abs(next[i])));
    }
    return worst || 0;
  }
}
