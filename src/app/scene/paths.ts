import type { Vector3 } from 'three';
import type { SceneShape } from '../../result/result';
import { between } from '../series';
import type { Scenery } from './default-scene';
import { isFinitePoint, vector } from './marks';

/** A path, broken wherever a time appears twice. */
export interface Trace {
  runs: Vector3[][];
  /** At each point of each run. */
  speeds: number[][];
  /** From an interval's end to the node that it misses. */
  gaps: Vector3[][];
  nodes: Vector3[];
}

/** The index of the dense sample at each node. */
export function nodeSamples({ times, nodeTimes }: Scenery): number[] {
  return nodeTimes
    .map((time) => between(times, time))
    .map(({ before, after, share }) => (share < 0.5 ? before : after));
}

export function pathsOf({ shapes }: Scenery): SceneShape[] {
  return shapes.filter(({ kind, frames }) => kind === 'path' && frames.length > 1);
}

export function traceOf({ frames }: SceneShape, scenery: Scenery): Trace {
  const { times } = scenery;
  const points = frames.map(([point]) => vector(point));
  const pieces: number[][] = [[]];
  const gaps: Vector3[][] = [];
  points.forEach((point, k) => {
    const finite = isFinitePoint(point);
    const repeated = k > 0 && times[k] === times[k - 1];
    if (repeated || !finite) pieces.push([]);
    if (finite) pieces.at(-1)!.push(k);
    if (repeated && point.distanceTo(points[k - 1]) > 0) gaps.push([points[k - 1], point]);
  });
  const drawn = pieces.filter((piece) => piece.length > 1);
  const speedAt = (piece: number[], i: number): number => {
    const [a, b] = [piece[Math.max(0, i - 1)], piece[Math.min(piece.length - 1, i + 1)]];
    return points[a].distanceTo(points[b]) / Math.abs(times[b] - times[a]);
  };
  return {
    runs: drawn.map((piece) => piece.map((k) => points[k])),
    speeds: drawn.map((piece) => piece.map((_, i) => speedAt(piece, i))),
    gaps,
    nodes: nodeSamples(scenery)
      .map((k) => points[k])
      .filter(isFinitePoint),
  };
}
