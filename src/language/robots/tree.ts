import { grid, product, sum, transposed, type Matrix } from '../../math/matrix';
import type { Random } from '../../math/random';
import type { Articulation, Pose } from '../../model/robot';
import { LanguageError } from '../errors';
import { checkLimit } from '../limits';
import { didYouMean } from '../suggest';
import { AT_ORIGIN, composed, dot, placedAt, plus, turningZTo } from './poses';
import type { JointLimits, Urdf, UrdfJoint, UrdfLink } from './urdf';
import { quote } from './xml';

/** About the origin of a body's frame. `moment` is the mass times the centre of mass. */
export interface Inertia {
  mass: number;
  moment: number[];
  rotational: Matrix;
}

export interface Body extends Articulation {
  joint: UrdfJoint;
  inertia: Inertia;
}

export interface Link extends UrdfLink {
  /** -1 for the fixed base. */
  body: number;
  /** In the body's frame. */
  pose: Pose;
  /** Where its children's joints are, in its own frame. */
  children: number[][];
}

/** A robot with its fixed joints merged away. */
export interface Tree {
  /** Parents first. */
  bodies: Body[];
  /** The moving ones, in the order of `q`. */
  joints: UrdfJoint[];
  links: Map<string, Link>;
}

const MOST_LISTED = 12;

/** The end of a message about a name that a robot does not have. */
export function offerNames(name: string, names: readonly string[]): string {
  const listed = names.slice(0, MOST_LISTED).map(quote).join(', ');
  return didYouMean(name, names) || `; it has ${listed || 'none'}${names.length > MOST_LISTED ? ', …' : ''}`;
}

/** 0, or the limit nearest to it. */
export function restOf({ lower, upper }: JointLimits): number {
  return Math.min(Math.max(0, lower), upper);
}

/** The range of a joint's positions, cut to half a turn or a metre each way from its rest. */
export function travelOf({ limits, type }: UrdfJoint): [number, number] {
  const usual = type === 'prismatic' ? 1 : Math.PI;
  const rest = restOf(limits);
  return [Math.max(limits.lower, rest - usual), Math.min(limits.upper, rest + usual)];
}

export function randomPositions({ joints }: Tree, random: Random): number[] {
  return joints.map(travelOf).map(([low, high]) => (low + high + random() * (high - low)) / 2);
}

function fault({ place }: { place: string }, message: string): LanguageError {
  return new LanguageError(`${place}: ${message}`);
}

function byName<T extends UrdfLink | UrdfJoint>(items: readonly T[], noun: string): Map<string, T> {
  const named = new Map<string, T>();
  for (const item of items) {
    if (named.has(item.name)) throw fault(item, `there is already a ${noun} ${quote(item.name)}; rename one`);
    named.set(item.name, item);
  }
  return named;
}

/** The root link, and the joints in an order that puts parents first. */
function ordered({ links, joints }: Urdf): { root: UrdfLink; descent: UrdfJoint[] } {
  const named = byName(links, 'link');
  const closedLoop = (joint: UrdfJoint, how: string): LanguageError =>
    fault(
      joint,
      `the joint ${quote(joint.name)} makes a closed loop, as ${how}. A robot must be a tree; remove the joint, and close the loop with a constraint on link_position`,
    );
  const above = new Map<string, UrdfJoint>();
  for (const joint of joints) {
    const unknown = [joint.parent, joint.child].find((link) => !named.has(link));
    if (unknown !== undefined) {
      const hint = didYouMean(unknown, named.keys()) || '; add a <link> of that name';
      throw fault(joint, `the joint ${quote(joint.name)} names ${quote(unknown)}, which is no link${hint}`);
    }
    const other = above.get(joint.child);
    if (other)
      throw closedLoop(joint, `the link ${quote(joint.child)} is also the child of ${quote(other.name)}`);
    above.set(joint.child, joint);
  }
  const roots = links.filter(({ name }) => !above.has(name));
  if (roots.length > 1) {
    throw fault(
      roots[1],
      `no joint connects the links ${quote(roots[1].name)} and ${quote(roots[0].name)}; join them, or remove one`,
    );
  }
  const below = (link?: string): UrdfJoint[] => joints.filter(({ parent }) => parent === link);
  const descent = new Set(below(roots[0]?.name));
  for (const { child } of descent) for (const joint of below(child)) descent.add(joint);
  let stray = joints.find((joint) => !descent.has(joint));
  if (!stray) return { root: roots[0], descent: [...descent] };
  // It may only hang from the loop. This many steps up from it are on the loop.
  for (let step = 0; step < joints.length; step++) stray = above.get(stray.parent)!;
  throw closedLoop(stray, `the link ${quote(stray.child)} is its own ancestor`);
}

