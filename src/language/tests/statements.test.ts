import { describe, expect, test } from 'vitest';
import { weightAt } from '../../model/settings';
import { topologicalOrder } from '../../symbolic/expr';
import { BASE, modelOf, valuesAt } from './support';

describe('declarations', () => {
  test('a parameter stays a symbol, with its default, its range and the place of its value', () => {
    const model = modelOf(`${BASE}param g = 2 * 3 in [1, 25], c = [1, g] in [0, [5, 9]]\nalways: x <= g`);
    expect(model.parameters).toMatchObject([
      { name: 'g', shape: [], value: [6], valueSpan: { line: 5, column: 11, endColumn: 16 } },
      { name: 'c', shape: [2], value: [1, 6], range: { lower: [0, 0], upper: [5, 9] } },
    ]);
    expect(model.constraints[0].rows[0].right).toBe(model.parameters[0].symbols[0]);
  });

  test('unknowns have shapes, and clauses that broadcast, in any order', () => {
    const model = modelOf(`${BASE}state A[2, 2] scale 5 in [[0, 1], inf], b guess 3 * tau + t
      control w[2] hold constant
      variable p
      A' = 0
      b' = p`);
    expect(model.states.map(({ label }) => label).join(' ')).toBe('x A[0, 0] A[0, 1] A[1, 0] A[1, 1] b');
    expect(model.states.map(({ lower }) => lower.value)).toEqual([-Infinity, 0, 1, 0, 1, -Infinity]);
    expect(model.states.map(({ scale }) => scale?.value)).toEqual([undefined, 5, 5, 5, 5, undefined]);
    expect(valuesAt(model, [model.states[5].guess!], { tau: 0.5, t: 2 })).toEqual([3.5]);
    expect(model.controls.map(({ hold }) => hold)).toEqual(['linear', 'constant', 'constant']);
    expect(model.variables.map(({ label }) => label)).toEqual(['p']);
  });

  test('dynamics follow the order of the states, not of their own lines', () => {
    const model = modelOf("time 0 to 1\nstate a, b[2]\nb' = [2, 3]\na' = 1");
    expect(model.phases[0].dynamics.map(({ rate, span }) => [rate.value, span.line])).toEqual([
      [1, 4],
      [2, 3],
      [3, 3],
    ]);
  });

  test('a later guess replaces an earlier one', () => {
    expect(modelOf(`${BASE}control w guess 1\nguess w = 2`).controls[1].guess!.value).toBe(2);
  });

  test('results report unknowns, lets and plots, but not constants', () => {
    const { quantities } = modelOf(`${BASE}const c = 1\nlet e = [x, u]\nplot x * u, x^2`);
    expect(quantities.map(({ kind, name }) => `${kind} ${name}`)).toEqual([
      'state x',
      'control u',
      'let e',
      'plot x * u',
      'plot x^2',
    ]);
  });
});

describe('time and nodes', () => {
  test('either end may use variables and parameters', () => {
    const model = modelOf("variable a, b\nparam p = 2\ntime a to p * b\nstate x\nx' = t");
    const [{ start, end, nodes }] = model.phases;
    expect([...valuesAt(model, [start, end], { a: 1, b: 3 }), nodes]).toEqual([1, 6, 30]);
  });

  test('N is known above the `nodes` line', () => {
    const model = modelOf(`${BASE}const k = 4, last = N - 1\nalways: x <= last\nnodes 2 * k`);
    expect([model.phases[0].nodes, model.constraints[0].rows[0].right.value]).toEqual([8, 7]);
  });
});

