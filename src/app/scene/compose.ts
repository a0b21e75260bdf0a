import { Box3, Vector3 } from 'three';
import type { SceneShape } from '../../result/result';
import { between, blend, extent, timeAt } from '../series';
import { seriesColour, type Palette } from '../theme/palette';
import type { Scenery } from './default-scene';
import { FIGURES, unitSphere, type Style } from './figures';
import { isFinitePoint, vector, type Mark } from './marks';
import { nodeSamples, pathsOf, traceOf } from './paths';

/** Caps on what one scene draws, so that no problem can stall the page. */
export const MOST_SHAPES = 200;
const MOST_STROBES = 60;
const MOST_GHOSTS = 8;
const MOST_NODE_DOTS = 120;

/** How many times a moving figure of each kind is drawn along the way. */
const STROBES: Partial<Record<SceneShape['kind'], number>> = { arrow: 40, body: 12, link: 12 };

/** A speed that varies by less than this share is not worth colouring. */
const STEADY = 0.02;

function isOnUnitSphere(scenery: Scenery): boolean {
  if (scenery.bloch) return true;
  const [path] = pathsOf(scenery);
  if (scenery.dimension !== 3 || !path || scenery.shapes.some(({ kind }) => kind === 'sphere')) return false;
  return path.frames.every(([point]) => Math.abs(Math.hypot(...point) - 1) < 1e-2);
}

/** Within a sphere that stands still, such as a Bloch sphere, where lines to the floor would only be clutter. */
function isEnclosed(points: readonly Vector3[], { shapes }: Scenery): boolean {
  return shapes.some(
    ({ kind, frames: [args, later] }) =>
      kind === 'sphere' &&
      !later &&
      args &&
      points.every((point) => point.distanceTo(vector(args[0])) < 1.01 * args[1][0]),
  );
}

/** Holds everything that has a size of its own. Never empty. */
export function boundsOf(scenery: Scenery, palette: Palette): Box3 {
  const bounds = new Box3();
  const include = (point: Vector3): void => void (isFinitePoint(point) && bounds.expandByPoint(point));
  const pointlike: Style = { palette, colour: '', reach: 0, reachFrom: () => 0 };
  const marks = isOnUnitSphere(scenery) ? unitSphere(palette) : [];
  for (const { kind, frames } of scenery.shapes.slice(0, MOST_SHAPES)) {
    const stride = Math.ceil(frames.length / (kind === 'path' ? 500 : 24));
    for (const args of frames.filter((_, k) => k % stride === 0 || k === frames.length - 1)) {
      marks.push(...FIGURES[kind](args, pointlike));
    }
  }
  for (const mark of marks) {
    if (mark.kind !== 'solid') {
      (mark.kind === 'lines' ? mark.runs.flat() : mark.points).forEach(include);
    } else if (mark.form === 'sphere') {
      for (const sign of [-1, 1]) include(mark.centre.clone().addScaledVector(mark.scale, sign));
    }
  }
  return bounds.isEmpty() ? bounds.expandByPoint(new Vector3()) : bounds;
}

/** Turns one scenery into marks: those that stand, and those that follow the cursor. */
export class Composition {
  /** The speeds at the ends of the colour ramp, if a path is coloured by speed. */
  readonly speeds?: [number, number];
  readonly standing: Mark[] = [];
  private readonly styled: { shape: SceneShape; style: Style }[];

  constructor(
    private readonly scenery: Scenery,
    bounds: Box3,
    private readonly palette: Palette,
  ) {
    const reach = bounds.getSize(new Vector3()).length() || 1;
    const paths = pathsOf(scenery).slice(0, MOST_SHAPES);
    const traces = paths.map((path) => traceOf(path, scenery));
    const reachFrom = (point: Vector3): number =>
      Math.max(
        0.3 * reach,
        extent(traces.flatMap(({ nodes }) => nodes.map((node) => node.distanceTo(point))))[1],
      );
    const counts = new Map<string, number>();
    this.styled = scenery.shapes.slice(0, MOST_SHAPES).map((shape) => {
      const nth = counts.get(shape.kind) ?? 0;
      counts.set(shape.kind, nth + 1);
      const attached = shape.frames.length > 1 && shape.kind === 'cone';
      const style = { palette, colour: colourOf(shape, nth, palette), reach };
      return { shape, style: { ...style, reachFrom: attached ? (): number => 0.2 * reach : reachFrom } };
    });

    if (isOnUnitSphere(scenery)) this.standing.push(...unitSphere(palette));
    this.addFigures();
    const [slowest, fastest] = extent(traces.flatMap(({ speeds }) => speeds.flat()));
    if (
      traces.length === 1 &&
      !scenery.stretched &&
      !scenery.axes.includes('t') &&
      fastest - slowest > STEADY * fastest
    )
      this.speeds = [slowest, fastest];
    traces.forEach(({ runs, speeds, gaps, nodes }, i) => {
      const colour = seriesColour(palette, i);
      const shades =
        this.speeds && speeds.map((run) => run.map((speed) => (speed - slowest) / (fastest - slowest)));
      if (scenery.dimension === 3 && !isOnUnitSphere(scenery) && !isEnclosed(nodes, scenery))
        this.addShadow(runs, nodes, bounds.min.z);
      this.standing.push(
        { kind: 'lines', runs, shades, colour, width: 3.5 },
        { kind: 'lines', runs: gaps, colour: scenery.sound ? colour : palette.error, width: 1, opacity: 0.8 },
      );
      if (nodes.length * traces.length <= MOST_NODE_DOTS)
        this.standing.push({
          kind: 'dots',
          points: nodes,
          colour: palette.text,
          size: nodes.length > 30 ? 2.2 : 3.5,
        });
    });
  }