/** The position of each joint that is held, with those that mimic one. */
function heldPositions({ joints }: Urdf, file: string, held: readonly string[]): Map<UrdfJoint, number> {
  const named = byName(joints, 'joint');
  const positions = new Map<UrdfJoint, number>();
  for (const name of held) {
    const joint = named.get(name);
    if (!joint)
      throw new LanguageError(
        `${quote(file)} has no joint ${quote(name)}${offerNames(name, [...named.keys()])}`,
      );
    positions.set(joint, restOf(joint.limits));
  }
  for (const joint of joints) if (joint.type === 'fixed') positions.set(joint, 0);
  const reached = new Set([...positions.keys()].filter(({ mimic }) => !mimic || !held.includes(mimic.joint)));
  for (const leader of reached) {
    for (const joint of joints) {
      if (joint.mimic?.joint !== leader.name) continue;
      positions.set(joint, joint.mimic.multiplier * positions.get(leader)! + joint.mimic.offset);
      reached.add(joint);
    }
  }
  const follower = joints.find((joint) => joint.mimic && !positions.has(joint));
  if (!follower) return positions;
  const leader = follower.mimic!.joint;
  const names = [file, ...held, named.has(leader) ? leader : follower.name].map((name) =>
    JSON.stringify(name),
  );
  throw fault(
    follower,
    `the joint ${quote(follower.name)} is a mimic of ${quote(leader)}, and joints cannot be coupled; hold it still with robot(${names.join(', ')}), or remove its <mimic>`,
  );
}

function withLink({ mass, moment, rotational }: Inertia, { inertial, pose }: Link): Inertia {
  if (!inertial) return { mass, moment, rotational };
  const { rotation, position: centre } = composed(pose, inertial.pose);
  const turned = product(rotation, inertial.inertia, transposed(rotation));
  const shift = grid(3, 3, (i, j) => (i === j ? dot(centre, centre) : 0) - centre[i] * centre[j]);
  return {
    mass: mass + inertial.mass,
    moment: plus(moment, centre, inertial.mass),
    rotational: sum(sum(rotational, turned), shift, inertial.mass),
  };
}

/** The joints that are named as `held` count as fixed. */
export function treeOf(urdf: Urdf, file: string, held: readonly string[] = []): Tree {
  const { root, descent } = ordered(urdf);
  const positions = heldPositions(urdf, file, held);
  const joints = urdf.joints.filter((joint) => !positions.has(joint));
  checkLimit('joints', joints.length);
  if (joints.length === 0)
    throw new LanguageError(
      `${quote(file)} has no joint that moves; it needs a revolute, continuous or prismatic one`,
    );

  const written = byName(urdf.links, 'link');
  const links = new Map<string, Link>([[root.name, { ...root, body: -1, pose: AT_ORIGIN, children: [] }]]);
  const bodies: Body[] = [];
  for (const joint of descent) {
    const parent = links.get(joint.parent)!;
    const rotation = turningZTo(joint.axis);
    const body: Body = {
      joint,
      parent: parent.body,
      placement: composed(composed(parent.pose, joint.origin), { ...AT_ORIGIN, rotation }),
      coordinate: joints.indexOf(joint),
      slides: joint.type === 'prismatic',
      inertia: { mass: 0, moment: [0, 0, 0], rotational: grid(3, 3, () => 0) },
    };
    const pose = { ...AT_ORIGIN, rotation: transposed(rotation) };
    const position = positions.get(joint);
    const child = { ...written.get(joint.child)!, children: [] };
    parent.children.push(joint.origin.position);
    const link =
      position === undefined
        ? { ...child, body: bodies.push(body) - 1, pose }
        : { ...child, body: parent.body, pose: composed(placedAt(body, position), pose) };
    links.set(link.name, link);
    if (link.body >= 0) bodies[link.body].inertia = withLink(bodies[link.body].inertia, link);
  }
  return { bodies, joints, links };
}

/** The bodies from the base down to this one. */
export function chainTo({ bodies }: Tree, body: number): number[] {
  const chain: number[] = [];
  for (let at = body; at >= 0; at = bodies[at].parent) chain.unshift(at);
  return chain;
}
