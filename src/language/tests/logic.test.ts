import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from '../../symbolic/evaluate';
import { BASE, messageAt, modelOf } from './support';

interface Formula {
  text: string;
  holds(x: number, u: number): boolean;
}

const atom = fc.constantFrom<Formula>(
  { text: 'x <= 0', holds: (x) => x <= 0 },
  { text: 'u >= x', holds: (x, u) => u >= x },
  { text: '-1 <= u <= 1', holds: (_, u) => Math.abs(u) <= 1 },
  { text: '[x, u] >= [1, -2]', holds: (x, u) => x >= 1 && u >= -2 },
);
const CONNECTIVES = {
  and: (a: boolean, b: boolean) => a && b,
  or: (a: boolean, b: boolean) => a || b,
  implies: (a: boolean, b: boolean) => !a || b,
};
const { formula } = fc.letrec<{ formula: Formula }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    atom,
    tie('formula').map((a): Formula => ({ text: `(not ${a.text})`, holds: (x, u) => !a.holds(x, u) })),
    fc
      .tuple(tie('formula'), fc.constantFrom(...Object.entries(CONNECTIVES)), tie('formula'))
      .map(([a, [word, join], b]): Formula => ({
        text: `(${a.text} ${word} ${b.text})`,
        holds: (x, u) => join(a.holds(x, u), b.holds(x, u)),
      })),
  ),
}));

test.each(['final', 'always'])('`%s:` can be met just where its logic is true', (placement) => {
  // The offsets keep the point off every boundary.
  const whole = fc.integer({ min: -3, max: 2 });
  const property = fc.property(formula, whole, whole, ({ text, holds }, i, j) => {
    const [x, u] = [i + 0.3, j + 0.6];
    const { states, controls, constraints } = modelOf(`${BASE}${placement}: ${text}`);
    const weights = controls.slice(1);
    fc.pre(weights.length <= 5);
    const sides = constraints[0].rows.flatMap(({ left, right }) => [left, right]);
    const isMet = (code: number): boolean => {
      const point = new Map([
        [states[0].symbol, x],
        [controls[0].symbol, u],
      ]);
      weights.forEach(({ symbol }, k) => point.set(symbol, (Math.floor(code / 3 ** k) % 3) / 2));
      return evaluate(sides, point).every((value, k, all) => k % 2 === 1 || value <= all[k + 1]);
    };
    expect(Array.from({ length: 3 ** weights.length }).some((_, code) => isMet(code))).toBe(holds(x, u));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('an alternative that always holds leaves nothing to constrain', () => {
  expect(
    modelOf(`${BASE}for k in 0..2 { at k: k <= 1 or x >= 1 }`).constraints.map(({ scope }) => scope),
  ).toMatchObject([{ nodes: [2] }]);
});

test.each([
  ['always: not «x == 1»', 'cannot be denied'],
  ['always: «x == 1» implies u <= 0', 'cannot be denied'],
  ['always: x <= 1 or «u»', 'needs a comparison'],
  ['always: «x >= inf or u >= inf»', 'No finite value'],
  ['let a = «x <= 1 or u <= 1»', 'has no value'],
])('%j', (text, says) => expect(messageAt(BASE + text)).toContain(says));
