import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { autotunerFor } from '../src/scp/ptr/autotuners';
import { ptr } from '../src/scp/ptr/ptr';
import type { Result } from '../src/result/result';
import { shortfall } from './support/expectation';
import { problemFiles } from './support/problem-files';
import { compileText, conic, solveText } from './support/solve';

const solve = (problem: string, settings: string, options = {}) =>
  solveText(`${problem}\nsolver algorithm = ptr, ${settings}`, options);
const history = (result: Result, key: string) => result.history.slice(1).map(({ details }) => details![key]);
const atNodes = (result: Result, name: string) => result.nodes.values[name] as number[];
const near = (values: number[], digits = 6) => values.map((value) => expect.closeTo(value, digits));

/** The result, with every iterate. */
async function watch(problem: string, settings: string) {
  const iterates = [];
  const onIterate = ({ snapshot }) => void iterates.push(snapshot());
  return { result: await solve(problem, settings, { onIterate }), iterates };
}

const brachistochrone = problemFiles('core').find(({ name }) => name === 'brachistochrone')!.source;
const STEADY = 'autotuner = constant, lam_cost = 1, lam_vc = 10';

/** x moves by the mean of u over each quarter second. Every scale is 1. */
const cart = (rest: string) => `time 0 to 1
nodes 5
state x scale 1
control u in [-1, 1] hold constant
x' = u
initial: x == 0
${rest}`;

/** Controls that nothing but the cost and the proximal term act on. */
const loose = (objective: string) => `time 0 to 1
nodes 3
state x
control a[2] scale 1, b in [-4, 4]
x' = 0
initial: x == 0
minimize ${objective}`;

describe('with weights set for each, PTR solves', () => {
  const statuses = { brachistochrone: 'optimal', obstacle: 'feasible', quadrotor: 'feasible' };
  test.each(problemFiles('ptr'))('$name', async ({ name, source, expected }) => {
    const result = await solveText(source);
    expect(result.status, result.message).toBe(statuses[name]);
    expect(shortfall({ ...result, status: 'optimal' }, expected)).toBe('');
    expect(result.iterations).toBeLessThan(100);
  });
});

describe('the first step is the closed form, lam_cost times the scale over 2 lam_prox', () => {
  const firstStep = async (objective: string, settings: string) => {
    const { result, iterates } = await watch(loose(objective), `k_max = 1, ${settings}`);
    const [from, to] = iterates.map(({ nodes }) => nodes.values);
    const change = (name: string) => to[name].flat().map((value, i) => from[name].flat()[i] - value);
    return { a: change('a'), b: change('b'), details: result.history[1].details! };
  };
  const everyA = 'initial(sum(a)) + node(sum(a), 1) + final(sum(a))';

  test('by default, with J_tr its scaled square', async () => {
    const { b, details } = await firstStep('final(b)', 'autotuner = constant');
    expect(b).toEqual(near([0, 0, 4 * 0.05]));
    expect(details.J_tr).toBeCloseTo(0.05 ** 2, 8);
  });

  test.each([
    ['lam_prox = 2', [0.25, 0.25, 0.25, 0.25, 0.25, 0.25]],
    ['lam_prox = 2, lam_prox.a = 5', [0.1, 0.1, 0.1, 0.1, 0.1, 0.1]],
    ['lam_prox.a = [1, 5]', [0.5, 0.1, 0.5, 0.1, 0.5, 0.1]],
    ['lam_prox = [1, 2, 5]', [0.5, 0.5, 0.25, 0.25, 0.1, 0.1]],
    ['lam_prox.a = [[1, 2], [5, 1], [2, 5]]', [0.5, 0.25, 0.1, 0.5, 0.25, 0.1]],
  ])('%s', async (settings, expected) => {
    expect((await firstStep(everyA, `lam_cost = 1, ${settings}`)).a).toEqual(near(expected));
  });

  test.each([
    ['lam_cost = 0.4', [0.2, 0.2, 0.2, 0.2, 0.2, 0.2]],
    ['lam_cost.a = [1, 0.2]', [0.5, 0.1, 0.5, 0.1, 0.5, 0.1]],
    ['lam_cost = 1 - tau / 2', [0.5, 0.5, 0.375, 0.375, 0.25, 0.25]],
  ])('%s', async (settings, expected) => {
    expect((await firstStep(everyA, `lam_prox = 1, ${settings}`)).a).toEqual(near(expected));
  });

  test('lam_cost by node weighs an integral between the nodes too', async () => {
    const { a } = await firstStep('integral(a[0])', 'lam_prox = 1, lam_cost = tau');
    // The integrals of t times each node's hat function.
    expect(a).toEqual(near([1 / 24, 0, 1 / 4, 0, 5 / 24, 0].map((slope) => slope / 2)));
  });
});

