import { isConstant, topologicalOrder, type Expr } from './expr';
import type { Graph } from './graph';
import { NodeMap } from './node-map';

/** The entries of a matrix that are not identically zero, by rising row and then column. */
export interface SparseExprs {
  rows: number[];
  columns: number[];
  entries: Expr[];
}

/** The derivative of `e` with respect to its argument `i`. At a kink it is a subgradient, never NaN. */
function partial(g: Graph, e: Expr, i: number): Expr {
  const { 0: a, 1: b } = e.args;
  const minusOne = g.constant(-1);
  const ratio = (top: Expr, bottom: Expr): Expr => g.binary('ratio', top, bottom);
  switch (e.op) {
    case 'const':
    case 'symbol':
    case 'sign':
    case 'floor':
    case 'locate':
    case 'entry':
      return g.zero;
    case 'neg':
      return minusOne;
    case 'add':
      return g.one;
    case 'sub':
      return i === 0 ? g.one : minusOne;
    case 'mul':
    case 'gate':
      return e.args[1 - i];
    case 'div':
      return i === 0 ? g.div(g.one, b) : g.neg(g.div(e, b));
    case 'ratio':
      return i === 0 ? ratio(g.one, b) : g.neg(ratio(e, b));
    case 'square':
      return g.mul(g.constant(2), a);
    case 'sqrt':
      return ratio(g.constant(0.5), e);
    case 'pow':
      if (i === 1) return g.binary('gate', e, g.unary('log', a));
      if (isConstant(b) && b.value > 0 && b.value < 1) return ratio(g.mul(b, e), a);
      return g.binary('gate', b, g.pow(a, g.sub(b, g.one)));
    case 'exp':
      return e;
    case 'log':
      return g.div(g.one, a);
    case 'sin':
      return g.unary('cos', a);
    case 'cos':
      return g.neg(g.unary('sin', a));
    case 'tan':
      return g.add(g.one, g.square(e));
    case 'asin':
    case 'acos':
      return ratio(e.op === 'asin' ? g.one : minusOne, g.sqrt(g.sub(g.one, g.square(a))));
    case 'atan':
      return g.div(g.one, g.add(g.one, g.square(a)));
    case 'atan2':
      return ratio(i === 0 ? b : g.neg(a), g.add(g.square(a), g.square(b)));
    case 'sinh':
      return g.unary('cosh', a);
    case 'cosh':
      return g.unary('sinh', a);
    case 'tanh':
      return g.sub(g.one, g.square(e));
    case 'abs':
      return g.unary('sign', a);
    case 'huber':
      return i === 0
        ? g.binary('max', g.neg(b), g.binary('min', b, a))
        : g.binary('max', g.zero, g.sub(g.abs(a), b));
    case 'norm': {
      const share = ratio(e.args[i], e);
      if (e.value === 2) return share;
      return g.mul(g.unary('sign', share), g.pow(g.abs(share), g.constant(e.value - 1)));
    }
    case 'logsumexp':
      return g.unary('exp', g.sub(e.args[i], e));
    case 'call': {
      const slope = e.callee!.slope(e.value, i);
      return slope ? g.call(slope.callee, slope.output, e.args) : g.zero;
    }
    case 'min':
    case 'max':
    case 'select':
      return branch(g, e, (k) => (k === i ? g.one : g.zero));
  }
}

function isBranching(e: Expr): boolean {
  return e.op === 'select' || e.op === 'min' || e.op === 'max';
}

/** `of(k)` for whichever argument k the branching node `e` takes. */
function branch(g: Graph, e: Expr, of: (argument: number) => Expr): Expr {
  const [a, b] = e.args;
  if (e.op === 'select') return g.select(a, of(1), of(2));
  return g.select(e.op === 'max' ? g.sub(a, b) : g.sub(b, a), of(0), of(1));
}

/** A node's derivatives that are not identically zero, by rising column. */
interface SparseRow {
  columns: number[];
  entries: Expr[];
}

const CONSTANT: SparseRow = { columns: [], entries: [] };

/** The derivative of `e` along a direction in which its arguments change by `changes`. `partials` keeps those that it needs. */
function pushForward(g: Graph, e: Expr, changes: readonly Expr[], partials: Expr[]): Expr {
  if (e.op === 'add') return g.add(changes[0], changes[1]);
  if (e.op === 'sub') return g.sub(changes[0], changes[1]);
  if (isBranching(e)) return branch(g, e, (k) => changes[k]);
  if (e.op === 'gate') {
    return g.add(g.binary('gate', changes[0], e.args[1]), g.binary('gate', e.args[0], changes[1]));
  }
  let sum = g.zero;
  for (let i = 0; i < changes.length; i++)
    if (changes[i] !== g.zero) sum = g.add(sum, g.mul((partials[i] ??= partial(g, e, i)), changes[i]));
  return sum;
}

