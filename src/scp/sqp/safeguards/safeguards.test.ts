import { expect, test } from 'vitest';
import { taskAt, variablesIn } from '../../../../tests/support/sqp-task';
import { DEFAULT_OPTIONS, without } from '../options';
import { ProgressMonitor } from './progress-monitor';
import { Restarts } from './restarts';
import { Stagnation } from './stagnation';

function after(records: object[], options = DEFAULT_OPTIONS) {
  const monitor = new ProgressMonitor(options, 3);
  for (const record of records)
    monitor.observe({ objective: 0, step: 1, defect: 0, violation: 0, ...record }, false);
  return monitor;
}

test('the violation must fall by a tenth within the patience', () => {
  const violations = (...all: number[]) => all.map((violation) => ({ violation }));
  expect(after(violations(1, 0.95, 0.93, 0.91)).noFeasibilityProgress).toBe(true);
  expect(after(violations(1, 0.95, 0.93, 0.89)).noFeasibilityProgress).toBe(false);
  expect(after(violations(1, 1, 1, 1), without(['noFeasibilityProgress'])).noFeasibilityProgress).toBe(false);
});

test('steps that hardly change the objective are drift, which is reported once', () => {
  const descent = () => after([5, 4, 3, 2, 1].map((objective) => ({ objective })));
  expect(descent().takeDrift(1)).toBe(false);
  const level = descent();
  expect([level.takeDrift(1e7), level.takeDrift(1e7)]).toEqual([true, false]);
});

test.each([
  [1e-6, true],
  [1e-4, false],
])('an objective that falls by %d of itself at each iteration stagnates: %s', (share, stagnates) => {
  const task = taskAt('minimize a', [1, 0]);
  const stagnation = new Stagnation(task);
  for (let k = 0; k < 12; k++) stagnation.observe({ ...task.start, objective: 1 - k * share }, false, true);
  expect([stagnation.holds, stagnation.wantsDamping]).toEqual([stagnates, stagnates]);
});

test('nine empty steps are a stall', () => {
  expect([8, 9].map((count) => after(Array(count).fill({ step: 0 })).stalled)).toEqual([false, true]);
});

test('restarts go to the start, then to either side of it, and then end', () => {
  const task = taskAt('require: sin(a) >= 2', [1, 1]);
  const restarts = new Restarts(task);
  const [first, second, third, fourth] = [0, 1, 2, 3].map(() => restarts.next(task.start));
  const moves = [first, second, third].map((at) => variablesIn(task, at!.z)[0] - 1);
  expect(moves).toEqual([0, moves[1], expect.closeTo(-moves[1], 12)]);
  expect(moves[1]).not.toBe(0);
  expect(fourth).toBeUndefined();
});

test('convex constraints leave nowhere to restart from', () => {
  const task = taskAt('require: a^2 <= -1', [1, 1]);
  expect(new Restarts(task).next(task.start)).toBeUndefined();
});
