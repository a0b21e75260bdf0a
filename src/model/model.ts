import type { Expr } from '../symbolic/expr';
import type { Graph } from '../symbolic/graph';
import type { Diagnostic, Hint, Span } from './diagnostic';
import type { ExportStatement } from './exports';
import type { Formula } from './formula';
import type { RobotJoints } from './robot';
import type { SceneStyle } from './scene-style';
import type { Settings } from './settings';
import type { Measured } from './units';

/**
 * A problem as plain data, in real scalars. Arrays are flattened in row-major order.
 *
 * Its expressions are of three kinds, by the symbols that they may use:
 * - fixed: parameters;
 * - instant: parameters, variables, states, controls, `time` and `tau`;
 * - global: parameters, variables, samples and integrals.
 */
export interface Model {
  source: string;
  title: string;
  graph: Graph;
  /** Where each node was first written, so that a NaN can be named. */
  origins: ReadonlyMap<Expr, Span>;
  time: Expr;
  /** 0 at a phase's first node and 1 at its last, evenly spaced by node index. */
  tau: Expr;
  /** The date at time 0, in seconds past J2000 TDB, if the text gives one: of parameters and variables. It is 0 where times are dates. */
  epoch?: Expr;
  ephemerisUses?: EphemerisUse[];
  parameters: Parameter[];
  variables: Unknown[];
  states: Unknown[];
  controls: Control[];
  /** At least one. Nothing joins one phase to the next but the global constraints. */
  phases: Phase[];
  samples: Sample[];
  integrals: Integral[];
  constraints: Constraint[];
  objective?: Objective;
  /** What only results use. It is worked out after the solve, and its expressions may use one another's symbols. */
  afterwards: { outputs: Output[]; samples: Sample[]; integrals: Integral[] };
  quantities: Quantity[];
  scene: SceneItem[];
  robots?: RobotJoints[];
  exports?: ExportStatement[];
  /** The value of each `body_position`, and the body that it is measured from. */
  bodyPositions?: { centre: string; position: readonly Expr[] }[];
  settings: Settings;
  /** About the text; results repeat them. */
  warnings?: Diagnostic[];
  hints?: Hint[];
}

/** A call that asks for a body at a date that is not constant. */
export interface EphemerisUse {
  span: Span;
  /** Fixed expressions: the dates that the solver starts from, where they are known. */
  dates: Expr[];
}

/** Its symbols and numbers are in its unit. The expressions that use it take it to SI, as they do all else. */
export interface Parameter extends Measured {
  name: string;
  shape: number[];
  symbols: Expr[];
  value: number[];
  range?: { lower: number[]; upper: number[] };
  span: Span;
  /** By element, where their dimensions differ. */
  parts?: Measured[];
  /** The text of the value alone. */
  valueSpan: Span;
}

export interface Unknown extends Measured {
  /** The declared name, such as `pos`. */
  name: string;
  /** This component, such as `pos[0]`. */
  label: string;
  symbol: Expr;
  /** Fixed expressions. A magnitude of `NO_BOUND` or more means none. */
  lower: Expr;
  upper: Expr;
  /** Of parameters, `time` and `tau`. */
  guess?: Expr;
  /** A fixed expression. */
  scale?: Expr;
  span: Span;
}

export const NO_BOUND = 1e19;

export interface Control extends Unknown {
  hold: 'linear' | 'constant';
  /** In place of a guess: an instant expression, of the guess or the warm start for the other unknowns. */
  leaning?: Expr;
  /** In place of a guess: a law of the states and the time, under which the first guess is simulated. */
  feedback?: Expr;
  /** For an impulse, by phase: whether it acts at each of the jumps. Constraints keep it 0 elsewhere. */
  acts?: boolean[][];
}

export interface Phase {
  name?: string;
  /** Of parameters and variables. */
  start: Expr;
  end: Expr;
  /** The `time` statement. */
  span: Span;
  nodes: number;
  /** Each node's place in the time span, rising from 0 to 1; even if absent. */
  mesh?: number[];
  spacing?: Spacing;
  /** The nodes that begin an interval of no length, across which the states jump. */
  jumps?: number[];
  /** The nodes that the text does not count, and results do not list. */
  unlisted?: number[];
  /** For each state. */
  dynamics: Motion[];
  /** Each algebraic unknown is a state plus a held `step`. Together they make every `residual` 0. */
  algebraic?: { state: Expr; step: Expr; residual: Expr }[];
}

/**
 * How a state moves, in instant expressions. The rate and the kick are all that a solver needs, since constraints
 * enforce the maps that follow them; those are for stepping through the dynamics with no solver.
 */
export interface Motion {
  /** Its derivative in time. */
  rate: Expr;
  span: Span;
  /** A held control that is its further change across each interval; constraints keep it 0 except at the jumps. */
  kick?: Expr;
  /** Its value after some of the jumps, from the values before. `at` says for each of the phase's whether it is one. */
  jump?: { to: Expr; at: boolean[] };
  /** Its value as the phase begins, from the values at the end of the one before; it carries over if absent. */
  entry?: Expr;
  /** In discrete time: its value at the next node. */
  next?: Expr;
}

/**
 * An adaptive interval's bounds and guess are multiples of its length on the mesh. `dilation` bounds that multiple times
 * the phase's duration, in seconds.
 */
export type Spacing = { span: Span } & (
  | { kind: 'auto' }
  | {
      kind: 'adaptive';
      lower: number;
      upper: number;
      dilation?: { lower: number; upper: number };
      guess?: Expr;
    }
);

