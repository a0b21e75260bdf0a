import type { Span } from '../model/diagnostic';
import type { Quantity, SceneKind } from '../model/model';
import type { Measured } from '../model/units';
import type { SceneStyle } from '../model/scene-style';

/** A scalar or a nested array, in its declared shape. */
export type Value = number | Value[];

export type Status = 'optimal' | 'feasible' | 'infeasible' | 'unbounded' | 'limit' | 'cancelled' | 'failed';

export interface Series {
  time: number[];
  /** For each name, one value at each time. */
  values: Record<string, Value[]>;
}

export interface SceneShape {
  kind: SceneKind;
  label: string;
  line: number;
  style?: SceneStyle;
  /** The arguments, each flattened. One frame if the shape stands still, else one for each time of the dense trajectory. */
  frames: number[][][];
  /** The unit of each coordinate. The frames are in SI. */
  axes?: Measured[];
}

/** What there is to draw of an iterate or a result. */
export interface Snapshot {
  /** If the problem has dates: the one at time 0, in seconds past J2000 TDB. */
  epoch?: number;
  variables: Record<string, Value>;
  nodes: Series;
  /**
   * Dense, integrated from each node to the next. Until the solver converges an interval may end
   * away from the next node; its time then appears twice, as it does where a control jumps.
   */
  trajectory: Series;
  /** What each name in `nodes` and `trajectory` is. */
  quantities: { name: string; kind: Quantity['kind']; shape: number[]; line: number; unit?: string }[];
  /** Of each quantity, variable and parameter that has a unit. */
  units?: Record<string, Measured>;
  /** From `show`; empty if the problem has none. */
  scene: SceneShape[];
}

export interface IterationRecord {
  /** 0 is the guess. */
  iteration: number;
  /** As the user wrote it. */
  objective: number;
  /** The largest gap between an interval's end and the next node, scaled. */
  defect: number;
  /** The largest violation of a constraint, scaled. */
  violation: number;
  /** The residual of the first-order conditions, scaled; null where it was not measured. */
  optimality: number | null;
  /** The largest change of an unknown, scaled. */
  step: number;
  /** The weight on the step's length. */
  proximal: number;
  /** A word or two on anything unusual, such as "elastic"; often empty. */
  note: string;
  /** Figures of the algorithm's own, such as J_tr. */
  details?: Record<string, number>;
}

export interface ConstraintReport {
  line: number;
  label: string;
  /** The worst violation, in the user's units; 0 if the constraint holds. */
  violation: number;
  /** Of the violation, if it has one. */
  unit?: string;
  /** Present if the violation is beyond the check's tolerance. */
  violated?: true;
  /** When it is worst, or nearest to binding; null for a constraint on the whole trajectory. */
  time: number | null;
  /** The spans of time over which it binds. A binding constraint on the whole trajectory has the whole span. */
  active?: [number, number][];
}

export interface Warning {
  line: number;
  message: string;
  /** A stable name for its kind, such as `mesh`, `flight`, `flat` or `reading`. */
  code?: string;
}

/** How far a verdict can be trusted. */
export interface Quality {
  /** `global` only if the problem is proved convex: then `optimal` and `infeasible` are proofs. */
  scope: 'local' | 'global';
  /** When optimal: an estimate of how far the objective is from the one on a far finer mesh. */
  objectiveError?: number;
  /** The controls, flown from the first node to the last with no reset at the nodes. */
  flight?: {
    /** Whether the flown path keeps every constraint. */
    holds: boolean;
    /** For each state: its largest distance from the answer, in the user's units. */
    miss: Record<string, number>;
  };
}

/** One least change, of a limit or of a parameter, that would end a conflict. */
export interface Remedy {
  line: number;
  message: string;
  /** For a parameter: the value that would do. */
  parameter?: { name: string; value: Value };
  /** How far the limit or the parameter must move, in the user's units. */
  by?: number;
}

export interface Multipliers {
  /** For each state, at each node: the derivative of the objective, as written, with respect to the state there. */
  costates: Record<string, Value[]>;
  /** For each parameter: the derivative of the optimum with respect to it. */
  parameters: Record<string, Value>;
}

export interface Inputs {
  source: string;
  /** Every parameter's value in this solve. */
  params: Record<string, Value>;
}

export interface Result extends Snapshot {
  format: 'brachis-result';
  version: 1;
  title: string;
  status: Status;
  message: string;
  /** As the user wrote it; 0 for a problem with no objective. */
  objective: number;
  iterations: number;
  constraints: ConstraintReport[];
  /** When infeasible: the lines that conflict, ascending. */
  blame: number[];
  /** When infeasible. */
  remedies?: Remedy[];
  warnings: Warning[];
  /** The controls that are projected onto `always:` equalities, and so are not straight between the nodes. */
  projected?: string[];
  quality?: Quality;
  /** When failed on a value that is not a number: the expression that gave it. */
  fault?: Span;
  history: IterationRecord[];
  /** When optimal. */
  multipliers?: Multipliers;
  /** After several starts: the distinct optima, best first, and how many starts reached each. */
  optima?: { objective: number; count: number; variables: Record<string, Value>; nodes: Series }[];
  inputs: Inputs;
  timing: { compileMs: number; solveMs: number; verifyMs: number };
}
