import * as ref from './reference';
import type { Matrix } from './reference';
import { complexTrial, type Trial } from './trial';

/** Real and imaginary parts. */
type Z = number[];
type Operator = Z[][];

const mul = ([a, b]: Z, [c, d]: Z): Z => [a * c - b * d, a * d + b * c];
const conj = ([a, b]: Z): Z => [a, -b];
const size = (z: Z): number => Math.hypot(...z);
const div = (a: Z, b: Z): Z => ref.times(size(b) ** -2, mul(a, conj(b)));
const sum = (terms: Z[]): Z => terms.reduce(ref.plus);
const polar = (radius: number, angle: number): Z => [radius * Math.cos(angle), radius * Math.sin(angle)];
const exp = ([a, b]: Z): Z => polar(Math.exp(a), b);
const log = (z: Z): Z => [Math.log(size(z)), Math.atan2(z[1], z[0])];
const braket = (a: Z[], b: Z[]): Z => sum(a.map((z, i) => mul(conj(z), b[i])));
const apply = (a: Operator, v: Z[]): Z[] => a.map((row) => braket(row.map(conj), v));
const dagger = (a: Operator): Operator => ref.grid(a[0].length, a.length, (i, j) => conj(a[j][i]));
const trace = (a: Operator): Z => sum(a.map((row, i) => row[i]));

/** Each entry becomes a real 2×2 block, so that real arithmetic serves. */
const embed = (a: Operator): Matrix =>
  a.flatMap((row) => [row.flatMap(conj), row.flatMap(([x, y]) => [y, x])]);
const extract = (m: Matrix): Operator =>
  ref.grid(m.length / 2, m[0].length / 2, (i, j) => [m[2 * i][2 * j], m[2 * i + 1][2 * j]]);
const product = (...factors: Operator[]): Operator => extract(factors.map(embed).reduce(ref.product));
const blend = (...terms: [Z, Operator][]): Operator =>
  terms[0][1].map((row, i) => row.map((_, j) => sum(terms.map(([k, a]) => mul(k, a[i][j])))));
const hermitian = (a: Operator): Operator => blend([[1, 0], a], [[1, 0], dagger(a)]);

function determinant([top, ...rest]: Operator): Z {
  if (!top) return [1, 0];
  return sum(
    top.map((z, j) => mul(ref.times((-1) ** j, z), determinant(rest.map((row) => row.toSpliced(j, 1))))),
  );
}

const shifted = (a: Operator, k: number): Operator =>
  a.map((row, i) => row.with(i, ref.plus(row[i], [k, 0])));
const cramer = (a: Operator, b: Z[]): Z[] =>
  b.map((_, j) => div(determinant(a.map((row, i) => row.with(j, b[i]))), determinant(a)));

/** The text and the value of a density matrix of full rank, made from any matrix. */
const densityText = (a: string, n: number): string =>
  `(${a} + 2 * eye(${n})) @ dagger(${a} + 2 * eye(${n})) / sumsq(${a} + 2 * eye(${n}))`;
function density(a: Operator): Operator {
  const square = product(shifted(a, 2), dagger(shifted(a, 2)));
  return blend([[1 / trace(square)[0], 0], square]);
}

/** The root of the product is found by Newton and Schulz's iteration. */
function uhlmann(a: Operator, b: Operator): number {
  let root = embed(product(a, b));
  const one = ref.identity(root.length);
  let inverse = one;
  for (let k = 0; k < 40; k++) {
    const step = ref.combined(one, 0.5, ref.combined(one, -1, ref.product(inverse, root)));
    [root, inverse] = [ref.product(root, step), ref.product(step, inverse)];
  }
  return trace(extract(root))[0] ** 2;
}

function lindblad(h: Operator, l: Operator, rho: Operator): Operator {
  const loss = product(dagger(l), l);
  // prettier-ignore
  return blend([[0, -1], product(h, rho)], [[0, 1], product(rho, h)], [[1, 0], product(l, rho, dagger(l))], [[-0.5, 0], product(loss, rho)], [[-0.5, 0], product(rho, loss)]);
}

