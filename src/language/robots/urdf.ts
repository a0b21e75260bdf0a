import type { XmlElement } from '@rgrove/parse-xml';
import { product, type Matrix } from '../../math/matrix';
import type { Part, Pose, Solid } from '../../model/robot';
import { offerChoices } from '../suggest';
import { rotationAbout } from './poses';
import { childrenOf, quote, XmlFile } from './xml';

/** `place` starts a message about the element: the file and the line. */
interface Named {
  name: string;
  place: string;
}

/** In its link's frame. A mesh's file is as the URDF writes it. */
export type Shape = Omit<Part, 'body'> & { place: string };

export interface UrdfLink extends Named {
  /** The inertia is about the centre of mass, in the axes of the pose. */
  inertial?: { pose: Pose; mass: number; inertia: Matrix };
  visuals: Shape[];
  collisions: Shape[];
}

/** Infinite where the file gives none. */
export interface JointLimits {
  lower: number;
  upper: number;
  speed: number;
  effort: number;
}

const JOINT_TYPES = ['revolute', 'continuous', 'prismatic', 'fixed'] as const;

export interface UrdfJoint extends Named {
  type: (typeof JOINT_TYPES)[number];
  parent: string;
  child: string;
  origin: Pose;
  axis: number[];
  limits: JointLimits;
  /** Its range is 0 to 0, which is what exporters write for none. */
  hasEmptyRange: boolean;
  mimic?: { joint: string; multiplier: number; offset: number };
}

/** A URDF's elements, each checked by itself, in the file's order. */
export interface Urdf {
  name: string;
  links: UrdfLink[];
  joints: UrdfJoint[];
}

const OTHER_FORMATS = new Map([
  ['sdf', 'SDF'],
  ['mujoco', 'MJCF'],
  ['COLLADA', 'COLLADA'],
]);

export function readUrdf(file: string, text: string): Urdf {
  const xml = new XmlFile(file, text);
  const { root } = xml;
  if (root.name !== 'robot') {
    const format = OTHER_FORMATS.get(root.name);
    const advice = format ? `this is ${format}, so convert it to URDF` : 'a URDF has <robot> there';
    throw xml.error(root, `the outermost element is ${quote(`<${root.name}>`)}; ${advice}`);
  }
  const [links, joints] = ['link', 'joint'].map((name) => childrenOf(root, name));
  xml.checkLimit('links', Math.max(links.length, joints.length));
  if (links.length === 0) throw xml.error(root, '<robot> has no <link>; an SRDF is not a URDF');
  const [loop] = childrenOf(root).filter(({ name }) => /loop_?joint$|^(constraint|loop)$/.test(name));
  if (loop) {
    throw xml.error(
      loop,
      `${quote(`<${loop.name}>`)} makes a closed loop, and a robot must be a tree; remove it, and close the loop with a constraint on link_position`,
    );
  }
  const colors = new Map<string, string>();
  const visuals = links.flatMap((link) => childrenOf(link, 'visual'));
  for (const material of [...visuals, root].flatMap((owner) => childrenOf(owner, 'material'))) {
    const color = colorOf(material);
    if (color) colors.set(material.attributes.name, color);
  }
  return {
    name: root.attributes.name ?? '',
    links: links.map((link) => readLink(xml, link, colors)),
    joints: joints.map((joint) => readJoint(xml, joint)),
  };
}

/** A colour that cannot be read is left out, as it changes no answer. */
function colorOf(material: XmlElement | undefined): string | undefined {
  const rgb = childrenOf(material, 'color')[0]?.attributes.rgba?.trim().split(/\s+/).slice(0, 3).map(Number);
  if (rgb?.length !== 3 || !rgb.every((x) => x >= 0 && x <= 1)) return undefined;
  return `#${rgb
    .map((x) =>
      Math.round(255 * x)
        .toString(16)
        .padStart(2, '0'),
    )
    .join('')}`;
}

function readOrigin(xml: XmlFile, owner: XmlElement): Pose {
  const origin = xml.child(owner, 'origin');
  if (origin?.attributes.quat_xyzw !== undefined)
    throw xml.error(origin, 'the `quat_xyzw` of <origin> is not read; give the rotation as `rpy`');
  const [roll, pitch, yaw] = xml.numbers(origin, 'rpy', 3, [0, 0, 0]);
  return {
    rotation: product(rotationAbout(2, yaw), rotationAbout(1, pitch), rotationAbout(0, roll)),
    position: xml.numbers(origin, 'xyz', 3, [0, 0, 0]),
  };
}

function required(xml: XmlFile, parent: XmlElement, name: string, owner: string): XmlElement {
  const child = xml.child(parent, name);
  if (!child) throw xml.error(parent, `${owner} has no <${name}>; add one`);
  return child;
}

