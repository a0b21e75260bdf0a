import type { RobotFigure } from './robot';
import type { Measured } from './units';

export const COLOR_NAMES = ['red', 'orange', 'yellow', 'green', 'blue', 'purple', 'grey'] as const;
export const VEHICLES = ['rocket', 'quadrotor', 'aircraft', 'car', 'satellite'] as const;
export const SURFACES = ['earth', 'mars', 'moon', 'sun'] as const;

export type ColorName = (typeof COLOR_NAMES)[number];
export type Vehicle = (typeof VEHICLES)[number];
export type Surface = (typeof SURFACES)[number];

/** How a figure of `show` is drawn. */
export interface SceneStyle {
  /** A `ColorName`, or `#rrggbb`. */
  color?: string;
  label?: string;
  /** Only its edges are drawn. */
  outline?: boolean;
  /** The text of the quantity that colours it, whose value is then the figure's last argument. */
  colorBy?: string;
  /** Of that quantity, whose values are in SI. */
  colorUnit?: Measured;
  /** Of an arrow: its length for each unit of its vector. */
  scale?: number;
  /** Of a body, a `Vehicle` or the name of an STL file; of a planet, a `Surface`. */
  shape?: string;
  robot?: RobotFigure;
}

export function isUrdfName(name: string): boolean {
  return /\.(urdf|xacro)$/i.test(name);
}

export function isMeshName(name: string): boolean {
  return /\.stl$/i.test(name);
}
