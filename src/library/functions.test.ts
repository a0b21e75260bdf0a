import { describe, expect, test, vi } from 'vitest';
import { compile, InputError, valueAt, type UserFunction } from '../index';

const BEAD = `variable tf in [0.1, 10] guess 2\ntime 0 to tf\nnodes 12\nstate pos[2], v
control theta in [0, 3] guess 0.8\npos' = slide(v, theta)\nv' = 9.81 * cos(theta)
initial: pos == [0, 10], v == 0\nfinal: pos == [10, 5]\nminimize tf\n`;
const CYCLOID = 1.801295;

const slide = {
  inputs: { v: [], theta: [] },
  output: [2],
  value: ({ v, theta }: Record<string, number>) => [v * Math.sin(theta), -v * Math.cos(theta)],
};
const jacobian = ({ v, theta }: Record<string, number>) => ({
  v: [Math.sin(theta), -Math.cos(theta)],
  theta: Float64Array.of(v * Math.cos(theta), v * Math.sin(theta)),
});
const bead = (changes: object = {}, more = '') =>
  compile(BEAD + more, { functions: { slide: { ...slide, ...changes } } });

test.each([
  ['differences', {}],
  ['a given Jacobian', { jacobian }],
])('dynamics reach the cycloid by %s, as quickly as symbolic ones', async (_name, changes) => {
  const result = await bead(changes).solve();
  const symbolic = await compile(`fn slide(v, a) = v * [sin(a), -cos(a)]\n${BEAD}`).solve();
  expect(result.status).toBe('optimal');
  expect(result.objective).toBeCloseTo(CYCLOID, 5);
  expect(result.iterations).toBeLessThanOrEqual(symbolic.iterations + 2);
});

describe('constraints', () => {
  /** Bryson and Denham's problem: with x at most l, the optimum is 4 / (9 l). */
  const CART = `param l = 1/9\ntime 0 to 1\nnodes 19\nstate x, v\ncontrol u\nx' = v\nv' = u
initial: x == 0, v == 1\nfinal: x == 0, v == -1\nminimize integral(u^2 / 2)\n`;
  const excess = { inputs: { a: [], b: [] }, value: ({ a, b }: Record<string, number>) => Math.sinh(a - b) };
  const solve = (text: string) => compile(CART + text, { functions: { excess } }).solve();

  test('one that always holds gives the known optimum, and its derivative', async () => {
    const result = await solve('always: excess(x, l) <= 0');
    expect(result.status).toBe('optimal');
    expect(result.objective).toBeCloseTo(4, 3);
    expect(result.multipliers!.parameters.l).toBeCloseTo(-36, 0);
  });

  test.each([
    'at [7, 8]: excess(x, l) <= 0',
    'require: excess(node(x, 9), node(x, 3)) <= 0',
    'over 2..6: excess(x, l) <= 0',
    'during [0.1, 0.32]: excess(x, l) <= 0',
    'always: excess(x, l) <= 0 with penalty = huber, group = wall\nsolver algorithm = ptr, k_max = 8',
  ])('%s is solved as its symbolic twin is', async (line) => {
    const result = await solve(line);
    const twin = await solve(`fn excess(a, b) = sinh(a - b)\n${line}`);
    expect(twin.objective).toBeGreaterThan(2.05);
    expect(result.status).toBe(twin.status);
    expect(result.objective).toBeCloseTo(twin.objective, 4);
  });

  test('one that cannot hold is blamed, by its line', async () => {
    const result = await solve('final: excess(x, -1) <= 0');
    expect(result.status).toBe('infeasible');
    expect(result.blame).toContain(11);
  });
});

test('a jump', async () => {
  const source = `time 0 to 1\nnodes 4\nstate x, v\ncontrol burn impulse at [0] guess 1\nx' = v\nv' = 0
jump v = kicked(v, burn)\ninitial: x == 0, v == 0\nfinal: x == 2`;
  const kicked = { inputs: { v: [], b: [] }, value: ({ v, b }: Record<string, number>) => v + Math.log1p(b) };
  const result = await compile(source, { functions: { kicked } }).solve();
  expect(result.status).toBe('optimal');
  expect(valueAt(result, 'burn', 0)).toBeCloseTo(Math.E ** 2 - 1, 5);
});

test('a value that is not a number is placed in the text', async () => {
  const result = await bead({ value: () => [NaN, 0] }).solve();
  expect(result).toMatchObject({ status: 'failed', fault: { line: 6 } });
  expect(result.message).toContain('slide being NaN');
});

test("the function's own exception reaches the caller, and the problem can be solved again", async () => {
  const value = vi.fn(slide.value);
  const problem = bead({ value });
  let calls = 0;
  value.mockImplementation((inputs) => (++calls === 3000 ? (BigInt(0.5) as never) : slide.value(inputs)));
  await expect(problem.solve()).rejects.toThrow(RangeError);
  expect((await problem.solve()).objective).toBeCloseTo(CYCLOID, 5);
});

test.each<[Partial<UserFunction>, RegExp]>([
  [
    { jacobian: (at) => ({ ...jacobian(at as never), v: [1, 0] }) },
    /of slide\[0\] by v is 1 by its Jacobian, but 0\.7/,
  ],
  [{ sparsity: { v: [1, 0] } }, /of slide\[1\] by v is 0 by its sparsity/],
  [{ jacobian: () => ({ v: 0 }) }, /the Jacobian in theta must be a vector of 2/],
  [{ value: () => [1, 2, 3] }, /the value must be a vector of 2/],
  [{ value: (async () => [1, 2]) as never }, /not a promise/],
  [{ inputs: { v: [2], theta: [] } }, /6:14: In slide\(v, theta\), `v` must be a vector of 2/],
  [{ inputs: { v: 1 as never } }, /shape of v must be a list/],
  [{ inputs: { v: [201] } }, /limit of 200 elements/],
  [{ inputs: { v: [200] } }, /limit of 50,000 second derivatives/],
  [{ scales: { w: 1 } }, /"w" is not one of its inputs/],
  [{ scales: { v: 0 } }, /positive/],
  [{ value: undefined }, /give its `inputs` and its `value`/],
])('mistake %# is refused', async (changes, message) => {
  const error = await (async () => bead(changes).solve())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('a closed loop drives a plant whose dynamics are a function', async () => {
  const source = `time 0 to 1\nnodes 5\nstate x\ncontrol u\nx' = leak(x) + u\ninitial: x == 1\nminimize integral(x^2 + u^2)`;
  const leak = { inputs: { x: [] }, value: ({ x }: Record<string, number>) => -(x ** 3) };
  const states = async (text: string) => {
    const seen = [];
    for await (const { state } of compile(text, { functions: { leak } }).mpc({ steps: 3 }))
      seen.push(state.x as number);
    return seen;
  };
  const twin = await states(`fn leak(x) = -x^3\n${source}`);
  expect(await states(source)).toEqual(twin.map((x) => expect.closeTo(x, 5)));
});
