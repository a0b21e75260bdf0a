import { describe, expect, test } from 'vitest';
import { BUILTINS } from '../builtins';
import { KEYWORDS } from '../keywords';
import { BASE, modelOf, valueOf, valuesAt } from './support';

describe('numbers and operators', () => {
  test.each([
    ['[2, .5, 1e-3, 2., 1E+2]', [2, 0.5, 0.001, 2, 100]],
    ['180 deg / pi', 1],
    ['[90, 45]deg / pi', [0.5, 0.25]],
    ['-inf', -Infinity],
    ['1 + 2 * 3', 7],
    ['8 - 3 - 2', 3],
    ['8 / 4 / 2', 1],
    ['8 / 4 * 2', 4],
    ['-3^2', -9],
    ['2^3^2', 512],
    ['2**3**2', 512],
    ['2^-1', 0.5],
    ['2 * -3', -6],
    ['- -3 + +1', 4],
    ['[1, 2] * [3, 4] @ [1, 1]', 11],
    ['[1, 2] @ [3, 4] * [1, 2]', [11, 22]],
    ['6 ÷ 2 × 3 − 1', 8],
  ])('%s', (text, value) => expect(valueOf(text)).toEqual(value));
});

describe('arrays follow NumPy', () => {
  // prettier-ignore
  test.each([
    ['A + [10, 20, 30]', [[11, 22, 33], [14, 25, 36]]],
    ['A * [[1], [2]]', [[1, 2, 3], [8, 10, 12]]],
    ['[[1], [2]] - [1, 2]', [[0, -1], [1, 0]]],
    ['A @ [1, 0, 1]', [4, 10]],
    ['[1, 1] @ A', [5, 7, 9]],
    ['A @ transpose(A)', [[14, 32], [32, 77]]],
    ['A[1]', [4, 5, 6]],
    ['A[1, 0]', 4],
    ['A[-1][-2]', 5],
    ['A[:, 1]', [2, 5]],
    ['A[0, 0:2]', [1, 2]],
    ['A[0, 1:]', [2, 3]],
    ['A[0, :-1]', [1, 2]],
    ['A[0, 1:99]', [2, 3]],
    ['A[0, ::-1]', [3, 2, 1]],
    ['A[:, ::2]', [[1, 3], [4, 6]]],
    ['A[1, [2, 0]]', [6, 4]],
    ['concat(A[0, 2:1], 7)', [7]],
    ['[A[0], A[0]]', [[1, 2, 3], [1, 2, 3]]],
  ])('%s', (text, value) => expect(valueOf(text, 'const A = [[1, 2, 3], [4, 5, 6]]')).toEqual(value));
});

describe('text', () => {
  test.each([
    ['inside brackets', '(1\n  + 2 # two\n\n  + 3)'],
    ['after an operator', '1 +\n  2 * # two\n\n  2.5'],
    ['after a comma', 'sum([1,\n 2,\n 3,\n])'],
  ])('a line goes on %s', (_, text) => expect(valueOf(text)).toBe(6));

  test.each(['\r\n', '\r'])('lines may end in %j', (ending) => {
    const model = modelOf(`\uFEFF${BASE}always: x <= 1`.replaceAll('\n', ending));
    expect(model.constraints[0].span.line).toBe(5);
  });

  test('a # in quotes starts no comment', () => {
    expect(modelOf(`${BASE}title "Run #2, \\"fast\\"" # note`).title).toBe('Run #2, "fast"');
  });

  test('names use any letters and are case-sensitive', () => {
    expect(valueOf('[θ, ω_z, Θ, 速度, v₀]', 'const θ = 1, ω_z = 2, Θ = 3, 速度 = 4, v₀ = 5')).toEqual([
      1, 2, 3, 4, 5,
    ]);
  });

  const others = 't tau N pi inf gamma lift size first limit rate start slope constructor __proto__';
  const logic = 'if then else not and or implies until auto adaptive complex impulse phase jump next output';
  const words = new Set([
    ...KEYWORDS,
    ...BUILTINS.map(({ name }) => name),
    ...`${others} ${logic}`.split(' '),
  ]);
  test.each([...words])('`%s` can be a name', (word) => {
    const model = modelOf(`time 0 to 1
      state ${word} in [0, 9] guess 1
      ${word}' = -${word} * 2
      guess ${word} = 2
      always: ${word} <= 3, 1 <= ${word}
      plot [1,
        ${word}]`);
    const [{ symbol }] = model.states;
    expect(symbol.name).toBe(word);
    expect(model.phases[0].dynamics[0].rate).toBe(
      model.graph.neg(model.graph.mul(symbol, model.graph.constant(2))),
    );
    expect(model.constraints).toHaveLength(2);
  });

  test('a value that shadows a built-in function leaves it callable', () => {
    expect(valueOf('norm([norm, 4])', 'const norm = 3')).toBe(5);
  });
});

describe('functions', () => {
  test('take arrays, call earlier functions and see the names above them', () => {
    expect(valueOf('g([1, 2])', 'const k = 3\nfn f(a, b) = k * a + b\nfn g(x) = f(x, u)', { u: 1 })).toEqual([
      4, 7,
    ]);
  });

  test('keep the meaning that names had at the definition', () => {
    const model = modelOf(`${BASE}const k = 1\nfn f(a) = a + k\nfor k in 5..5 { always: x <= f(k) }`);
    expect(valuesAt(model, [model.constraints[0].rows[0].right])).toEqual([6]);
  });

  test('may wrap the built-in that they shadow', () => {
    expect(valueOf('norm([3, 4])', 'fn norm(v) = 2 * norm(v)')).toBe(10);
  });
});
