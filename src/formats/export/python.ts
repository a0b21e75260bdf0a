import { topologicalOrder, type Expr, type Op } from '../../symbolic/expr';

/** Longer text gets a name, which keeps lines short and Python's parser within its nesting limit. */
const LONGEST_INLINE = 70;

const INFIX: Partial<Record<Op, [sign: string, rank: number]>> = {
  add: ['+', 1],
  sub: ['-', 1],
  mul: ['*', 2],
  div: ['/', 2],
};
const SIGN = 3;
const ATOM = 5;

const RENAMED: Partial<Record<Op, string>> = { abs: 'fabs', min: 'fmin', max: 'fmax' };

/** The operations that CasADi lacks, or defines in another way. */
const HELPERS: Partial<Record<Op, string>> = {
  huber: 'def huber(a, d):\n    return ca.if_else(ca.fabs(a) <= d, a**2 / 2, d * (ca.fabs(a) - d / 2))',
  ratio: 'def ratio(a, b):\n    return (b != 0) * a / ca.if_else(b != 0, b, 1)',
  gate: 'def gate(a, b):\n    return ca.if_else(a != 0, a * b, 0)',
  select: 'def select(c, a, b):\n    return ca.if_else(c >= 0, a, b)',
  norm: `def norm(order, *parts):  # its derivative at 0 is 0, not NaN
    total = sum(a**2 if order == 2 else ca.fabs(a) ** order for a in parts)
    return (total > 0) * ca.if_else(total > 0, total, 1) ** (1 / order)`,
  logsumexp: `def logsumexp(*parts):
    top = ca.mmax(ca.vertcat(*parts))
    return top + ca.log(sum(ca.exp(a - top) for a in parts))`,
  locate: 'def locate(knots, a):\n    return sum((a >= knot for knot in knots[1:-1]), ca.SX(0))',
  entry: `def entry(table, i):
    i = ca.fmin(ca.fmax(ca.floor(i), 0), len(table) - 1)
    return sum((i == k) * value for k, value in enumerate(table))`,
};

export function pythonNumber(value: number): string {
  return Number.isNaN(value) ? 'float("nan")' : String(value).replace('Infinity', 'ca.inf');
}

/** JSON's escapes are all Python's too, so the text can only be text. */
export function pythonString(text: string): string {
  return JSON.stringify(text);
}

export function pythonList(items: readonly (string | number)[]): string {
  return `[${items.map((item) => (typeof item === 'number' ? pythonNumber(item) : item)).join(', ')}]`;
}

export interface PythonExpressions {
  /** The helpers, tables and shared parts that the texts use. */
  definitions: string[];
  textOf: (e: Expr) => string;
}

/** Writes expressions for CasADi, given the text of each symbol. */
export function pythonExpressions(
  roots: readonly Expr[],
  symbols: ReadonlyMap<Expr, string>,
): PythonExpressions {
  const order = topologicalOrder(roots);
  const uses = new Map<Expr, number>();
  for (const e of [...roots, ...order.flatMap(({ args }) => args)]) uses.set(e, (uses.get(e) ?? 0) + 1);

  const written = new Map<Expr, [text: string, rank: number]>();
  const tables = new Map<Float64Array, string>();
  const assignments: string[] = [];
  const textOf = (e: Expr, least: number = 0): string => {
    const [text, rank] = written.get(e)!;
    return rank < least ? `(${text})` : text;
  };

  function write(e: Expr): [text: string, rank: number] {
    const [a, b] = e.args;
    if (e.op === 'const') return [pythonNumber(e.value), e.value < 0 ? SIGN : ATOM];
    if (e.op === 'symbol') return [symbols.get(e)!, ATOM];
    if (e.op === 'neg') return [`-${textOf(a, SIGN + 1)}`, SIGN];
    if (e.op === 'square' || e.op === 'pow')
      return [`${textOf(a, ATOM)}**${b ? textOf(b, ATOM) : 2}`, SIGN + 1];
    const infix = INFIX[e.op];
    if (infix) return [`${textOf(a, infix[1])} ${infix[0]} ${textOf(b, infix[1] + 1)}`, infix[1]];
    if (e.table && !tables.has(e.table)) tables.set(e.table, `table${tables.size}`);
    const first = e.table ? [tables.get(e.table)] : e.op === 'norm' ? [e.value] : [];
    const name = HELPERS[e.op] ? e.op : `ca.${RENAMED[e.op] ?? e.op}`;
    return [`${name}(${[...first, ...e.args.map((arg) => textOf(arg))].join(', ')})`, ATOM];
  }

  for (const e of order) {
    const [text, rank] = write(e);
    const isNamed = e.args.length > 0 && (uses.get(e)! > 1 || text.length > LONGEST_INLINE);
    written.set(e, isNamed ? [`e${assignments.length}`, ATOM] : [text, rank]);
    if (isNamed) assignments.push(`${textOf(e)} = ${text}`);
  }

  const helpers = [...new Set(order.map(({ op }) => op))].flatMap((op) =>
    HELPERS[op] ? [`${HELPERS[op]}\n`] : [],
  );
  const data = [...tables].map(([table, name]) => `${name} = ${pythonList([...table])}`);
  return { definitions: [...helpers, ...data, ...assignments], textOf: (e) => textOf(e) };
}
