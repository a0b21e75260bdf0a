import type { Callee } from './callee';
import type { Expr, Op } from './expr';

/** Finds the node that has a given operation and arguments, if there is one. It is a hash table with linear probing. */
export class Interner {
  private readonly nodes: Expr[] = [];
  /** Pairs of a hash, and 1 more than a place in `nodes`; 0 where there is none. At most half are in use. */
  private cells = new Int32Array(2 * 256);
  private readonly attachments = new Map<Float64Array | Callee, number>();
  /** Of the last search that found nothing. */
  private hash = 0;

  find(
    op: Op,
    args: readonly Expr[],
    value: number,
    table?: Float64Array,
    callee?: Callee,
  ): Expr | undefined {
    const { cells, nodes } = this;
    let hash = (op.charCodeAt(0) << 16) + (op.charCodeAt(2) << 8) + (value | 0);
    if (table ?? callee) hash += this.idOf((table ?? callee)!) << 10;
    for (let i = 0; i < args.length; i++) {
      hash = Math.imul(hash ^ args[i].id, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = cells.length - 1;
    for (let at = (hash << 1) & mask; cells[at + 1] !== 0; at = (at + 2) & mask) {
      if (cells[at] !== hash) continue;
      const e = nodes[cells[at + 1] - 1];
      if (e.op === op && e.value === value && e.table === table && e.callee === callee && same(e.args, args))
        return e;
    }
    this.hash = hash;
    return undefined;
  }

  /** Of the node that `find` has just missed. */
  add(e: Expr): Expr {
    const { cells } = this;
    if (4 * this.nodes.length >= cells.length) {
      this.cells = new Int32Array(2 * cells.length);
      for (let at = 0; at < cells.length; at += 2)
        if (cells[at + 1] !== 0) this.place(cells[at], cells[at + 1]);
    }
    this.place(this.hash, this.nodes.push(e));
    return e;
  }

  private idOf(attachment: Float64Array | Callee): number {
    if (!this.attachments.has(attachment)) this.attachments.set(attachment, this.attachments.size);
    return this.attachments.get(attachment)!;
  }

  private place(hash: number, entry: number): void {
    const { cells } = this;
    const mask = cells.length - 1;
    let at = (hash << 1) & mask;
    while (cells[at + 1] !== 0) at = (at + 2) & mask;
    cells[at] = hash;
    cells[at + 1] = entry;
  }
}

function same(a: readonly Expr[], b: readonly Expr[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
