import { isMeshName } from '../../model/scene-style';
import { factorOf, type Measured, type Unit } from '../../model/units';
import { defaultPath } from '../../result/default-path';
import type { SceneShape, Snapshot } from '../../result/result';
import { measuredIn } from '../../result/units';
import { componentsOf, extent, subscriptOf } from '../series';
import { blochVectors } from './bloch';

/** A figure whose frames hold only its own arguments. */
export interface Shape extends SceneShape {
  /** With `color_by`: that quantity in each frame. */
  shades?: number[];
}

function shapeOf(shape: SceneShape): Shape {
  if (!shape.style?.colorBy) return shape;
  const { frames, style } = shape;
  const unit = style.colorUnit?.shown ?? style.colorUnit?.unit;
  return {
    ...shape,
    frames: frames.map((args) => args.slice(0, -1)),
    shades: frames.map((args) => args.at(-1)![0] / (unit?.factor ?? 1)),
    style: unit ? { ...style, colorBy: `${style.colorBy} (${unit.name})` } : style,
  };
}

/** A snapshot's scene, ready to draw. */
export interface Scenery {
  shapes: Shape[];
  times: number[];
  nodeTimes: number[];
  /** It passed the check, so a gap in a path is a jump and not a defect. */
  sound: boolean;
  dimension: 2 | 3;
  axes: string[];
  /** In which each axis is numbered. The shapes are in SI. */
  units?: (Unit | undefined)[];
  /** The axes may have different units, so each is scaled to fill the view. */
  stretched: boolean;
  /** The path is a qubit's state, drawn in the Bloch sphere. */
  bloch?: boolean;
}

/** A path more lopsided than this is unreadable at equal scales. */
const MOST_LOPSIDED = 8;
/** One that the text asks for keeps its true shape for longer. */
const MOST_LOPSIDED_SHOWN = 100;

type Axis = { label: string; values: number[] } & Measured;

/** The first vector; else states named like coordinates; else the first two components; else one against time. */
function defaultAxes(snapshot: Snapshot): { axes: Axis[]; spatial: boolean } {
  const { quantities, trajectory } = snapshot;
  const axesOf = ({ name, shape }: Snapshot['quantities'][number]): Axis[] =>
    componentsOf(trajectory, name).map((values, i) => {
      const measured = measuredIn(snapshot, name);
      return {
        ...measured,
        label: name + subscriptOf(shape, i),
        values: values.map((value) => value * factorOf(measured)),
      };
    });
  const vector = defaultPath(quantities);
  if (vector) return { axes: axesOf(vector), spatial: true };
  const states = quantities.filter(({ kind }) => kind === 'state');
  const named = [['x'], ['y'], ['z', 'h']].flatMap(
    (names) => states.find(({ name, shape }) => shape.length === 0 && names.includes(name)) ?? [],
  );
  if (named.length > 1) return { axes: named.flatMap(axesOf), spatial: true };
  const leading = states.slice(0, 2).flatMap(axesOf).slice(0, 2);
  return {
    axes: leading.length === 1 ? [{ label: 't', values: trajectory.time }, ...leading] : leading,
    spatial: false,
  };
}

/** A path written as a list of short items, such as `path([t, h / 1000])`, names the axes. */
function axisNames(shapes: readonly SceneShape[]): string[] {
  const label = shapes.find(({ kind }) => kind === 'path')?.label ?? '';
  const items = /^path\(\[([^,]{1,12}), *([^,]{1,12})(?:, *([^,]{1,12}))?\]\)$/u.exec(label)?.slice(1) ?? [];
  return ['x', 'y', 'z'].map((usual, axis) => (/\p{L}/u.test(items[axis] ?? '') ? items[axis] : usual));
}

/** Whether the first path's axes plainly have different units, as time and a length, or Mach number and feet. */
function differInUnits(shapes: readonly SceneShape[], axes: readonly string[]): boolean {
  if (axes.includes('t')) return true;
  if (axes[0] === 'x' && axes[1] === 'y') return false;
  const { frames } = shapes.find(({ kind }) => kind === 'path')!;
  const coordinates = [0, 1].map((axis) => frames.map(([point]) => point[axis]));
  return isLopsided(coordinates, MOST_LOPSIDED_SHOWN);
}

/** Stretching would distort a figure with a shape, and mislead about one with a size. A vehicle keeps its shape on the screen. */
function bearsStretching({ kind, frames, style }: SceneShape): boolean {
  if (kind === 'body') return frames[0]?.[2] === undefined && !isMeshName(style?.shape ?? '');
  return kind === 'arrow' ? style?.scale !== undefined : ['path', 'point', 'plane', 'link'].includes(kind);
}

/** The three axes of a space share one grid, so they stay in SI unless they share a factor too. */
function unitsOf(axes: readonly Measured[]): Scenery['units'] {
  const units = axes.map(({ unit, shown }) => shown ?? unit);
  const isShared = axes.length < 3 || units.every((unit) => unit?.factor === units[0]?.factor);
  return isShared ? units : units.map((unit) => (unit?.factor === 1 ? unit : undefined));
}

function isLopsided(coordinates: readonly number[][], most: number): boolean {
  const [narrowest, widest] = extent(
    coordinates.map((values) => extent(values)).map(([low, high]) => high - low),
  );
  return widest > most * narrowest;
}

export function sceneryOf(snapshot: Snapshot): Scenery {
  const sound = 'status' in snapshot && (snapshot.status === 'optimal' || snapshot.status === 'feasible');
  const common = { times: snapshot.trajectory.time, nodeTimes: snapshot.nodes.time, sound };
  if (snapshot.scene.length > 0) {
    const dimension = snapshot.scene.some(({ frames }) => frames[0]?.[0].length === 3) ? 3 : 2;
    const axes = axisNames(snapshot.scene);
    const stretched =
      dimension === 2 && snapshot.scene.every(bearsStretching) && differInUnits(snapshot.scene, axes);
    const lead = snapshot.scene.find(({ kind }) => kind === 'path') ?? snapshot.scene[0];
    return {
      ...common,
      shapes: snapshot.scene.map(shapeOf),
      dimension,
      axes,
      units: unitsOf(lead.axes ?? []),
      stretched,
    };
  }
  const vectors = blochVectors(snapshot);
  if (vectors) {
    const shapes: SceneShape[] = [
      { kind: 'path', label: 'path', line: 0, frames: vectors.map((point) => [point]) },
    ];
    return { ...common, shapes, dimension: 3, axes: ['x', 'y', 'z'], stretched: false, bloch: true };
  }
  const { axes, spatial } = defaultAxes(snapshot);
  const frames = common.times.map((_, k) => [axes.map(({ values }) => values[k])]);
  const coordinates = axes.map(({ values }) => values);
  return {
    ...common,
    shapes: axes.length > 1 ? [{ kind: 'path', label: 'path', line: 0, frames }] : [],
    dimension: axes.length === 3 ? 3 : 2,
    axes: axes.map(({ label }) => label),
    units: unitsOf(axes),
    stretched: !spatial || (axes.length === 2 && isLopsided(coordinates, MOST_LOPSIDED)),
  };
}
