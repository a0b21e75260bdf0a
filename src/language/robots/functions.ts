import { grid } from '../../math/matrix';
import { Callee } from '../../symbolic/callee';
import type { Expr } from '../../symbolic/expr';
import type { Call } from '../builtins/builtin';
import type { RobotFunction } from '../builtins/robots';
import { rotationMatrix } from '../builtins/rotations';
import { LanguageError } from '../errors';
import { matrix, rowsOf, scalar, vector, type Tensor } from '../tensor';
import { Clearance } from './clearance';
import { Dynamics } from './dynamics';
import { CLOSE_ENOUGH, inverseKinematics, type Reached } from './inverse-kinematics';
import { Kinematics } from './kinematics';
import { linkOf, type Robot } from './robot';
import type { Link } from './tree';
import type { JointLimits } from './urdf';
import { Vectors, type Exprs } from './vectors';
import { quote } from './xml';

/** Those after the robot, in the order written. The values are flat, and have the shapes of their slots. */
export interface RobotArguments {
  values: Exprs[];
  links: Link[];
}

type Lowering = (robot: Robot, args: RobotArguments, call: Call) => Tensor;

/** A pivot below this share of its body's own inertia is rounding. */
const NEGLIGIBLE_INERTIA = 1e-13;
/** What a search counts for, against the limit on work. */
const SEARCH_WORK = 20_000;

const limits =
  (key: keyof JointLimits): Lowering =>
  ({ joints }, _, { graph }) =>
    vector(joints.map((joint) => graph.constant(joint.limits[key])));

const kinematicsOf = ({ bodies }: Robot, q: Exprs, { graph }: Call): Kinematics =>
  new Kinematics(new Vectors(graph), bodies, q);

const dynamicsOf = ({ bodies }: Robot, q: Exprs, { graph }: Call): Dynamics =>
  new Dynamics(new Vectors(graph), bodies, q);

function forwardDynamics(robot: Robot, { values: [q, v, tau] }: RobotArguments, call: Call): Tensor {
  const { accelerations, pivots } = dynamicsOf(robot, q, call).forward(v, tau, robot.gravity);
  const felt = call.probe(pivots);
  const weightless = robot.bodies.findLast(({ slides, inertia: { mass, rotational } }, i) => {
    const own = slides ? mass : rotational[0][0] + rotational[1][1] + rotational[2][2];
    return felt[i] <= NEGLIGIBLE_INERTIA * (own || Math.max(...felt));
  });
  if (!weightless) return vector(accelerations);
  const { joint, inertia } = weightless;
  const link = linkOf(robot, joint.child);
  throw new LanguageError(
    `${link.place}: the link ${quote(link.name)} has no ${inertia.mass === 0 ? 'mass' : 'inertia'} for the joint ${quote(joint.name)} to move, so it has no forward dynamics; give it an <inertial> with a positive mass and inertia, or hold the joint still by naming it in robot(…)`,
  );
}

/** The search is a call node, so that the guess follows the parameters with no recompilation. */
function guessPositions(robot: Robot, { values, links: [link] }: RobotArguments, call: Call): Tensor {
  const { length } = robot.joints;
  const inputs = values.flat();
  const search = (x: readonly number[]): Reached =>
    inverseKinematics(robot, link, x.slice(0, length), {
      position: x.slice(length, length + 3),
      rotation: values.length > 2 ? grid(3, 3, (i, j) => x[length + 3 + 3 * i + j]) : undefined,
    });
  call.graph.charge(SEARCH_WORK);
  const defaults = inputs.map((e) => call.defaultValue(e));
  if (defaults.every((x) => x !== undefined) && search(defaults).miss > CLOSE_ENOUGH) {
    call.warn(
      `No pose was found within the joints' limits that puts ${quote(link.name)} there, so this gives the nearest`,
      'guess',
    );
  }
  const callee = new Callee('inverse_kinematics', {
    evaluate: (input, output): void => output.set(search([...input]).q),
    uses: robot.joints.map(() => [...inputs.keys()]),
    scales: inputs.map(() => 1),
    noise: 1e-11,
  });
  return vector(robot.joints.map((_, i) => call.graph.call(callee, i, inputs)));
}

const clearance =
  (measure: (of: Clearance, obstacle: Exprs[], call: Call) => Expr[]): Lowering =>
  (robot, { values: [q, ...obstacle], links }, call) =>
    vector(measure(new Clearance(robot, q, links, call), obstacle, call));

export const FUNCTIONS: Record<RobotFunction, Lowering> = {
  joint_count: ({ joints }, _, { graph }) => scalar(graph.constant(joints.length)),
  lower_limits: limits('lower'),
  upper_limits: limits('upper'),
  speed_limits: limits('speed'),
  effort_limits: limits('effort'),
  link_position: (robot, { values: [q], links: [{ body, pose }] }, call) =>
    vector(kinematicsOf(robot, q, call).point(body, pose.position)),
  link_rotation: (robot, { values: [q], links: [{ body, pose }] }, call) =>
    matrix(kinematicsOf(robot, q, call).rotation(body, pose)),
  inverse_dynamics: (robot, { values: [q, v, a] }, call) =>
    vector(dynamicsOf(robot, q, call).inverse(v, a, robot.gravity)),
  forward_dynamics: forwardDynamics,
  mass_matrix: (robot, { values: [q] }, call) => matrix(dynamicsOf(robot, q, call).massMatrix()),
  sphere_clearance: clearance((of, [centre, [radius]]) => of.fromCapsule(centre, centre, radius)),
  capsule_clearance: clearance((of, [from, to, [radius]]) => of.fromCapsule(from, to, radius)),
  box_clearance: clearance((of, [centre, size, attitude], { graph }) => {
    const { zero, one } = graph;
    return of.fromBox(
      centre,
      size,
      rowsOf(rotationMatrix(graph, vector(attitude ?? [one, zero, zero, zero]))),
    );
  }),
  plane_clearance: clearance((of, [point, normal]) => of.fromPlane(point, normal)),
  self_clearance: clearance((of) => of.fromItself()),
  inverse_kinematics: guessPositions,
};
