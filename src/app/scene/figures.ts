import { Vector3, type Quaternion } from 'three';
import type { SceneKind } from '../../model/model';
import type { RobotFigure } from '../../model/robot';
import type { Palette } from '../theme/palette';
import {
  attitudeOf,
  facing,
  heading,
  placed,
  rectangle,
  ring,
  vector,
  X,
  Y,
  Z,
  type Form,
  type Mark,
} from './marks';
import type { Surface } from '../../model/scene-style';
import { body } from './bodies';
import { meshOf } from './vehicles';

export interface Style {
  palette: Palette;
  colour: string;
  /** The text chose the colour. */
  chosen?: boolean;
  /** A body's vehicle or STL file, or a planet's surface. */
  shape?: string;
  robot?: RobotFigure;
  files?: Record<string, string>;
  outline?: boolean;
  /** Of an arrow. */
  scale?: number;
  /** The scene's size, for figures that have none of their own. */
  reach: number;
  /** How far an endless figure extends from a point. */
  reachFrom(point: Vector3): number;
}

/** Draws one figure at one instant, from its flattened arguments. */
export type Figure = (args: number[][], style: Style) => Mark[];

const isFlat = (args: number[][]): boolean => args[0].length === 2;

function region(points: Vector3[], { colour }: Style): Mark[] {
  return [
    { kind: 'fill', points, colour, opacity: 0.2 },
    { kind: 'lines', runs: [points], colour, width: 1.5 },
  ];
}

function solid(
  form: Form,
  centre: Vector3,
  scale: Vector3,
  attitude: Quaternion,
  colour: string,
  opacity: number,
): Mark {
  return { kind: 'solid', form, centre, scale, attitude, colour, opacity };
}

function wires(runs: Vector3[][], { colour }: Style, opacity = 0.6): Mark {
  return { kind: 'lines', runs, colour, width: 1, opacity };
}

const ellipsoid: Figure = (args, style) => {
  const [centre, radii, attitude] = [vector(args[0]), vector(args[1]), attitudeOf(args[2])];
  const equator = ring(centre, attitude, radii.x, radii.y);
  if (isFlat(args)) return region(equator, style);
  const meridians = [
    ring(centre, attitude.clone().multiply(facing(Y)), radii.x, radii.z),
    ring(centre, attitude.clone().multiply(facing(X)), radii.z, radii.y),
  ];
  return [
    solid('sphere', centre, radii, attitude, style.colour, 0.34),
    wires([equator, ...(style.outline ? meridians : [])], style),
  ];
};

const sphere: Figure = ([centre, [radius]], style) => ellipsoid([centre, [radius, radius, radius]], style);

const box: Figure = (args, style) => {
  const [centre, half, attitude] = [vector(args[0]), vector(args[1]).divideScalar(2), attitudeOf(args[2])];
  const [floor, lid] = placed(
    [
      [0, 0, -half.z],
      [0, 0, half.z],
    ],
    centre,
    attitude,
  ).map((middle) => rectangle(middle, attitude, half.x, half.y));
  if (isFlat(args)) return region(floor, style);
  const posts = floor.map((corner, i) => [corner, lid[i]]);
  return [solid('box', centre, half, attitude, style.colour, 0.35), wires([floor, lid, ...posts], style)];
};

const cylinder: Figure = (args, style) => {
  const [from, to, [radius]] = [vector(args[0]), vector(args[1]), args[2]];
  const axis = to.clone().sub(from);
  if (isFlat(args)) {
    const attitude = attitudeOf([Math.atan2(axis.y, axis.x)]);
    return region(rectangle(from.lerp(to, 0.5), attitude, axis.length() / 2, radius), style);
  }
  const attitude = facing(axis);
  return [
    solid('cylinder', from, new Vector3(radius, radius, axis.length()), attitude, style.colour, 0.35),
    wires([ring(from, attitude, radius), ring(to, attitude, radius)], style),
  ];
};

const plane: Figure = (args, style) => {
  const [point, normal] = args.map(vector);
  const half = style.reachFrom(point);
  if (!isFlat(args)) return region(rectangle(point, facing(normal), 0.7 * half, 0.7 * half), style);
  // The side behind the normal is shaded.
  const attitude = attitudeOf([Math.atan2(normal.y, normal.x)]);
  const corners = placed(
    [
      [0, -4 * half],
      [0, 4 * half],
      [-4 * half, 4 * half],
      [-4 * half, -4 * half],
    ],
    point,
    attitude,
  );
  return [region(corners, style)[0], region(corners.slice(0, 2), style)[1]];
};

const CONE_RIBS = 12;

const cone: Figure = (args, style) => {
  const [apex, axis, [half]] = [vector(args[0]), vector(args[1]), args[2]];
  const slant = style.reachFrom(apex);
  if (isFlat(args)) {
    const angles = Array.from({ length: 33 }, (_, i) => Math.atan2(axis.y, axis.x) + half * (i / 16 - 1));
    const rim = angles.map((angle) =>
      new Vector3(Math.cos(angle), Math.sin(angle)).multiplyScalar(slant).add(apex),
    );
    return [
      { kind: 'fill', points: [apex, ...rim], colour: style.colour, opacity: 0.14 },
      { kind: 'lines', runs: [[rim[0], apex, rim[32]]], colour: style.colour, width: 1.5 },
    ];
  }
  const [attitude, radius, height] = [facing(axis), slant * Math.sin(half), slant * Math.cos(half)];
  const rings = [1, 2 / 3, 1 / 3].map((share) =>
    ring(placed([[0, 0, share * height]], apex, attitude)[0], attitude, share * radius),
  );
  const ribs = rings[0]
    .filter((_, i) => i % ((rings[0].length - 1) / CONE_RIBS) === 0)
    .map((end) => [apex, end]);
  return [
    solid('cone', apex, new Vector3(radius, radius, height), attitude, style.colour, 0.1),
    wires([...rings, ...ribs], style, 0.22),
  ];
};

