import fc from 'fast-check';
import { expect, test } from 'vitest';
import { positivePart } from './positive-part';

test('drops the negative eigenvalues of a matrix built from known ones', () => {
  const numbers = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(numbers, numbers, (eigenvalues, normal) => {
      const n = normal.length;
      const length = normal.reduce((sum, x) => sum + x * x, 0) || 1;
      const mirror = (i: number, k: number) => Number(i === k) - (2 * normal[i] * normal[k]) / length;
      const build = (values: number[]) =>
        Float64Array.from({ length: n * n }, (_, at) => {
          const [i, j] = [Math.floor(at / n), at % n];
          return j > i ? 0 : values.reduce((sum, value, k) => sum + value * mirror(i, k) * mirror(j, k), 0);
        });
      const expected = build(eigenvalues.map((value) => Math.max(value, 0)));
      positivePart(build(eigenvalues), n).forEach((value, at) => expect(value).toBeCloseTo(expected[at], 3));
    }),
    { seed: 2, numRuns: 50 },
  );
});
