import { Graph } from '../../symbolic/graph';
import { STANDARD_GRAVITY } from '../builtins/robots';
import type { Robot } from './robot';
import { starterMotion } from './starter-motion';
import { chainTo, travelOf, treeOf, type Link, type Tree } from './tree';
import { readUrdf, type Urdf } from './urdf';
import { Vectors } from './vectors';

const TOOL = /tcp|tool|(^|_)ee(_|$)|tip|end|grasp|flange|hand|gripper/i;
const FINGER = /finger|thumb|jaw|knuckle/i;
/** A tree that branches after this many joints does so at a hand. */
const ARM_JOINTS = 5;
const LINE_LENGTH = 60;

const literal = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, ' ')}"`;
const list = (values: readonly number[]): string => `[${values.join(', ')}]`;

/** The end of the longest chain, a gripper's fingers aside: by its name, or else the farthest out. */
function tipOf(tree: Tree): Link {
  const hasSibling = (body: number): boolean =>
    tree.bodies.some(({ parent }, other) => other !== body && parent === tree.bodies[body].parent);
  const rank = (link: Link): number[] => {
    const chain = chainTo(tree, link.body);
    const isFinger = chain.some(
      (body, depth) =>
        FINGER.test(tree.bodies[body].joint.child) || (depth >= ARM_JOINTS && hasSibling(body)),
    );
    return [
      Number(link.body >= 0),
      Number(!isFinger),
      chain.length,
      Number(TOOL.test(link.name)),
      Math.hypot(...link.pose.position),
    ];
  };
  return [...tree.links.values()]
    .map((link) => ({ link, keys: rank(link) }))
    .reduce((best, next) =>
      (next.keys.map((key, i) => key - best.keys[i]).find(Boolean) ?? 0) > 0 ? next : best,
    ).link;
}

/** Those that are coupled by a mimic, and those that do not move the tip. */
function jointsToHold(urdf: Urdf, file: string): { held: string[]; tip: string } {
  const names = new Set(urdf.joints.map(({ name }) => name));
  const coupled = urdf.joints.flatMap(({ name, mimic }) =>
    mimic ? (names.has(mimic.joint) ? mimic.joint : name) : [],
  );
  const tree = treeOf(urdf, file, [...new Set(coupled)]);
  const tip = tipOf(tree);
  const chain = chainTo(tree, tip.body);
  const idle = tree.bodies.flatMap(({ joint }, body) => (chain.includes(body) ? [] : joint.name));
  return { held: [...new Set([...coupled, ...idle])], tip: tip.name };
}

/** A call that goes on to further lines if it is long. */
function wrapped(opening: string, items: readonly string[]): string {
  const lines = [opening + items[0]];
  for (const item of items.slice(1)) {
    const fits = lines.at(-1)!.length + item.length < LINE_LENGTH;
    lines.push(...(fits ? [`${lines.pop()}, ${item}`] : [`${lines.pop()},`, `  ${item}`]));
  }
  return `${lines.join('\n')})`;
}

/** The text of a point-to-point problem for a URDF. Throws a `LanguageError` if the file is refused. */
export function starterProblem(file: string, text: string): string {
  const urdf = readUrdf(file, text);
  const { held, tip: name } = jointsToHold(urdf, file);
  const gravity = new Vectors(new Graph()).constant(STANDARD_GRAVITY);
  const robot: Robot = { ...treeOf(urdf, file, held), file, gravity, files: {} };
  const { start, end, goal, duration, keepsEfforts } = starterMotion(robot, robot.links.get(name)!);
  const [tip, n] = [literal(name), start.length];
  const range = [0, 1].map((side) =>
    list(robot.joints.map((joint) => Number(travelOf(joint)[side].toPrecision(4)))),
  );
  const efforts = 'always: -most <= torque <= most';
  return [
    `# From rest to rest. ${goal ? 'Drag' : 'Slide'} the goal.`,
    `title ${literal(`${urdf.name.slice(0, 60) || 'Robot'}, point to point`)}`,
    held.length > 0 && '# The joints named after the file are held still.',
    wrapped('const arm = robot(', [file, ...held].map(literal)),
    goal ? `param goal = ${list(goal)}` : `param goal = ${list(end)} in [${range.join(', ')}]`,
    `param duration = ${duration} in [${duration / 5}, ${3 * duration}]`,
    `const start = ${list(start)}`,
    '',
    'time 0 to duration',
    'nodes 12',
    `state q[${n}] in [lower_limits(arm), upper_limits(arm)]`,
    `state v[${n}] in [-speed_limits(arm), speed_limits(arm)]`,
    `control a[${n}]`,
    "q' = v",
    "v' = a",
    '',
    'let torque = inverse_dynamics(arm, q, v, a)',
    `let tip = link_position(arm, q, ${tip})`,
    'const most = effort_limits(arm)',
    keepsEfforts
      ? efforts
      : `# The file's efforts leave no margin for this move, however slow:\n# ${efforts}`,
    '',
    'initial: q == start, v == 0',
    goal ? 'final: tip == goal, v == 0' : 'final: q == goal, v == 0',
    goal && `let end = inverse_kinematics(arm, start, ${tip}, goal)`,
    goal && 'guess q = start + tau * (end - start)',
    'minimize integral(sumsq(a))',
    '',
    'plot torque',
    `show robot(arm, q), path(tip)${goal ? ', point(goal)' : ''}`,
    '',
  ]
    .filter((line) => typeof line === 'string')
    .join('\n');
}
