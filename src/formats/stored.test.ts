import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectNear } from '../../tests/support/differences';
import { solveText } from '../../tests/support/solve';
import { decodeLink } from './link';
import { resultToJson } from './result-json';

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

/** Every path to a value, with its type. The items of an array share one path. */
function paths(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || value === null) return value === null ? [] : [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) =>
    paths(item, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
}

const stored = JSON.parse(fixture('result-v1.json'));
const rewritten = async (options = {}) =>
  JSON.parse(
    resultToJson(await solveText(stored.inputs.source, { params: stored.inputs.params, ...options })),
  );

describe.each([
  ['the stored result of version 1', async () => stored],
  ['a result written now', rewritten],
  ['one warm-started from the stored result', () => rewritten({ warmStart: stored })],
])('%s', (_, read) => {
  test("holds Bryson and Denham's closed form", async () => {
    const result = await read();
    expect(result).toMatchObject({
      format: 'brachis-result',
      version: 1,
      status: 'optimal',
      objective: expect.closeTo(4, 4),
      blame: [],
      multipliers: { parameters: { limit: expect.closeTo(-36, 2) } },
    });
    expect(result.constraints.find(({ line }) => line === 11)).toMatchObject({
      label: 'ceiling',
      violation: expect.closeTo(0, 5),
      active: [[expect.closeTo(1 / 3, 1), expect.closeTo(2 / 3, 1)]],
    });
    for (const { time, values } of [result.nodes, result.trajectory]) {
      expectNear(
        values.x,
        time.map((t) => (1 - Math.max(0, 1 - 3 * t, 3 * t - 2) ** 3) / 9),
        1e-5,
      );
    }
  });
});

test('the stored result holds these values and no others', () => {
  const near = (value: number) => expect.closeTo(value, 4);
  const series = (time: number[]) => {
    const arc = (t: number) => Math.max(0, 1 - 3 * t, 3 * t - 2);
    const x = time.map((t) => near((1 - arc(t) ** 3) / 9));
    const v = time.map((t) => near(Math.sign(0.5 - t) * arc(t) ** 2));
    return { time: time.map(near), values: { x, v, a: time.map((t) => near(-6 * arc(t))) } };
  };
  const even = (intervals: number) => Array.from({ length: intervals + 1 }, (_, k) => k / intervals);
  const held = (line: number, label: string, time: number) => ({ line, label, violation: 0, time });
  const step = (iteration: number, ...figures: number[]) => {
    const [objective, defect, violation, optimality, step] = figures.map(near);
    return {
      iteration,
      objective,
      defect,
      violation,
      optimality,
      step,
      proximal: 0.3 / 8 ** iteration,
      note: '',
    };
  };
  expect(stored).toEqual({
    format: 'brachis-result',
    version: 1,
    title: 'Bryson-Denham',
    status: 'optimal',
    message: 'A local optimum: the first-order conditions hold, and the check passed.',
    objective: near(4),
    iterations: 4,
    variables: {},
    constraints: [
      held(9, 'x == 0', 0),
      held(9, 'v == 1', 0),
      held(10, 'x == 0', 1),
      held(10, 'v == -1', 1),
      { ...held(11, 'ceiling', 1 / 3), active: [[1 / 3, 2 / 3]] },
    ],
    blame: [],
    warnings: [],
    multipliers: {
      costates: { x: [18, 18, 18, 0, 0, -18, -18].map(near), v: [6, 3, 0, 0, 0, 3, 6].map(near) },
      parameters: { limit: near(-36) },
    },
    nodes: series(even(6)),
    trajectory: series(even(240)),
    quantities: [
      { name: 'x', kind: 'state', shape: [], line: 5 },
      { name: 'v', kind: 'state', shape: [], line: 5 },
      { name: 'a', kind: 'control', shape: [], line: 6 },
    ],
    scene: [{ kind: 'point', label: 'point([0.5, limit])', line: 13, frames: [[[0.5, 1 / 9]]] }],
    history: [
      step(0, 0.00002, 0.33759, 0, 15.70889, 0),
      step(1, 4.04075, 0, 0.0007, 0.07948, 5.34999),
      step(2, 4.00023, 0, 0.00001, 0.00617, 0.22526),
      step(3, 4, 0, 0, 0.00006, 0.01854),
      step(4, 4, 0, 0, 0, 0.00019),
    ],
    inputs: {
      source: `title "Bryson-Denham"\nparam limit = 1 / 9 in [0.05, 0.3]\ntime 0 to 1\nnodes 7\nstate x, v\ncontrol a
x' = v\nv' = a\ninitial: x == 0, v == 1\nfinal: x == 0, v == -1\nalways: x <= limit as "ceiling"
minimize integral(a^2 / 2)\nshow point([0.5, limit])\n`,
      params: { limit: 1 / 9 },
    },
    timing: { compileMs: near(81.32338), solveMs: near(516.14548), verifyMs: near(101.63781) },
  });
});

test('a result written now has every key of the stored one, with the same type', async () => {
  const now = new Set(paths(await rewritten()));
  expect(paths(stored).filter((path) => !now.has(path))).toEqual([]);
});

test("the stored link's problem solves with the link's start", async () => {
  const { source, params } = decodeLink(fixture('link-v1.txt').trim())!;
  expect((await solveText(source, { params: { start: params!.start } })).objective).toBeCloseTo(-15.5, 5);
});

test('a number that is not finite is written as null', async () => {
  const result = await solveText("time 0 to 1\nstate x guess -1\nx' = sqrt(x)\nminimize final(log(x))");
  expect(JSON.parse(resultToJson(result))).toMatchObject({ status: 'failed', objective: null });
});
