import { InputError } from '../model/diagnostic';
import type { Signal } from '../model/exports';
import type { Model } from '../model/model';
import type { Expr } from '../symbolic/expr';
import { adviceOn, hasVelocity, leadingStates, signalOf, type Statement } from './signals';

/** As the text gives them, or else a robot's. */
export function jointsOf(model: Model, statement: Statement): { joints: Signal; names: string[] } {
  const joints = statement.signals[0] ?? plainJoints(model, statement);
  const inUrdf = (e: Expr): string | undefined => {
    const robot = model.robots?.find(({ positions }) => positions.includes(e));
    return robot?.names[robot.positions.indexOf(e)];
  };
  const names = statement.options.names ?? joints.elements.map(inUrdf);
  if (names.every((name) => name !== undefined) && new Set(names).size === names.length)
    return { joints, names };
  const examples = joints.elements.map((_, i) => `"joint${i + 1}"`).join(', ');
  throw new InputError(
    `The names of the joints in ${joints.label} are unknown. ${adviceOn(statement, joints, `names = [${examples}]`)}`,
    statement.span ?? joints.span,
  );
}

/** With no robot: the one state that has a velocity, and is not one. */
function plainJoints(model: Model, { span }: Statement): Signal {
  const { robots = [], quantities } = model;
  if (robots.length === 1) {
    const [{ positions }] = robots;
    const owners = positions.map((e) => quantities.find(({ elements }) => elements.includes(e))!);
    return { ...signalOf([...new Set(owners)]), elements: positions, parts: positions.map(() => ({})) };
  }
  const moving = leadingStates(model).filter((state) => state.shape.length <= 1 && hasVelocity(model, state));
  if (robots.length === 0 && moving.length === 1) return signalOf(moving);
  throw new InputError(
    robots.length > 1
      ? 'The problem has several robots, or several poses of one. Name the joints in a line such as `export joint_trajectory(q)`.'
      : 'No state is plainly the joints\' positions. Name them in a line such as `export joint_trajectory(q) with names = ["shoulder", "elbow"]`.',
    span,
  );
}
