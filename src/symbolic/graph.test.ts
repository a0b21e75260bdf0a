import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectNear } from '../../tests/support/differences';
import { build, OPERATIONS, points, trees, valueOf } from '../../tests/support/trees';
import { evaluate, locate } from './evaluate';
import { additiveTerms, topologicalOrder } from './expr';
import { Graph } from './graph';

const REWRITTEN = ['add', 'sub', 'mul', 'div', 'neg', 'square', 'sqrt', 'abs', 'pow', 'norm2'];

test.each([
  ['any operations', OPERATIONS],
  ['the operations that have rewriting rules', REWRITTEN],
])('simplifying keeps the value of %s', (_, operations) => {
  const property = fc.property(trees(operations), points, (tree, point) => {
    const expected = valueOf(tree, point);
    fc.pre(!Number.isNaN(expected));
    const { root, at } = build(tree);
    expectNear(evaluate([root], at(point)), [expected], 1e-9);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('substituting swaps symbols all at once, and folds constants', () => {
  const property = fc.property(trees(OPERATIONS), points, (tree, [x, y, z]) => {
    const expected = valueOf(tree, [y, x, z]);
    fc.pre(!Number.isNaN(expected));
    const { graph, symbols, root, at } = build(tree);
    const images = [symbols[1], symbols[0], graph.constant(z)];
    const swapped = graph.substitute([root], new Map(symbols.map((symbol, i) => [symbol, images[i]])));
    expectNear(evaluate(swapped, at([x, y, NaN])), [expected], 1e-9);
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test('equal expressions are one node, and symbols of one name are two', () => {
  const g = new Graph();
  const [x, y] = [g.symbol('x'), g.symbol('x')];
  expect(g.mul(g.add(x, y), x)).toBe(g.mul(x, g.add(y, x)));
  expect(g.sub(x, y)).not.toBe(g.zero);
  expect(g.norm([x, y], 3)).not.toBe(g.norm([x, y], 4));
  expect(g.lookup('entry', Float64Array.of(1), x)).not.toBe(g.lookup('entry', Float64Array.of(2), x));
});

test('a squared norm has no kink, and the root of a sum of squares is a norm', () => {
  const g = new Graph();
  const v = [g.symbol('x'), g.symbol('y')];
  expect(g.pow(g.norm(v), g.constant(2))).toBe(g.dot(v, v));
  expect(g.sqrt(g.dot(v, v))).toBe(g.norm(v));
});

test('a deep chain, and a sum that doubles itself, are walked without recursion or blow-up', () => {
  const g = new Graph();
  const x = g.symbol('x');
  let [chain, doubled] = [x, g.square(x)];
  for (let i = 0; i < 50_000; i++) chain = g.add(chain, g.one);
  for (let i = 0; i < 60; i++) doubled = g.add(doubled, doubled);
  expect(evaluate([chain, g.sqrt(doubled)], new Map([[x, 1]]))).toEqual([50_001, 2 ** 30]);
  expect(topologicalOrder([doubled])).toHaveLength(62);
  expect(additiveTerms(doubled)).toEqual([g.square(x)]);
});

test('locate finds the segment that holds a value, or the nearest', () => {
  expect([-5, 0, 0.9, 1, 2.9, 3, 7, 9, NaN].map((x) => locate([0, 1, 3, 7], x))).toEqual([
    0, 0, 0, 1, 1, 2, 2, 2, 0,
  ]);
});
