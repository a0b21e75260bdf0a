import type { Span } from '../../model/diagnostic';
import { applyOp } from '../../symbolic/evaluate';
import type { Expr } from '../../symbolic/expr';

/** The sorts of symbol, as bits of a set. */
export const USES = {
  parameter: 1,
  variable: 2,
  state: 4,
  control: 8,
  time: 16,
  tau: 32,
  sample: 64,
  derivative: 128,
} as const;
export type Role = keyof typeof USES;

export const VARYING = USES.state | USES.control | USES.time | USES.tau | USES.derivative;

/** Visits, arguments first, the nodes under `root` that are not yet done. `visit` must make a node done. */
function visitNew(root: Expr, isDone: (e: Expr) => boolean, visit: (e: Expr) => void): void {
  if (isDone(root)) return;
  const pending = [root];
  while (pending.length > 0) {
    const e = pending[pending.length - 1];
    const before = pending.length;
    if (!isDone(e)) {
      for (const arg of e.args) if (!isDone(arg)) pending.push(arg);
      if (pending.length === before) visit(e);
    }
    if (pending.length === before) pending.pop();
  }
}

interface Fact {
  uses: number;
  /** At the parameters' defaults; only where nothing else is used. */
  value?: number;
}

/** What is known of each node. Each is worked out once, so asking about a deep expression again costs nothing. */
export class Facts {
  readonly origins = new Map<Expr, Span>();
  private readonly known = new Map<Expr, Fact>();
  private readonly isKnown = (e: Expr): boolean => this.known.has(e);
  private readonly hasOrigin = (e: Expr): boolean => this.origins.has(e);

  addSymbol(symbol: Expr, role: Role, value?: number): void {
    this.known.set(symbol, { uses: USES[role], value });
  }

  /** The sorts of symbol in any of the expressions. */
  uses(elements: readonly Expr[]): number {
    return elements.reduce((uses, e) => uses | this.about(e).uses, 0);
  }

  defaultValue(e: Expr): number | undefined {
    return e.op === 'const' ? e.value : this.about(e).value;
  }

  /** A symbol of one of the given sorts, if the expressions have any. */
  findSymbol(elements: readonly Expr[], sorts: number): { symbol: Expr; role: Role } | undefined {
    const holdsOne = (e: Expr): boolean => (this.about(e).uses & sorts) !== 0;
    let symbol = elements.find(holdsOne);
    if (!symbol) return undefined;
    while (symbol.op !== 'symbol') symbol = symbol.args.find(holdsOne)!;
    const { uses } = this.about(symbol);
    return { symbol, role: (Object.keys(USES) as Role[]).find((role) => USES[role] === uses)! };
  }

  /** Gives the span to every node under the elements that has none yet. */
  stamp(elements: readonly Expr[], span: Span): void {
    const mark = (e: Expr): void => void this.origins.set(e, span);
    for (const e of elements) visitNew(e, this.hasOrigin, mark);
  }

  private about(root: Expr): Fact {
    visitNew(root, this.isKnown, this.learn);
    return this.known.get(root)!;
  }

  private readonly learn = (e: Expr): void => {
    const args = e.args.map((arg) => this.known.get(arg)!);
    const uses = args.reduce((all, arg) => all | arg.uses, 0);
    const isFixed = (uses & ~USES.parameter) === 0;
    this.known.set(e, {
      uses,
      value: isFixed
        ? applyOp(
            e,
            args.map((arg) => arg.value!),
          )
        : undefined,
    });
  };
}
