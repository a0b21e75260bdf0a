import { Vector2, Vector3 } from 'three';
import type { SceneShape } from '../../result/result';
import { compact } from '../format';
import { between, blend, extent, timeAt, type Between } from '../series';
import { seriesColour, type Palette } from '../theme/palette';
import { familyOf } from './arrow-scale';
import { colourOf, rampColour, shareOf } from './colours';
import type { Scenery, Shape } from './default-scene';
import { FIGURES, stretchedFigure, unitSphere, type Style } from './figures';
import { isOnUnitSphere, MOST_SHAPES, type Framing } from './framing';
import type { KeyEntry, Label } from './key';
import { vector, type Mark } from './marks';
import { nodeSamples, pathsOf, traceOf, type Trace } from './paths';

/** Caps on what one scene draws, so that no problem can stall the page. */
const MOST_STROBES = 60;
const MOST_NODE_DOTS = 120;

/** How many times a moving figure of each kind is drawn along the way. */
const STROBES: Partial<Record<SceneShape['kind'], number>> = { arrow: 40, body: 12, link: 12 };

const VEHICLE_STROBES = 6;
const MOST_KEY_ENTRIES = 8;

/** A speed that varies by less than this share is not worth colouring. */
const STEADY = 0.02;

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

interface Styled {
  shape: Shape;
  style: Style;
}

/** Turns one scenery into marks: those that stand, and those that follow the cursor. */
export class Composition {
  readonly standing: Mark[] = [];
  readonly key: KeyEntry[] = [];
  private readonly styled: Styled[];
  /** Of each quantity that figures are coloured by. */
  private readonly ranges = new Map<string, [number, number]>();
  private readonly palette: Palette;

  constructor(
    private readonly scenery: Scenery,
    { bounds, arrows }: Omit<Framing, 'points'>,
    /** In a stretched scene: each axis's scale on the screen. */
    private readonly stretch: Vector3 | undefined,
    setting: Pick<Style, 'palette' | 'files'>,
    /** Close up, a faint vehicle would be taken for the one that moves. */
    private readonly isCloseUp: boolean,
  ) {
    const palette = (this.palette = setting.palette);
    const reach = this.onScreen(bounds.getSize(new Vector3())).length() || 1;
    const paths = pathsOf(scenery).slice(0, MOST_SHAPES);
    const traces = paths.map((path) => traceOf(path, scenery));
    const reachFrom = (point: Vector3): number =>
      Math.max(
        0.3 * reach,
        extent(traces.flatMap(({ nodes }) => nodes.map((node) => this.onScreen(node).distanceTo(point))))[1],
      );
    const counts = new Map<string, number>();
    this.styled = scenery.shapes.slice(0, MOST_SHAPES).map((shape) => {
      const {
        kind,
        frames,
        shades = [],
        style: { color, colorBy, outline, shape: form, robot } = {},
      } = shape;
      const nth = counts.get(kind) ?? 0;
      if (!outline) counts.set(kind, nth + 1);
      if (colorBy) this.ranges.set(colorBy, extent([...shades, ...(this.ranges.get(colorBy) ?? [])]));
      const attached = frames.length > 1 && kind === 'cone';
      const style: Style = {
        ...setting,
        colour: colourOf(shape, nth, palette),
        chosen: color !== undefined || (colorBy !== undefined && kind !== 'path'),
        shape: form,
        robot,
        outline,
        scale: arrows.get(familyOf(shape)),
        reach,
        reachFrom: attached ? (): number => 0.2 * reach : reachFrom,
      };
      return { shape, style };
    });
    for (const [text, range] of this.ranges) this.key.push({ text, range });

    if (isOnUnitSphere(scenery)) this.standing.push(...unitSphere(palette));
    this.addFigures();
    traces.forEach((trace, i) => this.addPath(paths[i], trace, i, traces.length, bounds.min.z));
    for (const { shape, style } of this.styled) this.addToKey(shape, style);
  }

  /** With no cursor, things are where they end. */
  moving(cursor: number | undefined): Mark[] {
    const at = this.at(cursor);
    const hasVehicle = this.styled.some(({ shape }) => shape.kind === 'body' && shape.style?.shape);
    return this.styled.flatMap((one) => {
      const { kind, frames, style } = one.shape;
      // A path's marker would hide the vehicle that flies it.
      return frames.length === 1 || (kind === 'path' && (hasVehicle || style?.outline))
        ? []
        : this.figure(one, at);
    });
  }

