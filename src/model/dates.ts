import { InputError } from './diagnostic';
import {
  DAY,
  dateOfReading,
  dayOf,
  lengthOfDay,
  readingOfDate,
  startOfDay,
  type TimeScale,
} from './time-scales';

const DATE =
  /^(\d{4})-(?:(\d\d)-(\d\d)|(\d{3}))(?:[T ](\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)?(Z|[+-]\d\d:\d\d)?$/;

export function looksLikeDate(text: string): boolean {
  return DATE.test(text.trim());
}

/** Seconds past J2000 in TDB, from ISO 8601. Throws an `InputError` that says what is wrong. */
export function parseDate(text: string, scale: TimeScale = 'UTC'): number {
  const match = DATE.exec(text.trim());
  const refuse = (why: string): InputError => new InputError(`"${text.slice(0, 40)}" is not a date: ${why}`);
  if (!match) throw refuse('write the year first, as in "2026-11-01" or "2026-11-01T12:30:00"');
  const [year, month, dayOfMonth, dayOfYear, hour, minute, second] = match
    .slice(1, 8)
    .map((part) => Number(part ?? 0));
  const zone = match[8];
  const isOrdinal = match[4] !== undefined;
  if (!isOrdinal && (month < 1 || month > 12)) throw refuse(`there is no month ${month}`);
  const first = startOfDay(year, month || 1, 1);
  const days = ((isOrdinal ? startOfDay(year + 1, 1, 1) : startOfDay(year, month + 1, 1)) - first) / DAY;
  const written = isOrdinal ? dayOfYear : dayOfMonth;
  if (written < 1 || written > days)
    throw refuse(`the days of that ${isOrdinal ? 'year' : 'month'} run from 1 to ${days}`);
  if (hour > 23 || minute > 59) throw refuse('the time of day runs from 00:00 to 23:59');
  if (zone && scale !== 'UTC') throw refuse(`\`${zone}\` is a zone of UTC, but the scale is ${scale}`);
  const [zoneHours, zoneMinutes] = zone && zone !== 'Z' ? zone.slice(1).split(':').map(Number) : [0, 0];
  if (zoneHours > 23 || zoneMinutes > 59) throw refuse(`there is no time zone ${zone}`);

  const sinceMidnight =
    60 * (60 * hour + minute - (zone?.[0] === '-' ? -1 : 1) * (60 * zoneHours + zoneMinutes));
  const carried = Math.floor(sinceMidnight / DAY);
  const day = first + (written - 1 + carried) * DAY;
  const startOfMinute = sinceMidnight - carried * DAY;
  const lengthOfMinute = startOfMinute === DAY - 60 ? lengthOfDay(day, scale) - startOfMinute : 60;
  if (second >= lengthOfMinute) throw refuse(`that minute of ${scale} has no second ${Math.floor(second)}`);
  return dateOfReading({ day, seconds: startOfMinute + second }, scale);
}

/** The dates that ISO 8601 can write with four digits for the year. */
export function isWritable(date: number): boolean {
  return date >= startOfDay(1, 1, 1) && date < startOfDay(9999, 12, 31);
}

/** As `2026-11-01T00:00:00.000`, rounded to `decimals` places. A leap second is second 60. The date must be writable. */
export function formatDate(date: number, scale: TimeScale = 'UTC', decimals = 3): string {
  const reading = readingOfDate(date, scale);
  const perSecond = 10 ** decimals;
  const rounded = Math.round(reading.seconds * perSecond);
  const isNextDay =
    (lengthOfDay(reading.day, scale) - reading.seconds) * perSecond <= 0.5 ||
    rounded >= lengthOfDay(reading.day, scale) * perSecond;
  const [day, ticks] = isNextDay ? [reading.day + DAY, 0] : [reading.day, rounded];
  const minutes = Math.min(Math.floor(ticks / (60 * perSecond)), 24 * 60 - 1);
  const seconds = ((ticks - minutes * 60 * perSecond) / perSecond).toFixed(decimals);
  const [hour, minute] = [Math.floor(minutes / 60), minutes % 60].map((part) =>
    String(part).padStart(2, '0'),
  );
  return `${dayOf(day)}T${hour}:${minute}:${seconds.padStart(decimals > 0 ? decimals + 3 : 2, '0')}`;
}

/** For people to read: UTC to the second, with no time of day at midnight. What is not writable stays a number. */
export function describeDate(date: number): string {
  if (!isWritable(date)) return `${date} s past J2000`;
  return formatDate(date, 'UTC', 0).replace('T00:00:00', '').replace('T', ' ');
}

/** The last is a little late, to allow for the offsets of the scales. */
const EPHEMERIS = { first: startOfDay(1950, 1, 1), last: startOfDay(2101, 1, 1) + 100 };

/** What is wrong with asking for a body at a date, if anything. */
export function outsideEphemeris(date: number): string | undefined {
  if (date >= EPHEMERIS.first && date <= EPHEMERIS.last) return undefined;
  return `The ephemeris covers the years 1950 to 2100, but this asks for ${describeDate(date)}; keep the date within them`;
}
