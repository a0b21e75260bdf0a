import { McapWriter, TempBuffer } from '@mcap/core';
import type { Model } from '../model/model';
import { toCdr, type Messages } from './cdr';
import type { Writer } from './exported';
import { jointTrajectory } from './joint-trajectory';

const TOPIC = '/joint_trajectory_controller/joint_trajectory';

const TIME = { sec: 'int32', nanosec: 'uint32' };
const NUMBERS = 'float64[]';

/** The outermost is first. */
const MESSAGES: Messages = {
  'trajectory_msgs/JointTrajectory': {
    header: 'std_msgs/Header',
    joint_names: 'string[]',
    points: 'trajectory_msgs/JointTrajectoryPoint[]',
  },
  'std_msgs/Header': { stamp: 'builtin_interfaces/Time', frame_id: 'string' },
  'builtin_interfaces/Time': TIME,
  'trajectory_msgs/JointTrajectoryPoint': {
    positions: NUMBERS,
    velocities: NUMBERS,
    accelerations: NUMBERS,
    effort: NUMBERS,
    time_from_start: 'builtin_interfaces/Duration',
  },
  'builtin_interfaces/Duration': TIME,
};

/** As `ros2msg` has it: the message, and then each that it uses. */
function schemaText(): string {
  return Object.entries(MESSAGES)
    .flatMap(([name, fields], i) => [
      ...(i > 0 ? ['='.repeat(80), `MSG: ${name}`] : []),
      ...Object.entries(fields).map(([field, type]) => `${type} ${field}`),
    ])
    .join('\n');
}

/** A ROS 2 bag of one message. */
export function rosMcap(model: Model): Writer {
  const describe = jointTrajectory(model);
  return async (result, rate) => {
    const { message, ...about } = describe(result, rate);
    const buffer = new TempBuffer();
    const bag = new McapWriter({ writable: buffer });
    await bag.start({ profile: 'ros2', library: 'brachis' });
    const schemaId = await bag.registerSchema({
      name: 'trajectory_msgs/msg/JointTrajectory',
      encoding: 'ros2msg',
      data: new TextEncoder().encode(`${schemaText()}\n`),
    });
    const channelId = await bag.registerChannel({
      schemaId,
      topic: TOPIC,
      messageEncoding: 'cdr',
      metadata: new Map([['offered_qos_profiles', '']]),
    });
    const data = toCdr(MESSAGES, 'trajectory_msgs/JointTrajectory', message);
    await bag.addMessage({ channelId, sequence: 0, logTime: 0n, publishTime: 0n, data });
    const notes = { status: result.status, summary: about.summary, warnings: about.warnings.join('\n') };
    await bag.addMetadata({ name: 'brachis', metadata: new Map(Object.entries(notes)) });
    await bag.end();
    return { ...about, content: buffer.get().slice() };
  };
}
