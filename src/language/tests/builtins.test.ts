import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gradient, hessian, jacobian, type SparseExprs } from '../../symbolic/differentiate';
import { evaluate } from '../../symbolic/evaluate';
import type { Expr } from '../../symbolic/expr';
import { BUILTINS } from '../builtins';
import { COMPLEX_TRIALS } from './complex-trials';
import { CORE_TRIALS } from './core-trials';
import { CURVE_TRIALS } from './curve-trials';
import { grid, inner, type Matrix, type Vector } from './reference';
import { SPACE_TRIALS } from './space-trials';
import { modelOf, nest } from './support';
import type { Numbers, Trial } from './trial';

const TRIALS = [...CORE_TRIALS, ...CURVE_TRIALS, ...COMPLEX_TRIALS, ...SPACE_TRIALS];
const STEP = 1e-6;

const flatten = (value: Numbers): Vector => (Array.isArray(value) ? value.flatMap(flatten) : [value]);
const shapeOf = (value: Numbers): Vector =>
  Array.isArray(value) ? [value.length, ...shapeOf(value[0])] : [];

function expectNear(found: Vector, truth: Vector, tolerance: number): void {
  const size = Math.max(1, ...truth.map(Math.abs));
  expect(Math.max(...truth.map((x, i) => Math.abs(found[i] - x))) / size).toBeLessThan(tolerance);
}

/** Central differences, with a row for each output. */
function differences(f: (point: Vector) => Vector, point: Vector): Matrix {
  const [ahead, behind] = [STEP, -STEP].map((h) => point.map((x, j) => f(point.with(j, x + h))));
  return grid(ahead[0].length, point.length, (i, j) => (ahead[j][i] - behind[j][i]) / (2 * STEP));
}

/** The trial's expression and its derivatives, as a check on one point. */
function prepare({ text, shapes, truth, isComplex }: Trial) {
  const inputs = shapes.map(
    (shape, i) => 'abcd'[i] + (shape.length > 0 ? `[${shape}]` : '') + (isComplex ? ' complex' : ''),
  );
  const model = modelOf(`time 0 to 1\nparam p = 0.5\ncontrol ${inputs}\nlet answer = ${text}`);
  const { graph } = model;
  const { shape, elements } = model.quantities.at(-1)!;
  const outputs = graph.substitute(
    elements,
    new Map([
      ...model.afterwards.samples.map(({ symbol, expr }) => [symbol, expr] as const),
      ...model.afterwards.integrals.map(({ symbol, integrand }) => [symbol, integrand] as const),
      [model.parameters[0].symbols[0], graph.constant(0.5)],
    ]),
  );
  const symbols = model.controls.map(({ symbol }) => symbol);
  const weights = outputs.map((_, i) => Math.cos(i));
  const blend = graph.dot(
    outputs,
    weights.map((weight) => graph.constant(weight)),
  );
  const [first, backward, second] = [
    jacobian(graph, outputs, symbols),
    gradient(graph, blend, symbols),
    hessian(graph, blend, symbols),
  ];

  const at = (roots: Expr[], point: Vector): Vector =>
    evaluate(roots, new Map(symbols.map((s, i) => [s, point[i]])));
  const dense = ({ rows, columns, entries }: SparseExprs, height: number, point: Vector): Matrix => {
    const matrix = grid(height, point.length, () => 0);
    at(entries, point).forEach((value, k) => (matrix[rows[k]][columns[k]] = value));
    return matrix;
  };
  const layouts = shapes.map((s) => (isComplex ? [...s, 2] : s));
  const truthAt = (point: Vector): Numbers => {
    const rest = [...point];
    return truth(
      ...(layouts.map((s) =>
        nest(
          rest.splice(
            0,
            s.reduce((a, b) => a * b, 1),
          ),
          s,
        ),
      ) as never[]),
    );
  };
  const check = (point: Vector): void => {
    expect(shape).toEqual(shapeOf(truthAt(point)));
    expectNear(at(outputs, point), flatten(truthAt(point)), 1e-9);
    const slopes = differences((near) => flatten(truthAt(near)), point);
    expectNear(dense(first, outputs.length, point).flat(), slopes.flat(), 1e-6);
    expectNear(
      at(backward, point),
      point.map((_, j) =>
        inner(
          weights,
          slopes.map((row) => row[j]),
        ),
      ),
      1e-6,
    );
    const lower = differences((near) => at(backward, near), point).map((row, i) =>
      row.map((x, j) => (j <= i ? x : 0)),
    );
    expectNear(dense(second, point.length, point).flat(), lower.flat(), 1e-6);
  };
  return { size: symbols.length, check };
}

// The robots' functions need a URDF, and have their trials in ../robots.
describe.each(BUILTINS.filter(({ topic }) => topic !== 'Robots'))('$name', ({ name }) => {
  const trials = TRIALS.filter(({ text }) => text.startsWith(`${name}(`));
  test('has its value, and its first and second derivatives, right', () => {
    expect(trials.length, 'every built-in needs a trial').toBeGreaterThan(0);
    for (const trial of trials) checkAtRandom(trial);
  });
});

test.each(TRIALS.filter(({ text }) => !/^\w+\(/.test(text)))('so has $text', checkAtRandom);

function checkAtRandom(trial: Trial): void {
  const { size, check } = prepare(trial);
  // Evenly spread, since a difference across a kink, as at 0, proves nothing.
  const element = fc.noBias(fc.integer({ min: -1e9, max: 1e9 })).map((n) => n / 1e9);
  const points = fc.array(element, { minLength: size, maxLength: size });
  expect(
    () =>
      fc.assert(fc.property(points, check), {
        seed: 1,
        numRuns: 12,
        endOnFailure: true,
        includeErrorInReport: true,
      }),
    trial.text,
  ).not.toThrow();
}

test.each([
  'norm(a)',
  'norm(a, 1)',
  'norm(a, 3)',
  'norm(a)^2',
  'sqrt(sumsq(a))',
  'sqrt(a[0])',
  'abs(a[0])',
  'atan2(a[0], a[1])',
  'smooth_relu(a[0])',
  'so3_log(so3_exp(a))',
  'se3_log(se3_exp(concat(a, a)))',
  'slerp([1, 0, 0, 0], concat(1, a), 0.3)',
  'expm(skew(a))',
  'polynomial(a[0], [1, 2, 3, 4])',
])('%s and its derivatives are finite at zero', (text) => {
  const { graph, controls, quantities } = modelOf(`time 0 to 1\ncontrol a[3]\nlet answer = ${text}`);
  const symbols = controls.map(({ symbol }) => symbol);
  const root = graph.sum(quantities.at(-1)!.elements);
  const all = [root, ...jacobian(graph, [root], symbols).entries, ...hessian(graph, root, symbols).entries];
  expect(evaluate(all, new Map(symbols.map((s) => [s, 0]))).filter((x) => !Number.isFinite(x))).toEqual([]);
});
