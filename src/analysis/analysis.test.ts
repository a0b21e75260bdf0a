import { expect, test } from 'vitest';
import { conic, solveText } from '../../tests/support/solve';
import { createAnalysisService } from './service';

const service = createAnalysisService(async () => conic);
const subjectOf = async (source) => ({ source, result: await solveText(source) });

test.each([
  ['step', 'u', (t) => (3 * (1 - Math.cos(2 * t))) / 4],
  ['impulse', 'u', (t) => 1.5 * Math.sin(2 * t)],
  ['initial', 'x', (t) => Math.cos(2 * t)],
])('a pendulum at rest has the %s response of an oscillator', async (kind, input, exact) => {
  const subject = await subjectOf(
    "param k = 4\ntime 0 to 1\nstate x, v\ncontrol u\nx' = v\nv' = 3 * u - k * sin(x)\ninitial: x == 0, v == 0\nminimize integral(u^2)",
  );
  const { x, traces } = service.response(subject, { kind, input, at: 0, duration: 200 });
  expect(traces.map(({ label }) => label)).toEqual(['x', 'v']);
  expect(traces[0].y).toEqual(x.map((t) => expect.closeTo(exact(t), 6)));
});

test('a response takes the dynamics of the phase that holds the time', async () => {
  const subject = await subjectOf(
    "state x\nphase a {\ntime 0 to 1\nx' = -x\n}\nphase b {\ntime 1 to 2\nx' = -3 * x\n}\ninitial: x == 1",
  );
  const decay = (at) =>
    service.response(subject, { kind: 'initial', input: 'x', at, duration: 1 }).traces[0].y.at(-1);
  expect([decay(0.5), decay(1.5)]).toEqual([
    expect.closeTo(Math.exp(-1), 9),
    expect.closeTo(Math.exp(-3), 9),
  ]);
});

test.each(['nodes 3\nstate x\nnext x = x / 2', "time 0 to 1\nstate x\nalgebraic z\nx' = z\nalways: z == -x"])(
  'responses refuse what is no plain differential equation',
  async (text) => {
    const subject = await subjectOf(`${text}\ninitial: x == 1`);
    expect(() => service.response(subject, { kind: 'initial', input: 'x', at: 0, duration: 1 })).toThrow(
      'differential equations',
    );
  },
);

test('describing functions agree with their closed forms', () => {
  const source = `param c = 1\ntime 0 to 1\nstate x\nx' = 0
fn saturate(e) = clamp(e, -c, c)\nfn relay(e) = sign(e)\nfn cube(e) = e^3 + e^2\nfn moving(e) = e * x\nfn pair(e) = [e, e]`;
  const exact = {
    saturate: (a) => (a <= 1 ? 1 : (2 / Math.PI) * (Math.asin(1 / a) + Math.sqrt(1 - a ** -2) / a)),
    relay: (a) => 4 / (Math.PI * a),
    cube: (a) => 0.75 * a * a,
  };
  for (const [name, gain] of Object.entries(exact)) {
    const { x, traces } = service.describingFunction({ source }, name, 4);
    expect(traces[0].y).toEqual(x.map((a) => expect.closeTo(gain(a), 4)));
  }
  expect(() => service.describingFunction({ source }, 'moving', 1)).toThrow('not static');
  expect(() => service.describingFunction({ source }, 'pair', 1)).toThrow('one number');
});

test('the gradient check differences the optimum, whatever the multipliers say', async () => {
  const subject = await subjectOf(
    "param goal = [3, 0]\ntime 0 to 1\nnodes 5\nstate p[2]\ncontrol u[2]\np' = u\ninitial: p == 0\nfinal: p == goal\nminimize integral(sumsq(u))",
  );
  subject.result.multipliers!.parameters.goal = [7, 7];
  expect(await service.gradients(subject)).toEqual([
    { label: 'goal[0]', reported: 7, differenced: expect.closeTo(6, 3) },
    { label: 'goal[1]', reported: 7, differenced: expect.closeTo(0, 3) },
  ]);
});
