import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { findContradiction } from './audit';
import { Callee } from './callee';
import { colourColumns, differenced, type Sampled } from './differences';
import { hessian, jacobian } from './differentiate';
import { evaluate } from './evaluate';
import { Graph } from './graph';

const SEEDED = { seed: 1, numRuns: 50 };
const patterns = fc.array(fc.subarray([0, 1, 2, 3, 4, 5]), { minLength: 1, maxLength: 6 });
const points = fc.array(
  fc.integer({ min: -200, max: 200 }).map((n) => n / 100),
  { minLength: 6, maxLength: 6 },
);

/** Each output is the sine of a weighted sum of its inputs. */
function sines(uses: number[][], size = 6): Sampled {
  const evaluate: Sampled['evaluate'] = (x, y) =>
    uses.forEach((columns, i) => (y[i] = Math.sin(columns.reduce((sum, j) => sum + (1 + j / 7) * x[j], i))));
  return { evaluate, uses, scales: new Array(size).fill(1), noise: Number.EPSILON };
}

const scalar = (f: (x: number) => number): Sampled => ({
  ...sines([[0]], 1),
  evaluate: ([x], y) => (y[0] = f(x)),
});

test('the derivatives of calls are those of the same expressions', () => {
  fc.assert(
    fc.property(patterns, points, (uses, point) => {
      const g = new Graph();
      const x = point.map((_, j) => g.symbol(`x${j}`));
      const callee = new Callee('sines', sines(uses));
      const [called, written] = [
        uses.map((_, i) => g.call(callee, i, x)),
        uses.map((columns, i) =>
          g.unary('sin', g.sum([g.constant(i), ...columns.map((j) => g.mul(g.constant(1 + j / 7), x[j]))])),
        ),
      ].map((roots) => [jacobian(g, roots, x), hessian(g, g.sum(roots), x)]);
      const at = new Map(x.map((symbol, j) => [symbol, point[j]]));
      [8, 4].forEach((digits, order) => {
        expect(called[order].columns).toEqual(written[order].columns);
        const exact = evaluate(written[order].entries, at);
        expect(evaluate(called[order].entries, at)).toEqual(exact.map((d) => expect.closeTo(d, digits)));
      });
    }),
    SEEDED,
  );
});

test('a tridiagonal Jacobian of any size takes three colours, and six evaluations', () => {
  const uses = Array.from({ length: 40 }, (_, i) => [i - 1, i, i + 1].filter((j) => j >= 0 && j < 40));
  const f = sines(uses, 40);
  const counted = vi.fn(f.evaluate);
  differenced({ ...f, evaluate: counted })(new Float64Array(40), new Float64Array(118));
  expect(colourColumns(uses)).toHaveLength(3);
  expect(counted).toHaveBeenCalledTimes(6);
});

test('at the edge of the domain, the difference is one-sided', () => {
  const slope = new Float64Array(1);
  differenced(scalar((x) => (x < 0 ? NaN : 3 * x)))(Float64Array.of(0), slope);
  expect(slope[0]).toBeCloseTo(3, 9);
});

test.each<[string, (x: number) => number, number, number, boolean]>([
  ['a true slope', Math.exp, 1, Math.E, false],
  ['a slope that is 1% off', Math.exp, 1, 1.01 * Math.E, true],
  ['either side of a corner', Math.abs, 0, -1, false],
  ['a jump', Math.sign, 1e-9, 0, false],
  ['a fast change', (x) => Math.sin(1e5 * x), 0, 1e5, false],
  ['single precision', (x) => Math.fround(Math.exp(x)), 1, Math.E, false],
  ['a large offset', (x) => 1e14 + x, 1, 1, false],
])('the audit of %s', (_name, f, x, slope, isWrong) => {
  expect(findContradiction(scalar(f), Float64Array.of(x), Float64Array.of(slope)) !== undefined).toBe(
    isWrong,
  );
});
