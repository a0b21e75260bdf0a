import type { SceneItem } from '../../model/model';
import type { RobotJoints } from '../../model/robot';
import type { Expr } from '../../symbolic/expr';
import type { Builtin } from '../builtins/builtin';
import { STANDARD_GRAVITY, type RobotFunction, type RobotSlot } from '../builtins/robots';
import { requireReal } from '../complex';
import { LanguageError, located, plural } from '../errors';
import { ROBOTICS } from '../on-demand';
import type { Robot, RobotArguments } from '../robots';
import type { Expression, ExpressionOf } from '../syntax/ast';
import { describeShape, sameShape, type Shape, type Tensor } from '../tensor';
import { LENGTH, NONE, quotient, raised, TIME, type Dimension } from '../units/dimension';
import type { Context } from './context';
import { USES } from './facts';
import { checkKind, FIXED, GUESS, type Kind } from './kinds';
import { resolveValue } from './names';
import type { Scope } from './scope';

type CallExpression = ExpressionOf<'call'>;
type RobotBuiltin = Builtin & { robotSlots: readonly RobotSlot[] };

const SHAPES: Record<Exclude<RobotSlot, 'name' | 'joints'>, Shape> = {
  point: [3],
  extent: [3],
  scalar: [],
  quaternion: [4],
  rotation: [3, 3],
};

/** The robot that an expression is, if it is one: a call of `robot`, or a name for that. */
export function robotIn(
  context: Context,
  scope: Scope,
  e: Expression,
  kind: Kind = FIXED,
): Robot | undefined {
  if (e.kind === 'name') {
    const binding = scope.find(e.name);
    return binding?.kind === 'robot' ? binding.robot : undefined;
  }
  if (e.kind !== 'call' || e.callee.name !== 'robot') return undefined;
  if (scope.find('robot')?.kind === 'function' || context.supplied.has('robot')) return undefined;
  return located(e.span, () => readRobot(context, scope, e, kind));
}

function readRobot(context: Context, scope: Scope, { args, span }: CallExpression, kind: Kind): Robot {
  const [first, ...rest] = args as (Expression | undefined)[];
  if (first?.kind !== 'string')
    throw new LanguageError(
      '`robot` takes a file\'s name in double quotes, as in robot("arm.urdf")',
      first?.span,
    );
  const written = rest[0]?.kind === 'string' ? undefined : rest.shift();
  const acceleration = { dimensions: { shape: [], elements: [quotient(LENGTH, raised(TIME, 2))] } };
  const gravity = written
    ? fitted(lowerReal(context, scope, written, 'Gravity', kind), [3], 'Gravity', written).elements
    : STANDARD_GRAVITY.map((value) => context.graph.constant(value));
  if (written)
    context.units.match(acceleration, context.measures.of(written), written.span, [
      { label: 'gravity' },
      { e: written },
    ]);
  const held = rest.map((e) => nameIn(e!, 'A joint to hold still'));
  const text = located(first.span, () => context.fileText(first.value));
  const { robot, doubts, absence } = ROBOTICS.get().loadRobot(
    first.value,
    text,
    context.files,
    held,
    gravity,
  );
  context.graph.charge(20 * robot.links.size);
  if (doubts) context.report.warn(doubts, span, { code: 'robot' });
  if (absence) context.report.warn(absence, first.span, { code: 'robot' });
  return robot;
}

function lowerReal(context: Context, scope: Scope, e: Expression, what: string, kind?: Kind): Tensor {
  return located(e.span, () => {
    const value = requireReal(context.lower(scope, e), what);
    if (kind) checkKind(context.facts, value.elements, kind, what);
    return value;
  });
}

function nameIn(e: Expression, what: string): string {
  if (e.kind === 'string') return e.value;
  throw new LanguageError(`${what} must be a name in double quotes`, e.span);
}

function requireRobot(context: Context, scope: Scope, e: Expression, signature: string): Robot {
  const robot = robotIn(context, scope, e);
  if (robot) return robot;
  if (e.kind === 'name') resolveValue(context, scope, e);
  throw new LanguageError(
    `${signature} takes a robot first; read one with \`const arm = robot("arm.urdf")\``,
    e.span,
  );
}

