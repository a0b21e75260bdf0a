import { describe, expect, test } from 'vitest';
import { messageAt, modelOf, valuesAt } from './support';

/** Two phases, with more lines inside each and after them. */
const twoPhases = (first = '', second = '', after = '', guess = 'guess 1'): string => `variable t1 ${guess}
state x, v
control u
x' = v
v' = u
phase a {
  time 0 to t1
  ${first}
}
phase b {
  time t1 to 3
  ${second}
}
${after}`;

test('what stands outside holds in each phase, unless the phase says otherwise', () => {
  const model = modelOf(twoPhases('const n = 3\nnodes 2 * n', "v' = N", 'nodes 9'));
  expect(
    model.phases.map(({ name, nodes, dynamics }) => [
      name,
      nodes,
      valuesAt(
        model,
        dynamics.map(({ rate }) => rate),
        { v: 1, u: 2 },
      ),
    ]),
  ).toEqual([
    ['a', 6, [1, 2]],
    ['b', 9, [1, 9]],
  ]);
});

test('`initial` and `final` are the ends of the phase inside it, and of the whole outside', () => {
  const ends = 'initial: x == 0\nfinal: x == 0\nalways: x <= 1';
  const { constraints } = modelOf(twoPhases(ends, '', ends));
  expect(constraints.slice(0, 7).map(({ scope }) => scope)).toMatchObject([
    { phase: 0, nodes: [0] },
    { phase: 0, nodes: [-1] },
    { phase: 0, kind: 'continuous' },
    { phase: 0, nodes: [0] },
    { phase: 1, nodes: [-1] },
    { phase: 0, kind: 'continuous' },
    { phase: 1, kind: 'continuous' },
  ]);
});

test('so it is with samples and integrals', () => {
  const model = modelOf(
    twoPhases(
      'require: final(u) == integral(u)',
      'require: node(u, 2) == 0',
      'minimize integral(u) + final(u)',
    ),
  );
  expect(model.integrals.map(({ phases }) => phases)).toEqual([[0], [0, 1]]);
  expect(model.samples.slice(0, 3)).toMatchObject([
    { phase: 0, node: -1 },
    { phase: 1, node: 2 },
    { phase: 1, node: -1 },
  ]);
});

test('states carry over or jump, and controls are free to jump', () => {
  const model = modelOf(twoPhases('', 'jump v = x - v'));
  expect(model.constraints.map(({ label, span }) => [label, span.line])).toEqual([
    ['x carries over into b', 10],
    ['v jumps into b', 12],
  ]);
  const [{ left, right }] = model.constraints[1].rows;
  const [after, before] = [left, right].map((side) => model.samples.find(({ symbol }) => symbol === side)!);
  expect([after, before]).toMatchObject([
    { phase: 1, node: 0 },
    { phase: 0, node: -1 },
  ]);
  expect(valuesAt(model, [after.expr, before.expr], { x: 5, v: 2 })).toEqual([2, 3]);
});

describe('guesses', () => {
  // The ends of each phase, as a time and the phase's own tau.
  const ENDS = [
    [0, 0],
    [1, 1],
    [1, 0],
    [3, 1],
  ];
  test.each([
    ['tau runs once through all phases', twoPhases('nodes 2', 'nodes 4', 'guess x = 8 * tau'), [0, 2, 2, 8]],
    ["a phase's own guess comes first", twoPhases('guess x = 5 + tau', '', 'guess x = t'), [5, 6, 1, 3]],
    ['a phase with none holds the nearest value', twoPhases('', 'guess x = 5 + tau'), [5, 5, 5, 6]],
  ])('%s', (_, source, expected) => {
    const model = modelOf(source);
    expect(ENDS.flatMap(([t, tau]) => valuesAt(model, [model.states[0].guess!], { t, tau }))).toEqual(
      expected,
    );
  });
});

test.each([
  [
    twoPhases().replace('time t1 to 3', '«time t1 + 1 to 3»'),
    'do not meet: `b` must start at the time that `a` ends, on line 7',
  ],
  [twoPhases().replace('time t1 to 3', '«time 1 to 3»'), 'do not meet'],
  [twoPhases().replace('time t1 to 3', '').replace('phase b', '«phase b»'), 'no time span'],
  [twoPhases().replace('phase b', 'phase «a»'), 'Line 6 already gives a phase named `a`'],
  [twoPhases().replace('b {', 'b «{»').replace(/}\s*$/, ''), 'never closed'],
  [twoPhases('', '', '«time 0 to 4»'), 'can be left out'],
  [twoPhases("v' = 1").replace("v' = u", '').replace('x, v', 'x, «v»'), 'no dynamics in the phase `b`'],
  [twoPhases('jump «v = 0»'), 'first phase'],
  [twoPhases('', 'jump «u» = 0'), 'is a control'],
  [twoPhases('', 'jump v = «[1, 2]»'), 'must be a scalar'],
  [twoPhases('', 'jump v = 0, «v = 1»'), 'already gives the jump'],
  [twoPhases('control «w»'), 'declare it before them'],
  [twoPhases('«phase c» { }'), 'another phase'],
  [twoPhases('', '', 'for k in 0..1 { «phase c» { } }'), 'a loop'],
  [twoPhases('let e = x', 'always: «e» <= 1'), 'only inside its phase'],
  [twoPhases('nodes 4\nat «4»: x == 0'), 'no node 4 in the phase `a`'],
  [twoPhases('nodes 4', '', 'let n = «N»'), 'different numbers of nodes'],
  [twoPhases('', '', 'minimize «node(x, 2)»'), 'inside a phase'],
  [twoPhases('solver «k_max = 3»'), 'whole problem'],
  [twoPhases('guess x = «1»', '', '', ''), 'give `t1` a guess'],
])('misuse %#', (text, says) => expect(messageAt(text)).toContain(says));

test.each([
  [twoPhases('', '', 'at «2»: x == 0'), 'in every phase'],
  [twoPhases('', '', 'guess x = «tau»', ''), 'Until `t1` has a guess'],
])('warning %#', (text, says) => expect(messageAt(text, 'warning')).toContain(says));

test('phases meet however the time is written', () => {
  expect(
    modelOf(twoPhases('', '', 'time 0 to 3').replace('time t1 to', 'time 2 * (t1 + 1) - t1 - 2 to')).phases,
  ).toHaveLength(2);
});

test('an impulse acts in every phase, unless only jumps inside phases use it', () => {
  const text = (inside: string, outside: string): string =>
    `state v\ncontrol «dv impulse at 1»\nv' = 0\nphase a { time 0 to 1\n${inside} }\nphase b { time 1 to 2 }\n${outside}`;
  expect(messageAt(text('', 'jump v = v + dv'), 'warning')).toContain('acts in every phase');
  const { phases } = modelOf(text('jump v = v + dv', '').replace(/[«»]/g, ''));
  expect(phases.map(({ jumps }) => jumps)).toEqual([[1], []]);
});
