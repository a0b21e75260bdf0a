import { pollRarely } from '../interrupt/poll';
import type { Grid } from './discretizer';
import type { ConstraintFunction } from './program';
import type { Term } from './term';

/** Rows that are measured alike: one constraint function's rows, or a single defect. */
export interface ScaleGroup {
  /** A typical change of their value; 0 until it is known. */
  scale: number;
  /** How much of a value may be rounding, which no step can remove. */
  rounding: number;
}

/** One row of the discretized problem. It keeps its identity, and its multiplier, from one iterate to the next. */
export interface ConstraintRow {
  /** Absent for a defect: the end of an interval less the next node, in one state. */
  fn?: ConstraintFunction;
  /** Of a defect. */
  state?: number;
  equality: boolean;
  group: ScaleGroup;
  phase: number;
  /** Its node, or the first node of its interval. */
  node: number;
  /** How far along the interval it is; 0 at a node. */
  s: number;
  /** Its place in the transcription's current list. */
  index: number;
  /** In objective units for each of the row's. `Duals` sets it. */
  readonly multiplier: number;
  /** Its violation's weight in the merit, in the same units. */
  meritWeight: number;
  /** A lift's definition that no interval uses now. */
  dormant?: boolean;
  /** It keeps a node out of a far obstacle, and is not in the list. */
  far?: boolean;
  /** For a path point, or a row that may be far: how many updates in succession have found it of no use. */
  idle?: number;
  /** For a touch point, which follows its function's peak: minus the function's second derivative in s. */
  sharpness?: number;
  /** A touch point nearby replaces it, so steps ignore it. */
  superseded?: boolean;
  /** It is at an end of a span on which a state-triggered function must hold. */
  endsSpan?: boolean;
  /** If a literal of the trigger turns there, at this `rate` in s. To first order the row is its function plus `weight` times the literal. */
  crossing?: { literal: Term; weight: number; rate: number };
}

/** An interval of the mesh. */
export interface Segment {
  phase: number;
  node: number;
  /** Its place among the segments of all phases. */
  index: number;
  defects: ConstraintRow[];
  /** Rows between its nodes. */
  pathPoints: ConstraintRow[];
  /** For each epigraph variable: whether its control stands in for its expression. */
  usesEpigraph: boolean[];
  /** Places at which the integrator must end a step, as the check found a narrow feature there. */
  stops: readonly number[];
}

/** The functions' values at one z. */
export interface Evaluation {
  /** With the epigraph variables and integrals set to what the other unknowns make them. */
  z: Float64Array;
  objective: number;
  /** By row. */
  values: Float64Array;
  /** By segment. */
  grids: Grid[];
  /** For each integral, the sum of its parts' magnitudes. */
  integralSizes: Float64Array;
}

/** Where an evaluation met a value that is not finite. */
export interface EvaluationError {
  z: Float64Array;
  /** What was being evaluated. */
  cause: 'dynamics' | 'objective' | ConstraintFunction;
  phase: number;
  node: number;
  /** The point, unless the function was global or the integration simply ran away. */
  point?: Float64Array;
}

/** Every row has the same properties in the same order, which keeps the loops over rows fast. */
export function newRow(
  about: Partial<ConstraintRow> & Pick<ConstraintRow, 'equality' | 'group'>,
): ConstraintRow {
  pollRarely();
  const {
    fn,
    state,
    equality,
    group,
    phase = 0,
    node = 0,
    s = 0,
    multiplier = 0,
    meritWeight = 0,
    endsSpan = false,
    crossing,
    sharpness = 0,
    idle,
  } = about;
  const flags = { dormant: false, far: false, superseded: false };
  return {
    fn,
    state,
    equality,
    group,
    phase,
    node,
    s,
    index: -1,
    multiplier,
    meritWeight,
    endsSpan,
    crossing,
    sharpness,
    idle,
    ...flags,
  };
}

/** How far a row's value is from holding. */
export function violationOf(row: ConstraintRow, value: number): number {
  return row.equality ? Math.abs(value) : Math.max(value, 0);
}
