import { pollRarely } from '../interrupt/poll';
import type { Callee } from './callee';
import { applyOp } from './evaluate';
import { isConstant, topologicalOrder, type BinaryOp, type Expr, type Op, type UnaryOp } from './expr';
import { Interner } from './interner';
import { NodeMap } from './node-map';

/** Builds expressions, simplifying as it goes and giving equal ones the same node. */
export class Graph {
  private readonly interner = new Interner();
  private readonly constants = new Map<number, Expr>();
  private count = 0;
  readonly zero: Expr = this.constant(0);
  readonly one: Expr = this.constant(1);

  /** How many nodes have been made. */
  get size(): number {
    return this.count;
  }

  constant(value: number): Expr {
    let e = this.constants.get(value);
    if (!e) this.constants.set(value, (e = this.create('const', [], value === 0 ? 0 : value)));
    return e;
  }

  /** A new symbol, distinct from all others whatever its name. */
  symbol(name: string): Expr {
    return this.create('symbol', [], 0, undefined, undefined, name);
  }

  add(a: Expr, b: Expr): Expr {
    if (a === this.zero) return b;
    if (b === this.zero) return a;
    if (b.op === 'neg') return this.sub(a, b.args[0]);
    if (a.op === 'neg') return this.sub(b, a.args[0]);
    return this.commutative('add', a, b);
  }

  sub(a: Expr, b: Expr): Expr {
    if (b === this.zero) return a;
    if (a === this.zero) return this.neg(b);
    if (a === b && !isConstant(a)) return this.zero;
    if (b.op === 'neg') return this.add(a, b.args[0]);
    return this.node('sub', [a, b]);
  }

  mul(a: Expr, b: Expr): Expr {
    if (b.op === 'const' && a.op !== 'const') return this.mul(b, a);
    if (a.op === 'const' && b.op !== 'const') {
      if (a.value === 0) return this.zero;
      if (a.value === 1) return b;
      if (a.value === -1) return this.neg(b);
      if (b.op === 'mul' && isConstant(b.args[0])) return this.mul(this.mul(a, b.args[0]), b.args[1]);
    }
    if (a === b) return this.square(a);
    if (a.op === 'neg') return this.neg(this.mul(a.args[0], b));
    if (b.op === 'neg') return this.neg(this.mul(a, b.args[0]));
    return this.commutative('mul', a, b);
  }

  div(a: Expr, b: Expr): Expr {
    if (b === this.one || (a === this.zero && !isConstant(b))) return a;
    if (a.op === 'neg') return this.neg(this.div(a.args[0], b));
    return this.node('div', [a, b]);
  }

  neg(a: Expr): Expr {
    return a.op === 'neg' ? a.args[0] : this.node('neg', [a]);
  }

  /** Squaring removes the kink of `abs` and `norm`. */
  square(a: Expr): Expr {
    if (a.op === 'neg' || a.op === 'abs') return this.square(a.args[0]);
    if (a.op === 'norm' && a.value === 2) return this.sum(a.args.map((arg) => this.square(arg)));
    return this.node('square', [a]);
  }

  /** The root of a sum of squares becomes a norm, whose curvature is known. */
  sqrt(a: Expr): Expr {
    const roots = isConstant(a) ? undefined : this.rootsOfSquares(a);
    return roots ? this.norm(roots) : this.node('sqrt', [a]);
  }

  abs(a: Expr): Expr {
    if (a.op === 'neg') return this.abs(a.args[0]);
    return ['abs', 'square', 'norm', 'exp', 'sqrt'].includes(a.op) ? a : this.node('abs', [a]);
  }

  pow(a: Expr, b: Expr): Expr {
    if (b === this.zero) return this.one;
    if (b === this.one) return a;
    if (isConstant(b, 2)) return this.square(a);
    if (isConstant(b, 0.5)) return this.sqrt(a);
    if (isConstant(b, -1)) return this.div(this.one, a);
    return this.node('pow', [a, b]);
  }

  unary(op: UnaryOp, a: Expr): Expr {
    if (op === 'neg' || op === 'square' || op === 'sqrt' || op === 'abs') return this[op](a);
    return this.node(op, [a]);
  }

  binary(op: BinaryOp, a: Expr, b: Expr): Expr {
    switch (op) {
      case 'min':
      case 'max':
        return a === b ? a : this.commutative(op, a, b);
      case 'ratio':
        return a === this.zero || b === this.zero ? this.zero : this.node(op, [a, b]);
      case 'gate':
        return isConstant(a) || (isConstant(b) && Number.isFinite(b.value))
          ? this.mul(a, b)
          : this.node(op, [a, b]);
      case 'atan2':
      case 'huber':
        return this.node(op, [a, b]);
      default:
        return this[op](a, b);
    }
  }

