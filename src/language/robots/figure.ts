import type { Part, Pose, RobotFigure } from '../../model/robot';
import {
  AT_ORIGIN,
  composed,
  distance,
  minus,
  plus,
  times,
  transformed,
  turningZTo,
  type Vector,
} from './poses';
import { located, type Robot } from './robot';
import { travelOf, type Link } from './tree';
import type { Shape } from './urdf';

/** A bar's radius, as a share of the robot's reach. */
const BAR_SHARE = 0.03;

/** The length of the longest chain of links from the base, with sliding joints at 0. */
export function reachOf({ bodies, links }: Robot): number {
  const lengths: number[] = [];
  const beyond = (body: number, { position }: Pose): number => (lengths[body] ?? 0) + Math.hypot(...position);
  for (const { parent, placement } of bodies) lengths.push(beyond(parent, placement));
  return Math.max(...Array.from(links.values(), ({ body, pose }) => beyond(body, pose))) || 1;
}

function bar(body: number, from: Vector, to: Vector, radius: number): Part {
  const length = distance(from, to);
  const rotation = length > 0 ? turningZTo(minus(to, from)) : AT_ORIGIN.rotation;
  const pose = { rotation, position: times(plus(from, to), 0.5) };
  return { body, pose, solid: { kind: 'capsule', radius, length } };
}

/** What stands in for a link's shapes: a bar to each of its children or, if it has none, to its centre of mass. */
export function barsOf(robot: Robot, link: Link): Part[] {
  const { body, pose, inertial, children } = link;
  // Equal ends at a joint would flicker through each other.
  const radius = BAR_SHARE * reachOf(robot) * (body % 2 === 0 ? 1 : 0.85);
  const ends = children.length > 0 ? children : [inertial?.pose.position ?? [0, 0, 0]];
  return ends.map((end) => bar(body, pose.position, transformed(pose, end), radius));
}

/** For each sliding joint, a rod that spans the gap which it opens. */
function rodsOf(robot: Robot): Part[] {
  return robot.bodies.flatMap(({ slides, joint }, body) => {
    const [from, to] = travelOf(joint).map((end) => [0, 0, -end]);
    return slides ? bar(body, from, to, (BAR_SHARE / 2) * reachOf(robot)) : [];
  });
}

/** A link's shapes in its body's frame, but for meshes that are not there. */
export function partsOf(robot: Robot, link: Link, shapes: readonly Shape[]): Part[] {
  return shapes
    .flatMap((shape) => located(robot, shape) ?? [])
    .map(({ pose, solid, color }) => ({
      ...{ body: link.body, pose: composed(link.pose, pose), solid },
      ...(color && { color }),
    }));
}

/** Each link is drawn from its visual shapes, else from its collision shapes, else as bars. With no visuals at all, bars join the shapes. */
export function figureOf(robot: Robot): RobotFigure {
  const links = [...robot.links.values()];
  const hasVisuals = links.some(({ visuals }) => visuals.length > 0);
  const parts = links.flatMap((link) => {
    const lists = [link.visuals, link.collisions].filter(({ length }) => length > 0);
    const drawn = lists.map((shapes) => partsOf(robot, link, shapes));
    const best =
      drawn.find(({ length }, i) => length === lists[i].length) ?? drawn.find(({ length }) => length > 0);
    if (!hasVisuals) return [...(best ?? []), ...barsOf(robot, link)];
    // Among links that are drawn, one with no shape is a mere frame.
    return best ?? (lists.length === 0 ? [] : barsOf(robot, link));
  });
  if (!hasVisuals) parts.push(...rodsOf(robot));
  const bodies = robot.bodies.map(({ parent, placement, coordinate, slides }) => ({
    ...{ parent, placement, coordinate, slides },
  }));
  return { bodies, parts };
}
