import { seededRandom } from '../../math/random';
import type { Expr } from '../../symbolic/expr';
import type { Call } from '../builtins/builtin';
import { LanguageError } from '../errors';
import { capsulesAround, nearestOn, outermost, spheresAround, type Capsule } from './capsules';
import { boxDistance, segmentDistance, type Segment } from './distances';
import { barsOf, partsOf } from './figure';
import { Kinematics } from './kinematics';
import { distance, dot, minus, posesAt, transformed } from './poses';
import type { Robot } from './robot';
import { randomPositions, type Link } from './tree';
import { Vectors, type Exprs } from './vectors';
import { quote } from './xml';

/** In its body's frame. */
interface Hull extends Capsule {
  body: number;
  link: Link;
}

const TRIAL_POSES = 40;
/** Shapes that overlap in this share of poses do so by design, or because their capsules are too large. */
const MOSTLY = 0.75;
const PROJECTIONS = 8;

/** The distances of a robot's collision shapes, at one `q`, from obstacles and from each other. */
export class Clearance {
  private readonly v: Vectors;
  private readonly kinematics: Kinematics;

  /** With no `links`, all count. */
  constructor(
    private readonly robot: Robot,
    q: Exprs,
    private readonly links: readonly Link[],
    private readonly call: Call,
  ) {
    this.v = new Vectors(call.graph);
    this.kinematics = new Kinematics(this.v, robot.bodies, q);
  }

  fromCapsule(from: Exprs, to: Exprs, radius: Expr): Expr[] {
    const { v } = this;
    const along = v.sub(to, from);
    const obstacle = { from, along, squared: v.graph.dot(along, along) };
    return this.moving().map((hull) =>
      this.less(v.graph.sub(segmentDistance(v, this.segment(hull), obstacle), radius), hull.radius),
    );
  }

  /** `rotation` takes the box's axes to the world's. */
  fromBox(centre: Exprs, size: Exprs, rotation: readonly Exprs[]): Expr[] {
    const { v } = this;
    const half = v.scale(size, v.graph.constant(0.5));
    return this.moving().flatMap((hull) =>
      spheresAround(hull).map(({ from, radius }) => {
        const local = v.applyTransposed(rotation, v.sub(this.kinematics.point(hull.body, from), centre));
        return this.less(boxDistance(v.graph, local, half), radius);
      }),
    );
  }

  fromPlane(point: Exprs, normal: Exprs): Expr[] {
    const { v } = this;
    const unit = v.scale(normal, v.graph.div(v.graph.one, v.graph.norm(normal)));
    return this.moving().flatMap(({ body, from, to, radius }) =>
      (distance(from, to) > 0 ? [from, to] : [from]).map((end) =>
        this.less(v.graph.dot(unit, v.sub(this.kinematics.point(body, end), point)), radius),
      ),
    );
  }

  fromItself(): Expr[] {
    const { robot, links, call } = this;
    if (links.length === 1) throw new LanguageError('self_clearance takes two or more links, or none');
    const hulls = this.hulls(links.length > 0 ? links : [...robot.links.values()]);
    call.graph.charge(hulls.length ** 2 * (links.length > 0 ? 1 : TRIAL_POSES));
    const all = hulls.flatMap((a, i) =>
      hulls.slice(i + 1).flatMap((b) => (a.body === b.body ? [] : [[a, b]])),
    );
    const pairs = links.length > 0 ? all : avoidable(robot, all);
    if (pairs.length === 0)
      throw new LanguageError(
        'No two of these links have collision shapes that can move clear of each other',
      );
    return pairs.map(([a, b]) =>
      this.less(segmentDistance(this.v, this.segment(a), this.segment(b)), a.radius + b.radius),
    );
  }

  private less(length: Expr, radius: number): Expr {
    return this.v.graph.sub(length, this.v.graph.constant(radius));
  }

  private segment({ body, from, to }: Hull): Segment {
    const along = minus(to, from);
    return {
      from: this.kinematics.point(body, from),
      along: this.kinematics.direction(body, along),
      squared: this.v.graph.constant(dot(along, along)),
    };
  }

  private moving(): Hull[] {
    const { robot, links } = this;
    return this.hulls(links.length > 0 ? links : [...robot.links.values()].filter(({ body }) => body >= 0));
  }

  private hulls(links: readonly Link[]): Hull[] {
    const { robot, call } = this;
    const shaped = links.filter(({ collisions }) => collisions.length > 0);
    const bare = this.links.find((link) => !shaped.includes(link));
    if (bare)
      throw new LanguageError(`${bare.place}: the link ${quote(bare.name)} has no <collision>; add one`);
    if (shaped.length === 0)
      throw new LanguageError(
        `No moving link of ${quote(robot.file)} has a <collision>; give its links shapes`,
      );
    const guessed: Link[] = [];
    const hulls = shaped.flatMap((link) => {
      call.graph.charge(10 * link.collisions.length ** 2);
      const capsules = collisionCapsules(robot, link);
      if (!capsules) guessed.push(link);
      const used = capsules ?? barsOf(robot, link).flatMap((bar) => capsulesAround(bar, robot.files));
      return outermost(used).map((capsule) => ({ ...capsule, body: link.body, link }));
    });
    if (guessed.length > 0) {
      const { radius } = hulls.findLast(({ link }) => link === guessed[0])!;
      const others = guessed.length > 1 ? ` and ${guessed.length - 1} more` : '';
      call.warn(
        `This is not the real robot's clearance: the link ${quote(guessed[0].name)}${others} has a collision mesh that is missing or is not a readable STL file, and counts as bars of radius ${radius.toPrecision(2)} m between its joints; add the STL files`,
        'robot',
      );
    }
    return hulls;
  }
}

/** Nothing if a mesh is missing or cannot be read. */
function collisionCapsules(robot: Robot, link: Link): Capsule[] | undefined {
  const parts = partsOf(robot, link, link.collisions);
  if (parts.length < link.collisions.length) return undefined;
  try {
    return parts.flatMap((part) => capsulesAround(part, robot.files));
  } catch {
    return undefined;
  }
}

/** Leaves out the pairs on the two sides of one joint, and those that overlap in most poses. */
function avoidable(robot: Robot, pairs: Hull[][]): Hull[][] {
  const { bodies } = robot;
  const random = seededRandom(1);
  const trials = Array.from({ length: TRIAL_POSES }, () => posesAt(bodies, randomPositions(robot, random)));
  return pairs.filter((pair) => {
    const [a, b] = pair;
    if (bodies[a.body]?.parent === b.body || bodies[b.body]?.parent === a.body) return false;
    const overlapping = trials.filter((poses) => {
      const [first, second] = pair.map(({ body, from, to, radius }) => {
        const [start, end] = [from, to].map((point) => (body < 0 ? point : transformed(poses[body], point)));
        return { from: start, to: end, radius };
      });
      return overlap(first, second);
    });
    return overlapping.length < MOSTLY * TRIAL_POSES;
  });
}

/** By alternating projections, which err only towards saying no. */
function overlap(a: Capsule, b: Capsule): boolean {
  const reach = a.radius + b.radius;
  if (distance(a.from, b.from) > reach + distance(a.from, a.to) + distance(b.from, b.to)) return false;
  let point = a.from;
  for (let step = 0; step < PROJECTIONS; step++) point = nearestOn(a, nearestOn(b, point));
  return distance(point, nearestOn(b, point)) < reach;
}
