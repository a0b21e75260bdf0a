import type { Signal } from '../model/exports';
import { figure } from '../model/wording';
import type { Track } from './track';

/** A speed below this share of the highest is rest, to the solver's tolerance. */
export const AT_REST = 1e-5;
/** A jump below this share of the largest value is the solver's tolerance. */
export const NO_JUMP = 1e-4;

/** The first corner, other than an end, at which a derivative of the track's first `count` components jumps. */
export function firstJump(track: Track, order: 0 | 1 | 2, count: number): number | undefined {
  const most = NO_JUMP * track.peak(order, count);
  return track.corners.slice(1, -1).find((corner) => !(track.jumpAt(corner, count)[order] <= most));
}

/** What a machine that starts and ends at rest, and moves continuously, cannot follow. The signal is the track's first. */
export function motionWarnings(track: Track, { label, elements: { length } }: Signal): string[] {
  const least = AT_REST * track.peak(1, length);
  const ends = Object.entries({ start: 0, end: track.duration }).flatMap(([end, time]) =>
    Math.hypot(...track.at(time)[1].slice(0, length)) > least ? end : [],
  );
  const jumps = ([0, 1] as const).flatMap((order) => {
    const time = firstJump(track, order, length);
    const subject = order === 0 ? label : `The rate of ${label}`;
    return time === undefined ? [] : `${subject} jumps ${figure(time, 5)} s after the start.`;
  });
  return [...jumps, ...(ends.length > 0 ? [`${label} is not at rest at the ${ends.join(' or the ')}.`] : [])];
}
