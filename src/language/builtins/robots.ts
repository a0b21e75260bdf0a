import { inTopic, type Builtin } from './builtin';

/** `joints` has an element for each moving joint, and `name` is text in quotes. */
export type RobotSlot = 'joints' | 'name' | 'point' | 'scalar' | 'extent' | 'quaternion' | 'rotation';

export const STANDARD_GRAVITY = [0, 0, -9.81];

const CLEARANCE = 'For each collision shape, of the named links or of all that move: its distance from';

/** The slots are those after the robot; the last repeats. `robots/functions.ts` lowers each. */
const FUNCTIONS = {
  joint_count: ['(robot)', [], 'The number of moving joints, which is the length of q.'],
  lower_limits: ['(robot)', [], "Each joint's least position, or -inf."],
  upper_limits: ['(robot)', [], "Each joint's greatest position, or inf."],
  speed_limits: ['(robot)', [], "Each joint's greatest speed, or inf."],
  effort_limits: ['(robot)', [], "Each joint's greatest torque or force, or inf."],
  link_position: ['(robot, q, link)', ['joints', 'name'], "The origin of a link's frame, in the world."],
  link_rotation: [
    '(robot, q, link)',
    ['joints', 'name'],
    "The 3×3 rotation from a link's frame to the world.",
  ],
  inverse_dynamics: [
    '(robot, q, v, a)',
    ['joints', 'joints', 'joints'],
    'The torques and forces that give the accelerations a, with no damping or friction.',
  ],
  forward_dynamics: [
    '(robot, q, v, tau)',
    ['joints', 'joints', 'joints'],
    'The accelerations that the torques and forces tau give, with no damping or friction.',
  ],
  mass_matrix: ['(robot, q)', ['joints'], 'The joint-space inertia matrix.'],
  sphere_clearance: [
    '(robot, q, centre, radius, link?, ...)',
    ['joints', 'point', 'scalar', 'name'],
    `${CLEARANCE} a sphere, negative where they overlap.`,
  ],
  capsule_clearance: [
    '(robot, q, from, to, radius, link?, ...)',
    ['joints', 'point', 'point', 'scalar', 'name'],
    'As sphere_clearance, from all that is within the radius of a line segment.',
  ],
  box_clearance: [
    '(robot, q, centre, size, attitude?, link?, ...)',
    ['joints', 'point', 'extent', 'quaternion', 'name'],
    'As sphere_clearance, from a box with the given side lengths; each shape counts as a row of spheres.',
  ],
  plane_clearance: [
    '(robot, q, point, normal, link?, ...)',
    ['joints', 'point', 'point', 'name'],
    'As sphere_clearance, from all that is behind a plane, for both ends of each shape.',
  ],
  self_clearance: [
    '(robot, q, link?, ...)',
    ['joints', 'name'],
    'The distance between each two collision shapes of the named links or, with no names, of all links that are not neighbours.',
  ],
  inverse_kinematics: [
    '(robot, q, link, position, rotation?)',
    ['joints', 'name', 'point', 'rotation'],
    'For guesses: joint positions within the limits, found from q, that put a link at a position and any 3×3 rotation.',
  ],
} satisfies Record<string, [parameters: string, slots: RobotSlot[], doc: string]>;

export type RobotFunction = keyof typeof FUNCTIONS;

export const ROBOTS: Builtin[] = inTopic('Robots', [
  {
    signature: 'robot(file, gravity?, joint?, ...)',
    doc: 'The robot in a URDF file, with any named joints held still. Gravity is [0, 0, -9.81] unless it is given.',
    robotSlots: ['point', 'name'],
  },
  ...Object.entries(FUNCTIONS).map(([name, [parameters, robotSlots, doc]]) => ({
    signature: name + parameters,
    doc,
    robotSlots,
  })),
]);
