import { describeDate, formatDate, isWritable, parseDate } from '../model/dates';
import { DAY } from '../model/time-scales';
import type { Snapshot } from '../result/result';
import { compact } from './format';

/** A date, without the figures that mean nothing in a span of this many seconds. */
export function dateWithin(date: number, span: number): string {
  if (!isWritable(date) || span < DAY / 4) return describeDate(date);
  return formatDate(date, 'UTC', 0)
    .slice(0, span < 100 * DAY ? 16 : 10)
    .replace('T', ' ');
}

/** A time of a trajectory: as a date if the problem has dates. */
export function timeText(
  { epoch, trajectory }: Pick<Snapshot, 'epoch' | 'trajectory'>,
  time: number,
): string {
  const span = Math.abs(trajectory.time.at(-1)! - trajectory.time[0]);
  if (epoch === undefined || !(span >= 1)) return compact(time);
  return dateWithin(epoch + time, span);
}

/** In days past J2000, or NaN if the text is no date. */
export function typedDate(text: string): number {
  try {
    return parseDate(text) / DAY;
  } catch {
    return NaN;
  }
}

/** For a slider, in days past J2000: a whole day, minute or second of UTC, by the length of its range. */
export function snapDate(days: number, lower: number, upper: number): number {
  if (days <= lower || days >= upper || !isWritable(days * DAY))
    return Math.min(upper, Math.max(lower, days));
  return Math.min(upper, Math.max(lower, parseDate(dateWithin(days * DAY, (upper - lower) * DAY)) / DAY));
}
