import { describe, expect, test } from 'vitest';
import { expectNear, slopes, symmetricColumn } from '../../tests/support/differences';
import { transcribe } from '../../tests/support/transcription';
import type { Evaluation } from './constraint-row';
import { modelValue, valueAfter, type LinearForm } from './linear-model';
import { linearize, type Linearization } from './linearize';
import { updatePathPoints } from './path-points';

const REVIEW = { samples: 8, margin: 100, tolerance: 1e-7, mismatch: 1e-6 };
const OBJECTIVE_WEIGHT = 0.7;

function addTo(sum: Float64Array, weight: number, { columns, coefficients }: LinearForm) {
  columns.forEach((column, k) => (sum[column] += weight * coefficients[k]));
  return sum;
}

const EVERY_ROW = `param k = 1.5
  variable tf, p
  time 0.5 to tf
  nodes 4
  state x in [-3, 3], v
  control a, b hold constant
  x' = 4 * v + p * b
  v' = -4 * k * sin(x) + a * cos(t)
  initial: x * v == p
  at 1: a^3 <= x * t
  always: x * cos(v) + a * b * p <= tau
  require: integral(x * a) * final(v) <= node(x * b, 2) + tf^2
  maximize integral(x^2 * b + exp(a)) * p + final(x * t) * initial(v) + integral(x * a)^2`;

/** Three oscillators and a chain, which share a control and the final time. The unused variables make the intervals wide. */
const SUBSYSTEMS = `variable tf, p, unused[14]
  time 0.5 to tf
  nodes 2
  state x[3], v[3], c[4]
  control a[3], b hold constant, idle
  x' = 2 * v + p * b
  v' = -2 * sin(x) + a * cos(t)
  c' = [c[2] * b, sin(c[3]), c[0] - c[3]^2, c[1] * c[2]]
  always: sin(x[0] + 15 * tau) * cos(c[3]) + a[2] * p <= 1, sin(v[1] + 15 * tau) * b <= 1, sin(9 * tau) * idle^2 <= 1
  minimize integral(x[0] * x[1] * b + sumsq(a) + exp(idle) * p) + integral(c[1]^2 * t + b^2)^2`;

const ofEveryRow = (s: number) => [Math.sin(5 * s + 1), Math.cos(4 * s), 0.5 - s, 0.3 + s, 2.5, 0.8];
const ofSubsystems = (s: number) => [
  ...Array.from({ length: 15 }, (_, c) => Math.sin(3 * c + s + 1)),
  1.2,
  0.8,
];

test('separate states have rows and blocks of their own', () => {
  const { nlp, z } = transcribe(SUBSYSTEMS, ofSubsystems);
  const { models, hessian } = linearize(nlp, nlp.evaluate(z)!, { objectiveWeight: 1, stepNorm: 0 });
  // The objective couples the first two oscillators. A row ends with the next node's state.
  const widths = nlp.segments[0].defects.map(({ index }) => models[index].columns.length - 1);
  expect(widths).toEqual([11, 11, 7, 11, 11, 7, 6, 6, 6, 6]);
  expect(Math.max(...hessian.map(({ columns }) => columns.length))).toBe(11);
});