  /** A path's or an arrow's label is in the key instead. */
  labels(cursor: number | undefined): Label[] {
    const at = this.at(cursor);
    return this.styled.flatMap(({ shape: { kind, frames, style: { label } = {} }, style }) => {
      if (label === undefined || kind === 'path' || kind === 'arrow' || frames.length === 0) return [];
      const args = frames.length > 1 ? blend(frames, at) : frames[0];
      // Above what is round, and not across it.
      const radius =
        {
          circle: args[1]?.[0],
          sphere: args[1]?.[0],
          planet: args[1]?.[0],
          ring: 1.6 * args[2]?.[0],
          gate: 0.7 * args[2]?.[0],
        }[kind as string] ?? 0;
      const place = vector(args[0]).add(
        args[0].length === 2 ? new Vector3(0, radius, 0) : new Vector3(0, 0, radius),
      );
      // A line's label is on its shaded side.
      const towards = kind === 'plane' && args[0].length === 2 ? behind(args[1], this.stretch) : undefined;
      return { text: label, at: place, towards, colour: style.chosen ? style.colour : this.palette.text };
    });
  }

  /** Where the first path is at the cursor or, with none, the first figure that moves. */
  marker(cursor: number | undefined): Vector3 | undefined {
    const shape = pathsOf(this.scenery)[0] ?? this.scenery.shapes.find(({ frames }) => frames.length > 1);
    return shape && vector(blend(shape.frames, this.at(cursor))[0]);
  }

  /** Oldest first. */
  ghosts(earlier: readonly Scenery[], strength: number): Mark[] {
    return earlier.map((scenery, i) => outline(scenery, this.palette.muted, 1, strength * (0.28 + 0.03 * i)));
  }

  private onScreen(point: Vector3): Vector3 {
    return this.stretch ? point.clone().multiply(this.stretch) : point;
  }

  private at(cursor: number | undefined): Between {
    const { times } = this.scenery;
    return between(times, timeAt(times, cursor ?? 1));
  }

  private figure({ shape, style }: Styled, at: Between): Mark[] {
    const { kind, frames, shades } = shape;
    const args = blend(frames, at);
    if (!args.flat().every(Number.isFinite)) return [];
    const shade = shades && shareOf(blend(shades, at), this.ranges.get(shape.style!.colorBy!)!);
    const own = shade === undefined ? style : { ...style, colour: rampColour(this.palette, shade) };
    const marks = this.stretch ? stretchedFigure(kind, args, own, this.stretch) : FIGURES[kind](args, own);
    const edges = marks.filter((mark) => mark.kind === 'lines');
    return style.outline && edges.length > 0 ? edges : marks;
  }

  private addFigures(): void {
    const samples = nodeSamples(this.scenery);
    const strobed = this.styled.filter(({ shape }) => shape.frames.length > 1 && STROBES[shape.kind]).length;
    const atSample = (k: number): Between => ({ before: k, after: k, share: 0 });
    for (const one of this.styled) {
      const { shape, style } = one;
      const isVehicle = shape.kind === 'body' && style.shape !== undefined;
      const count = Math.min(
        isVehicle ? (this.isCloseUp ? 0 : VEHICLE_STROBES) : (STROBES[shape.kind] ?? 0),
        Math.floor(MOST_STROBES / strobed),
      );
      if (shape.frames.length === 1) {
        this.standing.push(...this.figure(one, atSample(0)));
      } else if (shape.kind === 'path' && style.outline) {
        const { runs, shades } = traceOf(shape, this.scenery);
        const range = shape.shades && this.ranges.get(shape.style!.colorBy!);
        this.standing.push({
          kind: 'lines',
          runs,
          shades: range && shades.map((run) => run.map((value) => shareOf(value, range))),
          colour: style.colour,
          width: 1.5,
        });
      } else if (count > 0 && shape.frames.length > 1) {
        const stride = Math.ceil(samples.length / count);
        const places = isVehicle
          ? spreadAlong(shape, count, (point) => this.onScreen(vector(point)))
          : samples.filter((_, i) => i % stride === 0);
        const opacity = shape.kind === 'link' ? 0.25 : isVehicle && this.scenery.dimension === 2 ? 0.4 : 0.7;
        this.standing.push(
          ...places.flatMap((k) => this.figure(one, atSample(k))).map((mark) => ({ ...mark, opacity })),
        );
      }
    }
  }