/** A negative `node` counts from the end of the phase. */
export interface NodeRef {
  phase: number;
  node: number;
}

/** A symbol for an instant expression's value at one node. */
export interface Sample extends NodeRef {
  symbol: Expr;
  expr: Expr;
}

/** A symbol for an instant expression's integral in time, over the listed phases. */
export interface Integral {
  symbol: Expr;
  integrand: Expr;
  phases: number[];
  span: Span;
}

/** A symbol for the integral of a rate from the very start up to each instant. */
export interface Output {
  symbol: Expr;
  /** By phase. */
  rates: Expr[];
  span: Span;
}

/** A scalar comparison. The sides are kept apart because their size sets the tolerance. */
export interface Row {
  left: Expr;
  relation: '<=' | '==';
  right: Expr;
  /** For `one_of`: fixed expressions, of which `right` is the nearest to `left`. */
  among?: Expr[];
  /** Only in a solver's model: the row is state-triggered, and need not hold at the instants at which this does. */
  unless?: Formula;
  /** Only in a solver's model: the row holds by construction, provided that this one does at the nodes. */
  imposed?: Row;
  /** For `at_time`: `right` is a hidden variable, and this row gives it its value. */
  defines?: true;
}

/** Rows are global expressions where the scope is global, and instant ones otherwise. Negative nodes count from the end. */
export type Scope =
  | { kind: 'global' }
  | { kind: 'nodes'; phase: number; nodes: number[] | 'all'; except?: number[] }
  /** If it `endsOpen`, it says nothing of the value that a held control takes from its last node on. */
  | { kind: 'continuous'; phase: number; from: number; to: number; endsOpen?: boolean };

/**
 * Narrows continuous scopes to a window in seconds, or to one instant of that window. Constraints with the same
 * timing share that instant, even across phases. The check reads timings; a solver gets a model with none.
 */
export interface Timing {
  holds: 'throughout' | 'once';
  /** Of parameters and variables. For `at time` they are the same. */
  from?: Expr;
  to?: Expr;
}

export type Penalty = 'squared' | 'l1' | 'huber' | 'smooth_relu';

export interface ConstraintOptions {
  weight?: number;
  tolerance?: number;
  penalty?: Penalty;
  group?: string;
}

/** One comparison, or chain of comparisons, as written. Each pass of a `for` loop gives another. */
export interface Constraint extends Measured {
  /** The `as` name, else the constraint's own text. */
  label: string;
  span: Span;
  scope: Scope;
  rows: Row[];
  options: ConstraintOptions;
  timing?: Timing;
  /** It is the left side of an `until`, and holds from the start of the window up to the timing's instant. */
  leadsUp?: true;
  /** For `a or b` and its like: the rows of each, for a solver to try one at a time. */
  alternatives?: Row[][];
  /** For logic over a stretch of time: what must hold at each instant. The check reads this in place of rows with hidden weights. */
  logic?: Logic;
}

export interface Logic {
  formula: Formula;
  /** How it was written. With `implies` and `if`, the last alternative of each choice is what the others trigger. */
  kind: 'implies' | 'if' | 'or' | 'comparison';
}

export interface Objective {
  sense: 'minimize' | 'maximize';
  /** A global expression. */
  expr: Expr;
  span: Span;
}

/**
 * A named array that results report, in order of declaration. A `plot` is named by its text.
 * Elements are instant expressions that may also use outputs, samples and integrals.
 */
export interface Quantity extends Measured {
  name: string;
  kind: 'state' | 'control' | 'variable' | 'let' | 'plot';
  shape: number[];
  elements: Expr[];
  span: Span;
}

export type SceneKind =
  | 'path'
  | 'point'
  | 'circle'
  | 'sphere'
  | 'ellipsoid'
  | 'box'
  | 'cylinder'
  | 'plane'
  | 'cone'
  | 'arrow'
  | 'link'
  | 'body'
  | 'planet'
  | 'ring'
  | 'gate'
  | 'robot';

/**
 * The arguments, flattened, are expressions as in a `Quantity`. Points have 2 or 3 elements.
 * path(p), point(p), circle(centre, radius), sphere(centre, radius), ellipsoid(centre, radii[, attitude]),
 * box(centre, size[, attitude]), cylinder(from, to, radius), plane(point, normal),
 * cone(apex, axis, half_angle), arrow(from, vector), link(p0, p1, ...), body(p, attitude[, size]),
 * planet(centre, radius), ring(centre, normal, radius), gate(centre, normal, width), robot(base, q).
 * An attitude is a quaternion in 3D and an angle in 2D. A body's may be a direction instead.
 */
export interface SceneItem {
  kind: SceneKind;
  args: Expr[][];
  /** Of each coordinate of its first point. */
  axes?: Measured[];
  style?: SceneStyle;
  /** The text of the item. */
  label: string;
  span: Span;
}

/** The index, from 0, of a node that may count from the end. */
export function nodeIndex(node: number, count: number): number {
  return node < 0 ? node + count : node;
}

/** Each parameter's symbols in order: the layout of a flat vector of parameter values. */
export function parameterSymbols(model: Model): Expr[] {
  return model.parameters.flatMap((parameter) => parameter.symbols);
}

/** The factor between the objective as written and the one that is minimised. */
export function objectiveSign({ objective }: Pick<Model, 'objective'>): 1 | -1 {
  return objective?.sense === 'maximize' ? -1 : 1;
}