/** One number serves for every element only where it is 0, or where it `spreads`. */
function fitted(value: Tensor, shape: Shape, what: string, e: Expression, why = '', spreads = false): Tensor {
  if (sameShape(value.shape, shape)) return value;
  const [only] = value.elements;
  const isZero = only?.op === 'const' && only.value === 0;
  if (value.shape.length === 0 && shape.length === 1 && (spreads || isZero || shape[0] === 1))
    return { shape, elements: Array.from({ length: shape[0] }, () => only) };
  throw new LanguageError(
    `${what} must be ${describeShape(shape)}${why}, but this is ${describeShape(value.shape)}`,
    e.span,
  );
}

function lowerJoints(
  context: Context,
  scope: Scope,
  e: Expression,
  robot: Robot,
  what: string,
  kind?: Kind,
): Tensor {
  const { length } = robot.joints;
  const why = `, as \`${robot.file}\` has ${plural(length, 'moving joint')}`;
  return fitted(lowerReal(context, scope, e, what, kind), [length], what, e, why);
}

/** The dimension of each joint's position. */
function jointDimensions({ joints }: Robot): Tensor<Dimension> {
  return {
    shape: [joints.length],
    elements: joints.map(({ type }) => (type === 'prismatic' ? LENGTH : NONE)),
  };
}

export function lowerRobotCall(
  context: Context,
  scope: Scope,
  call: CallExpression,
  builtin: RobotBuiltin,
): Tensor {
  const { signature, parameters, robotSlots: slots, fewest } = builtin;
  if (builtin.name === 'robot')
    throw new LanguageError('A robot has no value; name it, as in `const arm = robot("arm.urdf")`');
  const name = builtin.name as RobotFunction;
  const robot = requireRobot(context, scope, call.args[0], signature);
  // Its search is not smooth, so nothing that the solver moves may enter it.
  const kind = name === 'inverse_kinematics' ? GUESS : undefined;
  const args: RobotArguments = { values: [], links: [] };
  let at = 0;
  for (const e of call.args.slice(1)) {
    if (e.kind === 'string' && at + 1 >= fewest && slots.at(-1) === 'name') at = slots.length - 1;
    const slot = slots[at];
    const what = `In ${signature}, \`${parameters[at + 1].name}\``;
    at = Math.min(at + 1, slots.length - 1);
    if (slot === 'name')
      args.links.push(located(e.span, () => ROBOTICS.get().linkOf(robot, nameIn(e, what))));
    else if (slot === 'joints') args.values.push(lowerJoints(context, scope, e, robot, what, kind).elements);
    else {
      const value = lowerReal(context, scope, e, what, kind);
      args.values.push(fitted(value, SHAPES[slot], what, e, '', slot === 'extent').elements);
    }
  }
  context.site = call.span;
  context.measures.joints.set(call, jointDimensions(robot));
  const value = ROBOTICS.get().FUNCTIONS[name](robot, args, context);
  const efforts = { forward_dynamics: args.values[2], inverse_dynamics: value.elements }[name as string];
  if (slots[0] === 'joints') noteJoints(context, robot, args.values[0], efforts);
  return value;
}

/** Tells the model which states or controls are a robot's joints. */
function noteJoints(
  { draft, facts }: Context,
  robot: Robot,
  q: readonly Expr[],
  efforts?: readonly Expr[],
): void {
  if (!q.every((e) => e.op === 'symbol' && facts.uses([e]) & (USES.state | USES.control))) return;
  const known = (draft.robots ??= []);
  const isSame = ({ file, positions }: RobotJoints): boolean =>
    file === robot.file && positions.every((e, i) => e === q[i]);
  if (!known.some(isSame))
    known.push({ file: robot.file, names: robot.joints.map(({ name }) => name), positions: [...q] });
  if (efforts && !(facts.uses(efforts) & (USES.derivative | USES.sample))) {
    const joints = known.find(isSame)!;
    joints.efforts ??= [...efforts];
  }
}

/** Of `show robot(arm, q)`: the base's position and the joints', and what to draw. */
export function lowerRobotFigure(
  context: Context,
  scope: Scope,
  { args: [first, second] }: CallExpression,
  signature: string,
): Pick<SceneItem, 'args' | 'style'> {
  const robot = requireRobot(context, scope, first, signature);
  const { elements } = lowerJoints(context, scope, second, robot, `In ${signature}, \`q\``);
  noteJoints(context, robot, elements);
  const { zero } = context.graph;
  return { args: [[zero, zero, zero], [...elements]], style: { robot: ROBOTICS.get().figureOf(robot) } };
}
