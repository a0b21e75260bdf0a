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

export function pythonNumber(value: number): string {
  return Number.isNaN(value) ? 'math.nan' : String(value).replace('Infinity', 'math.inf');
}

/** JSON's escapes are all Python's too, so the text can only be text. */
export function pythonString(text: string): string {
  return JSON.stringify(text);
}

export function pythonList(items: readonly (string | number)[]): string {
  return `[${items.map((item) => (typeof item === 'number' ? pythonNumber(item) : item)).join(', ')}]`;
}

export interface PythonExpressions {
  /** The operations that the texts call. */
  ops: Set<Op>;
  /** The tables and shared parts that the texts use. */
  definitions: string[];
  textOf: (e: Expr) => string;
}

/** Writes expressions, given the text of each symbol and the name of each function. A table or a norm's p goes first. */
export function pythonExpressions(
  roots: readonly Expr[],
  symbols: ReadonlyMap<Expr, string>,
  nameOf: (op: Op) => string,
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
    return [`${nameOf(e.op)}(${[...first, ...e.args.map((arg) => textOf(arg))].join(', ')})`, ATOM];
  }

  for (const e of order) {
    const [text, rank] = write(e);
    const isNamed = e.args.length > 0 && (uses.get(e)! > 1 || text.length > LONGEST_INLINE);
    written.set(e, isNamed ? [`e${assignments.length}`, ATOM] : [text, rank]);
    if (isNamed) assignments.push(`${textOf(e)} = ${text}`);
  }

  const data = [...tables].map(([table, name]) => `${name} = ${pythonList([...table])}`);
  return {
    ops: new Set(order.map(({ op }) => op)),
    definitions: [...data, ...assignments],
    textOf: (e) => textOf(e),
  };
}
