import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { conic, solveText } from '../../tests/support/solve';
import { compile, describingFunction, linearize, responses, simulate, trackingGains } from '../index';
import { createAnalysisService } from './service';

const near = (value, digits = 6) =>
  Array.isArray(value) ? value.map((item) => near(item, digits)) : expect.closeTo(value, digits);
/** An analysis along the problem's own simulation. */
const along = (study, source, options = {}) => {
  const problem = compile(source);
  return study(problem, simulate(problem), options);
};

const PENDULUM =
  "param k = 4\ntime 0 to 1\nstate x, v\ncontrol u\nx' = v\nv' = 3 * u - k * sin(x)\ninitial: x == 0, v == 0";
const STEPS = 'nodes 40\nstate x\ncontrol u\nnext x = x / 2 + u\ninitial: x == 1';
const TWO_PHASES = (inside) =>
  `state x\ncontrol u\nphase a {\ntime 0 to 1\nx' = u - x\n}\nphase b {\ntime 1 to 2\nx' = u - 3 * x\n${inside}\n}\ninitial: x == 1`;

describe('responses', () => {
  test.each([
    ['step', 'u', (t) => (3 * (1 - Math.cos(2 * t))) / 4],
    ['impulse', 'u', (t) => 1.5 * Math.sin(2 * t)],
    ['initial', 'x', (t) => Math.cos(2 * t)],
  ])('a pendulum at rest has the %s response of an oscillator', (kind, input, exact) => {
    const { time, traces } = along(responses, PENDULUM, { kind, input, duration: 200 });
    expect(traces.map(({ output }) => output)).toEqual(['x', 'v']);
    expect(traces[0].values).toEqual(near(time.map(exact)));
  });

  test("y'' + y' + y = 1 overshoots by 0.163034 at 3.627599", () => {
    const source =
      "time 0 to 10\nstate y, v\ncontrol u[2]\ny' = v\nv' = u[1] - v - y\ninitial: y == 0, v == 0";
    const { traces } = along(responses, source);
    expect(traces.map(({ label }) => label)).toEqual([
      'step in u[0] → y',
      'step in u[0] → v',
      'step in u[1] → y',
      'step in u[1] → v',
    ]);
    expect(traces[2].peak).toEqual({ time: near(3.627599, 5), value: near(1.163034) });
  });

  test('take the dynamics of the phase that holds the time', () => {
    const decay = (at) =>
      along(responses, TWO_PHASES(''), { kind: 'initial', at, duration: 1 }).traces[0].values.at(-1);
    expect([0.5, 1, 2].map(decay)).toEqual(near([-1, -3, -3].map(Math.exp), 9));
  });

  test.each([
    ['step', [0, 1, 1.5, 1.75]],
    ['impulse', [0, 1, 0.5, 0.25]],
    ['initial', [1, 0.5, 0.25, 0.125]],
  ])('a discrete %s response has a value for each step', (kind, values) => {
    expect(along(responses, STEPS, { kind, duration: 3 })).toMatchObject({
      time: [0, 1, 2, 3],
      traces: [{ values }],
    });
  });
});

