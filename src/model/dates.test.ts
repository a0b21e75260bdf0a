import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeDate, formatDate, parseDate } from './dates';
import { TIME_SCALES } from './time-scales';

/** UTC, and seconds past J2000 in TDB by ERFA's utctai, taitt and dtdb. */
const ERFA: [string, number][] = [
  ['1950-01-01T00:00:00', -1577879967.816071],
  ['1961-09-15T06:00:00', -1208498366.111374],
  ['1969-07-20T20:17:40', -960910900.241876],
  ['1972-01-01T00:00:00', -883655957.816082],
  ['1998-12-31T23:59:59', -31579137.816114],
  ['2016-12-31T23:59:60.5', 536500868.683951],
  ['2017-01-01T00:00:00', 536500869.183951],
  ['2026-11-01T00:00:00', 846763269.182532],
  ['2100-12-31T12:00:00', 3187209669.183887],
];

test.each(ERFA)('%s agrees with ERFA, both ways', (text, seconds) => {
  expect(Math.abs(parseDate(text) - seconds)).toBeLessThan(2e-5);
  expect(formatDate(seconds, 'UTC', text.includes('.') ? 1 : 0)).toBe(text);
});

test('the scales and the spellings', () => {
  expect(parseDate('2026-11-01', 'TDB')).toBe(846763200);
  expect(parseDate('2026-11-01T00:01:09.184', 'TT')).toBeCloseTo(parseDate('2026-11-01'), 6);
  for (const text of ['2026-305', '2026-11-01 00:00', '2026-11-01T00:00:00Z', '2026-10-31T18:30-05:30'])
    expect(parseDate(text)).toBe(parseDate('2026-11-01'));
  expect(parseDate('2017-01-01T00:59:60+01:00')).toBe(parseDate('2016-12-31T23:59:60'));
});

test('rounding carries into the next day', () => {
  expect(formatDate(parseDate('2026-12-31T23:59:59.9996'))).toBe('2027-01-01T00:00:00.000');
  expect(formatDate(parseDate('2016-12-31T23:59:59.9996'))).toBe('2016-12-31T23:59:60.000');
  expect([0, 3661].map((later) => describeDate(parseDate('2026-11-01') + later))).toEqual([
    '2026-11-01',
    '2026-11-01 01:01:01',
  ]);
});

test.each([
  ['11/01/2026', 'write the year first'],
  ['2026-13-01', 'no month 13'],
  ['2026-02-29', 'from 1 to 28'],
  ['2026-366', 'from 1 to 365'],
  ['2026-11-01T24:00', 'the time of day'],
  ['2026-12-31T23:59:60', 'no second 60'],
])('%s is refused', (text, why) => expect(() => parseDate(text)).toThrow(why));

test('what is written reads back', () => {
  const dates = fc.integer({ min: -2e12, max: 4e12 }).map((milliseconds) => milliseconds / 1000);
  const readsBack = fc.property(dates, fc.constantFrom(...TIME_SCALES), (date, scale) => {
    expect(Math.abs(parseDate(formatDate(date, scale, 6), scale) - date)).toBeLessThan(3e-6);
  });
  fc.assert(readsBack, { seed: 1, numRuns: 300 });
});
