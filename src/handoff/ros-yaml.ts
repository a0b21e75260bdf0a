import type { Model } from '../model/model';
import type { Writer } from './exported';
import { jointTrajectory } from './joint-trajectory';

/** The message as `ros2 topic pub` takes it. */
export function rosYaml(model: Model): Writer {
  const describe = jointTrajectory(model);
  return (result, rate) => {
    const { message, ...about } = describe(result, rate);
    const { header, joint_names, points } = message;
    const timeText = ({ sec, nanosec }: typeof header.stamp): string => `{sec: ${sec}, nanosec: ${nanosec}}`;
    const lines = [
      ...['trajectory_msgs/msg/JointTrajectory', ...about.warnings, about.summary].map(
        (comment) => `# ${escaped(comment)}`,
      ),
      'header:',
      `  stamp: ${timeText(header.stamp)}`,
      `  frame_id: ${quoted(header.frame_id)}`,
      `joint_names: [${joint_names.map(quoted).join(', ')}]`,
      'points:',
      ...points.flatMap(({ time_from_start, ...lists }) => [
        `  - time_from_start: ${timeText(time_from_start)}`,
        ...Object.entries(lists).flatMap(([key, values]) =>
          values.length > 0 ? `    ${key}: [${values.map(floatText).join(', ')}]` : [],
        ),
      ]),
    ];
    return { ...about, content: `${lines.join('\n')}\n` };
  };
}

/** ROS reads YAML 1.1, in which a number with no point is an integer or, with an exponent, a string. */
export function floatText(value: number): string {
  return String(value).replace(/^(-?\d+)(?=e|$)/, '$1.0');
}

/** In printable ASCII, since YAML has line breaks that JSON does not. */
function escaped(text: string): string {
  return text.replace(/[^ -~]/gu, (char) => `\\U${char.codePointAt(0)!.toString(16).padStart(8, '0')}`);
}

function quoted(text: string): string {
  return `"${escaped(text.replace(/["\\]/g, '\\$&'))}"`;
}