  /** With no cursor, things are where they end. */
  moving(cursor: number | undefined): Mark[] {
    const { times } = this.scenery;
    const at = between(times, timeAt(times, cursor ?? 1));
    return this.styled.flatMap(({ shape, style }) =>
      shape.frames.length > 1 ? figure(shape, blend(shape.frames, at), style) : [],
    );
  }

  /** Where the first path is at the cursor. */
  marker(cursor: number): Vector3 | undefined {
    const [path] = pathsOf(this.scenery);
    const { times } = this.scenery;
    return path && vector(blend(path.frames, between(times, timeAt(times, cursor)))[0]);
  }

  /** Oldest first. */
  ghosts(earlier: readonly Scenery[]): Mark[] {
    const kept = earlier.filter((_, i) => i % Math.ceil(earlier.length / MOST_GHOSTS) === 0);
    return kept.map((scenery, i) => outline(scenery, this.palette.muted, 1, 0.28 + 0.03 * i));
  }

  private addFigures(): void {
    const samples = nodeSamples(this.scenery);
    const strobed = this.styled.filter(({ shape }) => shape.frames.length > 1 && STROBES[shape.kind]).length;
    for (const { shape, style } of this.styled) {
      const count = Math.min(STROBES[shape.kind] ?? 0, Math.floor(MOST_STROBES / strobed));
      if (shape.frames.length === 1) {
        this.standing.push(...figure(shape, shape.frames[0], style));
      } else if (count > 0) {
        const stride = Math.ceil(samples.length / count);
        const marks = samples.flatMap((k, i) =>
          i % stride === 0 ? figure(shape, shape.frames[k], style) : [],
        );
        const opacity = shape.kind === 'link' ? 0.25 : 0.7;
        this.standing.push(...marks.map((mark) => ({ ...mark, opacity })));
      }
    }
  }

  /** A path's shadow on the floor, and lines down to it, tell its height. */
  private addShadow(runs: Vector3[][], nodes: Vector3[], floor: number): void {
    const below = (point: Vector3): Vector3 => point.clone().setZ(floor);
    const drops = nodes.length <= MOST_NODE_DOTS ? nodes.map((node) => [node, below(node)]) : [];
    this.standing.push(
      {
        kind: 'lines',
        runs: runs.map((run) => run.map(below)),
        colour: this.palette.muted,
        width: 1.5,
        opacity: 0.5,
      },
      { kind: 'lines', runs: drops, colour: this.palette.muted, width: 1, opacity: 0.16 },
    );
  }
}

/** A scenery's paths alone, in one colour. */
export function outline(scenery: Scenery, colour: string, width: number, opacity: number): Mark {
  const runs = pathsOf(scenery)
    .slice(0, MOST_SHAPES)
    .flatMap((path) => traceOf(path, scenery).runs);
  return { kind: 'lines', runs, colour, width, opacity };
}

function figure({ kind }: SceneShape, args: number[][], style: Style): Mark[] {
  return args.flat().every(Number.isFinite) ? FIGURES[kind](args, style) : [];
}

function colourOf({ kind, frames }: SceneShape, nth: number, palette: Palette): string {
  if (frames.length === 1) return kind === 'point' ? palette.good : palette.solid;
  if (kind === 'arrow') return seriesColour(palette, 1 + nth);
  if (kind === 'link') return seriesColour(palette, 2 + nth);
  return seriesColour(palette, kind === 'point' ? 1 + nth : nth);
}
