import { expect, test } from 'vitest';
import { taskAt, variablesIn } from '../../../../tests/support/sqp-task';
import type { SqpTask } from '../context';
import { Direction } from '../direction';
import { DEFAULT_OPTIONS, without } from '../options';
import { Acceptance } from './acceptance';
import { LineSearch } from './line-search';
import { Regularization } from './regularization';
import { Watchdog } from './watchdog';

const relaxation = { restoring: false, restorations: 0, penalty: 100, dynamicsFactor: 1 };

function ingredients(task: SqpTask, proximal: number) {
  const regularization = new Regularization(task.options.regularization, false);
  regularization.restartAt(proximal);
  const direction = new Direction(task, relaxation, regularization, false);
  const lineSearch = new LineSearch(task, relaxation, direction, regularization, false);
  return { regularization, direction, lineSearch };
}

test('the proximal weight falls after a good step, and rises to shorten the next after a poor one', () => {
  const regularization = new Regularization(DEFAULT_OPTIONS.regularization, false);
  const step = { curvature: 4, squaredNorm: 2 };
  regularization.restartAt(5);
  regularization.afterStep(step, 1, 0.9);
  expect(regularization.weight).toBe(1);
  // The model's curvature is 1 + 2, and doubling it halves the step.
  regularization.afterStep(step, 0.5, 0.9);
  expect(regularization.weight).toBe(4);
  regularization.afterRejection(step);
  expect(regularization.weight).toBe(600);
});

test("a merit weight exceeds its multiplier, and a quadratic's decrease is as predicted", () => {
  const task = taskAt('require: a + b == 1\nminimize a^2 + b^2', [0, 0]);
  const { linearization, steps } = ingredients(task, 1e-8).direction.solve(task.start, 1)!;
  const acceptance = new Acceptance(task, relaxation);
  const measure = acceptance.meritAlong(linearization, steps[0]);
  // The multiplier is -1, so the merit goes from 1.5 * 1 to 0.5.
  const trial = measure(task.nlp.evaluate(steps[0].change)!, 1);
  expect([task.nlp.rows[0].meritWeight, trial.decrease, trial.ratio]).toEqual(
    [1.5, 1, 1].map((x) => expect.closeTo(x, 5)),
  );
  expect(acceptance.isSufficient(trial, true)).toBe(true);
  const uphill = { ...trial, decrease: -0.5 };
  expect(acceptance.isSufficient(uphill, true)).toBe(false);
  acceptance.observe(trial);
  expect([acceptance.isSufficient(uphill, true), acceptance.isSufficient(uphill, false)]).toEqual([
    true,
    false,
  ]);
});

test("the line search backtracks where Newton's method would cycle", () => {
  // On cosh(a)'s logarithm, Newton's step from 1.5 is -sinh(3) / 2; half of it lands at -1.004.
  const task = taskAt('minimize log(cosh(a)) + b^2', [1.5, 0]);
  const { direction, lineSearch } = ingredients(task, 1e-8);
  const { at } = lineSearch.next(direction.solve(task.start, 1)!);
  expect(variablesIn(task, at.z)[0]).toBeCloseTo(1.5 - Math.sinh(3) / 4, 5);
});

test('a second-order correction overcomes the Maratos effect', () => {
  // Powell's example: from an angle of 0.3 on the circle, Newton's step has the norm sin(0.3) cos(0.3) and raises the merit.
  const normWith = (options: typeof DEFAULT_OPTIONS) => {
    const source = 'require: a^2 + b^2 == 1\nminimize 2 * (a^2 + b^2 - 1) - a';
    const task = taskAt(source, [Math.cos(0.3), Math.sin(0.3)], options);
    task.nlp.duals.set(task.nlp.rows[0], -1.5);
    const { direction, lineSearch } = ingredients(task, 1e-8);
    return lineSearch.next(direction.solve(task.start, 1e-3)!).stepNorm;
  };
  expect(normWith(DEFAULT_OPTIONS)).toBeCloseTo(Math.sin(0.3) * Math.cos(0.3), 5);
  expect(normWith(without(['secondOrderCorrection']))).toBeLessThan(0.15);
});

test('the watchdog takes a long step after ten slow iterations, and rolls it back if nothing ends lower', () => {
  const task = taskAt('minimize a^2 + b^2', [1, 0]);
  const { direction, lineSearch, regularization } = ingredients(task, 100);
  const watchdog = new Watchdog(task, direction, lineSearch, regularization);
  const candidates = direction.solve(task.start, 1)!;
  const moves = Array.from({ length: 17 }, () => watchdog.next(candidates, true));
  expect(moves.flatMap((move, k) => (move ? `${k} ${move.note}` : []))).toEqual(['9 leapt', '16 taken back']);
  expect(moves[9]!.stepNorm).toBeGreaterThan(10 * candidates.steps[0].norm);
  expect(variablesIn(task, moves[16]!.at.z)).toEqual([1, 0]);
  expect(regularization.weight).toBe(100);
});
