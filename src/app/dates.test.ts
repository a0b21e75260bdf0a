import fc from 'fast-check';
import { expect, test } from 'vitest';
import { outlineOf } from '../../workers/outline';
import { BASE, modelOf } from '../language/tests/support';
import { parseDate } from '../model/dates';
import { levelsOf } from './batch/contour-figure';
import { dateTicks } from './charts/date-ticks';
import { snapDate } from './dates';
import { writeParameters } from './state/parameters';

test.each([
  ['2026-11-01', '2027-09-07', ['Jan 2027', 'Apr 2027', 'Jul 2027']],
  ['1977-08-20', '1989-08-25', ['1980', '1985']],
  ['2027-02-27', '2027-03-03', ['27 Feb', '28 Feb', '1 Mar', '2 Mar', '3 Mar']],
  ['2016-12-31T23:50', '2017-01-01T00:12', ['23:50', '23:55', '1 Jan', '00:05', '00:10']],
])('the ticks from %s to %s are round dates', (from, to, texts) => {
  expect(dateTicks(parseDate(from), parseDate(to), 5).map(({ text }) => text)).toEqual(texts);
});

test('any span of dates gets a few rising ticks inside it', () => {
  const spans = fc.property(
    fc.integer({ min: -2e9, max: 2e9 }),
    fc.integer({ min: 10, max: 320 }),
    (from, power) => {
      const to = from + 2 ** (power / 10);
      const dates = dateTicks(from, to, 5).map(({ date }) => date);
      expect(dates.length).toBeGreaterThan(0);
      expect(dates.length).toBeLessThan(7);
      expect([from - 0.002, ...dates, to + 0.002].every((date, i, all) => !(date <= all[i - 1]))).toBe(true);
    },
  );
  fc.assert(spans, { seed: 1, numRuns: 300 });
});

test('a slider stops at whole days, and writes a date into the text', () => {
  const [lower, upper, near] = ['2026-01-01', '2027-01-01', '2026-06-05T07:00'].map(
    (text) => parseDate(text) / 86400,
  );
  const outline = outlineOf(modelOf(`param leave = date("2026-11-01") + 3 day unit day\n${BASE}`));
  const { source } = writeParameters(outline, { leave: snapDate(near, lower, upper) });
  expect(source).toBe(`param leave = date("2026-06-05") unit day\n${BASE}`);
});

test('contours span even values, and leave a ridge beyond their last level', () => {
  const even = Array.from({ length: 101 }, (_, i) => 5 + i / 10);
  expect(levelsOf(even)).toEqual({ start: 5, end: 15, size: 1 });
  expect(levelsOf([...even, 80, NaN])).toMatchObject({ start: 5, end: 15 });
  expect(levelsOf([2, 2]).size).toBeGreaterThan(0);
});