  private addPath(
    path: Shape,
    { runs, shades, gaps, nodes }: Trace,
    nth: number,
    count: number,
    floor: number,
  ): void {
    const { scenery, palette } = this;
    const colour = path.style?.color ? colourOf(path, nth, palette) : seriesColour(palette, nth);
    const range = path.style?.colorBy
      ? this.ranges.get(path.style.colorBy)
      : count === 1
        ? this.speedRange(path, shades)
        : undefined;
    if (scenery.dimension === 3 && !isOnUnitSphere(scenery) && !isEnclosed(nodes, scenery))
      this.addShadow(runs, nodes, floor);
    this.standing.push(
      {
        kind: 'lines',
        runs,
        shades: range && shades.map((run) => run.map((value) => shareOf(value, range))),
        colour,
        width: 3.5,
      },
      { kind: 'lines', runs: gaps, colour: scenery.sound ? colour : palette.error, width: 1, opacity: 0.8 },
    );
    if (nodes.length * count <= MOST_NODE_DOTS)
      this.standing.push({
        kind: 'dots',
        points: nodes,
        colour: palette.text,
        size: nodes.length > 30 ? 2.2 : 3.5,
      });
  }

  /** A lone path with no colour of its own is coloured by how fast it is drawn, and the key says so. */
  private speedRange({ label, style }: Shape, speeds: number[][]): [number, number] | undefined {
    const range = extent(speeds.flat());
    if (
      style?.color ||
      this.scenery.stretched ||
      this.scenery.axes.includes('t') ||
      !(range[1] - range[0] > STEADY * range[1])
    )
      return undefined;
    // Where the point is worked out from the states, nothing says that `t` is time, or that the scale is true.
    const isPlain = /^path(\([\p{L}\p{N}_, [\]]+\))?$/u.test(label);
    const isScaled = this.scenery.units?.some((unit) => unit && unit.factor !== 1);
    this.key.push({ text: (isPlain ? 'speed' : 'length per unit of t') + (isScaled ? ' (SI)' : ''), range });
    return range;
  }

  private addToKey({ kind, label, style: written }: Shape, { colour, scale = 1 }: Style): void {
    const name = kind === 'path' || kind === 'arrow' ? written?.label : undefined;
    const text = scale === 1 ? name : `${name ?? label} × ${compact(scale)}`;
    if (
      text !== undefined &&
      this.key.length < MOST_KEY_ENTRIES &&
      !this.key.some((entry) => entry.text === text)
    )
      this.key.push({ text, colour: written?.colorBy ? undefined : colour });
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

/** The direction on the screen, where y is down, against a line's normal. */
function behind([x, y]: number[], stretch = new Vector3(1, 1, 1)): Vector2 {
  return new Vector2(-x / stretch.x, y / stretch.y).normalize();
}

/** A scenery's paths alone, in one colour. */
export function outline(scenery: Scenery, colour: string, width: number, opacity: number): Mark {
  const runs = pathsOf(scenery)
    .slice(0, MOST_SHAPES)
    .flatMap((path) => traceOf(path, scenery).runs);
  return { kind: 'lines', runs, colour, width, opacity };
}

/** Frames at even distances along a figure's track, from its first and short of its last. A sized body's do not overlap much. */
function spreadAlong({ frames }: Shape, most: number, place: (point: number[]) => Vector3): number[] {
  let length = 0;
  const along = frames.map(
    ([point], k) => (length += k === 0 ? 0 : place(point).distanceTo(place(frames[k - 1][0])) || 0),
  );
  const count = Math.min(most, Math.ceil(length / (frames[0][2]?.[0] ?? 0)));
  return length > 0
    ? Array.from({ length: count }, (_, i) => along.findIndex((distance) => distance >= (length * i) / count))
    : [];
}
