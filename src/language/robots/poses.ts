import { identity, product, transposed, type Matrix } from '../../math/matrix';
import type { Articulation, Pose } from '../../model/robot';

export type Vector = readonly number[];

/** The cosine of the double nearest pi / 2 is 6e-17. Taking it as 0 removes a third of a typical robot's graph. */
const ROUNDING = 4e-16;

export const AT_ORIGIN: Pose = { rotation: identity(3), position: [0, 0, 0] };

export const plus = (a: Vector, b: Vector, factor = 1): number[] => a.map((x, i) => x + factor * b[i]);
export const minus = (a: Vector, b: Vector): number[] => plus(a, b, -1);
export const times = (a: Vector, factor: number): number[] => a.map((x) => x * factor);
export const dot = (a: Vector, b: Vector): number => a.reduce((sum, x, i) => sum + x * b[i], 0);
export const distance = (a: Vector, b: Vector): number => Math.hypot(...minus(a, b));
export const cross = (a: Vector, b: Vector): number[] =>
  [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i]);

export function transformed({ rotation, position }: Pose, point: Vector): number[] {
  return rotation.map((row, i) => dot(row, point) + position[i]);
}

export function composed(outer: Pose, inner: Pose): Pose {
  return { rotation: product(outer.rotation, inner.rotation), position: transformed(outer, inner.position) };
}

export function rotationAbout(axis: number, angle: number): Matrix {
  const [c, s] = [Math.cos(angle), Math.sin(angle)].map((x) => (Math.abs(x) < ROUNDING ? 0 : x));
  const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
  const rotation = identity(3);
  [rotation[i][i], rotation[i][j], rotation[j][i], rotation[j][j]] = [c, -s, s, c];
  return rotation;
}

/** A rotation that takes z to a direction. For a coordinate axis, its entries are exactly 0, 1 and -1. */
export function turningZTo(direction: Vector): Matrix {
  const unit = (v: Vector): number[] => v.map((x) => x / Math.hypot(...v));
  const z = unit(direction);
  const y = unit(cross(z, Math.abs(z[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  return transposed([cross(y, z), y, z]);
}

/** Where a joint at `value` puts its body, in the parent's frame. */
export function placedAt({ placement, slides }: Articulation, value: number): Pose {
  return composed(
    placement,
    slides ? { ...AT_ORIGIN, position: [0, 0, value] } : { ...AT_ORIGIN, rotation: rotationAbout(2, value) },
  );
}

/** Each body's pose in the world. */
export function posesAt(bodies: readonly Articulation[], q: Vector): Pose[] {
  const poses: Pose[] = [];
  for (const body of bodies)
    poses.push(composed(poses[body.parent] ?? AT_ORIGIN, placedAt(body, q[body.coordinate])));
  return poses;
}
