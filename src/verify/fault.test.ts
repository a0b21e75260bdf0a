import { expect, test } from 'vitest';
import { modelOf } from '../../tests/support/model';
import { findFault } from './fault';

function faultIn(text: string, x: number) {
  const model = modelOf(`time 0 to 1\nstate x\n${text}`);
  return findFault(model, [model.phases[0].dynamics[0].rate], new Map([[model.states[0].symbol, x]]));
}

test.each([
  ['1 + sin(sqrt(x - 1))', 0.7, 'sqrt(x - 1)', 'the square root of -0.3'],
  ['x * log(x)', 0, 'log(x)', 'the logarithm of 0'],
  ['cos(2 / x)', 0, '2 / x', '2 divided by 0'],
  ['1 + x^1.5', -2, 'x^1.5', '-2 to the power 1.5'],
  ['2 * acos(x)', 1.0001, 'acos(x)', 'the arccosine of 1, which is 1e-4 outside [-1, 1]'],
  ['x + exp(x)', 1000, 'exp(x)', 'an overflow in exp(1000)'],
  ['1 + inv([[x]])[0, 0]', 0, 'inv([[x]])', '1 divided by 0'],
])('in %s at %f the innermost cause is named', (rate, x, text, cause) => {
  expect(faultIn(`x' = ${rate}`, x)).toMatchObject({ span: { line: 3 }, text, cause });
});

test('a fault is placed where it was written, not where it was used', () => {
  expect(faultIn("let a = sqrt(\n  x)\nx' = 2 * a", -1)).toMatchObject({
    span: { line: 3, column: 9 },
    text: 'sqrt( x)',
  });
});

test('a finite value has no fault, even with an infinite part', () => {
  expect(faultIn("x' = atan(1 / x)", 0)).toBeUndefined();
});
