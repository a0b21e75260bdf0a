import type { Ode, Stepper } from './stepper';

const PLACES = [0, 1 / 6, 4 / 15, 2 / 3, 5 / 6, 1, 1 / 15, 1];
const COUPLING = [
  [],
  [1 / 6],
  [4 / 75, 16 / 75],
  [5 / 6, -8 / 3, 5 / 2],
  [-165 / 64, 55 / 6, -425 / 64, 85 / 96],
  [12 / 5, -8, 4015 / 612, -11 / 36, 88 / 255],
  [-8263 / 15000, 124 / 75, -643 / 680, -81 / 250, 2484 / 10625, 0],
  [3501 / 1720, -300 / 43, 297275 / 52632, -319 / 2322, 24068 / 84065, 0, 3850 / 26703],
].map((row) => Float64Array.from(row));
const SIXTH_ORDER = Float64Array.of(3 / 40, 0, 875 / 2244, 23 / 72, 264 / 1955, 0, 125 / 11592, 43 / 616);
const FIFTH_ORDER = Float64Array.of(13 / 160, 0, 2375 / 5984, 5 / 16, 12 / 85, 3 / 44, 0, 0);
const DIFFERENCE = SIXTH_ORDER.map((weight, i) => weight - FIFTH_ORDER[i]);

/** Verner's explicit Runge-Kutta pair of orders 6 and 5. */
export class Verner implements Stepper {
  readonly errorOrder = 6;
  readonly next: Float64Array;
  readonly error: Float64Array;
  private readonly slopes: Float64Array[];

  constructor(private readonly ode: Ode) {
    this.next = new Float64Array(ode.size);
    this.error = new Float64Array(ode.size);
    this.slopes = PLACES.map(() => new Float64Array(ode.size));
  }

  step(s: number, y: Float64Array, h: number): void {
    for (let stage = 0; stage < PLACES.length; stage++) {
      this.combine(COUPLING[stage], h, y, this.next);
      this.ode.rate(s + PLACES[stage] * h, this.next, this.slopes[stage]);
    }
    this.combine(SIXTH_ORDER, h, y, this.next);
    this.combine(DIFFERENCE, h, undefined, this.error);
  }

  private combine(weights: Float64Array, h: number, base: Float64Array | undefined, out: Float64Array): void {
    const { slopes } = this;
    for (let i = 0; i < out.length; i++) {
      let sum = 0;
      for (let j = 0; j < weights.length; j++) sum += weights[j] * slopes[j][i];
      out[i] = h * sum + (base ? base[i] : 0);
    }
  }
}
