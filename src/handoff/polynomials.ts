import type { Motion } from './track';

/** Coefficients, from the constant term up. */
export type Polynomial = number[];

export function valueOf(polynomial: readonly number[], x: number): number {
  return polynomial.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}

/**
 * For each component: the polynomial in s, from 0 to 1 across a time of `length`, that has the value and the velocity
 * of both ends and, if it is of degree 5, their acceleration.
 */
export function hermite(from: Motion, to: Motion, length: number, degree: 3 | 5): Polynomial[] {
  return from[0].map((_, i) => {
    const [[p, v, a], [q, w, b]] = [from, to].map((end) => end.map((values, n) => values[i] * length ** n));
    const rise = q - p;
    if (degree === 3) return [p, v, 3 * rise - 2 * v - w, -2 * rise + v + w];
    return [
      ...[p, v, a / 2],
      10 * rise - 6 * v - 4 * w - 1.5 * a + 0.5 * b,
      -15 * rise + 8 * v + 7 * w + 1.5 * a - b,
      6 * rise - 3 * v - 3 * w - 0.5 * a + 0.5 * b,
    ];
  });
}

/** The value at `x` of the polynomial through the rows, each of which is at one of `places`. */
export function lagrange(places: readonly number[], rows: readonly number[][], x: number): number[] {
  const weights = places.map((own, j) =>
    places.reduce((weight, other, k) => (k === j ? weight : (weight * (x - other)) / (own - other)), 1),
  );
  return rows[0].map((_, i) => weights.reduce((sum, weight, j) => sum + weight * rows[j][i], 0));
}
