/** Plain arithmetic on numbers, sharing nothing with the built-ins that it checks. */
export type Vector = number[];
export type Matrix = number[][];

export const total = (v: Vector): number => v.reduce((sum, x) => sum + x, 0);
export const inner = (a: Vector, b: Vector): number => total(a.map((x, i) => x * b[i]));
export const times = (k: number, v: Vector): Vector => v.map((x) => k * x);
export const plus = (a: Vector, b: Vector): Vector => a.map((x, i) => x + b[i]);
export const unit = (v: Vector): Vector => times(1 / Math.hypot(...v), v);
export const transposed = (a: Matrix): Matrix => a[0].map((_, j) => a.map((row) => row[j]));
export const applied = (a: Matrix, v: Vector): Vector => a.map((row) => inner(row, v));
export const product = (a: Matrix, b: Matrix): Matrix => a.map((row) => applied(transposed(b), row));

export function grid<T>(rows: number, columns: number, entry: (i: number, j: number) => T): T[][] {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
}

export const identity = (n: number): Matrix => grid(n, n, (i, j) => Number(i === j));

export function determinant([top, ...rest]: Matrix): number {
  if (!top) return 1;
  return total(top.map((x, j) => (-1) ** j * x * determinant(rest.map((row) => row.toSpliced(j, 1)))));
}

/** Cramer's rule. */
export function solved(a: Matrix, b: Vector): Vector {
  return b.map((_, j) => determinant(a.map((row, i) => row.with(j, b[i]))) / determinant(a));
}

export function crossed([a, b, c]: Vector, [x, y, z]: Vector): Vector {
  return [b * z - c * y, c * x - a * z, a * y - b * x];
}

export function hamilton([a, b, c, d]: Vector, q: Vector): Vector {
  // prettier-ignore
  return applied([[a, -b, -c, -d], [b, a, -d, c], [c, d, a, -b], [d, -c, b, a]], q);
}

export const conjugate = ([w, ...v]: Vector): Vector => [w, ...times(-1, v)];

export function rotated(q: Vector, v: Vector): Vector {
  return hamilton(hamilton(unit(q), [0, ...v]), conjugate(unit(q))).slice(1);
}

/** The matrix of a linear map on vectors of `n`. */
export const matrixOf = (n: number, map: (v: Vector) => Vector): Matrix => transposed(identity(n).map(map));

export function polyline(x: number, xs: Vector, ys: Vector): number {
  const next = xs.findIndex((knot) => knot > x);
  if (next <= 0) return ys.at(next)!;
  const share = (x - xs[next - 1]) / (xs[next] - xs[next - 1]);
  return (1 - share) * ys[next - 1] + share * ys[next];
}

export const combined = (a: Matrix, k: number, b: Matrix): Matrix =>
  a.map((row, i) => plus(row, times(k, b[i])));

/** By its power series. */
export function exponential(a: Matrix): Matrix {
  let term = identity(a.length);
  let sum = term;
  for (let k = 1; k < 40; k++) {
    term = product(term, a).map((row) => times(1 / k, row));
    sum = combined(sum, 1, term);
  }
  return sum;
}

/** The cubics that have the given values and slopes at the knots. */
export function hermite(x: number, xs: Vector, ys: Vector, slopes: Vector): number {
  const j = xs.findIndex((knot) => knot > x);
  if (j <= 0) return ys.at(j)!;
  const h = xs[j] - xs[j - 1];
  const s = (x - xs[j - 1]) / h;
  const weights = [(1 + 2 * s) * (1 - s) ** 2, s * (1 - s) ** 2, s * s * (3 - 2 * s), s * s * (s - 1)];
  return inner(weights, [ys[j - 1], h * slopes[j - 1], ys[j], h * slopes[j]]);
}

/** The polynomial through the points, held level outside them. */
export function lagrange(x: number, xs: Vector, ys: Vector): number {
  const held = Math.min(Math.max(x, xs[0]), xs.at(-1)!);
  return inner(
    ys,
    xs.map((own) => xs.reduce((p, other) => (other === own ? p : (p * (held - other)) / (own - other)), 1)),
  );
}