const arrow: Figure = (args, { colour, reach, scale = 1 }) => {
  const [from, along] = [vector(args[0]), vector(args[1]).multiplyScalar(scale)];
  const head = Math.min(0.4 * along.length(), 0.025 * reach);
  const tip = from.clone().add(along);
  const neck = tip.clone().addScaledVector(along.clone().normalize(), -head);
  const shaft: Mark = { kind: 'lines', runs: [[from, neck]], colour, width: 2 };
  if (!isFlat(args)) {
    return [
      shaft,
      solid('cone', tip, new Vector3(0.35 * head, 0.35 * head, head), facing(along.negate()), colour, 1),
    ];
  }
  const barbs = [
    [0, 0],
    [-head, 0.4 * head],
    [-head, -0.4 * head],
  ];
  return [
    shaft,
    { kind: 'fill', points: placed(barbs, tip, attitudeOf([Math.atan2(along.y, along.x)])), colour },
  ];
};

const link: Figure = (args, { colour, palette }) => [
  { kind: 'lines', runs: [args.map(vector)], colour, width: 4 },
  { kind: 'dots', points: args.map(vector), colour: palette.text, size: 7 },
];

/** In 2D, a ring or a gate is the two posts of its opening. */
function frame(form: 'ring' | 'gate'): Figure {
  return (args, { colour }) => {
    const [centre, attitude] = [vector(args[0]), heading(vector(args[1]))];
    const size = form === 'ring' ? args[2][0] : args[2][0] / 2;
    if (!isFlat(args)) return [{ kind: 'mesh', mesh: meshOf(form), centre, attitude, size, colour }];
    const post = (side: number): Vector3[] =>
      placed(
        [
          [0, side * size],
          [0, 1.4 * side * size],
        ],
        centre,
        attitude,
      );
    return [
      { kind: 'lines', runs: [[post(-1)[0], post(1)[0]]], colour, width: 1, opacity: 0.4 },
      { kind: 'lines', runs: [post(-1), post(1)], colour, width: 4 },
    ];
  };
}

const planet: Figure = ([centre, [radius]], { shape = 'earth', colour }) => [
  { kind: 'planet', surface: shape as Surface, centre: vector(centre), radius: Math.abs(radius), colour },
];

const point: Figure = ([at], { colour }) => [{ kind: 'dots', points: [vector(at)], colour, size: 10 }];

let robots: { robot: Figure } | undefined;

/** The code that draws robots is loaded for the first scene that has one. Nothing if there is nothing to wait for. */
export function loadFigures(scene: readonly { kind: SceneKind }[]): Promise<unknown> | undefined {
  if (robots || !scene.some(({ kind }) => kind === 'robot')) return undefined;
  return import('./robots').then((loaded) => (robots = loaded));
}

/** A path's figure is the marker that runs along it. */
export const FIGURES: Record<SceneKind, Figure> = {
  path: (args, style) => point(args, { ...style, colour: style.chosen ? style.colour : style.palette.text }),
  point,
  circle: ([centre, [radius]], style) => region(ring(vector(centre), attitudeOf(), radius), style),
  sphere,
  ellipsoid,
  box,
  cylinder,
  plane,
  cone,
  arrow,
  link,
  body,
  planet,
  ring: frame('ring'),
  gate: frame('gate'),
  robot: (args, style) => robots?.robot(args, style) ?? [],
};

/** A flat figure built at the screen's scales, and given in the scene's. `style.reach` is at the screen's. */
export function stretchedFigure(kind: SceneKind, args: number[][], style: Style, stretch: Vector3): Mark[] {
  const scaled = args.map((arg, i) => {
    if (arg.length !== 2) return arg;
    // A normal stays square to its line only if it is scaled the other way.
    const power = kind === 'plane' && i === 1 ? -1 : 1;
    return arg.map((value, axis) => value * stretch.getComponent(axis) ** power);
  });
  const restored = (points: Vector3[]): Vector3[] => points.map((point) => point.clone().divide(stretch));
  return FIGURES[kind](scaled, style).map((mark) => {
    if (mark.kind === 'lines') return { ...mark, runs: mark.runs.map(restored) };
    return mark.kind === 'dots' || mark.kind === 'fill' ? { ...mark, points: restored(mark.points) } : mark;
  });
}

/** The unit sphere with its three great circles, on which a Bloch vector moves. */
export function unitSphere({ solid: colour }: Palette): Mark[] {
  const centre = new Vector3();
  const diameters = [X, Y, Z].map((axis) => [axis, axis.clone().negate()]);
  return [
    solid('sphere', centre, new Vector3(1, 1, 1), attitudeOf(), colour, 0.14),
    {
      kind: 'lines',
      runs: [...[X, Y, Z].map((axis) => ring(centre, facing(axis), 1)), ...diameters],
      colour,
      width: 1,
      opacity: 0.5,
    },
  ];
}
