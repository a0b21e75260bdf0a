import type { Snapshot, Value } from '../../result/result';
import { between, blend } from '../series';

/** Puts the end of an interval just ahead of the node that it misses, which has the same time. */
const BEFORE = 1e-9;

/** Each dense sample's place from 0 to 1: by its node, or by its time. */
function placesOf({ trajectory: { time }, nodes }: Snapshot, byNode: boolean): number[] {
  return time.map((t, k) => {
    const { before, share } = between(nodes.time, t);
    const place = byNode
      ? (before + share) / (nodes.time.length - 1)
      : (t - time[0]) / (time.at(-1)! - time[0]) || 0;
    return time[k + 1] === t ? place - BEFORE : place;
  });
}

/** A picture of a share of the way from one iterate to the next. It is no trajectory, and is only for the scene. */
export function morph(from: Snapshot, to: Snapshot, share: number): Snapshot {
  if (share === 0) return from;
  const isAlike = from.nodes.time.length === to.nodes.time.length;
  const theirs = placesOf(to, isAlike);
  const matches = placesOf(from, isAlike).map((place) => between(theirs, place));
  const eased = { before: 0, after: 1, share: share * share * (3 - 2 * share) };
  const mixed = <T extends Value>(own: T[], other: T[]): T[] =>
    own.map((value, k) => blend([value, other.length === 1 ? other[0] : blend(other, matches[k])], eased));
  const { time, values } = from.trajectory;
  const times = mixed(time, to.trajectory.time);
  // A gap is known by its repeated time.
  time.forEach((t, k) => t === time[k + 1] && (times[k] = times[k + 1]));
  const states = from.scene.length > 0 ? [] : Object.entries(values);
  const { epoch, variables, quantities, units } = from;
  return {
    epoch,
    variables,
    quantities,
    units,
    nodes: { ...from.nodes, time: from.nodes.time.map((t) => blend(times, between(time, t))) },
    trajectory: {
      time: times,
      values: {
        ...values,
        ...Object.fromEntries(states.map(([name, own]) => [name, mixed(own, to.trajectory.values[name])])),
      },
    },
    scene: from.scene.map((shape, i) => ({ ...shape, frames: mixed(shape.frames, to.scene[i].frames) })),
  };
}
