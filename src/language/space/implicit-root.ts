import { Callee } from '../../symbolic/callee';
import { gradient } from '../../symbolic/differentiate';
import { isConstant, type Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';

/** The loop of a built-in function, as against a function that a user supplies. */
export class RootFinder extends Callee {}

/** The root of an equation in one unknown, which a loop finds, as a smooth function of the equation's coefficients. */
export class ImplicitRoot {
  private readonly callee: Callee;

  /** `solve` gives the root to rounding, or NaN. `residual` is the equation's side that is 0 there. */
  constructor(
    name: string,
    coefficientCount: number,
    solve: (coefficients: Float64Array) => number,
    private readonly residual: (graph: Graph, root: Expr, coefficients: readonly Expr[]) => Expr,
  ) {
    this.callee = new RootFinder(name, {
      evaluate: (input, output): void => void (output[0] = solve(input)),
      uses: [[]],
      scales: Array<number>(coefficientCount).fill(1),
      noise: Number.EPSILON,
    });
  }

  /** The loop's root counts as a constant. Two Newton steps from it keep its value, and give it exact derivatives up to the third. */
  of(graph: Graph, coefficients: readonly Expr[]): Expr {
    let root = graph.call(this.callee, 0, coefficients);
    if (isConstant(root)) return root;
    const [unknown, ...symbols] = [root, ...coefficients].map(() => graph.symbol(this.callee.name));
    const residual = this.residual(graph, unknown, symbols);
    const next = graph.sub(unknown, graph.div(residual, gradient(graph, residual, [unknown])[0]));
    const given = new Map(symbols.map((symbol, i) => [symbol, coefficients[i]]));
    for (let step = 0; step < 2; step++) [root] = graph.substitute([next], given.set(unknown, root));
    return root;
  }
}

export function horner(coefficients: readonly number[], x: number): number {
  return coefficients.reduceRight((sum, coefficient) => coefficient + x * sum, 0);
}

export function hornerOf(graph: Graph, coefficients: readonly number[], x: Expr): Expr {
  return coefficients.reduceRight(
    (sum, coefficient) => graph.add(graph.constant(coefficient), graph.mul(x, sum)),
    graph.zero,
  );
}
