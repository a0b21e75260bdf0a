import { grid, product } from '../../math/matrix';
import type { Part, Solid } from '../../model/robot';
import { readStl } from '../../model/stl';
import type { Files } from '../files';
import { cross, distance, dot, minus, plus, times, transformed, turningZTo, type Vector } from './poses';

/** All that is within the radius of a line segment. A sphere's ends are the same. */
export interface Capsule {
  from: Vector;
  to: Vector;
  radius: number;
}

const MOST_STRIPS = 4;
const MOST_SPHERES = 12;
/** Squaring a covariance this often leaves only its longest axis. */
const SQUARINGS = 12;
const MOST_KEPT_FITS = 256;
/** In metres. Files round their numbers, so a sphere may cap a cylinder only this well. */
const SLACK = 1e-6;

/** Each key press analyses the text again, and a mesh may have 100,000 triangles. */
const fits = new Map<string, { stored: string; capsule: Capsule }>();

/** Capsules that together enclose a part, in its body's frame. Throws if its mesh cannot be read. */
export function capsulesAround({ pose, solid }: Part, files: Files): Capsule[] {
  return enclosing(solid, files).map(({ from, to, radius }) => ({
    from: transformed(pose, from),
    to: transformed(pose, to),
    radius,
  }));
}

function enclosing(solid: Solid, files: Files): Capsule[] {
  const alongZ = (length: number, radius: number): Capsule[] => [
    { from: [0, 0, -length / 2], to: [0, 0, length / 2], radius },
  ];
  switch (solid.kind) {
    case 'sphere':
      return alongZ(0, solid.radius);
    case 'capsule':
    case 'cylinder':
      return alongZ(solid.length, solid.radius);
    case 'box':
      return strips(solid.size);
    case 'mesh': {
      const [key, stored] = [`${solid.file} ${solid.scale.join()}`, files[solid.file]];
      if (fits.get(key)?.stored !== stored) {
        if (fits.size === MOST_KEPT_FITS) fits.clear();
        const corners = readStl(stored);
        const points = grid(corners.length / 3, 3, (i, j) => corners[3 * i + j] * solid.scale[j]);
        fits.set(key, { stored, capsule: fittedTo(points) });
      }
      return [fits.get(key)!.capsule];
    }
  }
}

/** A flat box is cut into strips side by side, as one capsule would be far too thick. */
function strips(size: Vector): Capsule[] {
  const [long, wide, thin] = [0, 1, 2].sort((i, j) => size[j] - size[i]);
  const count = Math.min(MOST_STRIPS, Math.round(size[wide] / size[thin]) || 1);
  return Array.from({ length: count }, (_, k) => {
    const middle = [0, 0, 0].with(wide, size[wide] * ((k + 0.5) / count - 0.5));
    const radius = Math.hypot(size[wide] / count, size[thin]) / 2;
    return { from: middle.with(long, -size[long] / 2), to: middle.with(long, size[long] / 2), radius };
  });
}

function extentAlong(points: readonly Vector[], measure: (point: Vector) => number): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const point of points) {
    const value = measure(point);
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

/** The smallest of the capsules along the points' principal axis, and along the frame's. */
export function fittedTo(points: readonly Vector[]): Capsule {
  const mean = times(
    points.reduce((a, b) => plus(a, b)),
    1 / points.length,
  );
  let spread = grid(3, 3, (i, j) => points.reduce((sum, p) => sum + (p[i] - mean[i]) * (p[j] - mean[j]), 0));
  for (let k = 0; k < SQUARINGS; k++) {
    const trace = spread[0][0] + spread[1][1] + spread[2][2];
    const normalized = spread.map((row) => times(row, 1 / trace));
    spread = product(normalized, normalized);
  }
  const principal = spread.filter((row, i) => row[i] > 0.3).slice(0, 1);
  const volume = ({ from, to, radius }: Capsule): number =>
    radius ** 2 * (distance(from, to) + (4 / 3) * radius);
  return [...principal, [1, 0, 0], [0, 1, 0], [0, 0, 1]]
    .map((axis) => fittedAlong(points, axis))
    .reduce((best, capsule) => (volume(capsule) < volume(best) ? capsule : best));
}

function fittedAlong(points: readonly Vector[], direction: Vector): Capsule {
  const rotation = turningZTo(direction);
  const [x, y] = [0, 1].map((j) => rotation.map((row) => row[j]));
  const z = cross(x, y);
  const [cx, cy] = [x, y].map((axis) =>
    dot(
      [0.5, 0.5],
      extentAlong(points, (p) => dot(p, axis)),
    ),
  );
  const offAxis = (p: Vector): number => (dot(p, x) - cx) ** 2 + (dot(p, y) - cy) ** 2;
  const squared = extentAlong(points, offAxis)[1];
  // The segment must come this near to a point's own place along the axis.
  const leeway = (p: Vector): number => Math.sqrt(squared - offAxis(p));
  const low = extentAlong(points, (p) => dot(p, z) + leeway(p))[0];
  const high = extentAlong(points, (p) => dot(p, z) - leeway(p))[1];
  const at = (along: number): Vector => transformed({ rotation, position: [0, 0, 0] }, [cx, cy, along]);
  return { from: at(Math.min(low, high)), to: at(high), radius: Math.sqrt(squared) };
}

/** The point of a capsule's segment that is nearest to another. */
export function nearestOn({ from, to }: Capsule, point: Vector): Vector {
  const along = minus(to, from);
  return plus(from, along, Math.min(Math.max(dot(minus(point, from), along) / dot(along, along) || 0, 0), 1));
}

/** Leaves out each capsule that is inside another, as a sphere that caps a cylinder is. */
export function outermost(capsules: readonly Capsule[]): Capsule[] {
  const holds = (outer: Capsule, inner: Capsule): boolean =>
    [inner.from, inner.to].every(
      (end) => distance(end, nearestOn(outer, end)) + inner.radius <= outer.radius + SLACK,
    );
  let kept: Capsule[] = [];
  for (const capsule of capsules)
    if (!kept.some((other) => holds(other, capsule)))
      kept = [...kept.filter((other) => !holds(capsule, other)), capsule];
  return kept;
}

/** Spheres in a row that enclose a capsule. They are at most a radius apart, and so 12% larger, unless it is very thin. */
export function spheresAround({ from, to, radius }: Capsule): Capsule[] {
  const length = distance(from, to);
  const gaps = Math.min(MOST_SPHERES - 1, Math.ceil(length / radius) || 0);
  return Array.from({ length: gaps + 1 }, (_, k) => {
    const centre = plus(from, minus(to, from), k / gaps || 0);
    return { from: centre, to: centre, radius: Math.hypot(radius, length / gaps / 2 || 0) };
  });
}
