import { applyOp } from './evaluate';
import { topologicalOrder, type Expr, type Op } from './expr';

/** These vanish on no open set, and are nowhere too small to notice. */
const PLAIN = new Set<Op>(['const', 'neg', 'square', 'add', 'sub', 'mul', 'div', 'sin', 'cos']);

/** From 0.1 to 0.9, with no pattern from one node to the next. */
export function arbitraryValue(e: Expr): number {
  return 0.5 + 0.4 * Math.sin(1 + Math.sqrt(e.id + 2) * 1000);
}

/**
 * Values for testing an identity that must hold everywhere. Whatever could hide a term at one point, such as a table or
 * a narrow pulse, takes an arbitrary value as a symbol does, and a `select` mixes its branches.
 */
export function genericValues(roots: readonly Expr[]): number[] {
  const values = new Map<Expr, number>();
  const valueOf = (e: Expr): number => {
    const args = e.args.map((arg) => values.get(arg)!);
    if (e.op !== 'select') return PLAIN.has(e.op) ? applyOp(e, args) : arbitraryValue(e);
    const [, a, b] = args;
    // A branch that is NaN only marks the edge of a domain.
    if (Number.isNaN(a + b)) return Number.isNaN(a) ? b : a;
    return b + arbitraryValue(e.args[0]) * (a - b);
  };
  for (const e of topologicalOrder(roots)) values.set(e, valueOf(e));
  return roots.map((root) => values.get(root)!);
}

/** As a polynomial in the symbols; Infinity if it is not plainly one. */
export function degreeIn(root: Expr, symbols: ReadonlySet<Expr>): number {
  const degrees = new Map<Expr, number>();
  const degreeOf = (e: Expr): number => {
    const args = e.args.map((arg) => degrees.get(arg)!);
    if (args.every((degree) => degree === 0)) return Number(symbols.has(e));
    if (e.op === 'add' || e.op === 'sub' || e.op === 'neg') return Math.max(...args);
    if (e.op === 'mul') return args[0] + args[1];
    if (e.op === 'square') return 2 * args[0];
    return e.op === 'div' && args[1] === 0 ? args[0] : Infinity;
  };
  for (const e of topologicalOrder([root])) degrees.set(e, degreeOf(e));
  return degrees.get(root)!;
}
