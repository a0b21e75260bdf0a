import fc from 'fast-check';
import type { BinaryOp, Expr, UnaryOp } from '../../src/symbolic/expr';
import { Graph } from '../../src/symbolic/graph';

/** An expression as it was asked for, before any simplifying. */
export type Tree = { symbol: number } | { constant: number } | { op: string; args: Tree[] };

const SYMBOLS = 3;

/** What each operation means, written apart from the interpreter. */
const MEANINGS: Record<string, (...args: number[]) => number> = {
  neg: (a) => -a,
  square: (a) => a * a,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  abs: Math.abs,
  sign: Math.sign,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  pow: (a, b) => a ** b,
  // The graph has one zero, so its sign must not choose the side of the cut.
  atan2: (a, b) => Math.atan2(a + 0, b + 0),
  min: Math.min,
  max: Math.max,
  huber: (a, d) => (d < 0 ? NaN : Math.abs(a) <= d ? (a * a) / 2 : d * Math.abs(a) - (d * d) / 2),
  norm2: (a, b) => Math.hypot(a, b),
  norm3: (a, b) => Math.cbrt(Math.abs(a) ** 3 + Math.abs(b) ** 3),
  logsumexp: (a, b) => Math.log(Math.exp(a) + Math.exp(b)),
  select: (condition, a, b) => (condition >= 0 ? a : b),
};

export const OPERATIONS: string[] = Object.keys(MEANINGS);

export function arity(op: string): number {
  return MEANINGS[op].length;
}

/** An operation that is listed twice is chosen twice as often. */
export function trees(operations: readonly string[], depth = 3): fc.Arbitrary<Tree> {
  const leaf = fc.oneof(
    { weight: 2, arbitrary: fc.record({ symbol: fc.nat(SYMBOLS - 1) }) },
    { weight: 1, arbitrary: fc.record({ constant: fc.constantFrom(0, 1, -1, 2, 0.5, 3, -2, 1.5, 4) }) },
  );
  if (depth === 0) return leaf;
  const child = trees(operations, depth - 1);
  const branch = fc
    .tuple(fc.constantFrom(...operations), child, child, child)
    .map(([op, ...args]) => ({ op, args: args.slice(0, arity(op)) }));
  return fc.oneof({ weight: 1, arbitrary: leaf }, { weight: 5, arbitrary: branch });
}

/** Coordinates from -2 to 2 that are in no simple ratio to each other or to the constants, so miss the kinks. */
export const points: fc.Arbitrary<number[]> = fc
  .tuple(fc.nat(1e6), fc.nat(1e6), fc.nat(1e6))
  .map((seeds) => seeds.map((seed, i) => 2 * Math.sin(3 * seed + i + 1)));

/** NaN if any part, used or not, is so large or small that rounding could decide the value. */
export function valueOf(tree: Tree, point: readonly number[]): number {
  if ('symbol' in tree) return point[tree.symbol];
  if ('constant' in tree) return tree.constant;
  const args = tree.args.map((arg) => valueOf(arg, point));
  // A negative base has a power only by the accident of a whole exponent.
  const accident = tree.op === 'pow' && args[0] <= 0 && !('constant' in tree.args[1]);
  const value = accident || args.some(Number.isNaN) ? NaN : MEANINGS[tree.op](...args);
  return value === 0 || (Math.abs(value) < 1e3 && Math.abs(value) > 1e-6) ? value : NaN;
}

export function build(tree: Tree): {
  graph: Graph;
  symbols: Expr[];
  root: Expr;
  at(point: number[]): Map<Expr, number>;
} {
  const graph = new Graph();
  const symbols = Array.from({ length: SYMBOLS }, (_, i) => graph.symbol(`x${i}`));
  const grow = (part: Tree): Expr => {
    if ('symbol' in part) return symbols[part.symbol];
    if ('constant' in part) return graph.constant(part.constant);
    const [a, b, c] = part.args.map(grow);
    if (part.op === 'select') return graph.select(a, b, c);
    if (part.op === 'logsumexp') return graph.logsumexp([a, b]);
    if (part.op.startsWith('norm')) return graph.norm([a, b], Number(part.op.at(-1)));
    return b ? graph.binary(part.op as BinaryOp, a, b) : graph.unary(part.op as UnaryOp, a);
  };
  return {
    graph,
    symbols,
    root: grow(tree),
    at: (point) => new Map(symbols.map((symbol, i) => [symbol, point[i]])),
  };
}