  /** Summed in halves, so that a long sum is a shallow tree. */
  sum(terms: readonly Expr[]): Expr {
    if (terms.length <= 1) return terms[0] ?? this.zero;
    if (terms.length === 2) return this.add(terms[0], terms[1]);
    const half = (terms.length + 1) >> 1;
    return this.add(this.sum(terms.slice(0, half)), this.sum(terms.slice(half)));
  }

  dot(a: readonly Expr[], b: readonly Expr[]): Expr {
    return this.sum(a.map((x, i) => this.mul(x, b[i])));
  }

  /** The p-norm, for p from 1 to Infinity. */
  norm(elements: readonly Expr[], p = 2): Expr {
    const args = elements.filter((e) => e !== this.zero);
    if (args.length <= 1 || p === 1) return this.sum(args.map((e) => this.abs(e)));
    if (p === Infinity) return args.map((e) => this.abs(e)).reduce((a, b) => this.binary('max', a, b));
    return this.node('norm', args, p);
  }

  logsumexp(args: readonly Expr[]): Expr {
    return args.length === 1 ? args[0] : this.node('logsumexp', args);
  }

  /** `a` where `condition >= 0`, else `b`. */
  select(condition: Expr, a: Expr, b: Expr): Expr {
    if (isConstant(condition)) return condition.value >= 0 ? a : b;
    return a === b ? a : this.node('select', [condition, a, b]);
  }

  /** Tables are compared by identity and must not change afterwards. */
  lookup(op: 'locate' | 'entry', table: Float64Array, argument: Expr): Expr {
    return this.node(op, [argument], 0, table);
  }

  call(callee: Callee, output: number, args: readonly Expr[]): Expr {
    return this.node('call', args, output, undefined, callee);
  }

  /** The operation of `e` applied to other arguments. */
  rebuild(e: Expr, args: readonly Expr[]): Expr {
    switch (e.op) {
      case 'const':
      case 'symbol':
        return e;
      case 'select':
        return this.select(args[0], args[1], args[2]);
      case 'norm':
        return this.norm(args, e.value);
      case 'logsumexp':
        return this.logsumexp(args);
      case 'locate':
      case 'entry':
        return this.lookup(e.op, e.table!, args[0]);
      case 'call':
        return this.call(e.callee!, e.value, args);
      default:
        return args.length === 1
          ? this.unary(e.op as UnaryOp, args[0])
          : this.binary(e.op as BinaryOp, args[0], args[1]);
    }
  }

  /** Replaces nodes, symbols or not, all at once. Replacements are not searched in turn. */
  substitute(roots: readonly Expr[], replacements: ReadonlyMap<Expr, Expr>): Expr[] {
    const image = new NodeMap<Expr, Expr>();
    for (const e of topologicalOrder(roots, (node) => replacements.has(node))) {
      let replacement = replacements.get(e);
      if (!replacement) {
        let isSame = true;
        for (let i = 0; i < e.args.length && isSame; i++) isSame = image.get(e.args[i]) === e.args[i];
        replacement = isSame
          ? e
          : this.rebuild(
              e,
              e.args.map((arg) => image.get(arg)!),
            );
      }
      image.add(e, replacement);
    }
    const replaced = roots.map((root) => image.get(root)!);
    image.release();
    return replaced;
  }

  private rootsOfSquares(e: Expr): Expr[] | undefined {
    const roots: Expr[] = [];
    const pending = [e];
    // A sum that reuses its own parts has exponentially many terms; it stays a plain root.
    for (let budget = this.count; pending.length > 0; budget--) {
      const term = pending.pop()!;
      if (budget === 0) return undefined;
      if (term.op === 'add') pending.push(term.args[1], term.args[0]);
      else if (term.op === 'square') roots.push(term.args[0]);
      else if (isConstant(term) && term.value > 0) roots.push(this.sqrt(term));
      else return undefined;
    }
    return roots;
  }

  /** A constant goes first; otherwise the older node does. */
  private commutative(op: BinaryOp, a: Expr, b: Expr): Expr {
    const inOrder = (a.op === 'const') === (b.op === 'const') ? a.id <= b.id : a.op === 'const';
    return this.node(op, inOrder ? [a, b] : [b, a]);
  }

  private node(op: Op, args: readonly Expr[], value = 0, table?: Float64Array, callee?: Callee): Expr {
    pollRarely();
    let varying = 0;
    while (varying < args.length && args[varying].op === 'const') varying++;
    if (varying === args.length) {
      const values = args.map((arg) => arg.value);
      return this.constant(applyOp({ op, value, table, callee }, values));
    }
    const { interner } = this;
    return (
      interner.find(op, args, value, table, callee) ??
      interner.add(this.create(op, args, value, table, callee))
    );
  }

  /** Every node has the same properties, which keeps the walks fast. */
  private create(
    op: Op,
    args: readonly Expr[],
    value: number,
    table?: Float64Array,
    callee?: Callee,
    name?: string,
  ): Expr {
    return { id: this.count++, op, args, value, name, table, callee };
  }
}
