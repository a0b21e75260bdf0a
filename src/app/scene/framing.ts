import { Box3, Vector3 } from 'three';
import { arrowScales, familyOf } from './arrow-scale';
import type { Scenery, Shape } from './default-scene';
import { FIGURES, stretchedFigure, unitSphere, type Style } from './figures';
import { isFinitePoint, X, Y, Z, type Mark } from './marks';
import { pathsOf } from './paths';

/** So that no problem can stall the page. */
export const MOST_SHAPES = 200;
/** The view's width over its height. */
const USUAL_ASPECT = 1.4;

export function isOnUnitSphere(scenery: Scenery): boolean {
  if (scenery.bloch) return true;
  const [path] = pathsOf(scenery);
  if (scenery.dimension !== 3 || !path || scenery.shapes.some(({ kind }) => kind === 'sphere')) return false;
  return path.frames.every(([point]) => Math.abs(Math.hypot(...point) - 1) < 1e-2);
}

/** What is taken from the scenery that the camera frames, so that it holds still while iterates play. */
export interface Framing {
  /** Holds everything that has a size of its own. Never empty. */
  bounds: Box3;
  /** What the bounds were taken from. */
  points: Vector3[];
  arrows: Map<string, number>;
}

export function framingOf(scenery: Scenery, setting: Pick<Style, 'palette' | 'files'>): Framing {
  const bounds = new Box3();
  const points: Vector3[] = [];
  const shapes = scenery.shapes.slice(0, MOST_SHAPES);
  const include = (point: Vector3): void =>
    void (isFinitePoint(point) && points.push(point) && bounds.expandByPoint(point));
  const around = (centre: Vector3, half: Vector3): void =>
    [X, Y, Z].forEach((axis) =>
      [-1, 1].forEach((sign) => include(centre.clone().addScaledVector(half.clone().multiply(axis), sign))),
    );
  const isFlat = Number(scenery.dimension === 2);
  const cover = (mark: Mark): void => {
    if (mark.kind === 'lines') mark.runs.flat().forEach(include);
    else if (mark.kind === 'dots' || mark.kind === 'fill') mark.points.forEach(include);
    else if (mark.kind === 'planet')
      around(mark.centre, new Vector3(1, 1, 1 - isFlat).multiplyScalar(mark.radius));
    else if (mark.kind === 'mesh') cornersOf(mark).forEach(include);
    else if (mark.form === 'sphere') around(mark.centre, mark.scale);
  };
  const coverShape = ({ kind, frames, style }: Shape, scale: number): void => {
    const pointlike: Style = {
      ...setting,
      shape: style?.shape,
      robot: style?.robot,
      scale,
      colour: '',
      reach: 0,
      reachFrom: () => 0,
    };
    for (const args of sampled(frames, kind === 'path' ? 500 : 24))
      FIGURES[kind](args, pointlike).forEach(cover);
  };
  if (isOnUnitSphere(scenery)) unitSphere(setting.palette).forEach(cover);
  for (const shape of shapes) coverShape(shape, 0);
  const arrows = arrowScales(shapes, bounds);
  for (const shape of shapes) if (shape.kind === 'arrow') coverShape(shape, arrows.get(familyOf(shape))!);
  if (scenery.stretched) {
    // A stretched scene fills its view, so it leaves no room for a vehicle at its edge.
    const { x, y } = bounds.getSize(new Vector3());
    const stretch = new Vector3(USUAL_ASPECT / (x || 1), 1 / (y || 1), 1);
    const reach = Math.hypot(USUAL_ASPECT, 1);
    for (const { kind, frames, style } of shapes.filter(({ kind }) => kind === 'body')) {
      const own: Style = { ...setting, shape: style?.shape, colour: '', reach, reachFrom: () => 0 };
      for (const args of sampled(frames, 24)) stretchedFigure(kind, args, own, stretch).forEach(cover);
    }
  }
  return { bounds: bounds.isEmpty() ? bounds.expandByPoint(new Vector3()) : bounds, points, arrows };
}

function sampled<T>(all: readonly T[], count: number): T[] {
  const stride = Math.ceil(all.length / count);
  return all.filter((_, k) => k % stride === 0 || k === all.length - 1);
}

function cornersOf({ mesh, centre, size, attitude }: Mark & { kind: 'mesh' }): Vector3[] {
  return mesh.parts.flatMap(({ geometry }) => {
    if (!geometry.boundingBox) geometry.computeBoundingBox();
    const { min, max } = geometry.boundingBox!;
    return [0, 1, 2, 3, 4, 5, 6, 7].map((i) =>
      new Vector3((i & 1 ? max : min).x, (i & 2 ? max : min).y, (i & 4 ? max : min).z)
        .multiplyScalar(size)
        .applyQuaternion(attitude)
        .add(centre),
    );
  });
}
