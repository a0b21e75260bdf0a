import { pollRarely } from '../interrupt/poll';
import type { Callee } from './callee';
import { NodeMap } from './node-map';

export type UnaryOp =
  | 'neg'
  | 'square'
  | 'sqrt'
  | 'exp'
  | 'log'
  | 'sin'
  | 'cos'
  | 'tan'
  | 'asin'
  | 'acos'
  | 'atan'
  | 'sinh'
  | 'cosh'
  | 'tanh'
  | 'abs'
  | 'floor'
  | 'sign';

export type BinaryOp =
  | 'add'
  | 'sub'
  | 'mul'
  | 'div'
  | 'pow'
  | 'atan2'
  | 'min'
  | 'max'
  /** huber(x, d): x^2 / 2 where |x| <= d, else d (|x| - d / 2). */
  | 'huber'
  /** a / b, but 0 where b is 0: the derivative of a function at its kink. */
  | 'ratio'
  /** a * b, but 0 where a is 0 even if b is not finite: keeps an unused branch out of a derivative. */
  | 'gate';

export type Op =
  | 'const'
  | 'symbol'
  | UnaryOp
  | BinaryOp
  /** select(c, a, b): a where c >= 0, else b. */
  | 'select'
  /** The p-norm of the arguments; 1 < p < inf is the node's `value`. */
  | 'norm'
  | 'logsumexp'
  /** The index i, from 0 to length - 2, of the segment [table[i], table[i + 1]) nearest the argument. */
  | 'locate'
  /** table[argument], with the index held inside the table. */
  | 'entry'
  /** One output of a callee; its index is the node's `value`. */
  | 'call';

/** A scalar node. Within one graph, equal expressions are the same object. */
export interface Expr {
  /** Larger than the id of every argument, so sorting by id is a topological order. */
  readonly id: number;
  readonly op: Op;
  readonly args: readonly Expr[];
  /** A constant's value, a norm's p or a call's output; otherwise 0. */
  readonly value: number;
  /** Symbols only; for messages, not identity. */
  readonly name?: string;
  /** `locate` and `entry` only. */
  readonly table?: Float64Array;
  /** `call` only. */
  readonly callee?: Callee;
}

export function isConstant(e: Expr, value?: number): boolean {
  return e.op === 'const' && (value === undefined || e.value === value);
}

/** Every node under the roots, arguments first. The walk does not go below a node for which `isLeaf` holds. */
export function topologicalOrder(roots: readonly Expr[], isLeaf?: (e: Expr) => boolean): Expr[] {
  const seen = new NodeMap<Expr, true>();
  for (let k = 0; k < roots.length; k++) if (!seen.has(roots[k])) seen.add(roots[k], true);
  for (let k = 0; k < seen.nodes.length; k++) {
    const e = seen.nodes[k];
    if (isLeaf?.(e)) continue;
    for (let i = 0; i < e.args.length; i++) if (!seen.has(e.args[i])) seen.add(e.args[i], true);
  }
  const sorted = seen.sorted();
  seen.release();
  pollRarely(sorted.length);
  return sorted;
}

export function symbolsIn(roots: readonly Expr[]): Set<Expr> {
  return new Set(topologicalOrder(roots).filter((e) => e.op === 'symbol'));
}

/** The nodes under the roots that depend on any of the symbols, the symbols included. */
export function dependents(roots: readonly Expr[], symbols: ReadonlySet<Expr>): Set<Expr> {
  const found = new Set<Expr>();
  for (const e of topologicalOrder(roots)) {
    if (symbols.has(e) || e.args.some((arg) => found.has(arg))) found.add(e);
  }
  return found;
}

/** The operands of the sums, differences and negations at the top of `e`, without their signs. */
export function additiveTerms(e: Expr): Expr[] {
  const isTerm = (node: Expr): boolean => node.op !== 'add' && node.op !== 'sub' && node.op !== 'neg';
  return topologicalOrder([e], isTerm).filter(isTerm);
}
