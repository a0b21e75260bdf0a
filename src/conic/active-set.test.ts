import fc from 'fast-check';
import { expect, test } from 'vitest';
import { conic } from '../../tests/support/solve';
import { ActiveSetSolver, type PrimalDual } from './active-set';
import { ConicBuilder } from './builder';
import { flattenCones } from './flatten-cones';
import type { SparseMatrix } from './solver';

function diagonal(values: number[]): SparseMatrix {
  const size = values.length;
  return {
    rows: size,
    columns: size,
    columnStarts: Int32Array.from({ length: size + 1 }, (_, j) => j),
    rowIndices: Int32Array.from(values.keys()),
    values: Float64Array.from(values),
  };
}

function solve(builder: ConicBuilder, P: SparseMatrix, price = Infinity) {
  const keys = Float64Array.from(builder.costs.keys());
  const { problem } = flattenCones(
    builder,
    builder.lines.map(() => price),
    keys,
  )!;
  return new ActiveSetSolver(P, problem).solve({
    x: new Float64Array(keys.length),
    y: new Float64Array(builder.lines.length),
  });
}

test('agrees with Clarabel on bounded chains with a dense row', () => {
  const costs = fc.array(fc.integer({ min: -30, max: 30 }), { minLength: 40, maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(costs, (tenths) => {
      const builder = new ConicBuilder();
      const columns = tenths.map((cost) => builder.variable(cost / 10));
      builder.line({ value: -1, columns, coefficients: columns.map(() => 0.1) }, true);
      for (const j of columns) {
        builder.line({ value: -1, columns: [j], coefficients: [1] }, false);
        if (j > 0) builder.line({ value: -0.5, columns: [j - 1, j], coefficients: [1, -1] }, false);
      }
      const P = diagonal(columns.map((j) => 1 + (j % 3)));
      const expected = conic.solve(builder.build(P), { tolerance: 1e-12 }).x;
      (solve(builder, P) as PrimalDual).x.forEach((value, j) => expect(value).toBeCloseTo(expected[j], 4));
    }),
    { seed: 5, numRuns: 20 },
  );
});

test('takes negative curvature only where a row holds it', () => {
  const builder = new ConicBuilder();
  [0, 0].forEach((cost) => builder.variable(cost));
  expect(solve(builder, diagonal([4, -1]))).toBe('nonconvex');
  // On y = x + 3, 2 x^2 - y^2 / 2 is least at x = 1.
  builder.line({ value: 3, columns: [0, 1], coefficients: [1, -1] }, true);
  const { x, y } = solve(builder, diagonal([4, -1])) as PrimalDual;
  [1, 4, -4].forEach((value, k) => expect([...x, ...y][k]).toBeCloseTo(value, 6));
});

test('a row gives way at its price', () => {
  const builder = new ConicBuilder();
  builder.line({ value: 5, columns: [builder.variable()], coefficients: [-1] }, false);
  const { x, y } = solve(builder, diagonal([1]), 2) as PrimalDual;
  expect(x[0]).toBeCloseTo(2, 6);
  expect(y[0]).toBe(2);
});
