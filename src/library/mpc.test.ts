import { expect, test } from 'vitest';
import { compile, InputError, type MpcOptions, type MpcStep } from '../index';

async function loop(source: string, options: MpcOptions) {
  const steps: MpcStep[] = [];
  for await (const step of compile(source).mpc(options)) steps.push(step);
  return steps;
}

/** The terminal cost solves the Riccati equation, so each plan is u = -x of the infinite horizon. */
const REGULATOR = `param drift = 0
time 0 to 2
nodes 21
state x
control u
x' = u + drift
initial: x == 1
minimize integral(x^2 + u^2) + final(x^2)`;

/** Bang-bang from rest to rest, in 2 s. */
const DASH = `param gain = 1
variable tf in [0.01, 10] guess 3
time 0 to tf
nodes 21
state x, v
control u in [-1, 1] hold constant
x' = v
v' = gain * u
initial: x == 0, v == 0
final: x == 1, v == 0
minimize tf`;

test('with a true model, the loop is the linear-quadratic regulator', async () => {
  const steps = await loop(REGULATOR, { steps: 8, period: 0.25, params: { 'initial(x)': 2 } });
  expect(steps.map(({ time }) => time)).toEqual([0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75]);
  for (const { time, state, result } of steps) {
    expect(result.status).toBe('optimal');
    expect(result.nodes.time[0]).toBe(time);
    expect(state.x).toBeCloseTo(2 * Math.exp(-time), 3);
  }
});

test('a drift that the controller does not know of moves the plant as the closed form says', async () => {
  const [period, drift] = [0.5, 0.3];
  const steps = await loop(REGULATOR, { steps: 6, period, plantParams: { drift } });
  let x = 1;
  for (const { move } of steps) {
    x = x * Math.exp(-period) + drift * period;
    expect(move!.reached.x).toBeCloseTo(x, 3);
  }
});

test('the plant integrates the controls exactly, across their jumps', async () => {
  const source = REGULATOR.replace('control u', 'control u hold constant').replace(
    'u + drift',
    'u - drift * x',
  );
  const [{ move }] = await loop(source, { steps: 1, period: 0.25, plantParams: { drift: 2 } });
  const u = move!.plan.nodes.values.u as number[];
  const x = [0.1, 0.1, 0.05].reduce((x, h, k) => u[k] / 2 + (x - u[k] / 2) * Math.exp(-2 * h), 1);
  expect(move!.reached.x).toBeCloseTo(x, 9);
  expect([0, 0.09, 0.1, 0.3 - 1e-16].map((time) => move!.controlAt(time).u)).toEqual([
    u[0],
    u[0],
    u[1],
    u[3],
  ]);
});

test('t is the time of the loop', async () => {
  const source = `time 1 to 2\nnodes 11\nstate x\ncontrol u\nx' = u + t\ninitial: x == 1\nminimize integral((x - t^2)^2)`;
  const steps = await loop(source, { steps: 4, period: 0.5 });
  expect(steps.at(-1)!.move!.until).toBe(3);
  for (const { move } of steps) expect(move!.reached.x).toBeCloseTo(move!.until ** 2, 3);
});

test('in discrete time the loop has the gain of the Riccati equation', async () => {
  const cost = (1 + Math.sqrt(5)) / 2;
  const source = `param a = 1\nnodes 4\nstate x\ncontrol u\nnext x = a * x + u\ninitial: x == 1
minimize total(x^2 + u^2) + ${cost} * final(x^2)`;
  const steps = await loop(source, { steps: 4, plantParams: { a: 1.2 } });
  expect(steps.map(({ state }) => state.x)).toEqual(
    [0, 1, 2, 3].map((k) => expect.closeTo((1.2 - cost / (1 + cost)) ** k, 4)),
  );
});

test('a free final time shrinks, and the loop ends on arrival', async () => {
  const steps = await loop(DASH, { steps: 50, period: 0.3 });
  expect(steps).toHaveLength(7);
  const { until, reached } = steps.at(-1)!.move!;
  expect(until).toBeCloseTo(2, 1);
  expect(reached).toEqual({ x: expect.closeTo(1, 4), v: expect.closeTo(0, 4) });
});

