/** Dates are seconds past J2000 (2000-01-01T12:00:00) in TDB. This file relates that count to the other scales' clocks. */

export const TIME_SCALES = ['UTC', 'TT', 'TDB'] as const;
export type TimeScale = (typeof TIME_SCALES)[number];

export const DAY = 86400;
const TT_MINUS_TAI = 32.184;
const J2000_MS = Date.UTC(2000, 0, 1, 12);

/** The count of a clock with no leap seconds, at the start of a calendar day. Months count from 1. */
export function startOfDay(year: number, month: number, day: number): number {
  // Date.UTC would take the years up to 99 as 19xx.
  return (new Date(0).setUTCFullYear(year, month - 1, day) - J2000_MS) / 1000;
}

/** The calendar day in which such a count lies, as `2026-11-01`. */
export function dayOf(count: number): string {
  return new Date(J2000_MS + Math.floor(count) * 1000).toISOString().split('T')[0];
}

/** Until 1972 UTC drifted: from this year and month, TAI - UTC was an offset plus a rate per day since a modified Julian date. */
const DRIFTS: readonly [year: number, month: number, offset: number, since: number, rate: number][] = [
  [1960, 1, 1.417818, 37300, 0.001296],
  [1961, 1, 1.422818, 37300, 0.001296],
  [1961, 8, 1.372818, 37300, 0.001296],
  [1962, 1, 1.845858, 37665, 0.0011232],
  [1963, 11, 1.945858, 37665, 0.0011232],
  [1964, 1, 3.24013, 38761, 0.001296],
  [1964, 4, 3.34013, 38761, 0.001296],
  [1964, 9, 3.44013, 38761, 0.001296],
  [1965, 1, 3.54013, 38761, 0.001296],
  [1965, 3, 3.64013, 38761, 0.001296],
  [1965, 7, 3.74013, 38761, 0.001296],
  [1965, 9, 3.84013, 38761, 0.001296],
  [1966, 1, 4.31317, 39126, 0.002592],
  [1968, 2, 4.21317, 39126, 0.002592],
];
const MJD_OF_J2000 = 51544.5;

/** The years (IERS Bulletin C) on whose 1 January or 1 July TAI - UTC became a second more. It was 10 s at the start of 1972. */
const LEAPS = {
  january: [1973, 1974, 1975, 1976, 1977, 1978, 1979, 1980, 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017],
  july: [1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015],
};
const LEAP_DAYS = [
  ...LEAPS.january.map((year) => startOfDay(year, 1, 1)),
  ...LEAPS.july.map((year) => startOfDay(year, 7, 1)),
];
const START_OF_LEAPS = startOfDay(1972, 1, 1);

/** TAI - UTC, some seconds into the UTC day that starts at `day`. There was no UTC before 1960, and it is taken as TAI. */
function taiMinusUtc(day: number, seconds: number): number {
  if (day >= START_OF_LEAPS) return 10 + LEAP_DAYS.filter((leap) => leap <= day).length;
  const drift = DRIFTS.findLast(([year, month]) => startOfDay(year, month, 1) <= day);
  return drift ? drift[2] + ((day + seconds) / DAY + MJD_OF_J2000 - drift[3]) * drift[4] : 0;
}

/** The leading terms of Fairhead and Bretagnon's series, good to 10 µs: seconds, radians per century, radians. */
const TDB_TERMS = [
  [0.001657, 628.3076, 6.2401],
  [0.000022, 575.3385, 4.297],
  [0.000014, 1256.6152, 6.1969],
  [0.000005, 606.9777, 4.0212],
  [0.000005, 52.9691, 0.4444],
  [0.000002, 21.3299, 5.5431],
];

function tdbMinusTt(time: number): number {
  const centuries = time / (36525 * DAY);
  const secular = 0.00001 * centuries * Math.sin(628.3076 * centuries + 4.249);
  return TDB_TERMS.reduce(
    (sum, [size, rate, phase]) => sum + size * Math.sin(rate * centuries + phase),
    secular,
  );
}

/** What a clock shows: the start of its day, as `startOfDay` counts it, and the seconds since. */
export interface ClockReading {
  day: number;
  seconds: number;
}

/** The seconds on the clock in the day that starts at `day`: one more if it ends with a leap second. */
export function lengthOfDay(day: number, scale: TimeScale): number {
  return scale === 'UTC' ? DAY + taiMinusUtc(day + DAY, 0) - taiMinusUtc(day, DAY) : DAY;
}

export function dateOfReading({ day, seconds }: ClockReading, scale: TimeScale): number {
  if (scale === 'TDB') return day + seconds;
  const tt = day + seconds + (scale === 'UTC' ? taiMinusUtc(day, seconds) + TT_MINUS_TAI : 0);
  return tt + tdbMinusTt(tt);
}

export function readingOfDate(date: number, scale: TimeScale): ClockReading {
  const count = scale === 'TDB' ? date : date - tdbMinusTt(date);
  let day = Math.floor(count / DAY + 0.5) * DAY - DAY / 2;
  if (scale !== 'UTC') return { day, seconds: count - day };
  const tai = count - TT_MINUS_TAI;
  if (tai < day + taiMinusUtc(day, 0)) day -= DAY;
  return { day, seconds: tai - day - taiMinusUtc(day, tai - day - taiMinusUtc(day, 0)) };
}
