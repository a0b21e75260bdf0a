import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Graph } from './graph';
import { inputsRead, separateGroups } from './sparsity';

const patterns = fc.array(fc.uniqueArray(fc.nat(11), { maxLength: 5 }), { maxLength: 10 });

test('a root reads the symbols that it was built from', () => {
  fc.assert(
    fc.property(patterns, (pattern) => {
      const graph = new Graph();
      const symbols = Array.from({ length: 12 }, () => graph.symbol('x'));
      const roots = pattern.map((own) => graph.sum(own.map((k) => graph.unary('sin', symbols[k]))));
      expect(inputsRead(roots, symbols)).toEqual(pattern.map((own) => own.toSorted((a, b) => a - b)));
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('groups hold every entry once, and no root twice', () => {
  fc.assert(
    fc.property(patterns, (pattern) => {
      const groups = separateGroups(pattern);
      for (const { roots } of groups) expect(new Set(roots).size).toBe(roots.length);
      expect(
        groups.flatMap(({ roots, read }) => roots.map((root, k) => `${root} ${read[k]}`)).sort(),
      ).toEqual(pattern.flatMap((own, root) => own.map((input) => `${root} ${input}`)).sort());
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('a tridiagonal pattern takes three groups', () => {
  expect(separateGroups(Array.from({ length: 50 }, (_, k) => [k, k + 1, k + 2]))).toHaveLength(3);
});
