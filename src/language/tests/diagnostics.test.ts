import { describe, expect, test } from 'vitest';
import { analyze } from '../analyze';
import { BASE, messageAt } from './support';

describe('each mistake gives one error, in place', () => {
  test.each([
    ['let a = «(»1 + 2\nlet b = a', 'never closed'],
    ['let a = 1«)»', 'closes no bracket'],
    ['let a = 1 «+»\nalways: a <= 1', 'Expected an expression'],
    ['let a = 2«x»', 'write `*` to multiply'],
    ['let a = 2«j»', 'ends in `i`'],
    ['let a = -«i» * x', 'did you mean `1i`?'],
    ["state y[2]\ny' = «y * pauli_x»", 'the matrix product is `@`'],
    ['always: x >= 1 implies «eventually» x <= 0', 'begins a statement'],
    ['let a = x«²»', 'write `let a = x^2`'],
    ['let a = [1, 2«;» 3, 4]', '[[1, 2], [3, 4]]'],
    ['let a = «(1, 2)»', 'square brackets'],
    ['title «"open»', 'no closing quote'],
    ['for k in 0..1 «{»\nalways: x <= k', 'never closed'],
    ['«}»', 'closes no block'],
    ['always: x «=» 1', '`==`'],
    ['always «x» <= 1', 'Expected `:`'],
    ['final«(»x) == initial(x)', 'require: final(x) == 0'],
    ['always: «x + 1»', 'needs a comparison'],
    ['«x» <= 1', 'a constraint begins with'],
    ['«a» = 1', 'let a ='],
    ['state y «hold» constant', 'Only a control'],
    ["state y[2]\ny«[»0]' = 1", 'whole state'],

    ['«minimise» final(x)', 'write `minimize final(x)`'],
    ['const speed = 1\nlet a = «sped»', 'did you mean `speed`?'],
    ['let a = «X»', 'did you mean `x`?'],
    ['let a = «arctan»(x)', 'did you mean `atan`?'],
    ["state height\n«hieght»' = 1", 'did you mean `height`?'],
    ['control w «gues» 1', 'did you mean `guess`?'],
    ['show «spere»([x, u], 1)', 'did you mean `sphere`?'],
    ['solver «kmax» = 3', 'did you mean `k_max`?'],
    ['always: x <= 1 with «wieght» = 2', 'did you mean `weight`?'],
    ['let a = «b»\nlet b = 1', 'before it is declared, on line 6'],
    ['for k in 0..1 { let a = k }\nlet b = «a»', 'only inside its loop'],
    ['const «x» = 1', 'already declared, on line 2'],
    ['let a = «x»(u)', 'not a function'],
    ['fn f(a) = a + «b»', 'Unknown name `b`'],
    ['fn f(a, «a») = a', 'already declared'],

    ['let a = «[1, 2] + [1, 2, 3]» + 1', 'a vector of 2 and a vector of 3'],
    ['let a = «[x, [1, 2]]»', 'concat'],
    ['let a = «eye(2) @ [1, 2, 3]»', 'inner sizes'],
    ['let a = «x[0]»', '`x` is a scalar'],
    ['let a = [1, 2][«-3»]', 'out of range'],
    ['let a = [1, 2][«0.5»]', 'whole number'],
    ['let a = [1, 2][«x»]', 'the state `x`'],
    ['let a = «sin(1, 2)»', 'takes 1 argument'],
    ['let a = qconj(«[1, 2]»)', 'a vector of 4'],
    ['fn f(a) = a[2]\nlet b = «f([1, 2])»', 'inside `f`, on line 5'],
    ["state y[2]\ny' = «[1, 2, 3]»", 'must be a vector of 2'],
    ['minimize «[1, 2]»', 'must be a scalar'],
    ['show path(«x»)', 'vector of 2 or 3'],

    ['let a = 1 + «sqrt(-1)»', 'NaN'],
    ['param p = -1\nlet a = «log(p)»', "parameters' default"],
    ['let a = «x / 0»', 'divides by zero'],
    ['let a = «inv([[1, 2], [2, 4]])»', 'singular'],
    ['let a = «interp(x, [0, 2, 1], [1, 2, 3])»', '1 follows 2'],
    ['const c = «x»', 'with `let`'],
    ['control w in «[2, 1]»', 'lower end above'],
    ['control w in [0, «x»]', 'write it as a constraint'],
    ["state w guess «x»\nw' = 0", 'may use `tau`'],
    ['control w scale «0»', 'above 0'],
    ['control w[«0»]', 'at least 1'],
    ['param n = 5\nnodes «n»', 'make `n` a `const`'],
    ['nodes «1»', 'at least 2'],
    ['«nodes N + 1»', 'cannot depend on `N`'],
    ['at «30»: x == 0', 'from 0 to 29'],
    ['over «9..3»: x <= 0', 'backwards'],
    ['minimize «x»', '`final(x)`'],
    ['require: «x <= 1»', '`final(x)`'],
    ['always: «x >= inf»', 'No finite value'],
    ["«x' = 1»", 'Line 4 already gives'],
    ["«u»' = 1", 'is a control'],
    ['state «y»', 'no dynamics'],
    ['minimize 1\n«maximize 2»', 'Line 5 already gives the objective'],
    ['for k in 0..1 { control «w» }', 'in a loop'],
    ['solver k_max = «0.5»', 'whole number'],
    ['solver lam_vc.«u» = 1', 'not a state'],
  ])('%j', (text, says) => expect(messageAt(BASE + text)).toContain(says));

  test.each([
    ['«»', 'nothing to solve'],
    ["«»state x\nx' = 1", 'no time span'],
    ["«time 2 to 1»\nstate x\nx' = 1", 'forwards'],
  ])('%j', (text, says) => expect(messageAt(text)).toContain(says));
});

test.each([
  ['param p = «3» in [0, 1]', 'outside its range'],
  ['always: «2 <= 1»', 'is false'],
  ['let a = «fidelity([x, u], [1, 1])»', 'A ket here has norm 1.414'],
  ['let a = «gate_fidelity(x * eye(2), [[1, 1], [1, -1]])»', 'not unitary'],
  ['plot x + 1, «x + 1»', 'already plotted'],
])('%j gives a warning and a model', (text, says) =>
  expect(messageAt(BASE + text, 'warning')).toContain(says),
);

test('mistakes on several lines are all reported, in order, and none follows from another', () => {
  const { diagnostics } = analyze(`time 0 to tf
    state x[2], v in [0, 1
    control u
    let a = sni(u)
    x' = [a, v]
    always: u <= b, u + [1, 2] <= [1, 2, 3]
    for k in 0..99 { at k: u <= }
    minimize integral(a)`);
  expect(diagnostics.map(({ span }) => span.line)).toEqual([1, 2, 4, 6, 6, 7]);
});
