/** dy/ds on 0 <= s <= 1. */
export interface Ode {
  readonly size: number;
  rate(s: number, y: Float64Array, out: Float64Array): void;
  /** For each rate: the entries of y that it may read. Without this, all may. */
  dependencies?(): (readonly number[])[];
}

/** A one-step method with an error estimate. */
export interface Stepper {
  /** The power of the step's length at which the estimate shrinks. */
  readonly errorOrder: number;
  /** `scales` holds each component's typical magnitude. */
  step(s: number, y: Float64Array, h: number, scales: Float64Array): void;
  /** The results of the last step. */
  readonly next: Float64Array;
  readonly error: Float64Array;
}