describe('virtual control', () => {
  const tooFar = cart('final: x == 2');

  test('takes up what the dynamics cannot do, and is never called a solution', async () => {
    const result = await solve(tooFar, 'autotuner = constant');
    expect(history(result, 'J_vc').at(-1)).toBeCloseTo(1, 6);
    expect(result.status).toBe('failed');
    expect(result.message).toMatch(/come to rest.*lam_vc/);
  });

  test('gathers where lam_vc is least', async () => {
    const result = await solve(tooFar, 'autotuner = constant, lam_vc.x = [3, 3, 1, 3, 3]');
    expect(atNodes(result, 'x')).toEqual(near([0, 0.25, 0.5, 1.75, 2]));
  });

  test('vanishes only if lam_vc outweighs the cost', async () => {
    const race = cart('at nodes: x <= 3\nmaximize final(x)');
    const [weak, strong] = await Promise.all(
      [0.5, 2].map((weight) => solve(race, `autotuner = constant, lam_cost = 1, lam_vc = ${weight}`)),
    );
    expect([weak.status, weak.objective]).toEqual(['failed', expect.closeTo(3, 6)]);
    expect([strong.status, strong.objective]).toEqual(['optimal', expect.closeTo(1, 6)]);
  });
});

describe('virtual buffers', () => {
  // At x = 1/2 the row's multiplier is 1 / cos(1/2), about 1.14.
  const capped = (options = '') =>
    cart(`at nodes: sin(x) <= sin(0.5) as "cap" ${options}\nmaximize final(x)`);

  test.each([
    ['', 'lam_vb = 0.5', 1],
    ['', 'lam_vb = 2', 0.5],
    ['', 'lam_vb = 0.1, lam_vb."cap" = 2', 0.5],
    ['with group = caps', 'lam_vb = 0.1, lam_vb.caps = 2', 0.5],
    ['with weight = 2', 'lam_vb = 0.1, lam_vb."cap" = 0.1', 0.5],
    ['', 'lam_vb = [2, 2, 2, 2, 0.1]', 0.75],
  ])('%s %s ends at %s', async (options, settings, end) => {
    const result = await solve(capped(options), `${STEADY}, k_max = 30, ${settings}`);
    expect(result.history.at(-1)!.objective).toBeCloseTo(end, 4);
    expect(['optimal', 'feasible'].includes(result.status)).toBe(end === 0.5);
  });

  test('a convex row is hard unless it has a weight of its own, which may differ by row', async () => {
    const problem = cart('final: [x, x] <= [0.25, 0.5] as "caps"\nmaximize final(x)');
    expect((await solve(problem, `${STEADY}, lam_vb = 0.1`)).objective).toBeCloseTo(0.25, 6);
    const soft = await solve(problem, `${STEADY}, lam_vb."caps" = [0.1, 2]`);
    expect(soft.objective).toBeCloseTo(0.5, 6);
    expect(history(soft, 'J_vb').at(-1)).toBeCloseTo(0.25, 6);
  });

  test('a weight loosens an end condition', async () => {
    const result = await solve(cart('final: x == 0.5 with weight = 0.1\nmaximize final(x)'), STEADY);
    expect([result.status, result.objective]).toEqual(['failed', expect.closeTo(1, 6)]);
  });

  test('hard rows that conflict are named as the cause', async () => {
    const result = await solve(cart('final: x >= 0.5, x <= 0.25'), STEADY);
    expect([result.status, result.message]).toEqual(['failed', expect.stringMatching(/cannot all be met/)]);
  });
});