/** The derivatives of a node of up to three arguments, up to the column `last`, by merging theirs. */
function mergedRow(g: Graph, e: Expr, ofArgs: readonly SparseRow[], last: number): SparseRow {
  const own: SparseRow = { columns: [], entries: [] };
  const [places, changes, partials] = [[0, 0, 0], e.args.slice(), new Array<Expr>(3)];
  for (;;) {
    let column = last + 1;
    for (let i = 0; i < ofArgs.length; i++)
      if (places[i] < ofArgs[i].columns.length) column = Math.min(column, ofArgs[i].columns[places[i]]);
    if (column > last) return own;
    for (let i = 0; i < ofArgs.length; i++) {
      const { columns, entries } = ofArgs[i];
      changes[i] =
        places[i] < columns.length && columns[places[i]] === column ? entries[places[i]++] : g.zero;
    }
    const derivative = pushForward(g, e, changes, partials);
    if (derivative === g.zero) continue;
    own.columns.push(column);
    own.entries.push(derivative);
  }
}

/** The same for a node of many arguments, each of which may have few columns. */
function gatheredRow(g: Graph, e: Expr, ofArgs: readonly SparseRow[], last: number): SparseRow {
  const terms = new Map<number, Expr[]>();
  ofArgs.forEach(({ columns, entries }, i) => {
    const slope = columns[0] <= last ? partial(g, e, i) : g.zero;
    for (let k = 0; columns[k] <= last && slope !== g.zero; k++) {
      const term = g.mul(slope, entries[k]);
      if (!terms.get(columns[k])?.push(term)) terms.set(columns[k], [term]);
    }
  });
  const sums = [...terms].map(([column, own]) => ({ column, entry: g.sum(own) }));
  const kept = sums.filter(({ entry }) => entry !== g.zero).sort((a, b) => a.column - b.column);
  return { columns: kept.map(({ column }) => column), entries: kept.map(({ entry }) => entry) };
}

/** Forward mode, carrying only the nonzero derivatives of each node. If `lower`, a row has no column past its own number. */
export function jacobian(
  g: Graph,
  roots: readonly Expr[],
  symbols: readonly Expr[],
  lower = false,
): SparseExprs {
  const order = topologicalOrder(roots);
  /** The last column that any root needs of each node. */
  const needs = new NodeMap<Expr, number>();
  for (let row = lower ? roots.length - 1 : -1, k = 0; row >= 0; row--) {
    if (!needs.has(roots[row])) needs.add(roots[row], row);
    for (; k < needs.nodes.length; k++)
      for (const arg of needs.nodes[k].args) if (!needs.has(arg)) needs.add(arg, row);
  }
  const derivatives = new NodeMap<Expr, SparseRow>();
  symbols.forEach((symbol, column) => derivatives.add(symbol, { columns: [column], entries: [g.one] }));
  for (const e of order) {
    const ofArgs: SparseRow[] = [];
    let varies = false;
    for (let i = 0; i < e.args.length; i++) {
      ofArgs.push(derivatives.get(e.args[i]) ?? CONSTANT);
      varies ||= ofArgs[i] !== CONSTANT;
    }
    if (!varies) continue;
    const own = (ofArgs.length > 3 ? gatheredRow : mergedRow)(g, e, ofArgs, needs.get(e) ?? symbols.length);
    if (own.columns.length > 0) derivatives.add(e, own);
  }
  const matrix: SparseExprs = { rows: [], columns: [], entries: [] };
  roots.forEach((root, row) => {
    const { columns, entries } = derivatives.get(root) ?? CONSTANT;
    for (let k = 0; k < columns.length && !(lower && columns[k] > row); k++) {
      matrix.rows.push(row);
      matrix.columns.push(columns[k]);
      matrix.entries.push(entries[k]);
    }
  });
  needs.release();
  derivatives.release();
  return matrix;
}

/** Reverse mode: one derivative for each symbol. */
export function gradient(g: Graph, root: Expr, symbols: readonly Expr[]): Expr[] {
  /** For each node that depends on the symbols. Below a branch a partial may be NaN while its adjoint is 0; the product must then be 0. */
  const adjoints = new NodeMap<Expr, { terms: Expr[]; isBelowBranch: boolean }>();
  const wanted = new Set(symbols);
  for (const e of topologicalOrder([root])) {
    let varies = wanted.has(e);
    for (let i = 0; i < e.args.length && !varies; i++) varies = adjoints.has(e.args[i]);
    if (varies) adjoints.add(e, { terms: e === root ? [g.one] : [], isBelowBranch: false });
  }
  for (let k = adjoints.nodes.length - 1; k >= 0; k--) {
    const e = adjoints.nodes[k];
    const { terms, isBelowBranch } = adjoints.values[k];
    const adjoint = g.sum(terms);
    for (let i = 0; i < e.args.length && adjoint !== g.zero; i++) {
      const ofArg = adjoints.get(e.args[i]);
      if (!ofArg) continue;
      ofArg.isBelowBranch ||= isBelowBranch || e.op === 'select';
      ofArg.terms.push(g.binary(isBelowBranch ? 'gate' : 'mul', adjoint, partial(g, e, i)));
    }
  }
  const slopes = symbols.map((symbol) => g.sum(adjoints.get(symbol)?.terms ?? []));
  adjoints.release();
  return slopes;
}

/** The lower triangle of the matrix of second derivatives. */
export function hessian(g: Graph, root: Expr, symbols: readonly Expr[]): SparseExprs {
  return jacobian(g, gradient(g, root, symbols), symbols, true);
}