describe.each([
  { name: 'every kind of row', source: EVERY_ROW, guess: ofEveryRow, integrator: 'auto' },
  { name: 'subsystems', source: SUBSYSTEMS, guess: ofSubsystems, integrator: 'auto' },
  { name: 'subsystems and implicit steps', source: SUBSYSTEMS, guess: ofSubsystems, integrator: 'sdirk4' },
] as const)('a problem with $name', ({ source, guess, integrator }) => {
  function setUp() {
    const { nlp, z } = transcribe(source, guess, { integrator });
    updatePathPoints(nlp, nlp.evaluate(z)!, REVIEW);
    nlp.rows.forEach((row, i) => nlp.duals.set(row, 0.1 + Math.sin(i) ** 2));
    const at = nlp.evaluate(z)!;
    nlp.accuracy.setTolerance(1);
    const near = (point: Evaluation) =>
      linearize(nlp, point, { objectiveWeight: OBJECTIVE_WEIGHT, stepNorm: 0 });
    const along = (column: number, read: (moved: Evaluation) => ArrayLike<number>) =>
      slopes((by) => read(nlp.evaluate(z.with(column, z[column] + by), at.grids)!));
    const free = Array.from({ length: nlp.layout.firstIntegral }, (_, column) => column);
    /** A unit step in one free unknown, with the change that it makes in the integrals. */
    const stepIn = (column: number, { integrals }: Linearization) => {
      const step = new Float64Array(z.length).with(column, 1);
      step.set(
        integrals.map((form) => valueAfter(form, step)),
        free.length,
      );
      return step;
    };
    return { nlp, at, near, along, free, stepIn };
  }

  test('has tangents that touch its values and agree with finite differences', () => {
    const { nlp, at, near, along, free, stepIn } = setUp();
    const model = near(at);
    const forms = [model.objective, ...model.models];
    const valuesOf = ({ objective, values }: Evaluation) => [objective, ...values];
    expect(nlp.rows.filter(({ s }) => s > 0 && s < 1).length).toBeGreaterThan(2);
    expectNear(
      forms.map(({ value }) => value),
      valuesOf(at),
      1e-13,
    );
    for (const column of free) {
      const step = stepIn(column, model);
      expectNear(
        forms.map((form) => valueAfter(form, step) - form.value),
        along(column, valuesOf),
        1e-7,
      );
    }
  });

  test("has Hessian blocks that sum to the derivative of the Lagrangian's gradient", () => {
    const { nlp, at, near, along, free, stepIn } = setUp();
    const reduced = (full: Float64Array, model: Linearization) =>
      free.map((column) => stepIn(column, model).reduce((sum, change, i) => sum + change * full[i], 0));
    const gradient = (point: Evaluation) => {
      const model = near(point);
      const full = addTo(new Float64Array(at.z.length), OBJECTIVE_WEIGHT, model.objective);
      for (const row of nlp.rows) addTo(full, row.multiplier, model.models[row.index]);
      return reduced(full, model);
    };
    const model = near(at);
    for (const column of free) {
      const [step, product] = [stepIn(column, model), new Float64Array(at.z.length)];
      for (const { columns, values } of model.hessian) {
        columns.forEach((own, c) => {
          addTo(product, step[own], {
            value: 0,
            columns,
            coefficients: Float64Array.from(symmetricColumn(values, c)),
          });
        });
      }
      expectNear(reduced(product, model), along(column, gradient), 1e-7);
    }
  });
});

test.each([
  'norm([x - 1, 2 * y]) + abs(x + y)',
  'max(x^2, exp(y)) - log(3 + x)',
  'norm([x, y], 3) + huber(x - y, 0.5) - sqrt(4 + y)',
  'logsumexp([x, -y]) + (x - y)^4 - min(x, 2 * y)',
])('the conic model of the convex row %s is exact after a long step', (row) => {
  const source = `time 0 to 1\nnodes 2\nstate x, y\nx' = 0\ny' = 0\ninitial: ${row} <= 1`;
  const { nlp, z } = transcribe(source, () => [0.4, -0.3]);
  const [model] = linearize(nlp, nlp.evaluate(z)!, { stepNorm: 10 }).models;
  for (const turn of [0, 1, 2, 3, 4, 5]) {
    const step = z.map((_, i) => 2 * Math.cos(turn + 1.5 * i));
    expectNear(
      [modelValue(model, step)],
      [nlp.evaluate(z.map((value, i) => value + step[i]))!.values[0]],
      1e-12,
    );
  }
});

test.each(['norm([x, y]) >= 1', 'abs(x) == 1', 'k * abs(x) <= 1'])(
  '%s, which is not convex at k = -1, gets no cone',
  (row) => {
    const { nlp, z } = transcribe(
      `param k = 1\ntime 0 to 1\nstate x, y\nx' = 0\ny' = 0\ninitial: ${row}`,
      () => [0.1, 0.1],
    );
    nlp.parameters = Float64Array.of(-1);
    nlp.activate();
    expect(linearize(nlp, nlp.evaluate(z)!, { stepNorm: 10 }).models[0].conic).toBeUndefined();
  },
);

test('a review puts a row on a peak between nodes', () => {
  const source = "time 0 to 1\nnodes 2\nstate h\nh' = 3 - 10 * t\nalways: h <= 0.4";
  const { nlp, z } = transcribe(source, (t) => [3 * t - 5 * t * t]);
  expect(updatePathPoints(nlp, nlp.evaluate(z)!, REVIEW)).toBe(true);
  const { values } = nlp.evaluate(z)!;
  expect(Math.max(...values)).toBeCloseTo(0.05, 7);
  expect(nlp.rows[values.indexOf(Math.max(...values))].s).toBeCloseTo(0.3, 3);
});

test('after a review, a lifted corner has its true integral even where its argument changes sign', () => {
  const source = "time 0 to 2\nnodes 3\nstate x\ncontrol u\nx' = u\nminimize integral(abs(u))";
  const { nlp, z } = transcribe(source, (s) => [0, 4 * s - 1]);
  nlp.accuracy.setTolerance(1e-9);
  updatePathPoints(nlp, nlp.evaluate(z)!, REVIEW);
  expect(nlp.segments.map(({ usesEpigraph }) => usesEpigraph)).toEqual([[false], [true]]);
  expect(nlp.evaluate(z)!.objective).toBeCloseTo(2.5, 7);
});
