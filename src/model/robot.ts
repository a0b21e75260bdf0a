import type { Expr } from '../symbolic/expr';

/** Which of a problem's values are a robot's joints, for exports. */
export interface RobotJoints {
  /** Of the URDF. */
  file: string;
  /** The moving joints, in the order of `positions`. */
  names: string[];
  /** What the text gives a robot function as `q`: the symbols of states or controls. */
  positions: Expr[];
  /** Instant expressions: the `tau` of `forward_dynamics`, or else the value of `inverse_dynamics`. */
  efforts?: Expr[];
}

/** Takes a point x of one frame to `rotation @ x + position` in another. The rotation is by rows. */
export interface Pose {
  rotation: number[][];
  position: number[];
}

/** A moving joint, with the links that it carries rigidly. The joint turns about the body's z axis, or slides along it. */
export interface Articulation {
  /** An earlier body, or -1 for the fixed base. */
  parent: number;
  /** In the parent's frame, with the joint at 0. */
  placement: Pose;
  /** The joint's place in `q`. */
  coordinate: number;
  slides: boolean;
}

/** Centred on its frame. A cylinder or a capsule is along z; a capsule's length leaves out its caps. */
export type Solid =
  | { kind: 'box'; size: number[] }
  | { kind: 'sphere'; radius: number }
  | { kind: 'cylinder' | 'capsule'; radius: number; length: number }
  | { kind: 'mesh'; file: string; scale: number[] };

export interface Part {
  /** -1 for the fixed base. */
  body: number;
  pose: Pose;
  solid: Solid;
  /** `#rrggbb`. */
  color?: string;
}

/** All that it takes to draw a robot at any `q`. A mesh's file is one of the project's. */
export interface RobotFigure {
  bodies: Articulation[];
  parts: Part[];
}
