import { expect, test } from 'vitest';
import { shortfall } from '../../tests/support/expectation';
import { problemFiles } from '../../tests/support/problem-files';
import { solveAsStated, solveText } from '../../tests/support/solve';

const notesOf = (result) => result.history.map(({ note }) => note);

test.each([1e-6, 1e-8, 1e-10, 1e-11, 1e-12, 1e-14, 0])(
  'a start %d from the target is ordinary',
  async (gap) => {
    const result = await solveText(`time 0 to 1
    nodes 5
    state x
    control u in [-6, 6]
    x' = u
    initial: x == 3 - ${gap}
    final: x == 3
    minimize integral(u^2)`);
    expect(result.status, result.message).toBe('optimal');
    expect(result.iterations).toBeLessThan(20);
    expect(Math.abs(Math.sqrt(result.objective) - gap)).toBeLessThan(1e-4 * gap + 2e-14);
  },
);

test('a free time is found when its default is a million times too short', async () => {
  const result = await solveText(`variable microseconds in [0, inf]
    time 0 to microseconds / 1e6
    nodes 29
    state x, v in [-2, 2] guess 1.5
    control a in [-1, 1] hold constant
    x' = v
    v' = a
    initial: x == 0, v == 0
    final: x >= 10, v == 0
    minimize microseconds / 1e6`);
  // Two seconds up to speed, three at it, and two to stop.
  expect(result.status, result.message).toBe('optimal');
  expect(result.objective).toBeCloseTo(7, 4);
});

test.each([
  ['earth-to-mars', 'from a simulated guess'],
  ['oil-shale', ''],
  ['hypersensitive-adaptive', 'damped'],
  ['drone-race-adaptive', 'damped'],
  ['reentry-2500-s', ''],
  ['delta-iii', ''],
])('%s is solved unattended', async (name, note) => {
  const { source, expected } = problemFiles('hard').find((file) => file.name === name);
  const result = await solveAsStated(source, expected, { errorBar: name.startsWith('reentry') });
  expect(shortfall(result, expected), result.message).toBe('');
  expect(notesOf(result)).toContain(note);
});
