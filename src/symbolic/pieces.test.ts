import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from './evaluate';
import { Graph } from './graph';
import { piecesOf } from './pieces';

const graph = new Graph();
const [x, y] = [graph.symbol('x'), graph.symbol('y')];
const abs = (e: typeof x) => graph.unary('abs', e);
const half = graph.constant(0.5);

test.each([
  ['an infinity norm', graph.sub(graph.binary('max', abs(x), abs(graph.sub(y, half))), half), 4],
  ['a negated least', graph.mul(graph.constant(-3), graph.binary('min', x, y)), 2],
  ['a corner that bends the other way', graph.sub(half, abs(x)), 1],
  ['a sum of corners', graph.add(abs(x), abs(y)), 1],
])('%s is the largest of its pieces', (_, root, count) => {
  const pieces = piecesOf(graph, root);
  expect(pieces).toHaveLength(count);
  const value = fc.double({ min: -3, max: 3, noNaN: true });
  fc.assert(
    fc.property(value, value, (a, b) => {
      const [whole, ...parts] = evaluate(
        [root, ...pieces],
        new Map([
          [x, a],
          [y, b],
        ]),
      );
      expect(Math.max(...parts)).toBeCloseTo(whole, 12);
    }),
    { seed: 1, numRuns: 30 },
  );
});
