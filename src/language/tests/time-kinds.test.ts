import { describe, expect, test } from 'vitest';
import { solveText } from '../../../tests/support/solve';
import { BASE, messageAt, modelOf } from './support';

const closeTo = (values: number[]): unknown[] => values.map((value) => expect.closeTo(value, 5));

describe('discrete time', () => {
  const STEPS = 'nodes 4\nstate x\ncontrol u\nnext x = 2 * x + u + t\n';

  test('steps from node to node, over a span that counts the steps unless one is given', async () => {
    const run = async (time: string): Promise<unknown[]> => {
      const { nodes } = await solveText(`${STEPS}${time}\ninitial: x == 1\nalways: u == 1`);
      return [nodes.time, nodes.values.x];
    };
    expect(await run('')).toEqual([closeTo([0, 1, 2, 3]), closeTo([1, 3, 8, 19])]);
    expect(await run('time 0 to 6')).toEqual([closeTo([0, 2, 4, 6]), closeTo([1, 3, 9, 23])]);
  });

  test('`always` is at the nodes, and with a control at those that start a step', () => {
    const { constraints } = modelOf(`${STEPS}always: [x, x + u] <= 1\nover 1..2: x >= 0 or x <= -1`);
    expect(constraints.map(({ span, scope }) => [span.line, 'nodes' in scope && scope.nodes])).toEqual([
      [5, [0, 1, 2, 3]],
      [6, [1, 2]],
      [5, [0, 1, 2]],
      [4, [0, 1, 2]],
    ]);
  });

  test.each([
    ["state y\n«y' = 1»", '`next` on line 4 makes time discrete'],
    ['state «y»', '`next y = …`'],
    ['next «x = 1»', 'Line 4 already gives'],
    ['minimize «integral(u^2)»', 'total(e)'],
    ["always: «u'» <= 1", 'needs continuous time'],
    ['control «w hold linear»', 'needs continuous time'],
    ['algebraic «z»', 'needs continuous time'],
    ['«phase a» { }', 'needs continuous time'],
  ])('%j', (text, says) => expect(messageAt(STEPS + text)).toContain(says));
});

describe('algebraic unknowns', () => {
  test('follow their equation between nodes, and step where a held control does', async () => {
    const { status, trajectory } = await solveText(`time 0 to 2
      nodes 3
      control u hold constant
      algebraic z in [0.1, 9]
      always: z^2 == u + t
      at 0: u == 1
      at 1: u == 4`);
    const { time, values } = trajectory;
    expect(status).toBe('optimal');
    expect(new Set((values.u as number[]).map(Math.round))).toEqual(new Set([1, 4]));
    expect(values.z).toEqual(closeTo(time.map((t, k) => Math.sqrt((values.u[k] as number) + t))));
  });

  test.each([
    ['algebraic «z»\nalways: x == 1', 'its index is above 1'],
    ['algebraic «z»\nat nodes: z == u', 'No `always:` equality uses `z`'],
    ['algebraic z[2]\nalways: «z[0] + z[1] == u»', '1 equation would fix 2 unknowns'],
    ['algebraic z[2]\nalways: sum(z) == u, «2 * z[0] + 2 * z[1] == x»', 'singular'],
    ["algebraic z\nalways: z == u\n«z»' = 1", 'is algebraic'],
    ["algebraic z\nalways: z + «z'» == u", 'its own rate'],
    ['param p = 1\nalgebraic z\nalways: z == p, u == «sensitivity(z, p)»', 'the algebraic unknown `z`'],
  ])('%j', (text, says) => expect(messageAt(BASE + text)).toContain(says));
});

describe('outputs', () => {
  test('are integrated from 0 along the solution, and reported', async () => {
    const { trajectory } = await solveText(
      `${BASE}output d' = [x, u]\ninitial: x == 1\nfinal: x == 3\nminimize integral(u^2)`,
    );
    expect(trajectory.values.d).toEqual(trajectory.time.map((t) => closeTo([t + t * t, 2 * t])));
  });

  const RAMP = `${BASE}param k = 2\ninitial: x == 1\nfinal: x == 3\nminimize integral(u^2)\n`;

  test('leave the solve exactly as it was, even one that is not a number', async () => {
    const plain = await solveText(RAMP);
    const { history, trajectory } = await solveText(
      `${RAMP}output a' = log(2 - x)\noutput b' = 1e9 * sin(40 * x)\nplot integral(sqrt(-x)), final(b)`,
    );
    expect(history).toEqual(plain.history);
    expect(trajectory.values.x).toEqual(plain.trajectory.values.x);
    expect([trajectory.values.a[1], trajectory.values.a.at(-1)].map(Number.isFinite)).toEqual([true, false]);
    expect((trajectory.values.b.at(-1) as number) / 1e9).toBeCloseTo((Math.cos(40) - Math.cos(120)) / 80, 6);
  });

  test.each([
    ["output a' = u\noutput d' = a", 1],
    ["output d' = x - final(x) + integral(u)", 1],
    ["output a' = x\noutput d' = final(a) + node(a, 0)", 2],
    ["output a' = u\nlet d = integral(a) + final(a')", 3],
    ["output a' = k^2 * x\nlet d = sensitivity(a, k)", 8],
    ["output d' = if x >= 1.7 then 1e9 else 0\nnodes 4 adaptive", 0.65e9],
    ["phase a { time 0 to 0.25 }\nphase b { time 0.25 to 1 }\noutput d' = x'", 2],
    [
      "control e impulse at [0, 3]\nstate y\ny' = 0\njump y = y + e\ninitial: y == 0, e == 1\nat 3: e == 0\noutput d' = y",
      1,
    ],
  ])('%j ends at %d', async (text, value) => {
    const { nodes } = await solveText(RAMP + text);
    expect((nodes.values.d.at(-1) as number) / value).toBeCloseTo(1, 5);
  });

  test('need no unknown', async () => {
    const { status, nodes } = await solveText("time 0 to 2\noutput d' = t");
    expect([status, nodes.values.d.at(-1)]).toEqual(['optimal', expect.closeTo(2, 9)]);
  });

  test.each([
    ['always: «d <= 1»', 'only for plots and export'],
    ['«minimize final(2 * d)»', 'only for plots and export'],
    ["state y\n«y' = (d^2)'»", 'only for plots and export'],
    ['output e «=» x', 'given by its rate'],
  ])('%j', (text, says) => expect(messageAt(`${BASE}output d' = u\n${text}`)).toContain(says));
});