describe('linearisation', () => {
  test("x' = -x^2 has A = -2 x, and passes on a quarter of a change in x(0) = 1", () => {
    const source = "time 0 to 1\nstate x\nx' = -x^2\nfinal: x == 0.5";
    const problem = compile(source);
    const back = simulate(problem, { backward: true });
    expect(linearize(problem, back)).toMatchObject({
      A: near([[-2]]),
      B: [[]],
      transition: near([[0.25]], 5),
    });
    expect(linearize(problem, back, { at: 0.5 })).toMatchObject({
      A: near([[-4 / 3]], 5),
      transition: near([[9 / 16]], 5),
    });
  });

  test('eliminates an algebraic unknown', () => {
    const source =
      "time 0 to 1\nstate x\nalgebraic z\ncontrol u guess 2\nx' = z\nalways: z^3 + z == u - 8 * x\ninitial: x == 0";
    expect(along(linearize, source)).toMatchObject({ states: ['x'], A: near([[-2]]), B: near([[0.25]]) });
  });

  test('carries a change through jumps at impulses and into phases', () => {
    const kicked = `time 0 to 1\nnodes 5\nstate x\ncontrol d impulse at [0, 2, -1] guess 1 + t\nx' = 0\njump x = d * x^2\ninitial: x == 1`;
    // The end is 2 (1.5 y^2)^2, with y the value after the first jump.
    expect(along(linearize, kicked)).toMatchObject({ inputs: [], transition: near([[18]]) });
    expect(along(linearize, TWO_PHASES('jump x = x^2')).transition).toEqual(near([[2 * Math.exp(-5)]], 9));
  });

  test('keeps a control whose rate is limited as an input, at the parameters of the solve', async () => {
    const problem = compile(`${PENDULUM}\nalways: u' <= 1\nminimize integral(u^2)`);
    const result = await problem.solve({ params: { k: 9, 'initial(x)': 0 } });
    expect(linearize(problem, result, { at: 1 })).toMatchObject({
      A: near([
        [0, 1],
        [-9, 0],
      ]),
      B: [[0], [3]],
    });
  });
});

describe('tracking gains', () => {
  test('follow the scalar Riccati solution, however stiff', () => {
    const problem = compile(
      "param a = 0, b = 1\ntime 0 to 2\nnodes 5\nstate x\ncontrol u\nx' = a * x + b * u\ninitial: x == 0",
    );
    const power = (most) => fc.integer({ min: -most, max: most }).map((n) => 10 ** n);
    fc.assert(
      fc.property(fc.integer({ min: -50, max: 50 }), power(3), power(4), power(4), (a, b, Q, R) => {
        const { time, K } = trackingGains(problem, simulate(problem, { params: { a, b } }), { Q, R });
        const root = Math.sqrt(a * a + (b * b * Q) / R);
        const gap = a > 0 ? (b * b * Q) / R / (root + a) : root - a;
        for (const k of [0, 120, 239]) {
          const decay = Math.exp(-2 * root * (2 - time[k]));
          const P = (-Q * Math.expm1(-2 * root * (2 - time[k]))) / (gap * (1 - decay) + 2 * root * decay);
          expect(K[k][0][0] / ((b * P) / R)).toBeCloseTo(1, 6);
        }
      }),
      { seed: 3, numRuns: 25 },
    );
  });

  test('of a double integrator settle at [1, sqrt(3)]', () => {
    const { K, P } = along(
      trackingGains,
      "time 0 to 30\nstate x, v\ncontrol u\nx' = v\nv' = u\ninitial: x == 1, v == 0",
      { Qf: [2, 5] },
    );
    expect([K[0], K.at(-1)]).toEqual(near([[[1, Math.sqrt(3)]], [[0, 5]]]));
    expect(P[0]).toEqual(
      near([
        [Math.sqrt(3), 1],
        [1, Math.sqrt(3)],
      ]),
    );
  });

  test('vary with the solution', async () => {
    // Along x = 1 + t, B = x. With Q = 0, 1 / P is 1 / Qf plus the integral of B^2 from t on.
    const problem = compile(
      "time 0 to 1\nnodes 61\nstate x\ncontrol u\nx' = 1 + x * u\ninitial: x == 1\nminimize integral(u^2)",
    );
    const { time, K } = trackingGains(problem, await problem.solve(), { Q: 0, Qf: 1 });
    expect(K.flat(2)).toEqual(
      near(
        time.map((t) => (1 + t) / (1 + (8 - (1 + t) ** 3) / 3)),
        4,
      ),
    );
  });

  test('in discrete time take the two Riccati steps', () => {
    const gains = along(trackingGains, 'nodes 3\nstate x\ncontrol u\nnext x = x + u\ninitial: x == 1', {
      Qf: 1,
    });
    expect(gains).toMatchObject({ time: [0, 1], K: near([[[0.6]], [[0.5]]]), P: near([[[1.6]], [[1.5]]]) });
  });

  test('step where the states jump', () => {
    const { time, P } = along(trackingGains, TWO_PHASES('jump x = 3 * x'));
    const [before, after] = P.filter((_, k) => time[k] === 1).flat(2);
    expect(before / after).toBeCloseTo(9, 9);
  });
});

