import type { Cited } from '../model/citation';
import type { Pattern, SmoothFunction } from './smooth-function';
import type { Tableau } from './tableau';

/**
 * The dynamics of a phase over one interval, along which s runs from 0 to 1. The function's input, a "point",
 * starts with the states; its other entries are linear in s. Its outputs are the derivatives in s of the states
 * and then of the integrals.
 */
export interface Dynamics {
  rates: SmoothFunction;
  switches?: Switches;
  stateCount: number;
  /** How many unknowns an interval depends on. */
  width: number;
  /** For each differentiated entry of a point: the interval's unknown that it equals at s = 0, and at s = 1. */
  startColumn: Int32Array;
  endColumn: Int32Array;
}

/** The rates may jump where a guard, which is a function of the same point, changes sign. */
export interface Switches {
  guards: SmoothFunction;
  /** For each rate: the guards that it has. */
  byRate: number[][];
}

/** The points at an interval's two ends. The states in `to` are not used. */
export interface Interval {
  from: Float64Array;
  to: Float64Array;
  /** Which of its phase's intervals it is. A flow may keep its steps under that, for when the same points come again. */
  index?: number;
}

/** The steps across an interval. Keeping them while the unknowns move a little keeps the flow smooth. */
export interface Grid {
  tableau: Tableau;
  /** Rising from 0 to 1. */
  knots: number[];
}

export interface Accuracy {
  /** On an interval's error, relative to `scales`. */
  readonly tolerance: number;
  /** For each state and then each integral. */
  readonly scales: Float64Array;
  /** The fewest steps; for a method with no error estimate, the only control. */
  readonly minSteps: number;
  /** Rising places at which a step should end. */
  readonly stops?: readonly number[];
}

/** A function of the states at `s` whose curvature is wanted: its gradient there. */
export interface Probe {
  s: number;
  gradient: Float64Array;
}

/** Carries states across intervals. Every method but `integrate` is about the interval last integrated. */
export interface Flow {
  /** Uses `grid` if it is accurate enough. Returns the grid used, or undefined if no steps give finite values. */
  integrate(interval: Interval, accuracy: Accuracy, grid?: Grid): Grid | undefined;
  /** The states at the end, then the integrals. */
  readonly end: Float64Array;
  /** After a failed `integrate`: the first point at which the dynamics were not finite, if there was one. */
  readonly failedAt: Float64Array | undefined;
  /** How many times the rates jumped. `addHessian` leaves out the curvature that comes of that. */
  readonly jumpCount?: number;
  /** With `wanted`, it may leave the other entries as they are. */
  pointAt(s: number, point: Float64Array, wanted?: Int32Array): void;
  /** The derivative of `end` in the interval's unknowns, row by row. Call it before the methods below. */
  differentiate(): Float64Array;
  /** The derivative of the point's differentiated entries, row by row. */
  sensitivityAt(s: number, sensitivity: Float64Array): void;
  /** Adds, to a lower triangle, the Hessian of `weights . end` and of each probe's `gradient . states`. */
  addHessian(weights: Float64Array, probes: readonly Probe[], hessian: Float64Array): void;
  /** If present, the solver uses it in place of the three methods above. */
  readonly blocks?: BlockDerivatives;
}

/** Some of a sparse matrix's entries, by rising row and then column, each with its index in the whole pattern. */
export interface Selection extends Pattern {
  entries: Int32Array;
}

/**
 * Some states that depend on no others, with the inputs that drive them and their shares of the integrals. Derivatives
 * are dense within a subsystem and zero between them. Its own point is its states, and then its inputs.
 */
export interface Subsystem {
  stateCount: number;
  /** Its states, in an order that keeps their Jacobian banded, and then its integrals, as outputs of the rates. */
  outputs: Int32Array;
  /** The interval's unknowns that it depends on, ascending. */
  columns: Int32Array;
  /** For each entry of its point: the place in `columns` that it equals at s = 0, and at s = 1. */
  startColumn: Int32Array;
  endColumn: Int32Array;
  /** Rows are places in `outputs`, and columns are entries of its point. */
  jacobian: Selection;
  /** The lower triangle, in the entries of its point. */
  hessian: Selection;
}

/** A probe of one subsystem, whose gradient is in that subsystem's states. */
export interface BlockProbe extends Probe {
  subsystem: number;
}

/** A flow's derivatives, as a dense block for each subsystem, in its own columns. An answer is valid until the next call. */
export interface BlockDerivatives {
  readonly subsystems: readonly Subsystem[];
  /** One block after another: the derivative of the subsystem's outputs, row by row. Call it before the methods below. */
  differentiate(): Float64Array;
  /** A row for each of `states`, which are places among the subsystem's outputs. */
  sensitivityAt(s: number, subsystem: number, states: ArrayLike<number>): Float64Array;
  /** One square after another, with its lower triangle set; see `addHessian`. Undefined if the dynamics have no curvature. */
  hessians(weights: Float64Array, probes: readonly BlockProbe[]): Float64Array | undefined;
}

export interface Discretizer extends Cited {
  createFlow(dynamics: Dynamics): Flow;
}
