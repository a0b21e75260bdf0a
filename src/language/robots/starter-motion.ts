import { grid, product, transposed } from '../../math/matrix';
import { seededRandom } from '../../math/random';
import { Graph } from '../../symbolic/graph';
import { Dynamics } from './dynamics';
import { reachOf } from './figure';
import { cross, distance, dot, minus, plus, posesAt, times, transformed, type Vector } from './poses';
import type { Robot } from './robot';
import { travelOf, type Link } from './tree';
import { Vectors } from './vectors';

/** A move from rest to rest that is known to be possible. */
export interface Motion {
  start: number[];
  end: number[];
  /** Where the tip ends, if the robot can move it in all three directions. */
  goal?: number[];
  duration: number;
  /** False where no duration would do, as when the robot cannot hold its own weight. */
  keepsEfforts: boolean;
}

const CANDIDATES = 60;
/** The share of each joint's travel, about its middle, that the two poses are taken from. */
const CENTRAL = 0.55;
/** Of a joint's travel: how far the end is from the start, at most. */
const STRIDE = 0.25;
/** Below this dexterity, the tip is confined to a surface or a line. */
const LEAST_DEXTERITY = 1e-4;
const DURATIONS = [1, 2, 3, 5, 10, 20, 60, 300];
const INSTANTS = 8;
/** Of the limits on speed and effort, so that there is room to drag the goal. */
const USED = { speed: 0.5, effort: 0.8 };

const rounded = (values: Vector): number[] => values.map((x) => Number(x.toFixed(3)) + 0);

/** The tip's position, and the volume that unit speeds of the joints let it move in, for a reach of 1. */
function tipAt(robot: Robot, tip: Link, q: Vector): { position: number[]; dexterity: number } {
  const poses = posesAt(robot.bodies, q);
  const position = transformed(poses[tip.body], tip.pose.position);
  const columns = robot.bodies.map(({ slides }, i) => {
    const axis = poses[i].rotation.map((row) => row[2]);
    return slides ? axis : times(cross(axis, minus(position, poses[i].position)), 1 / reachOf(robot));
  });
  const [a, b, c] = product(transposed(columns), columns);
  return { position, dexterity: Math.sqrt(Math.abs(dot(a, cross(b, c)))) };
}

/** All the robot's joints must be on the chain to the tip. */
export function starterMotion(robot: Robot, tip: Link): Motion {
  const random = seededRandom(1);
  const travels = robot.joints.map(travelOf);
  const middle = travels.map(([low, high]) => (low + high) / 2);
  const half = travels.map(([low, high]) => (CENTRAL * (high - low)) / 2);
  const central = (q: Vector): number[] =>
    q.map((x, i) => Math.min(Math.max(x, middle[i] - half[i]), middle[i] + half[i]));
  /** Of random poses near one: the most dexterous, which is best above the base and far from `avoided`. */
  const best = (near: Vector, spread: number, avoided?: Vector): number[] =>
    grid(CANDIDATES, near.length, (_, i) => near[i] + spread * half[i] * random())
      .map(central)
      .map((q) => {
        const { position, dexterity } = tipAt(robot, tip, q);
        const apart = avoided ? distance(position, avoided) + 1e-3 * distance(q, near) : 1;
        return { q, score: (dexterity + LEAST_DEXTERITY) * apart * (position[2] > 0 ? 1 : 0.1) };
      })
      .reduce((a, b) => (b.score > a.score ? b : a))
      // Rounding must not take a joint out of a very short range.
      .q.map((x, i) => (half[i] > 1e-3 ? rounded([x])[0] : middle[i]));
  const start = best(middle, 1);
  const end = best(start, (2 * STRIDE) / CENTRAL, tipAt(robot, tip, start).position);
  const { position, dexterity } = tipAt(robot, tip, end);

  // A cubic's greatest speed is 1.5 times its mean.
  const shortest = Math.max(
    ...robot.joints.map(({ limits }, i) => (1.5 * Math.abs(end[i] - start[i])) / (USED.speed * limits.speed)),
  );
  const allowed = [...DURATIONS, Math.ceil(shortest)].filter((duration) => duration >= Math.max(shortest, 1));
  const duration = allowed.find((candidate) => keepsEfforts(robot, start, end, candidate));
  return {
    ...{ start, end },
    goal: dexterity > LEAST_DEXTERITY ? rounded(position) : undefined,
    duration: duration ?? allowed[0],
    keepsEfforts: duration !== undefined,
  };
}

/** Along a cubic from rest to rest. The graph folds constants, so it gives numbers. */
function keepsEfforts(
  { bodies, joints, gravity }: Robot,
  start: Vector,
  end: Vector,
  duration: number,
): boolean {
  const v = new Vectors(new Graph());
  const move = minus(end, start);
  return Array.from({ length: INSTANTS + 1 }, (_, k) => k / INSTANTS).every((s) =>
    new Dynamics(v, bodies, v.constant(plus(start, move, s * s * (3 - 2 * s))))
      .inverse(
        v.constant(times(move, (6 * s * (1 - s)) / duration)),
        v.constant(times(move, (6 - 12 * s) / duration ** 2)),
        v.constant(gravity.map(({ value }) => value)),
      )
      .every(({ value }, i) => Math.abs(value) <= USED.effort * joints[i].limits.effort),
  );
}
