import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectNear, slopes } from '../../tests/support/differences';
import { modelOf } from '../../tests/support/model';
import { arity, build, OPERATIONS, points, trees, valueOf, type Tree } from '../../tests/support/trees';
import { gradient, hessian, jacobian, type SparseExprs } from './differentiate';
import { evaluate } from './evaluate';
import { Graph } from './graph';

const AXES = [0, 1, 2];
const moved = (point: number[], axis: number, by: number) => point.with(axis, point[axis] + by);

function dense({ rows, columns, entries }: SparseExprs, values, size: number) {
  const matrix = new Array(size).fill(0);
  evaluate(entries, values).forEach((value, k) => (matrix[3 * rows[k] + columns[k]] = value));
  return matrix;
}

/** The gradient and the Hessian's lower triangle, from the tree's values alone. */
function differences(tree: Tree, point: number[], step: number) {
  const first = (at: number[]) =>
    AXES.flatMap((i) => slopes((by) => [valueOf(tree, moved(at, i, by))], step));
  const second = AXES.flatMap((i) => slopes((by) => first(moved(point, i, by)), step).fill(0, i + 1));
  return [...first(point), ...second];
}

/** False if a kink or a pole is so near that differences say nothing. */
function checkDerivatives(tree: Tree, point: number[]) {
  const [expected, rough] = [1e-3, 3e-3].map((step) => differences(tree, point, step));
  if (!expected.every((value, i) => Math.abs(value - rough[i]) < 1e-5)) return false;
  const { graph, symbols, root, at } = build(tree);
  expectNear(evaluate(gradient(graph, root, symbols), at(point)), expected.slice(0, 3), 1e-6);
  expectNear(dense(jacobian(graph, [root], symbols), at(point), 3), expected.slice(0, 3), 1e-6);
  expectNear(dense(hessian(graph, root, symbols), at(point), 9), expected.slice(3), 1e-5);
  return true;
}

test.each(OPERATIONS)('the derivatives of %s agree with finite differences', (op) => {
  const tree = { op, args: AXES.slice(0, arity(op)).map((symbol) => ({ symbol })) };
  const checked = fc
    .sample(points, { seed: 1, numRuns: 40 })
    .filter((point) => checkDerivatives(tree, point));
  expect(checked.length).toBeGreaterThan(5);
});

test('so do those of random expressions', () => {
  const property = fc.property(trees([...OPERATIONS, 'add', 'mul', 'mul']), points, (tree, point) => {
    fc.pre(checkDerivatives(tree, point));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

function derivativesAtZero(text: string) {
  const { graph, states, phases } = modelOf(`time 0 to 1\nstate x, y\nx' = ${text}\ny' = 0`);
  const [{ rate }] = phases[0].dynamics;
  const symbols = states.map(({ symbol }) => symbol);
  const zero = new Map(symbols.map((symbol) => [symbol, 0]));
  return {
    reverse: evaluate(gradient(graph, rate, symbols), zero),
    forward: dense(jacobian(graph, [rate], symbols), zero, 2),
    second: dense(hessian(graph, rate, symbols), zero, 6),
  };
}

test.each([
  'abs(x)',
  'norm([x, y])',
  'norm([x, y], 3)',
  'norm([x, y], inf)',
  'norm([x, y]) * x',
  'norm([x, y])^3',
  'sqrt(x)',
  'x^0.3',
  'sqrt(2 * x^2 + y^2)',
  'atan2(y, x)',
  'asin(1 - x)',
  'max(x, y)',
  'huber(x, 1)',
  'sign(x) * x^2',
])('no derivative of %s is NaN or infinite at its kink', (text) => {
  expect(
    Object.values(derivativesAtZero(text))
      .flat()
      .filter((value) => !Number.isFinite(value)),
  ).toEqual([]);
});

// Their second derivatives are unbounded there, but one that is not finite would spoil a whole Hessian.
test.each(['x^1.5', 'abs(x)^1.5', 'norm([x, y], 1.5)', 'sumsq([x, y])^1.5', 'pos(x)^1.5'])(
  'the derivatives of %s at zero are finite',
  (text) => {
    const { reverse, forward, second } = derivativesAtZero(text);
    expectNear([...reverse, ...forward], [0, 0, 0, 0], 0);
    expect(second.filter((value) => !Number.isFinite(value))).toEqual([]);
  },
);

test('no NaN leaks from the branch that is not taken', () => {
  const g = new Graph();
  const x = g.symbol('x');
  const f = g.select(x, g.mul(x, g.unary('log', x)), g.square(x));
  const derivatives = [
    ...gradient(g, f, [x]),
    ...jacobian(g, [f], [x]).entries,
    ...hessian(g, f, [x]).entries,
  ];
  expect(evaluate(derivatives, new Map([[x, -3]]))).toEqual([-6, -6, 2]);
});

test('only the entries that can be nonzero are listed', () => {
  const g = new Graph();
  const [x, y, z] = ['x', 'y', 'z'].map((name) => g.symbol(name));
  const roots = [g.mul(z, x), g.one, g.add(y, g.unary('sign', x))];
  expect(jacobian(g, roots, [x, y, z])).toMatchObject({ rows: [0, 0, 2], columns: [0, 2, 1] });
  expect(hessian(g, g.sum(roots), [x, y, z])).toMatchObject({ rows: [2], columns: [0] });
});
