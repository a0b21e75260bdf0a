import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { compileText, conic } from '../../tests/support/solve';
import { Sweep } from '../batch/sweep';
import { MemoryShortage, shortageIn } from '../interrupt/errors';
import { setMemoryGauge } from '../interrupt/poll';
import type { Result } from '../result/result';
import { OutOfMemoryError } from './out-of-memory';
import { Problem } from './problem';
import { WarmStartCache } from './warm-start-cache';

const CART = `param d = 1
variable tf in [1, 4] guess 3
time 0 to tf
nodes 6
state x, v
control u in [-2, 2]
x' = v
v' = u - 0.1 * v^2
initial: x == 0, v == 0
final: x == d, v == 0
minimize tf + integral(u^2)
`;
const PROBLEMS = {
  'a path constraint': `${CART}always: v <= 0.45`,
  'a discrete choice': `${CART}final: v + x <= 0.5 or v + x >= 0.9`,
  'a timed constraint': `${CART}eventually: v >= 0.7`,
  'no trajectory': `${CART}always: v <= 0.1`,
  PTR: `${CART}solver algorithm = ptr, k_max = 8`,
};

/** A clock on which every reading takes `stepMs`, so that each poll is late by as much. */
function fakeClock(stepMs: number) {
  const clock = { now: 0, stepMs };
  vi.stubGlobal('performance', { now: () => (clock.now += clock.stepMs) });
  return clock;
}

function limited({ model }: Problem, seconds: number) {
  return new Problem({ ...model, settings: { ...model.settings, t_max: seconds } });
}

const answerOf = ({ status, objective, nodes }: Result) => ({ status, objective, nodes });

afterEach(() => {
  vi.unstubAllGlobals();
  setMemoryGauge(undefined);
});

describe.each(Object.entries(PROBLEMS))('with %s', (_name, source) => {
  test('t_max ends the solve within a second wherever it falls, and harms no later solve', async () => {
    const written = compileText(source);
    const clock = fakeClock(11);
    const whole = await written.solve({ conic });
    const wholeMs = clock.now;
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 0, max: 100 }), async (percent) => {
        const limitMs = 1 + (percent / 100) ** 2 * wholeMs;
        const problem = limited(written, limitMs / 1000);
        clock.stepMs = 11;
        const { status, timing } = await problem.solve({ conic });
        expect(timing.compileMs + timing.solveMs + timing.verifyMs).toBeLessThan(limitMs + 1000);
        expect(['limit', 'feasible', whole.status]).toContain(status);
        clock.stepMs = 0;
        const again = await problem.solve({ conic, cache: new WarmStartCache() });
        expect(again.status).toBe(whole.status);
        expect(again.objective).toBeCloseTo(whole.objective, 6);
      }),
      { seed: 14, numRuns: 4 },
    );
  });
});

test('a solve cancelled before its first iterate has no trajectory, and says so', async () => {
  fakeClock(400);
  const result = await compileText(CART).solve({ conic, signal: { aborted: true } });
  expect(result).toMatchObject({ status: 'cancelled', nodes: { time: [] }, iterations: 0 });
  expect(result.message).toMatch(/no trajectory/);
});

test('with no time for the check, the best iterate is kept unchecked, and starts another solve', async () => {
  const problem = compileText(CART);
  const clock = fakeClock(0);
  const stopAt = (stepMs: number) => {
    const signal = { aborted: false };
    return problem.solve({
      conic,
      signal,
      onIterate({ record }) {
        signal.aborted = record.iteration === 3;
        clock.stepMs = signal.aborted ? stepMs : 0;
      },
    });
  };
  const [checked, unchecked] = [await stopAt(0), await stopAt(400)];
  expect(checked.trajectory.time.length).toBeGreaterThan(checked.nodes.time.length);
  expect(unchecked.trajectory).toEqual(unchecked.nodes);
  expect(unchecked.message).toMatch(/no time to check/);
  expect(answerOf(unchecked)).toEqual({
    ...answerOf(checked),
    objective: expect.closeTo(checked.objective, 2),
    nodes: { ...checked.nodes, time: checked.nodes.time.map((time) => expect.closeTo(time, 12)) },
  });
  expect(unchecked.variables).toEqual(checked.variables);
  clock.stepMs = 0;
  expect((await problem.solve({ conic, warmStart: unchecked })).status).toBe('optimal');
});

test('a want of memory is an error with the sizes of the problem, and no case of a sweep', async () => {
  const problem = compileText(CART);
  const plan = { params: {}, vary: { d: { values: [1] } }, samples: 1, seed: 0, warm: false, nodes: false };
  const sweep = new Sweep(problem, plan, { conic });
  fakeClock(11);
  setMemoryGauge(() => {
    throw new MemoryShortage('it is full');
  });
  await expect(problem.solve({ conic })).rejects.toThrow(
    /memory: it is full\. It has 2 states, 1 control .* 6 nodes/,
  );
  await expect(sweep.solve(0)).rejects.toThrow(OutOfMemoryError);
  setMemoryGauge(undefined);
  expect((await sweep.solve(0)).status).toBe('optimal');
});

test("the engine's own failures to allocate are a want of memory, and its other errors are not", () => {
  const thrown = (work: () => unknown) => {
    try {
      return work();
    } catch (error) {
      return error;
    }
  };
  expect(shortageIn(thrown(() => new Float64Array(2 ** 49)))).toBeDefined();
  expect(shortageIn(thrown(() => new ArrayBuffer(2 ** 50)))).toBeDefined();
  expect(shortageIn(thrown(() => 'x'.repeat(2 ** 31)))).toBeDefined();
  expect(shortageIn(thrown(() => new Float64Array(-1)))).toBeUndefined();
  expect(shortageIn(new Error('out of memory'))).toBeUndefined();
});
