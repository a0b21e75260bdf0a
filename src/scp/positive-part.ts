import { maxAbs } from '../discretize/dense';

const MAX_SWEEPS = 20;
/** Entries off the diagonal that are this far below the largest entry are left unrotated. */
const TOLERANCE = 1e-6;

/**
 * The nearest positive semidefinite matrix to a symmetric one of side `n`, by Jacobi's rotations. Both are
 * squares of which only the lower triangle counts. The result is built from squares, so rounding cannot spoil it.
 */
export function positivePart(lower: Float64Array, n: number): Float64Array {
  const a = lower.slice();
  // Each row is an eigenvector.
  const vectors = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    vectors[i * n + i] = 1;
    for (let j = 0; j < i; j++) a[j * n + i] = a[i * n + j];
  }
  const negligible = TOLERANCE * maxAbs(a);
  for (let sweep = 0, rotated = true; rotated && sweep < MAX_SWEEPS; sweep++) {
    rotated = false;
    for (let p = 1; p < n; p++) {
      for (let q = 0; q < p; q++) {
        const off = a[p * n + q];
        if (!(Math.abs(off) > negligible)) continue;
        rotated = true;
        const [app, aqq] = [a[p * n + p], a[q * n + q]];
        const cot = (aqq - app) / (2 * off);
        const tan = (cot < 0 ? -1 : 1) / (Math.abs(cot) + Math.sqrt(1 + cot * cot));
        const cos = 1 / Math.sqrt(1 + tan * tan);
        rotateRows(a, n, p, q, cos, tan * cos);
        rotateRows(vectors, n, p, q, cos, tan * cos);
        for (let k = 0; k < n; k++) {
          a[k * n + p] = a[p * n + k];
          a[k * n + q] = a[q * n + k];
        }
        a[p * n + p] = app - tan * off;
        a[q * n + q] = aqq + tan * off;
        a[p * n + q] = a[q * n + p] = 0;
      }
    }
  }
  const result = new Float64Array(n * n);
  for (let k = 0; k < n; k++) {
    const value = a[k * n + k];
    if (value <= 0) continue;
    for (let i = 0; i < n; i++) {
      const factor = value * vectors[k * n + i];
      for (let j = 0; j <= i; j++) result[i * n + j] += factor * vectors[k * n + j];
    }
  }
  return result;
}

function rotateRows(m: Float64Array, n: number, p: number, q: number, cos: number, sin: number): void {
  for (let k = 0; k < n; k++) {
    const x = m[p * n + k];
    const y = m[q * n + k];
    m[p * n + k] = cos * x - sin * y;
    m[q * n + k] = sin * x + cos * y;
  }
}