function readLink(xml: XmlFile, link: XmlElement, colors: ReadonlyMap<string, string>): UrdfLink {
  const name = xml.attribute(link, 'name');
  const shapes = (tag: string): Shape[] =>
    childrenOf(link, tag).flatMap((element) => {
      const [geometry] = childrenOf(xml.child(element, 'geometry'));
      if (!geometry) return [];
      const [material] = childrenOf(element, 'material');
      const color = material && (colorOf(material) ?? colors.get(material.attributes.name));
      const solid = readSolid(xml, geometry);
      return { pose: readOrigin(xml, element), solid, place: xml.place(geometry), ...(color && { color }) };
    });
  const inertial = xml.child(link, 'inertial');
  return {
    name,
    place: xml.place(link),
    inertial: inertial && readInertial(xml, inertial, `the <inertial> of the link ${quote(name)}`),
    visuals: shapes('visual'),
    collisions: shapes('collision'),
  };
}

function readInertial(xml: XmlFile, inertial: XmlElement, owner: string): UrdfLink['inertial'] {
  const mass = xml.number(required(xml, inertial, 'mass', owner), 'value');
  if (mass < 0) throw xml.error(inertial, `${owner} has a negative mass; correct it`);
  const tensor = required(xml, inertial, 'inertia', owner);
  const entry = (i: number, j: number): number =>
    xml.number(tensor, `i${'xyz'[Math.min(i, j)]}${'xyz'[Math.max(i, j)]}`, i === j ? undefined : 0);
  const inertia = [0, 1, 2].map((i) => [0, 1, 2].map((j) => entry(i, j)));
  return { pose: readOrigin(xml, inertial), mass, inertia };
}

function readSolid(xml: XmlFile, element: XmlElement): Solid {
  const sizes = (name: string, count: number): number[] => {
    const values = xml.numbers(element, name, count);
    if (values.every((x) => x >= 0)) return values;
    throw xml.error(element, `the \`${name}\` of <${element.name}> is negative; correct it`);
  };
  const kind = element.name.replace(/^drake:/, '');
  switch (kind) {
    case 'box':
      return { kind, size: sizes('size', 3) };
    case 'sphere':
      return { kind, radius: sizes('radius', 1)[0] };
    case 'cylinder':
    case 'capsule':
      return { kind, radius: sizes('radius', 1)[0], length: sizes('length', 1)[0] };
    case 'mesh': {
      // `$(find package)` is often left in a path, and does no harm there.
      const file = element.attributes.filename?.trim() || xml.attribute(element, 'filename');
      return { kind, file, scale: xml.numbers(element, 'scale', 3, [1, 1, 1]) };
    }
    default:
      throw xml.error(
        element,
        `${quote(`<${element.name}>`)} is not a shape; use <box>, <cylinder>, <capsule>, <sphere> or <mesh>`,
      );
  }
}

function readJoint(xml: XmlFile, joint: XmlElement): UrdfJoint {
  const name = xml.attribute(joint, 'name');
  const subject = `the joint ${quote(name)}`;
  const written = xml.attribute(joint, 'type');
  if (written === 'floating' || written === 'planar') {
    throw xml.error(
      joint,
      `${subject} is ${written}, and a robot must have a fixed base; make it "fixed", or replace it with prismatic and revolute joints in a chain`,
    );
  }
  const type = JOINT_TYPES.find((known) => known === written);
  if (!type)
    throw xml.error(joint, `${subject} has the type ${quote(written)}${offerChoices(written, JOINT_TYPES)}`);
  const [parent, child] = ['parent', 'child'].map((end) =>
    xml.attribute(required(xml, joint, end, subject), 'link'),
  );
  const moving = (tag: string): XmlElement | undefined =>
    type === 'fixed' ? undefined : xml.child(joint, tag);
  const axis = xml.numbers(moving('axis'), 'xyz', 3, [1, 0, 0]);
  if (!(Math.hypot(...axis) > 0)) throw xml.error(joint, `the axis of ${subject} is 0; give it a direction`);

  const limit = moving('limit');
  const [lower, upper] = ['lower', 'upper'].map((end) =>
    type === 'continuous' ? 0 : xml.number(limit, end, 0),
  );
  if (lower > upper) throw xml.error(limit!, `${subject} has its lower limit above its upper; swap them`);
  const isFree = lower === 0 && upper === 0;
  const [speed, effort] = ['velocity', 'effort'].map((key) => xml.number(limit, key, 0));
  const mimic = moving('mimic');
  return {
    ...{ name, type, parent, child, axis },
    place: xml.place(joint),
    origin: readOrigin(xml, joint),
    limits: {
      lower: isFree ? -Infinity : lower,
      upper: isFree ? Infinity : upper,
      speed: speed > 0 ? speed : Infinity,
      effort: effort > 0 ? effort : Infinity,
    },
    hasEmptyRange: isFree && type !== 'continuous',
    mimic: mimic && {
      joint: xml.attribute(mimic, 'joint'),
      multiplier: xml.number(mimic, 'multiplier', 1),
      offset: xml.number(mimic, 'offset', 0),
    },
  };
}
