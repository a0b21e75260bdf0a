import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compileText, conic } from '../../tests/support/solve';
import { Flights } from './flights';
import { ClosedLoop } from './mpc';

const LINE = `param push = 0
param goal = 2
time 0 to 1
nodes 5
state x
control u in [-6, 6]
x' = u + push
initial: x == 0
final: x == goal
minimize integral(u^2)
`;
const NO_ERRORS = { seed: 1, startError: 0, paramErrors: [] };

async function flightsOf(text: string, options = {}) {
  const problem = compileText(text);
  return new Flights(problem.model, await problem.solve({ conic }), { ...NO_ERRORS, ...options });
}

test('in open loop an integrator keeps its first error, and adds that of the parameter', async () => {
  const flights = await flightsOf(LINE, {
    startError: 0.05,
    paramErrors: [{ parameter: 'push', component: 0, deviation: 0.3 }],
  });
  const all = Array.from({ length: 60 }, (_, i) => flights.fly(i));
  for (const { path, params, miss } of all)
    expect(miss!.x).toBeCloseTo(Math.abs(path.values.x[0] + params.push), 5);
  const deviation = (values) => Math.hypot(...values) / Math.sqrt(values.length);
  expect(deviation(all.map(({ path }) => path.values.x[0])) / 0.1).toBeCloseTo(1, 0.3);
  expect(deviation(all.map(({ params }) => params.push)) / 0.3).toBeCloseTo(1, 0.3);
  expect(flights.fly(7)).toEqual(all[7]);
});

test('with Q = 9, R = 1 and Qf = 3 the gain is 3, so an error decays as exp(-3 t)', async () => {
  const { path, miss } = (await flightsOf(LINE, { startError: 0.05, weights: { Q: 9, R: 1, Qf: 3 } })).fly(0);
  expect(miss!.x / Math.abs(path.values.x[0])).toBeCloseTo(Math.exp(-3), 4);
});

test("feedback keeps to the controls' bounds", async () => {
  const { path } = (await flightsOf(LINE, { startError: 5, weights: { Q: 1e4 } })).fly(0);
  expect(Math.max(...path.values.u.map(Math.abs))).toBe(6);
});

test.each([
  ['phases', readFileSync('examples/two-burn.ocp', 'utf8')],
  ['discrete time', LINE.replace("x' = u + push", 'next x = x + u').replace('integral(u^2)', 'total(u^2)')],
  [
    'units',
    "time 0 s to 10 s\nstate x unit km\ncontrol u in [0, 720] km/h unit km/h\nx' = u\ninitial: x == 0\nfinal: x == 1 km\nminimize integral(u^2)",
  ],
])('with no error, a flight with %s arrives, in open loop and in closed', async (_, text) => {
  for (const weights of [undefined, {}])
    expect(Math.max(...Object.values((await flightsOf(text, { weights })).fly(0).miss!))).toBeLessThan(1e-3);
});

test('an impulse is applied as planned, to the state that the flight has reached', async () => {
  const text = `param gain = 1
time 0 to 2
nodes 5
state x, v
control kick impulse at [0, 2, -1]
x' = v
v' = 0
jump v = v + gain * kick
initial: x == 0, v == 0
at 2: x == 1
final: x == 4, v == 0
minimize total(kick^2)`;
  const paramErrors = [{ parameter: 'gain', component: 0, deviation: 0.2 }];
  const { path, params, miss } = (await flightsOf(text, { startError: 0.1, paramErrors })).fly(3);
  // The kicks are 1, 2 and -3.
  const [x, v] = [path.values.x[0], path.values.v[0]];
  expect(miss!.x).toBeCloseTo(Math.abs(x + 2 * v + 4 * (params.gain - 1)), 5);
  expect(miss!.v).toBeCloseTo(Math.abs(v), 5);
  const halfway = path.values.v.filter((_, k) => Math.abs(path.time[k] - 1) < 1e-9);
  expect(halfway).toEqual([1, 3].map((sum) => expect.closeTo(v + sum * params.gain, 5)));
});

test('a jump between phases maps the error too, and feedback allows for it', async () => {
  const text = `state x
control u
x' = u
phase a {
  time 0 to 1
  initial: x == 0
}
phase b {
  time for 1
  jump x = 3 * x
  final: x == 10
}
minimize integral(u^2)`;
  const ratio = async (weights?) => {
    const { path, miss } = (await flightsOf(text, { startError: 0.05, weights })).fly(0);
    return miss!.x / Math.abs(path.values.x[0]);
  };
  expect(await ratio()).toBeCloseTo(3, 5);
  // The least of 1 * miss^2 + the integral of u^2: the controls' reach is 3^2 + 1.
  expect(await ratio({ Q: 0, R: 1, Qf: 1 })).toBeCloseTo(3 / 11, 1.5);
});

test('an algebraic unknown follows its equation, and not the plan', async () => {
  const text = `param rate = 1
time 0 to 1
state x
algebraic z guess 1
x' = -z
always: z^3 + z == (rate * x)^3 + rate * x
initial: x == 2`;
  const paramErrors = [{ parameter: 'rate', component: 0, deviation: 0.3 }];
  const { path, params } = (await flightsOf(text, { startError: 0.2, paramErrors })).fly(0);
  const end = path.values.x[0] * Math.exp(-params.rate);
  expect([path.values.x.at(-1), path.values.z.at(-1)]).toEqual(
    [end, params.rate * end].map((value) => expect.closeTo(value, 7)),
  );
});

test('an error that could change nothing is refused', async () => {
  const paramErrors = [{ parameter: 'goal', component: 0, deviation: 1 }];
  await expect(flightsOf(LINE, { paramErrors })).rejects.toThrow(/`goal` is not in the dynamics/);
});

test('a shrinking horizon arrives at the fixed final time', async () => {
  const loop = new ClosedLoop(
    compileText(LINE).model,
    { steps: 99, shrink: true, plantParams: { push: 1 } },
    { conic },
  );
  const path = [];
  for await (const { move } of loop.steps()) path.push([move!.until, move!.reached.x]);
  // Each period covers its share of the gap that is left, and the push adds 0.25.
  const expected = [
    [0.25, 0.75],
    [0.5, 17 / 12],
    [0.75, 47 / 24],
    [1, 2.25],
  ];
  expect(path).toEqual(expected.map((pair) => pair.map((value) => expect.closeTo(value, 4))));
  expect(loop.arrived).toBe(true);
});

test('a flight and a closed loop apply projected controls, not straight ramps', async () => {
  const text = `time 0 to 2\nnodes 6\nstate p[2]\ncontrol u[2] guess [1, 0]\np' = u\ninitial: p == 0
always: sumsq(u) == 1\nmaximize integral(dot(u, [cos(t), sin(t)]))`;
  const problem = compileText(text);
  const result = await problem.solve({ conic, errorBar: false });
  // The solver's own flight misses by the gaps that it leaves at the nodes.
  const { miss } = new Flights(problem.model, result, NO_ERRORS).fly(0);
  expect(miss!.p).toBeCloseTo(result.quality!.flight!.miss.p, 6);
  let moves = 0;
  for await (const { time, move } of new ClosedLoop(problem.model, { steps: 2 }, { conic }).steps()) {
    const { plan, controlAt, reached } = move!;
    expect(Math.hypot(...(controlAt(time + 0.17).u as number[]))).toBeCloseTo(1, 9);
    expect(reached.p).toEqual((plan.nodes.values.p[1] as number[]).map((x) => expect.closeTo(x, 5)));
    moves++;
  }
  expect(moves).toBe(2);
});