describe('describing functions', () => {
  const source =
    'param c = 1\nfn saturate(e) = clamp(e, -c, c)\nfn relay(e) = sign(e)\nfn cube(e) = e^3 + e^2\nfn gap(e) = if abs(e) >= c then sign(e) else 0';

  test('of a saturation, a relay and a cube at amplitude 2', () => {
    const gains = ['saturate', 'relay', 'cube'].map(
      (name) => describingFunction(source, { name, amplitudes: [2] }).gains,
    );
    expect(gains).toEqual(near([[0.608998], [0.63662], [3]]));
  });

  test('of a relay with any dead zone', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 999 }), (n) => {
        const [gain] = describingFunction(source, {
          name: 'gap',
          amplitudes: [10],
          params: { c: n / 100 },
        }).gains;
        expect(gain).toBeCloseTo((0.4 / Math.PI) * Math.sqrt(1 - (n / 1000) ** 2), 6);
      }),
      { seed: 1, numRuns: 20 },
    );
  });
});

const describing = (name, amplitudes = [1]) =>
  describingFunction(`${PENDULUM}\nfn moving(e) = e * x\nfn pair(e) = [e, e]\nfn root(e) = sqrt(e)`, {
    name,
    amplitudes,
  });

test.each<[string, () => unknown]>([
  ['not static', () => describing('moving')],
  ['one number', () => describing('pair')],
  ['not finite', () => describing('root')],
  ['did you mean `pair`', () => describing('piar')],
  ['not the name', () => describing('sin(1) + sin')],
  ['above 0', () => describing('sin', [0])],
  ['The inputs are u', () => along(responses, PENDULUM, { input: 'w' })],
  ['kinds of response', () => along(responses, PENDULUM, { kind: 'ramp' })],
  ['outside the trajectory', () => along(linearize, PENDULUM, { at: 2 })],
  ['no option "time"', () => along(linearize, PENDULUM, { time: 2 })],
  ["a control's rate", () => along(linearize, "time 0 to 1\nstate x\ncontrol u\nx' = u'\ninitial: x == 0")],
  ["not this problem's", () => linearize(compile(PENDULUM), simulate(compile(STEPS)))],
  ['a result or a simulation', () => linearize(compile(PENDULUM), { at: 1 } as never)],
  ['a diagonal of 2', () => along(trackingGains, PENDULUM, { Q: [1, 2, 3] })],
  [
    'symmetric',
    () =>
      along(trackingGains, PENDULUM, {
        Q: [
          [1, 1],
          [0, 1],
        ],
      }),
  ],
  [
    'Qf must be positive semidefinite',
    () =>
      along(trackingGains, PENDULUM, {
        Qf: [
          [1, 2],
          [2, 1],
        ],
      }),
  ],
  ['R must be positive definite', () => along(trackingGains, PENDULUM, { R: 0 })],
  ['overflows', () => along(trackingGains, "time 0 to 9\nstate x\ncontrol u\nx' = 99 * x\ninitial: x == 0")],
])('bad input is told "%s"', (says, run) => expect(run).toThrow(says));

test('the gradient check differences the optimum, whatever the multipliers say', async () => {
  const source =
    "param goal = [3, 0]\ntime 0 to 1\nnodes 5\nstate p[2]\ncontrol u[2]\np' = u\ninitial: p == 0\nfinal: p == goal\nminimize integral(sumsq(u))";
  const result = await solveText(source);
  result.multipliers!.parameters.goal = [7, 7];
  expect(await createAnalysisService(async () => conic).gradients({ source, result })).toEqual([
    { label: 'goal[0]', reported: 7, differenced: expect.closeTo(6, 3) },
    { label: 'goal[1]', reported: 7, differenced: expect.closeTo(0, 3) },
  ]);
});
