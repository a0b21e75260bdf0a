import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadClarabel } from '../cli/load-clarabel';
import type { Atom } from '../symbolic/curvature';
import { addAtom } from './atoms';
import { combine, ConicBuilder, constant, unit } from './builder';

const solver = loadClarabel();
const NO_QUADRATIC = {
  rows: 0,
  columns: 0,
  columnStarts: Int32Array.of(0),
  rowIndices: new Int32Array(),
  values: new Float64Array(),
};

const pNorm = (p: number) => (x: number[]) => x.reduce((sum, a) => sum + Math.abs(a) ** p, 0) ** (1 / p);

/** Kind, bend, order, argument count, meaning, and whether the arguments must be positive. */
const ATOMS: [Atom['kind'], 1 | -1, number, number, (x: number[]) => number, boolean?][] = [
  ['norm', 1, 2, 1, pNorm(2)],
  ['norm', 1, 2, 3, pNorm(2)],
  ['norm', 1, 1.5, 3, pNorm(1.5)],
  ['norm', 1, 4, 2, pNorm(4)],
  ['max', 1, 0, 2, (x) => Math.max(...x)],
  ['min', -1, 0, 2, (x) => Math.min(...x)],
  ['square', 1, 0, 1, ([a]) => a * a],
  ['power', 1, 4, 1, ([a]) => a ** 4],
  ['power', 1, 1.5, 1, ([a]) => a ** 1.5, true],
  ['power', -1, 0.5, 1, ([a]) => Math.sqrt(a), true],
  ['power', -1, 0.3, 1, ([a]) => a ** 0.3, true],
  ['huber', 1, 0.7, 1, ([a]) => (Math.abs(a) <= 0.7 ? (a * a) / 2 : 0.7 * Math.abs(a) - 0.245)],
  ['exp', 1, 0, 1, ([a]) => Math.exp(a)],
  ['log', -1, 0, 1, ([a]) => Math.log(a), true],
  ['logsumexp', 1, 0, 3, (x) => Math.log(x.reduce((sum, a) => sum + Math.exp(a), 0))],
];

/** Moves the arguments from `from` to `to`, presses the atom's variable against its cones, and reads the change. */
function coneChange(atom: Omit<Atom, 'args'>, from: number[], to: number[]) {
  const builder = new ConicBuilder();
  const step = unit(builder.variable());
  builder.affineRow('zero', combine([1, step], [-1, constant(1)]));
  const args = from.map((start, i) => combine([1, constant(start)], [to[i] - start, step]));
  const [[column, scale]] = addAtom(builder, atom, args).terms;
  builder.costs[column] = atom.bend;
  const { status, x } = solver.solve(builder.build(NO_QUADRATIC), { tolerance: 1e-9 });
  expect(status).toMatch(/^(solved|almostSolved)$/);
  return scale * x[column];
}

describe.each(ATOMS)('%s (bend %i, order %f) of %i', (kind, bend, order, count, meaning, positive) => {
  // An exponential has a size of its own, as Huber's threshold does.
  const sizes = ['exp', 'logsumexp', 'huber'].includes(kind) ? [0.1, 1, 2] : [1e-6, 1, 1e6];

  test.each(sizes)('its cones give its value, for arguments of about %f', (size) => {
    const coordinate = fc.integer({ min: positive ? 1 : -20, max: 20 }).map((n) => (n * size) / 10);
    const point = fc.array(coordinate, { minLength: count, maxLength: count });
    const property = fc.property(point, point, (from, to) => {
      const [before, after] = [meaning(from), meaning(to)];
      const scale = Math.max(...[before, after, meaning(from.map(() => size))].map(Math.abs));
      expect(Math.abs(coneChange({ kind, bend, order }, from, to) - (after - before))).toBeLessThan(
        1e-5 * (scale || 1),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});