describe('stopping', () => {
  const settings = `${STEADY}, lam_prox = 0.02`;

  test.each([
    ['ep_tr', 'J_tr', 1e-2, 'ep_vc = 1e9, ep_vb = 1e9'],
    ['ep_vc', 'J_vc', 1e-3, 'ep_tr = 1e9, ep_vb = 1e9'],
  ])(
    '%s stops it at the first %s below, and the check still decides',
    async (key, figure, threshold, others) => {
      const result = await solve(brachistochrone, `${settings}, ${key} = ${threshold}, ${others}`);
      expect(result.iterations).toBeGreaterThan(1);
      expect(history(result, figure).findIndex((value) => value < threshold)).toBe(result.iterations - 1);
      expect([result.status, result.message]).toEqual(['failed', expect.stringMatching(/not the check/)]);
    },
  );

  test('ep_vb stops it at the first J_vb below', async () => {
    const problem = cart('final: x >= 0.9 with weight = 0.1');
    const result = await solve(problem, `${STEADY}, ep_vb = 0.3, ep_tr = 1e9, ep_vc = 1e9`);
    expect(result.iterations).toBeGreaterThan(1);
    expect(history(result, 'J_vb').findIndex((value) => value < 0.3)).toBe(result.iterations - 1);
  });

  test('small steps are not called an optimum', async () => {
    const result = await solve(brachistochrone, `${settings}, cost_drop = 1, cost_relax = 0.01`);
    expect(result.objective).toBeGreaterThan(1.81);
    expect([result.status, result.multipliers]).toEqual(['feasible', undefined]);
  });

  test('k_max and t_max limit it', async () => {
    expect(await solve(brachistochrone, 'k_max = 2')).toMatchObject({ status: 'limit', iterations: 2 });
    expect(await solve(brachistochrone, 't_max = 1e-9')).toMatchObject({ status: 'limit', iterations: 0 });
  });

  test("a step out of a function's domain is shortened", async () => {
    const problem = `time 0 to 1\nnodes 3\nstate x\ncontrol u guess 1 scale 1\nx' = u * log(u)\ninitial: x == 0\nminimize final(u)`;
    const { history } = await solve(problem, 'k_max = 1, lam_cost = 1, lam_vc = 1e-3');
    expect(history[1].note).toBe('shortened');
    expect(history[1].objective).toBeGreaterThan(0);
    expect(history[1].objective).toBeLessThan(0.9);
  });
});

