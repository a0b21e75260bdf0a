import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isDefinite, positiveParts } from './quadratic';

/** A block with the given eigenvalues, turned by a reflection. */
function blockWith(eigenvalues: number[], normal: number[]) {
  const length = normal.reduce((sum, x) => sum + x * x, 0) || 1;
  const mirror = (i: number, k: number) => Number(i === k) - (2 * normal[i] * normal[k]) / length;
  const columns = [...normal.keys()];
  const values = columns.flatMap((i) =>
    columns
      .slice(0, i + 1)
      .map((j) => eigenvalues.reduce((sum, value, k) => sum + value * mirror(i, k) * mirror(j, k), 0)),
  );
  return { starts: [0, columns.length], columns, values };
}

const digit = fc.integer({ min: -9, max: 9 });
const spectra = fc
  .array(fc.tuple(digit, digit), { minLength: 1, maxLength: 21, size: 'max' })
  .map((pairs) => [0, 1].map((k) => pairs.map((pair) => pair[k])));

test('drops the negative eigenvalues of a matrix built from known ones', () => {
  fc.assert(
    fc.property(spectra, ([eigenvalues, normal]) => {
      const kept = eigenvalues.map((value) => Math.max(value, 0));
      const { values } = blockWith(kept, normal);
      positiveParts(blockWith(eigenvalues, normal)).forEach((value, k) =>
        expect(value).toBeCloseTo(values[k], 6),
      );
    }),
    { seed: 2, numRuns: 200 },
  );
});

test('a matrix is definite once its diagonal outweighs its least eigenvalue', () => {
  fc.assert(
    fc.property(spectra, ([eigenvalues, normal]) => {
      const shifted = (margin: number) => ({
        ...blockWith(eigenvalues, normal),
        diagonal: normal.map(() => margin - Math.min(...eigenvalues)),
      });
      expect([isDefinite(shifted(1e-6)), isDefinite(shifted(-1e-6))]).toEqual([true, false]);
    }),
    { seed: 3, numRuns: 100 },
  );
});
