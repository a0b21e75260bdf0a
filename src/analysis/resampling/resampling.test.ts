import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileText, conic } from '../../../tests/support/solve';
import { atRate } from './at-rate';
import { Resampler } from './resampler';

async function solved(source: string) {
  const problem = compileText(source);
  // As a stored result comes back.
  const result = JSON.parse(JSON.stringify(await problem.solve({ conic, errorBar: false })));
  expect(result.status, result.message).toBe('optimal');
  return { model: problem.model, result };
}

/** Each has the named quantities in closed form. */
const CASES: Record<string, [string, Record<string, (t: number) => number>]> = {
  'an oscillator in other units, an output and a sample': [
    `time 0 to 20 s\nnodes 4\nstate x unit km\nstate v\nx' = v\nv' = -x / (1 s)^2\ninitial: x == 2 km, v == 0
output d' = x\nlet moved = x - final(x) unit km`,
    {
      x: (t) => 2 * Math.cos(t),
      d: (t) => 2000 * Math.sin(t),
      moved: (t) => 2 * Math.cos(t) - 2 * Math.cos(20),
    },
  ],
  'a control whose rate is used, and an algebraic unknown': [
    `time 0 to 3\nnodes 4\nstate x\ncontrol u\nalgebraic z guess 1\nx' = u\ninitial: x == 0, u == 0
always: z^3 == 1 + x\nminimize integral((u' - 2)^2)\nlet slope = u'`,
    { x: (t) => t * t, z: (t) => Math.cbrt(1 + t * t), slope: () => 2 },
  ],
  'phases, with a jump and a sample in the dynamics': [
    `state x\nnodes 3\nphase a {\ntime 0 to 1\nx' = x\n}\nphase b {\ntime 1 to 3\njump x = -x\nx' = initial(x) * cos(t)\n}
initial: x == 1`,
    { x: (t) => (t < 1 ? Math.exp(t) : -Math.E - Math.E * (Math.sin(t) - Math.sin(1))) },
  ],
  'an impulse, and tau': [
    `time 0 to 2\nnodes 3\nstate x, v\ncontrol dv impulse at [1]\nx' = v\nv' = -1\njump v = v + dv
initial: x == 0, v == 0\nfinal: v == 1\nlet place = tau`,
    { x: (t) => 3 * Math.max(t - 1, 0) - (t * t) / 2, place: (t) => (t < 1 ? t : t + 1) / 3 },
  ],
};

test.each(Object.entries(CASES))('at a rate: %s', async (_, [source, truths]) => {
  const { model, result } = await solved(source);
  const { series, straight, straightFrom } = atRate(model, result, 37);
  expect([straight, straightFrom]).toEqual([[], undefined]);
  expect(series.time.slice(0, 3)).toEqual([0, 1 / 37, 2 / 37]);
  expect(series.time.at(-1)).toBe(result.nodes.time.at(-1));
  for (const [name, truth] of Object.entries(truths)) {
    const size = Math.max(...series.time.map((t) => Math.abs(truth(t))));
    const misses = series.time.map((t, k) => Math.abs(Number(series.values[name][k]) - truth(t)));
    expect(Math.max(...misses) / size, name).toBeLessThan(1e-6);
  }
});

test('projected controls keep their equality at any time, and drive the states', async () => {
  const { model, result } = await solved(`time 0 to 2\nnodes 6\nstate p[2]\ncontrol u[2] guess [1, 0]\np' = u
initial: p == 0\nalways: sumsq(u) == 1\nmaximize integral(dot(u, [cos(t), sin(t)]))`);
  expect(result.projected).toEqual(['u']);
  const roots = model.quantities.flatMap(({ elements }) => elements);
  const resampler = new Resampler(model, { roots, order: 1, isProjected: true }).follow(result);
  const holds = fc.property(fc.double({ min: 0.01, max: 1.99, noNaN: true }), (t) => {
    const [, , ux, uy, vx, vy, wx, wy] = resampler.at(t);
    expect(Math.hypot(ux, uy)).toBeCloseTo(1, 8);
    expect([vx, vy]).toEqual([ux, uy]);
    expect(ux * wx + uy * wy).toBeCloseTo(0, 6);
    expect((resampler.at(t + 1e-6)[0] - resampler.at(t - 1e-6)[0]) / 2e-6).toBeCloseTo(ux, 5);
  });
  fc.assert(holds, { seed: 1, numRuns: 100 });
  expect(resampler.straightFrom).toBeUndefined();
});

test('what cannot be integrated from a result is named', async () => {
  const { model, result } = await solved(
    "time 0 to 1\nstate x\nx' = x\ninitial: x == 1\nlet total = integral(x)\nlet share = x / total",
  );
  const { series, straight } = atRate(model, result, 7);
  expect(straight).toEqual(['share']);
  expect(series.values.share[3]).toBeCloseTo(Math.exp(3 / 7) / (Math.E - 1), 4);
  expect(() => atRate(model, result, 1e6)).toThrow('over 200,000 rows');
});
