import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cases, type CasePlan } from './cases';

const NOMINAL = {
  a: 1,
  b: 2,
  w: [3, 4],
  M: [
    [5, 6],
    [7, 8],
  ],
};
const cases = (vary: CasePlan['vary'], samples = 1, seed = 0) => new Cases({ vary, samples, seed }, NOMINAL);
const all = (of: Cases) => Array.from({ length: of.count }, (_, i) => of.params(i));
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

test('a grid meets each combination once', () => {
  const axis = fc.uniqueArray(fc.integer(), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(axis, axis, axis, (as, bs, ws) => {
      const grid = cases({ a: { values: as }, b: { values: bs }, 'w[1]': { values: ws } });
      expect(all(grid)).toEqual(as.flatMap((a) => bs.flatMap((b) => ws.map((w) => ({ a, b, w: [3, w] })))));
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('a part of an array leaves the rest', () => {
  const [{ M }] = all(cases({ 'M[1]': { values: [0] }, 'M[0,1]': { values: [9] } }));
  expect(JSON.stringify(M)).toBe('[[5,9],[0,0]]');
});

test('draws follow their distributions, independently', () => {
  const n = 20_000;
  const drawn = all(cases({ a: { uniform: [2, 6] }, w: { normal: [[1, -1], 3] } }, n, 5));
  const a = drawn.map((params) => ((params.a as number) - 2) / 4);
  const [x, y] = [1, -1].map((centre, i) => drawn.map((params) => ((params.w as number[])[i] - centre) / 3));

  // Kolmogorov's test at the 0.1% level.
  const gaps = a.toSorted((p, q) => p - q).map((value, i) => Math.abs(value - (i + 0.5) / n));
  expect(Math.max(...gaps)).toBeLessThan(1.95 / Math.sqrt(n));
  // Within four standard errors.
  const expectMean = (values: number[], expected: number, deviation: number) =>
    expect(Math.abs(mean(values) - expected)).toBeLessThan((4 * deviation) / Math.sqrt(n));
  const times = (p: number[], q: number[]) => q.map((value, i) => p[i] * value);
  expectMean(x, 0, 1);
  expectMean(times(y, y), 1, Math.SQRT2);
  expectMean(times(times(x, x), times(x, x)), 3, Math.sqrt(96));
  expectMean(times(x, y), 0, 1);
  expectMean(times(x, a), 0, Math.sqrt(1 / 3));
  expectMean(times(x, x.slice(1)), 0, 1);
});

test("a parameter's draws depend on the seed, and not on what else varies", () => {
  const a = { normal: [0, 1] } as CasePlan['vary'][string];
  const draws = (of: Cases) => all(of).map((params) => params.a);
  const alone = draws(cases({ a }, 3));
  expect(draws(cases({ b: { values: [1, 2] }, w: a, a }, 3))).toEqual([...alone, ...alone]);
  expect(draws(cases({ a }, 5)).slice(0, 3)).toEqual(alone);
  expect(new Set([...alone, ...draws(cases({ a }, 3, 1))]).size).toBe(6);
});

test.each<[Parameters<typeof cases>, RegExp]>([
  [[{}], /needs a parameter/],
  [[{ constructor: { values: [1] } }], /no parameter "constructor"/],
  [[{ 'w[2]': { values: [1] } }], /no w\[2\]: w is an array of shape \[2\]/],
  [[{ 'a[0]': { values: [1] } }], /a is one number/],
  [[{ w: { values: [[1, 2, 3]] } }], /given an array of shape \[3\]/],
  [[{ w: { values: [1] }, 'w[1]': { values: [1] } }], /the same number/],
  [[{ a: { values: [] } }], /no values/],
  [[{ a: { values: [Infinity] } }], /finite/],
  [[{ a: { uniform: [2, 1] } }], /above its upper end/],
  [[{ a: { normal: [2, -1] } }], /negative/],
  [[{ a: { values: [1] } }, 2], /nothing is drawn/],
  [[{ a: { normal: [0, 1] } }, 2e9], /the limit is/],
  [[{ a: { normal: [0, 1] } }, 1, 2 ** 32], /seed/],
])('refuses %j', (args, message) => {
  expect(() => cases(...args)).toThrow(message);
});
