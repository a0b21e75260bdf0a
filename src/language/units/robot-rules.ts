import { generate, mapElements, scalar } from '../tensor';
import { ENERGY, LENGTH, NONE, product, quotient, raised, TIME } from './dimension';
import type { Checks, Dimensions, Rule } from './rules';

/** The dimension of a quantity of each joint. */
type OfJoints = (checks: Checks) => Dimensions;

const position: OfJoints = (checks) => checks.joints();
const speed: OfJoints = (checks) => mapElements(position(checks), (d) => quotient(d, TIME));
const acceleration: OfJoints = (checks) => mapElements(speed(checks), (d) => quotient(d, TIME));
const effort: OfJoints = (checks) => mapElements(position(checks), (d) => quotient(ENERGY, d));
const length: OfJoints = () => scalar(LENGTH);
const plain: OfJoints = () => scalar(NONE);

const inertia: OfJoints = (checks) => {
  const { shape, elements } = position(checks);
  const [n] = shape;
  const square = product(ENERGY, raised(TIME, 2));
  return generate([n, n], (i) => quotient(square, product(elements[Math.floor(i / n)], elements[i % n])));
};

/** The robot and the names of links are not among the arguments. One that is not listed may have any dimension. */
const rule =
  (takes: OfJoints[], gives: OfJoints): Rule =>
  (args, checks) => {
    args.slice(0, takes.length).forEach((arg, i) => checks.expect(arg, takes[i](checks)));
    return gives(checks);
  };

export const ROBOT_RULES: Record<string, Rule> = {
  joint_count: rule([], plain),
  lower_limits: rule([], position),
  upper_limits: rule([], position),
  speed_limits: rule([], speed),
  effort_limits: rule([], effort),
  link_position: rule([position], length),
  link_rotation: rule([position], plain),
  inverse_dynamics: rule([position, speed, acceleration], effort),
  forward_dynamics: rule([position, speed, effort], acceleration),
  mass_matrix: rule([position], inertia),
  sphere_clearance: rule([position, length, length], length),
  capsule_clearance: rule([position, length, length, length], length),
  box_clearance: rule([position, length, length, plain], length),
  plane_clearance: rule([position, length], length),
  self_clearance: rule([position], length),
  inverse_kinematics: rule([position, length, plain], position),
};
