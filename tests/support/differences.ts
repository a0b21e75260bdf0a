import { expect } from 'vitest';

/** The derivative at 0 of each of `f`'s values, by a central difference of order four. */
export function slopes(f: (offset: number) => ArrayLike<number>, step = 1e-3): number[] {
  const [a, b, c, d] = [-2, -1, 1, 2].map((k) => Array.from(f(k * step)));
  return a.map((_, i) => (a[i] - 8 * b[i] + 8 * c[i] - d[i]) / (12 * step));
}

/** The tolerance is relative to the largest expected magnitude, or to 1 if that is more. NaN is near nothing. */
export function expectNear(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number): void {
  const [got, wanted] = [Array.from(actual), Array.from(expected)];
  const error = Math.max(0, ...wanted.map((value, i) => Math.abs(got[i] - value)));
  expect(got).toHaveLength(wanted.length);
  expect(error / Math.max(1, ...wanted.map(Math.abs)), `${got} should be ${wanted}`).toBeLessThanOrEqual(
    tolerance,
  );
}

/** Column `column` of a symmetric matrix, of which the square `lower` holds the lower triangle. */
export function symmetricColumn(lower: ArrayLike<number>, column: number): number[] {
  const size = Math.sqrt(lower.length);
  return Array.from(
    { length: size },
    (_, row) => lower[Math.max(row, column) * size + Math.min(row, column)],
  );
}
