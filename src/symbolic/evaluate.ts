import { topologicalOrder, type Expr } from './expr';

/** A node without its arguments. */
export type Operation = Pick<Expr, 'op' | 'value' | 'table' | 'callee'>;

/** The meaning of every operation: constant folding, the interpreter and the kernels all agree with this. */
export function applyOp(node: Operation, args: readonly number[]): number {
  const [a, b] = args;
  switch (node.op) {
    case 'const':
      return node.value;
    case 'symbol':
      throw new Error('A symbol has no value of its own');
    case 'neg':
      return -a;
    case 'square':
      return a * a;
    case 'add':
      return a + b;
    case 'sub':
      return a - b;
    case 'mul':
      return a * b;
    case 'div':
      return a / b;
    case 'ratio':
      return b === 0 ? 0 : a / b;
    case 'gate':
      return a === 0 ? 0 : a * b;
    case 'pow':
    case 'atan2':
    case 'min':
    case 'max':
      return Math[node.op](a, b);
    case 'huber':
      return Math.abs(a) <= b ? (a * a) / 2 : b * (Math.abs(a) - b / 2);
    case 'select':
      return a >= 0 ? b : args[2];
    case 'norm':
      return node.value === 2
        ? Math.sqrt(args.reduce((sum, x) => sum + x * x, 0))
        : args.reduce((sum, x) => sum + Math.abs(x) ** node.value, 0) ** (1 / node.value);
    case 'logsumexp': {
      const top = args.reduce((most, x) => Math.max(most, x));
      return top + Math.log(args.reduce((sum, x) => sum + Math.exp(x - top), 0));
    }
    case 'locate':
      return locate(node.table!, a);
    case 'entry':
      return node.table![Math.min(Math.max(Math.trunc(a) || 0, 0), node.table!.length - 1)];
    case 'call':
      return node.callee!.at(args)[node.value];
    default:
      return Math[node.op](a);
  }
}

/** The segment of the ascending `knots` that holds `x`, or the nearest one. NaN gives 0. */
export function locate(knots: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = knots.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x >= knots[middle]) low = middle;
    else high = middle;
  }
  return low;
}

/** The value of every node under the roots. */
export function evaluateAll(roots: readonly Expr[], symbols: ReadonlyMap<Expr, number>): Map<Expr, number> {
  const values = new Map<Expr, number>();
  for (const e of topologicalOrder(roots)) {
    const value =
      e.op === 'symbol'
        ? symbols.get(e)
        : applyOp(
            e,
            e.args.map((arg) => values.get(arg)!),
          );
    if (value === undefined) throw new Error(`No value for ${e.name}`);
    values.set(e, value);
  }
  return values;
}

/** The plain interpreter. */
export function evaluate(roots: readonly Expr[], symbols: ReadonlyMap<Expr, number> = new Map()): number[] {
  const values = evaluateAll(roots, symbols);
  return roots.map((root) => values.get(root)!);
}
