import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile, simulate } from '../index';

const run = (source, options = {}) => simulate(compile(source), options);
const ONE = 'time 0 to 1\nstate x\n';

test.each<[string, string, (t: number) => number]>([
  ['a decay', `${ONE}x' = -x^2\ninitial: x == 1`, (t) => 1 / (1 + t)],
  [
    'a guess, between the nodes too',
    `${ONE}nodes 3\ncontrol u guess cos(20 * t)\nx' = u\ninitial: x == 0`,
    (t) => Math.sin(20 * t) / 20,
  ],
  [
    'a held guess',
    `${ONE}nodes 3\ncontrol u guess 1 + 2 * tau hold constant\nx' = u\ninitial: x == 0`,
    (t) => Math.max(t, 2 * t - 0.5),
  ],
  [
    'a control with no guess',
    `${ONE}control u in [2, 9], w\nx' = u + w\nrequire: 2 * initial(x) == 1`,
    (t) => 0.5 + 2 * t,
  ],
  [
    "a control's rate",
    `time 1 to 3\nstate x\ncontrol u guess t^2 + tau\nx' = u'\nat time 1: x == 1`,
    (t) => t * t + (t - 1) / 2,
  ],
  [
    'a narrow pulse',
    `${ONE}x' = if 0.3001 <= t <= 0.3002 then 1e4 else 0\ninitial: x == 0`,
    (t) => Number(t > 0.3002),
  ],
  ['a stiff system', `${ONE}x' = -1e7 * (x - sin(t)) + cos(t)\ninitial: x == 0`, Math.sin],
  [
    'variables',
    `variable tf guess 2, k\ntime 0 to tf\nstate x\nx' = k\nrequire: k == 3\ninitial: x == k`,
    (t) => 3 + 3 * t,
  ],
  [
    'an algebraic unknown',
    `${ONE}algebraic z\ncontrol u guess t^3 + t\nx' = z\nalways: z^3 + z == u\ninitial: x == 0`,
    (t) => (t * t) / 2,
  ],
  [
    'a sensitivity',
    "param k = 2\ntime 0 to 1\nstate y\ny' = -k * y\ninitial: y == 1\nlet x = sensitivity(y, k)",
    (t) => -t * Math.exp(-2 * t),
  ],
  [
    'an output',
    "time 0 to 1\nstate y\ny' = y\ninitial: y == 1\noutput x' = y - integral(y)",
    (t) => Math.expm1(t) - Math.expm1(1) * t,
  ],
  [
    'a qubit',
    "time 0 to 3\nstate psi[2] complex\npsi' = -0.5i * pauli_x @ psi\ninitial: psi == [1, 0]\nlet x = fidelity(psi, [0, 1])",
    (t) => Math.sin(t / 2) ** 2,
  ],
])('%s follows its closed form', (_, source, exact) => {
  const { status, trajectory } = run(source);
  expect(status).toBe('complete');
  expect(trajectory.time.length).toBeGreaterThan(240);
  expect(trajectory.values.x).toEqual(trajectory.time.map((t) => expect.closeTo(exact(t), 7)));
});

test("x' = -x^2 with x(1) = 1/2 began at 1, and time is listed forwards", () => {
  const { time, values } = run(`${ONE}x' = -x^2\nfinal: x == 0.5`, { backward: true }).trajectory;
  expect([time[0], time.at(-1)]).toEqual([0, 1]);
  expect(values.x).toEqual(time.map((t) => expect.closeTo(1 / (1 + t), 9)));
});

test('what is unstable forwards is simulated backwards', () => {
  const { time, values } = run(`${ONE}x' = 1e4 * (x - sin(t)) + cos(t)\nfinal: x == sin(1)`, {
    backward: true,
  }).trajectory;
  expect(values.x).toEqual(time.map((t) => expect.closeTo(Math.sin(t), 8)));
});

test.each<[string, string, (x: number) => number]>([
  [
    'held controls',
    `${ONE}nodes 5\ncontrol u guess tau hold constant, w guess tau^2\nx' = u + w`,
    (x) => x + 3 / 8 + 1 / 3,
  ],
  ['steps', 'nodes 4\nstate x\ncontrol u guess t\nnext x = 2 * x + u', (x) => 8 * x + 4],
  [
    'impulses',
    `${ONE}nodes 5\ncontrol d impulse at [0, 2, -1] guess 1 + t\nx' = 1\njump x = x * d`,
    (x) => 2 * (1.5 * (x + 0.5) + 0.5),
  ],
  [
    'phases',
    "state x\nx' = 1\nphase a { time 0 to 1 }\nphase b { time 1 to 3\nx' = -x\njump x = x^3 + x }",
    (x) => ((x + 1) ** 3 + x + 1) * Math.exp(-2),
  ],
])('%s are followed forwards and back again', (_, source, end) => {
  const problem = compile(source);
  fc.assert(
    fc.property(fc.integer({ min: -50, max: 50 }), (n) => {
      const there = simulate(problem, { params: { 'initial(x)': n / 10 } });
      const last = there.nodes.values.x.at(-1)!;
      expect(last).toBeCloseTo(end(n / 10), 7);
      const back = simulate(problem, { params: { 'final(x)': last }, backward: true });
      expect(back.trajectory.values.x).toEqual(
        there.trajectory.values.x.map((x) => expect.closeTo(x as number, 7)),
      );
    }),
    { seed: 2, numRuns: 4 },
  );
});

test('a blow-up is named, and what came before it is kept', () => {
  const { status, message, trajectory } = run(
    "time 0 to 2\nstate y, x\ny' = 1\nx' = x^2\ninitial: x == 1, y == 0",
  );
  expect([status, message]).toEqual(['failed', expect.stringMatching(/^Line 4: .* x blow up.* t = 1\./)]);
  expect(trajectory.time.at(-1)).toBeCloseTo(1, 1);
  expect(trajectory.values.x).toEqual(trajectory.time.map((t) => expect.closeTo(1 / (1 - t), 3)));
});

test.each([
  ['No earlier state', 'nodes 3\nstate x\nnext x = x^2\nfinal: x == -1', true],
  ['z jumps', `${ONE}algebraic z\nx' = z\nalways: z == sign(t - 0.51)\ninitial: x == 0`, false],
  ['could not be solved', `${ONE}algebraic z\nx' = z\nalways: z^2 == -1\ninitial: x == 0`, false],
])('one that cannot go on says "%s"', (says, source, backward) => {
  expect(run(source, { backward })).toMatchObject({
    status: 'failed',
    message: expect.stringContaining(says),
  });
});

test.each([
  ['initial value of x', 2, `${ONE}x' = 1`, {}],
  ['final value of x', 2, `${ONE}x' = 1\ninitial: x == 0`, { backward: true }],
  ['a value for k', 3, `${ONE}variable k\nx' = k\ninitial: x == 0`, {}],
  ['a sample or an integral', 3, `${ONE}x' = final(x)\ninitial: x == 0`, {}],
  ['run forwards', 2, "variable tf\ntime 0 to tf\nstate x guess 0\nx' = 1", { params: { tf: -1 } }],
  [
    'A sensitivity',
    5,
    `${ONE}param k = 1\nx' = k\nplot sensitivity(x, k)\nfinal: x == 0`,
    { backward: true },
  ],
])('bad input is told "%s", on line %d', (says, line, source, options) => {
  expect(() => run(source, options)).toThrow(
    expect.objectContaining({
      message: expect.stringContaining(says),
      span: expect.objectContaining({ line }),
    }),
  );
});
