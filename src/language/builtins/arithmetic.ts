import { applyOp } from '../../symbolic/evaluate';
import type { BinaryOp } from '../../symbolic/expr';

/** What a `Graph` does with expressions, so that one algorithm serves for them and for plain numbers. */
export interface Arithmetic<T> {
  readonly zero: T;
  constant(value: number): T;
  abs(a: T): T;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  div(a: T, b: T): T;
  binary(op: BinaryOp, a: T, b: T): T;
  dot(a: readonly T[], b: readonly T[]): T;
  select(condition: T, a: T, b: T): T;
}

export const NUMBERS: Arithmetic<number> = {
  zero: 0,
  constant: (value) => value,
  abs: Math.abs,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  binary: (op, a, b) => applyOp({ op, value: 0 }, [a, b]),
  dot: (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0),
  select: (condition, a, b) => (condition >= 0 ? a : b),
};
