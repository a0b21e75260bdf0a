import { describe, expect, test } from 'vitest';
import { subproblemOf, taskAt, variablesIn } from '../../../tests/support/sqp-task';
import { upperTriangle } from '../../conic/quadratic';
import { Convexification } from './convexification';
import { Direction } from './direction';
import { Regularization } from './globalization/regularization';
import { DEFAULT_OPTIONS } from './options';

const close = (...values: number[]) => values.map((value) => expect.closeTo(value, 5));
const parameters = { proximal: 1e-8, tolerance: 1e-10, convexification: 0, penalty: 100, dynamicsFactor: 1 };

describe('the subproblem', () => {
  const QP = 'require: a + b <= 1\nminimize (a - 1)^2 + (b - 2)^2';

  test('solves a quadratic program in one step, by either method', () => {
    const task = taskAt(QP, [0, 0]);
    const subproblem = subproblemOf(task);
    for (const step of [
      subproblem.warmActiveSet(parameters)!,
      subproblem.convexified(parameters, false)[0],
    ]) {
      expect(variablesIn(task, step.change)).toEqual(close(0, 1));
      expect(step).toMatchObject({ elastic: false, convexification: 0 });
      // At the start the Lagrangian's gradient is [-2, -4] + 2 [1, 1], and the row is 1 short of active.
      expect([step.multipliers[0], step.curvature, step.kktResidual]).toEqual(close(2, 2, 2));
    }
  });

  test('a row is elastic when its multiplier would exceed the penalty', () => {
    const task = taskAt(QP, [0, 0]);
    const [step] = subproblemOf(task).convexified({ ...parameters, penalty: 1 }, true);
    expect(variablesIn(task, step.change)).toEqual(close(0.5, 1.5));
    expect([step.multipliers[0], step.values[0]]).toEqual(close(1, 1));
    expect(step.elastic).toBe(true);
  });

  test('the least-squares multipliers leave no residual at the optimum', () => {
    const step = subproblemOf(taskAt(QP, [0, 1])).leastSquares(parameters)!;
    expect([step.multipliers[0], step.kktResidual]).toEqual([expect.closeTo(2, 3), expect.closeTo(0, 3)]);
  });

  test("keeps Newton's step where the Hessian is indefinite but the reduced Hessian is not", () => {
    // On a = 2 b the objective is 3 b^2; with the negative curvature removed, the model's is 4 b^2.
    const task = taskAt('require: a == 2 * b\nminimize a^2 - b^2', [2, 1]);
    const [newton, convex] = subproblemOf(task).convexified(parameters, false);
    expect(variablesIn(task, newton.change)).toEqual(close(-2, -1));
    expect(variablesIn(task, convex.change)).toEqual(close(-1.5, -0.75));
  });

  test('follows negative curvature until a constraint blocks it', () => {
    // On a = b the objective is -b^2; with the negative curvature removed, the model's least is 0.05 further on.
    const task = taskAt('require: a == b, b <= 0.18\nminimize a^2 - 2 * b^2', [0.05, 0.05]);
    const [descended, convex] = subproblemOf(task).convexified(parameters, false);
    expect(variablesIn(task, convex.change)).toEqual(close(0.05, 0.05));
    expect(variablesIn(task, descended.change)).toEqual(close(0.13, 0.13));
    expect(descended.curvature).toBeCloseTo(-2 * 0.13 ** 2, 6);
  });

  test('a second-order correction moves the row by its shift', () => {
    const task = taskAt(QP, [0, 0]);
    const step = subproblemOf(task).warmActiveSet(parameters)!;
    const corrected = step.secondOrderCorrection(Float64Array.of(1, 0))!;
    expect(variablesIn(task, corrected.change)).toEqual(close(-0.5, 0.5));
  });
});

test("convexification moves a block's negative eigenvalue towards zero", () => {
  // Its eigenvalues are 3 on [1, 1] and -1 on [1, -1].
  const block = { columns: Int32Array.of(0, 1), values: Float64Array.of(1, 0, 2, 1) };
  const free = { columns: block.columns, metric: [1, 1] };
  const hessian = new Convexification(
    DEFAULT_OPTIONS.convexification,
    free,
    [block],
    Float64Array.of(1, 1),
    1,
  );
  const entries = (weight: number) => [...upperTriangle(hessian.matrix(weight, 0)).values];
  expect(entries(0)).toEqual([1, 2, 1]);
  expect(entries(0.5)).toEqual(close(1.25, 1.75, 1.25));
  expect(entries(1)).toEqual(close(1.5, 1.5, 1.5));
  expect([hessian.isConvex(1.9), hessian.isConvex(2.1)]).toEqual([false, true]);
});

test('a direction is stuck where two rows contradict each other', () => {
  const task = taskAt('require: a >= 1, a <= -1\nminimize b^2', [0, 0]);
  const relaxation = { restoring: true, restorations: 0, penalty: 1, dynamicsFactor: 1 };
  const direction = new Direction(
    task,
    relaxation,
    new Regularization(task.options.regularization, false),
    false,
  );
  const candidates = direction.solve(task.start, 1)!;
  expect([candidates.violation, candidates.predictedViolation]).toEqual(close(2, 2));
  expect(direction.isStuck(candidates, 0.1)).toBe(true);
});