// prettier-ignore
export const COMPLEX_TRIALS: Trial[] = [
  complexTrial('-a * b / (a - 3i) + 2', [[], []], (a: Z, b: Z) => ref.plus([2, 0], div(mul(a, b), ref.plus([0, 3], ref.times(-1, a))))),
  complexTrial('(a + 2)^-3', [[]], (a: Z) => exp(ref.times(-3, log(ref.plus(a, [2, 0]))))),
  complexTrial('(a + 2)^b', [[], []], (a: Z, b: Z) => exp(mul(b, log(ref.plus(a, [2, 0]))))),
  complexTrial('real(a)', [[]], (a: Z) => a[0]),
  complexTrial('imag(a)', [[]], (a: Z) => a[1]),
  complexTrial('conj(a)', [[]], conj),
  complexTrial('abs(a)', [[]], size),
  complexTrial('exp(a)', [[]], exp),
  complexTrial('log(a)', [[]], log),
  complexTrial('sqrt(a)', [[]], (a: Z) => polar(Math.sqrt(size(a)), log(a)[1] / 2)),
  complexTrial('square(a)', [[]], (a: Z) => mul(a, a)),
  complexTrial('sum(a)', [[3]], sum),
  complexTrial('sumsq(a)', [[2]], (a: Z[]) => braket(a, a)[0]),
  complexTrial('norm(a)', [[2]], (a: Z[]) => size(a.flat())),
  complexTrial('norm(a, 1)', [[2]], (a: Z[]) => ref.total(a.map(size))),
  complexTrial('dot(a, b)', [[2], [2]], (a: Z[], b: Z[]) => braket(a.map(conj), b)),
  complexTrial('a @ b', [[2, 3], [3, 2]], product),
  complexTrial('outer(a, b)', [[2], [3]], (a: Z[], b: Z[]) => a.map((x) => b.map((y) => mul(x, y)))),
  complexTrial('kron(a, b)', [[2], [3]], (a: Z[], b: Z[]) => a.flatMap((x) => b.map((y) => mul(x, y)))),
  complexTrial('kron(a, b)', [[2, 2], [1, 3]], (a: Operator, b: Operator) => a.flatMap((top) => b.map((row) => top.flatMap((x) => row.map((y) => mul(x, y)))))),
  complexTrial('dagger(a)', [[2, 3]], dagger),
  complexTrial('trace(a)', [[2, 2]], trace),
  complexTrial('det(a)', [[3, 3]], determinant),
  complexTrial('solve(a + 3 * eye(2), b)', [[2, 2], [2]], (a: Operator, b: Z[]) => cramer(shifted(a, 3), b)),
  complexTrial('expm(a)', [[2, 2]], (a: Operator) => extract(ref.exponential(embed(a)))),
  complexTrial('expm(-100i * real(a) * pauli_z)[0, 0]', [[]], (a: Z) => polar(1, -100 * a[0])),
  complexTrial('expm(-1000i * pauli_x)[0, 1] * a', [[]], (a: Z) => mul([0, -Math.sin(1000)], a)),
  complexTrial('fourier(0.25, a)', [[3]], (a: Z[]) => ref.plus(a[0], a[2])),
  complexTrial('final(a)', [[]], (a: Z) => a),

  complexTrial('fidelity(a, b)', [[3], [3]], (a: Z[], b: Z[]) => size(braket(a, b)) ** 2),
  complexTrial('fidelity(a, b + dagger(b))', [[2], [2, 2]], (a: Z[], b: Operator) => braket(a, apply(hermitian(b), a))[0]),
  complexTrial('fidelity(a + dagger(a), diag([0, 1, 0]))', [[3, 3]], (a: Operator) => 2 * a[1][1][0]),
  complexTrial(`fidelity(${densityText('a', 2)}, ${densityText('b', 2)})`, [[2, 2], [2, 2]], (a: Operator, b: Operator) => uhlmann(density(a), density(b))),
  complexTrial(`fidelity(${densityText('a', 3)}, diag([0.5, 0.3, 0.2]))`, [[3, 3]], (a: Operator) => uhlmann(density(a), ref.grid(3, 3, (i, j) => [i === j ? [0.5, 0.3, 0.2][i] : 0, 0]))),
  complexTrial('gate_fidelity(a, b)', [[2, 2], [2, 2]], (a: Operator, b: Operator) => (size(trace(product(dagger(b), a))) / 2) ** 2),
  complexTrial('expect(a, b)', [[2, 2], [2]], (a: Operator, b: Z[]) => braket(b, apply(a, b))),
  complexTrial('expect(a, b)', [[2, 2], [2, 2]], (a: Operator, b: Operator) => trace(product(a, b))),
  complexTrial('expect(pauli_y, a)', [[2]], ([up, down]: Z[]) => 2 * mul(conj(up), down)[1]),
  complexTrial('partial_trace(kron(a, b), [2, 3], 0)', [[2, 2], [3, 3]], (a: Operator, b: Operator) => blend([trace(b), a])),
  complexTrial('partial_trace(kron(a, b, a), [2, 3, 2], [1])', [[2], [3]], (a: Z[], b: Z[]) => blend([[size(a.flat()) ** 4, 0], b.map((x) => b.map((y) => mul(x, conj(y))))])),
  complexTrial('lindblad(a + dagger(a), [b], c)', [[2, 2], [2, 2], [2, 2]], (a: Operator, l: Operator, rho: Operator) => lindblad(hermitian(a), l, rho)),
];
