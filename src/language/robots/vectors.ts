import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { crossProduct } from '../builtins/matrices';

export type Exprs = readonly Expr[];

/** Arithmetic on vectors of expressions, and on matrices of them by rows. */
export class Vectors {
  readonly zero: Exprs;

  constructor(readonly graph: Graph) {
    this.zero = this.constant([0, 0, 0]);
  }

  constant(values: readonly number[]): Expr[] {
    return values.map((value) => this.graph.constant(value));
  }

  constantRows(rows: readonly (readonly number[])[]): Expr[][] {
    return rows.map((row) => this.constant(row));
  }

  add(...terms: Exprs[]): Expr[] {
    return terms[0].map((_, i) => this.graph.sum(terms.map((term) => term[i])));
  }

  sub(a: Exprs, b: Exprs): Expr[] {
    return a.map((x, i) => this.graph.sub(x, b[i]));
  }

  scale(a: Exprs, factor: Expr): Expr[] {
    return a.map((x) => this.graph.mul(x, factor));
  }

  cross(a: Exprs, b: Exprs): Expr[] {
    return crossProduct(this.graph, a, b);
  }

  apply(rows: readonly Exprs[], x: Exprs): Expr[] {
    return rows.map((row) => this.graph.dot(row, x));
  }

  applyTransposed(rows: readonly Exprs[], x: Exprs): Expr[] {
    return this.apply(columnsOf(rows), x);
  }
}

export function columnsOf(rows: readonly Exprs[]): Expr[][] {
  return rows[0].map((_, j) => rows.map((row) => row[j]));
}
