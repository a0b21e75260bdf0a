import { Quaternion, Vector3 } from 'three';

export interface Paint {
  colour: string;
  opacity?: number;
}

/** What both painters can draw. Widths and sizes are in pixels; points are in the problem's units. */
export type Mark = Paint &
  (
    | {
        kind: 'lines';
        runs: Vector3[][];
        width: number;
        /** For each point of each run, from 0 to 1 along the palette's ramp, in place of `colour`. */
        shades?: number[][];
      }
    | { kind: 'dots'; points: Vector3[]; size: number }
    /** A flat, convex polygon. */
    | { kind: 'fill'; points: Vector3[] }
    /** Of unit radius or half-side, along z from 0 to 1 for a cone (apex at 0) or a cylinder. */
    | { kind: 'solid'; form: Form; centre: Vector3; scale: Vector3; attitude: Quaternion }
  );

export type Form = 'sphere' | 'box' | 'cylinder' | 'cone';

export const X = new Vector3(1, 0, 0);
export const Y = new Vector3(0, 1, 0);
export const Z = new Vector3(0, 0, 1);

const RING_SIDES = 72;

export function vector([x, y, z = 0]: readonly number[]): Vector3 {
  return new Vector3(x, y, z);
}

export function isFinitePoint({ x, y, z }: Vector3): boolean {
  return Number.isFinite(x + y + z);
}

/** From an angle about z, or a quaternion with its scalar first. */
export function attitudeOf(values: readonly number[] = [0]): Quaternion {
  const [w, x, y, z] = values;
  return values.length === 4
    ? new Quaternion(x, y, z, w).normalize()
    : new Quaternion().setFromAxisAngle(Z, w);
}

/** Turns z to the direction. */
export function facing(direction: Vector3): Quaternion {
  return direction.lengthSq() > 0
    ? new Quaternion().setFromUnitVectors(Z, direction.clone().normalize())
    : new Quaternion();
}

/** Points of the x-y plane, turned and then moved. */
export function placed(
  points: readonly (readonly number[])[],
  centre: Vector3,
  attitude: Quaternion,
): Vector3[] {
  return points.map((point) => vector(point).applyQuaternion(attitude).add(centre));
}

/** A closed ellipse about the attitude's z axis. */
export function ring(centre: Vector3, attitude: Quaternion, radius: number, otherRadius = radius): Vector3[] {
  const angles = Array.from({ length: RING_SIDES + 1 }, (_, i) => (2 * Math.PI * i) / RING_SIDES);
  return placed(
    angles.map((angle) => [radius * Math.cos(angle), otherRadius * Math.sin(angle)]),
    centre,
    attitude,
  );
}

/** Closed. */
export function rectangle(
  centre: Vector3,
  attitude: Quaternion,
  halfWidth: number,
  halfHeight: number,
): Vector3[] {
  const corners = [0, 1, 2, 3, 0].map((i) => [
    i % 3 === 0 ? -halfWidth : halfWidth,
    i < 2 ? -halfHeight : halfHeight,
  ]);
  return placed(corners, centre, attitude);
}
