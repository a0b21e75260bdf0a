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