describe('constraints', () => {
  test.each([
    ['initial', { kind: 'nodes', nodes: [0] }],
    ['final', { kind: 'nodes', nodes: [-1] }],
    ['always', { kind: 'continuous', from: 0, to: -1 }],
    ['at nodes', { kind: 'nodes', nodes: 'all' }],
    ['at 3', { kind: 'nodes', nodes: [3] }],
    ['at [0, -1]', { kind: 'nodes', nodes: [0, -1] }],
    ['at 2..4', { kind: 'nodes', nodes: [2, 3, 4] }],
    ['at N - 2', { kind: 'nodes', nodes: [28] }],
    ['over 3..9', { kind: 'continuous', from: 3, to: 9 }],
    ['over 3..3', { kind: 'nodes', nodes: [3] }],
  ])('%s', (placement, scope) => {
    expect(modelOf(`${BASE}${placement}: x <= 1`).constraints[0].scope).toEqual({ ...scope, phase: 0 });
  });

  test.each([
    ['x >= 1', ['1 <= x']],
    ['x < 1', ['x <= 1']],
    ['x > 1', ['1 <= x']],
    ['0 <= x <= 1', ['0 <= x', 'x <= 1']],
    ['[x, u] == 0', ['x == 0', 'u == 0']],
    ['[x, u] <= [inf, 2]', ['u <= 2']],
  ])('%s', (text, rows) => {
    const [constraint] = modelOf(`${BASE}always: ${text}`).constraints;
    const written = constraint.rows.map(
      ({ left, relation, right }) => `${left.name ?? left.value} ${relation} ${right.name ?? right.value}`,
    );
    expect([constraint.label, written]).toEqual([text, rows]);
  });

  test('each has its own label and options', () => {
    const { constraints } = modelOf(
      `${BASE}always: x <= 1 as "roof" with weight = 2, penalty = huber, u <= 1 with group = g, tolerance = 1e-3`,
    );
    expect(constraints.map(({ label, options }) => [label, options])).toEqual([
      ['roof', { weight: 2, penalty: 'huber' }],
      ['u <= 1', { group: 'g', tolerance: 1e-3 }],
    ]);
  });

  test('`require` and objectives are made of samples and integrals', () => {
    const model = modelOf(
      `${BASE}require: initial(x) + node(x, 3) == final(x)\nmaximize node(x, 29) - integral(u)`,
    );
    expect(model.constraints[0].scope).toEqual({ kind: 'global' });
    expect(model.samples.map(({ node }) => node)).toEqual([0, 3, -1]);
    expect(model.integrals).toMatchObject([{ integrand: model.controls[0].symbol, phases: [0] }]);
    expect(model.objective!.sense).toBe('maximize');
    expect(valuesAt(model, [model.objective!.expr], { 'final(x)': 5, 'integral(u)': 2 })).toEqual([3]);
  });

  test('a sample in a constraint at one node makes it global', () => {
    const model = modelOf(`${BASE}final: x == initial(x)`);
    expect(model.constraints).toMatchObject([
      { scope: { kind: 'global' }, rows: [{ left: { name: 'final(x)' }, right: { name: 'initial(x)' } }] },
    ]);
  });

  test('a sample along the trajectory is carried by a hidden variable', () => {
    const { variables, samples, constraints } = modelOf(`${BASE}always: x <= final(x)`);
    expect(constraints.map(({ rows }) => rows)).toEqual([
      [{ left: variables[0].symbol, relation: '==', right: samples[0].symbol }],
      [{ left: samples[0].expr, relation: '<=', right: variables[0].symbol }],
    ]);
  });
});

describe('loops', () => {
  const limits = (loop: string): number[] =>
    modelOf(BASE + loop).constraints.map(({ rows }) => rows[0].right.value);
  test.each([
    ['for k in 0..2 { always: x <= k }', [0, 1, 2]],
    ['for k in 2..1 { always: x <= k }', []],
    ['for c in [[1, 2], [3, 4]] {\n  let top = c[1]\n  always: x <= top\n}', [2, 4]],
    ['for i in 1..2 { for j in i..2 { at i: x <= 10 * i + j } }', [11, 12, 22]],
  ])('%j', (loop, expected) => expect(limits(loop)).toEqual(expected));
});

test('every figure can be shown', () => {
  const { scene } = modelOf(`${BASE}let r = [x, u, t], q = [1, 0, 0, 0]
    show path(r), point(r), circle([x, u], 1), sphere(r, 2), ellipsoid(r, [1, 2, 3], q), box(r, 1),
      cylinder(r, -r, 1), plane(r, r), cone(r, r, 10 deg), arrow(r, r), link(r, r, r), body(r, q), body([x, u], t)`);
  expect(scene.map(({ kind, args }) => kind + args.map((arg) => arg.length).join('')).join(' ')).toBe(
    'path3 point3 circle21 sphere31 ellipsoid334 box33 cylinder331 plane33 cone331 arrow33 link333 body34 body21',
  );
});

test('settings are numbers, words, and weights by name, component and node', () => {
  const { settings } = modelOf(`${BASE}nodes 3
    control w[2]
    always: x <= 1 as "the roof"
    solver algorithm = ptr, k_max = 2 * 25, lam_prox = 7, lam_prox.w = [1, 2]
    solver lam_vc.x = 10 * tau, lam_vb."the roof" = [4, 5, 6]`);
  expect(settings).toMatchObject({ algorithm: 'ptr', k_max: 50 });
  expect(weightAt(settings.lam_prox, ['x'], 0, 2)).toBe(7);
  expect(weightAt(settings.lam_prox, ['w'], 1, 2)).toBe(2);
  expect(weightAt(settings.lam_vc, ['x'], 0, 1)).toBe(5);
  expect(weightAt(settings.lam_vb, ['the roof'], 0, 2)).toBe(6);
  expect(weightAt(settings.lam_cost, ['x'], 0, 0)).toBeUndefined();
});

test('an operation keeps the place where it was written, through lets, functions and samples', () => {
  const model = modelOf(
    `${BASE}fn f(a) = 1 + log(a)\nlet y = sqrt(x)\nminimize integral(f(u) * y / final(x))`,
  );
  const nodes = topologicalOrder([model.integrals[0].integrand]);
  const origin = (op: string): unknown => model.origins.get(nodes.find((e) => e.op === op)!);
  expect(origin('log')).toEqual({ line: 5, column: 15, endLine: 5, endColumn: 21 });
  expect(origin('sqrt')).toEqual({ line: 6, column: 9, endLine: 6, endColumn: 16 });
  expect(origin('div')).toEqual({ line: 7, column: 19, endLine: 7, endColumn: 38 });
});