test.each([
  ['a least final time does not hold back the last plans', 'minimize tf', 2],
  ['a greatest final time does not recede', 'minimize integral(u^2)', 4],
])('%s', async (_name, objective, arrival) => {
  const source = `variable tf in [1.5, 4]\ntime 0 to tf\nnodes 6\nstate x\ncontrol u in [-1, 1]\nx' = u
initial: x == 0\nfinal: x == 2\n${objective}`;
  const steps = await loop(source, { steps: 20, period: 0.9 });
  for (const { result } of steps) expect(result.status).toBe('optimal');
  expect(steps.at(-1)!.move).toMatchObject({
    until: expect.closeTo(arrival, 4),
    reached: { x: expect.closeTo(2, 4) },
  });
});

test('shifted starts take fewer iterations than cold ones', async () => {
  const source = `time 0 to 3\nnodes 16\nstate a, w\ncontrol u in [-0.8, 0.8]\na' = w\nw' = sin(a) + u
initial: a == 2.5, w == 0\nminimize integral(1 - cos(a) + 0.1 * w^2 + 0.1 * u^2)`;
  const problem = compile(source);
  let [warm, cold] = [0, 0];
  for (const { state, result } of (await loop(source, { steps: 5 })).slice(1)) {
    const alone = await problem.solve({ params: { 'initial(a)': state.a, 'initial(w)': state.w } });
    expect(result.objective).toBeLessThan(alone.objective + 1e-4);
    [warm, cold] = [warm + result.iterations, cold + alone.iterations];
  }
  expect(warm).toBeLessThan(cold);
});

test('a control with a limited rate starts each plan where the last left off', async () => {
  const source = REGULATOR.replace('x == 1', "x == 1, u == 0\nalways: -1 <= u' <= 1");
  const steps = await loop(source, { steps: 3 });
  expect(steps.map(({ time, move }) => move!.controlAt(time).u)).toEqual(
    [0, -0.1, -0.2].map((u) => expect.closeTo(u, 4)),
  );
});

test('a plant of our own: when solves fail, the last plan is kept until it runs out', async () => {
  const source = `${REGULATOR}\nalways: x <= 5`;
  const steps = await loop(source, {
    steps: 9,
    period: 0.8,
    plant: async ({ simulate }) => ({ x: Number(simulate().x) + 10 }),
  });
  expect(steps.map(({ time, result, move }) => [time, result.status, move?.until])).toEqual([
    [0, 'optimal', 0.8],
    [0.8, 'infeasible', 1.6],
    [1.6, 'infeasible', 2],
    [2, 'infeasible', undefined],
  ]);
  expect(steps[2].move!.plan).toBe(steps[0].result);
});

test.each<[string, Partial<MpcOptions>, RegExp]>([
  [REGULATOR, { steps: 0 }, /number of steps/],
  [REGULATOR, { period: 3 }, /longer than the horizon, 2/],
  [REGULATOR, { plantParams: { mass: 1 } }, /no parameter "mass"/],
  [REGULATOR, { plant: () => ({ y: 1 }) }, /no value for the state x/],
  [REGULATOR.replace('x == 1', 'x >= 1'), {}, /must fix all of it: `initial: x == /],
  [REGULATOR.replace('time 0', 'variable t0 in [0, 1]\ntime t0'), {}, /fixed initial time/],
  [REGULATOR.replace('u + drift', "u'"), {}, /dynamics that use u'/],
  [`${REGULATOR}\nalgebraic z\nalways: z == x`, {}, /algebraic unknown z/],
  [`${REGULATOR}\ncontrol push impulse at [0]\njump x = x + push`, {}, /impulses/],
  ["state x\nx' = 1\nphase a {\ntime 0 to 1\n}\nphase b {\ntime 1 to 2\n}", {}, /one phase/],
])('refusal %#', async (source, options, message) => {
  const running = loop(source, { steps: 2, ...options });
  await expect(running).rejects.toThrow(InputError);
  await expect(running).rejects.toThrow(message);
});