describe('autotuners', () => {
  const run = (settings: string) => solve(brachistochrone, `k_max = 6, ep_tr = 1e-12, ${settings}`);

  test('constant keeps the weights, but for the relaxed cost', async () => {
    const result = await run('autotuner = constant, lam_cost = 1, cost_drop = 2, cost_relax = 0.5');
    expect(new Set(history(result, 'lam_prox'))).toEqual(new Set([0.1]));
    expect(history(result, 'lam_cost')).toEqual([1, 1, 1, 0.5, 0.25, 0.125]);
  });

  test('ramp raises lam_prox to its cap', async () => {
    const result = await run('autotuner = ramp, lam_prox = 1, ramp_factor = 3, lam_prox_max = 50');
    expect(history(result, 'lam_prox')).toEqual([1, 3, 9, 27, 50, 50]);
  });

  test('adaptive rejects the steps of a lam_prox that is too low, and raises it', async () => {
    const result = await solve(
      brachistochrone,
      'autotuner = adaptive, lam_prox = 0.001, lam_cost = 1, lam_vc = 2',
    );
    const rejected = result.history.findIndex(({ note }) => note === 'rejected');
    const [before, at, after] = result.history.slice(rejected - 1);
    expect(at.details!.ratio).toBeLessThan(0.01);
    expect([at.objective, after.proximal]).toEqual([before.objective, 2 * at.proximal]);
    expect(new Set(history(result, 'lam_vc'))).toEqual(new Set([2]));
    expect(result.objective).toBeCloseTo(1.801603, 3);
  });

  test('adaptive lowers lam_prox to its floor while the model is exact', async () => {
    const settings = 'autotuner = adaptive, lam_prox = 8, lam_prox_min = 1.5, lam_cost = 1, lam_vc = 10';
    const result = await solve(cart('maximize final(x)'), settings);
    expect(history(result, 'lam_prox').slice(0, 6)).toEqual([8, 8, 4, 2, 1.5, 1.5]);
  });

  test('augmented_lagrangian, the default, raises weights that are too low, up to lam_vc_max', async () => {
    const problem = cart('final: x <= 0.5 with weight = 0.1\nmaximize final(x)');
    const result = await solve(problem, 'lam_cost = 1, lam_vc = 0.5');
    expect([result.status, result.objective]).toEqual(['optimal', expect.closeTo(0.5, 6)]);
    expect(history(result, 'lam_vb').at(-1)).toBeGreaterThan(1);
    const capped = await solve(problem, 'lam_cost = 1, lam_vc = 0.5, lam_vc_max = 0.7, k_max = 8');
    expect([history(capped, 'lam_vc').at(-1), history(capped, 'lam_vb').at(-1)]).toEqual([0.7, 0.7]);
  });

  test('augmented_lagrangian follows its rule for any trial', () => {
    const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const tuner = autotunerFor({});
    const rule = fc.property(number(-1, 2), number(0.01, 100), number(0, 3), (ratio, prox, miss) => {
      const [one, misses] = [Float64Array.of(1), Float64Array.of(miss)];
      const weights = { prox: Float64Array.of(prox), vc: one, vb: one, cost: 1 };
      const next = tuner.update({
        iteration: 2,
        weights,
        actual: ratio,
        predicted: 1,
        defects: misses,
        violations: misses,
      });
      const expected = ratio < 0.1 ? 2 * prox : ratio < 0.8 ? prox : prox / 2;
      const raised = ratio < 0.01 ? 1 : 1 + ((miss > 0.99 ? miss : miss ** 2 / 0.99) * 5) / expected;
      expect(next.accept).toBe(ratio >= 0.01);
      expect([...next.weights.prox, ...next.weights.vc, ...next.weights.vb]).toEqual(
        near([expected, raised, raised], 9),
      );
    });
    fc.assert(rule, { seed: 1 });
  });

  test("a researcher's own is used", async () => {
    const autotuner = {
      name: 'alternate',
      citation: '@misc{alternate}',
      update: ({ iteration, weights }) => ({
        accept: iteration % 2 === 1,
        weights: { ...weights, prox: weights.prox.map(() => iteration) },
      }),
    };
    const result = await solveText(`${brachistochrone}\nsolver k_max = 3`, { algorithm: ptr({ autotuner }) });
    expect(history(result, 'lam_prox')).toEqual([0.1, 1, 2]);
    expect(result.history.map(({ note }) => note)).toEqual(['', '', 'rejected', '']);
  });

  test.each(['constant', 'ramp', 'adaptive', 'augmented_lagrangian'] as const)('%s is cited', (autotuner) => {
    expect(autotunerFor({ autotuner })).toMatchObject({
      name: autotuner,
      citation: expect.stringMatching(/^@\w+\{/),
    });
  });
});

describe('penalty states', () => {
  /** Each x is a parabola that is 0 at the nodes and peaks, halfway between, at its h. The nodes alone hold nothing. */
  const arches = (constraints: string) => `time 0 to 1
nodes 2
state x[2] scale 1
control h[2] in [0, 2] guess 0.1 hold constant
x' = 4 * h * (1 - 2 * t)
initial: x == 0
${constraints}
maximize integral(sum(h))`;
  const PRESSED =
    'autotuner = constant, lam_cost = 1, lam_prox = 3, lam_vc = 1e4, ep_tr = 1e-14, ep_vc = 1e-9, ep_vb = 1e-9';
  const heights = async (problem: string) => (await solve(problem, PRESSED)).nodes.values.h as number[][];

  // The integrals of 4 h t (1 - t) and of its square are 2 h / 3 and 8 h^2 / 15.
  test.each([
    ['squared', Math.sqrt((15 * 0.01) / 8)],
    ['l1', 1.5 * 0.01],
    ['huber', Math.sqrt((15 * 0.01) / 4)],
    ['smooth_relu', 1.5 * 0.01],
  ])('%s lets its integral reach the tolerance', async (penalty, height) => {
    const [h] = await heights(arches(`always: x[0] <= 0 with penalty = ${penalty}, tolerance = 0.01`));
    expect(h).toEqual(near([height, 2], 4));
  });

  test('a group shares its least tolerance, and others have one each', async () => {
    const pair = (options: string) =>
      arches(
        `always: x[0] <= 0 with tolerance = 0.01${options}\nalways: x[1] <= 0 with tolerance = 0.04${options}`,
      );
    const height = (tolerance: number) => Math.sqrt((15 * tolerance) / 8);
    expect((await heights(pair('')))[0]).toEqual(near([height(0.01), height(0.04)], 4));
    const [shared] = await heights(pair(', group = both'));
    expect((8 / 15) * (shared[0] ** 2 + shared[1] ** 2)).toBeCloseTo(0.01, 6);
  });

  test('a window holds from its first node to its last, and nowhere else', async () => {
    const problem = `time 0 to 4\nnodes 5\nstate x scale 1\ncontrol h in [0, 2] guess 0.1 hold constant
x' = h * pi * sin(2 * pi * t)\ninitial: x == 0
over 1..3: x <= 1e-6 with penalty = l1, tolerance = 0.01\nmaximize integral(h)`;
    const [before, first, second, after] = (await heights(problem)).flat();
    // x is h sin^2(pi t), whose integral over an interval is h / 2.
    expect([before, first + second, after]).toEqual(near([2, 0.02, 2], 4));
  });

  test('a tolerance that was set is kept, and one that was not gives way to the check', async () => {
    const settings = 'lam_cost = 1, lam_prox = 1, lam_vc = 1e3';
    const kept = await solve(arches('always: x <= 1 with tolerance = 1e-3'), settings);
    expect(kept.status).toBe('failed');
    expect(kept.constraints.filter(({ violated }) => violated)).toHaveLength(1);
    const tightened = await solve(arches('always: x <= 1'), settings);
    expect(['feasible', 'optimal']).toContain(tightened.status);
    expect(tightened.objective).toBeCloseTo(2, 3);
  });

  test("a state's bounds hold between nodes", async () => {
    const problem = arches('').replace('x[2] scale 1', 'x[2] in [-1, 1]');
    expect((await solve(problem, 'lam_cost = 1, lam_prox = 1, lam_vc = 1e3')).objective).toBeCloseTo(2, 3);
  });

  test('`weight` prices the penalty state', async () => {
    const problem = arches('always: x[0] <= 0 with penalty = l1, tolerance = 0.01, weight = 0.1');
    expect((await heights(problem))[0]).toEqual(near([2, 2], 4));
  });
});

test('phases, and solves of one problem that take turns with other parameters', async () => {
  const problem = compileText(`param cap = 0.5
state x scale 1
control u in [-1, 1]
x' = u
phase out {
  time 0 to 1
  nodes 3
  final: x <= cap
}
phase on {
  time 1 to 2
  nodes 4
}
initial: x == 0
maximize final(x)
solver algorithm = ptr, ${STEADY}`);
  const results = await Promise.all([0.25, 0.75].map((cap) => problem.solve({ conic, params: { cap } })));
  expect(results.map(({ objective }) => objective)).toEqual(near([1.25, 1.75]));
  expect(results.map(({ multipliers }) => multipliers!.parameters.cap as number)).toEqual(near([1, 1], 4));
});
