import { grid, identity, product, solve, sum, transposed, type Matrix } from '../../math/matrix';
import { seededRandom } from '../../math/random';
import { reachOf } from './figure';
import { AT_ORIGIN, composed, cross, dot, minus, plus, posesAt, times, type Vector } from './poses';
import type { Robot } from './robot';
import { chainTo, randomPositions, type Link } from './tree';

export interface Target {
  position: Vector;
  rotation?: Matrix;
}

/** `miss` is the distance left, as a share of the robot's reach, together with the angle left. */
export interface Reached {
  q: number[];
  miss: number;
}

export const CLOSE_ENOUGH = 1e-7;
const CONVERGED = 1e-12;
const MOST_STEPS = 100;
const MOST_RESTARTS = 20;
/** In radians, or as a share of the reach. Short steps keep the answer near its start. */
const LONGEST_STEP = 0.3;
const FIRST_DAMPING = 1e-2;
const MOST_DAMPING = 1e4;

/** Damped least squares within the joints' limits, from `start` and, if that falls short, from seeded random poses. */
export function inverseKinematics(robot: Robot, link: Link, start: Vector, target: Target): Reached {
  const moved = new Set(chainTo(robot, link.body).map((body) => robot.bodies[body].coordinate));
  const random = seededRandom(1);
  let best = descend(robot, link, start, target);
  for (let restart = 0; restart < MOST_RESTARTS && best.miss > CLOSE_ENOUGH; restart++) {
    const other = randomPositions(robot, random).map((value, i) => (moved.has(i) ? value : start[i]));
    const reached = descend(robot, link, other, target);
    if (reached.miss < 0.9 * best.miss) best = reached;
  }
  return best;
}

/** The rotation vector that takes one attitude to another, in the world's axes. */
function turnBetween(from: Matrix, to: Matrix): number[] {
  const r = product(to, transposed(from));
  const sine = times([r[2][1] - r[1][2], r[0][2] - r[2][0], r[1][0] - r[0][1]], 0.5);
  const size = Math.hypot(...sine);
  const angle = Math.atan2(size, (r[0][0] + r[1][1] + r[2][2] - 1) / 2);
  // At half a turn the axis is lost, and any will lead away.
  return size > 0 ? times(sine, angle / size) : [angle, 0, 0];
}

function descend(robot: Robot, link: Link, start: Vector, { position, rotation }: Target): Reached {
  const { bodies, joints } = robot;
  const reach = reachOf(robot);
  const chain = chainTo(robot, link.body);
  const within = (q: Vector): number[] =>
    q.map((x, i) => Math.min(Math.max(x, joints[i].limits.lower), joints[i].limits.upper));
  const measure = (q: number[]): Reached & { error: number[]; columns: number[][] } => {
    const poses = posesAt(bodies, q);
    const now = composed(poses[link.body] ?? AT_ORIGIN, link.pose);
    const error = [
      ...times(minus(position, now.position), 1 / reach),
      ...(rotation ? turnBetween(now.rotation, rotation) : []),
    ];
    const columns = grid(q.length, error.length);
    for (const body of chain) {
      const axis = poses[body].rotation.map((row) => row[2]);
      const lever = times(minus(now.position, poses[body].position), 1 / reach);
      const column = bodies[body].slides
        ? [...times(axis, 1 / reach), 0, 0, 0]
        : [...cross(axis, lever), ...axis];
      columns[bodies[body].coordinate] = column.slice(0, error.length);
    }
    return { q, error, columns, miss: Math.hypot(...error) };
  };

  let at = measure(within(start));
  let damping = FIRST_DAMPING;
  for (let k = 0; k < MOST_STEPS && at.miss > CONVERGED && damping < MOST_DAMPING; k++) {
    const { q, error } = at;
    const columns = at.columns.map((column, i) => {
      const { lower, upper } = joints[i].limits;
      const isBlocked = dot(column, error) < 0 ? q[i] <= lower : q[i] >= upper;
      return isBlocked ? times(column, 0) : column;
    });
    const normal = sum(product(transposed(columns), columns), identity(error.length), damping);
    const step = product(columns, solve(normal, transposed([error]))).flat();
    const longest = Math.max(
      ...step.map((x, i) => Math.abs(x) / (joints[i].type === 'prismatic' ? reach : 1)),
    );
    const next = measure(within(plus(q, step, Math.min(1, LONGEST_STEP / longest))));
    if (next.miss < at.miss) [at, damping] = [next, Math.max(damping / 3, CONVERGED)];
    else damping *= 10;
  }
  return { q: at.q, miss: at.miss };
}
