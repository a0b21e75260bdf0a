import { isWritable } from '../../model/dates';
import { DAY, dateOfReading, dayOf, readingOfDate, startOfDay } from '../../model/time-scales';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const MONTH = 30.44 * DAY;
const CLOCK_STEPS = [
  ...[1, 60].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((n) => n * unit)),
  ...[1, 2, 3, 6, 12].map((n) => n * 3600),
];
/** Below this many seconds, an axis is better in numbers. */
const SHORTEST = 2;

export interface Tick {
  date: number;
  text: string;
}

/** The ticks at one spacing, from the one at or before the start of this day onwards. */
type Series = (day: number, seconds: number) => Generator<Tick>;

const calendarOf = (day: number): number[] => dayOf(day).split('-').map(Number);
const utc = (day: number, seconds = 0): number => dateOfReading({ day, seconds }, 'UTC');
const twoDigits = (n: number): string => String(Math.floor(n)).padStart(2, '0');

function dayText(day: number): string {
  const [, month, dayOfMonth] = calendarOf(day);
  return `${dayOfMonth} ${MONTHS[month - 1]}`;
}

function byClock(step: number): Series {
  return function* (day, start) {
    for (let seconds = step * Math.floor(start / step); ; seconds += step) {
      if (seconds >= DAY) [day, seconds] = [day + DAY, 0];
      const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60].slice(0, step < 60 ? 3 : 2);
      yield { date: utc(day, seconds), text: seconds === 0 ? dayText(day) : parts.map(twoDigits).join(':') };
    }
  };
}

function byDays(step: number): Series {
  return function* (day) {
    for (; ; day += step * DAY) yield { date: utc(day + DAY), text: dayText(day + DAY) };
  };
}

function byMonths(step: number): Series {
  return function* (day) {
    for (let count = step * Math.floor((12 * calendarOf(day)[0]) / step); ; count += step) {
      const [year, month] = [Math.floor(count / 12), count % 12];
      yield {
        date: utc(startOfDay(year, month + 1, 1)),
        text: step < 12 ? `${MONTHS[month]} ${year}` : String(year),
      };
    }
  };
}

const SPACINGS: [seconds: number, series: Series][] = [
  ...CLOCK_STEPS.map((step): [number, Series] => [step, byClock(step)]),
  ...[1, 2, 3, 7, 14].map((step): [number, Series] => [step * DAY, byDays(step)]),
  ...[1, 2, 3, 4, 6, ...[1, 2, 5, 10, 20, 50, 100, 500, 2000].map((years) => 12 * years)].map(
    (step): [number, Series] => [step * MONTH, byMonths(step)],
  ),
];

/** At most about `most` round dates of UTC between two dates, or nothing if the span is too short or too long for them. */
export function dateTicks(from: number, to: number, most: number): Tick[] | undefined {
  const spacing = SPACINGS.find(([seconds]) => to - from <= most * seconds);
  if (!spacing || !(to - from >= SHORTEST) || !isWritable(from) || !isWritable(to)) return undefined;
  const { day, seconds } = readingOfDate(from - 0.001, 'UTC');
  const ticks: Tick[] = [];
  for (const tick of spacing[1](day, seconds)) {
    if (tick.date > to + 0.001) break;
    if (tick.date >= from - 0.001) ticks.push(tick);
  }
  return ticks;
}
