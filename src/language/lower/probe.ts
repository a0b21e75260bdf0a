import { evaluate } from '../../symbolic/evaluate';
import { topologicalOrder, type Expr } from '../../symbolic/expr';
import type { MeteredGraph } from './metered-graph';

/** From 0.1 to 0.9, with no pattern from one symbol to the next. */
export function arbitraryValue(symbol: Expr): number {
  return 0.5 + 0.4 * Math.sin(1 + Math.sqrt(symbol.id + 2) * 1000);
}

/**
 * Values at one point, where symbols are arbitrary unless `known` says otherwise.
 * Expressions that agree there are, all but surely, the same function.
 */
export function probe(
  graph: MeteredGraph,
  roots: readonly Expr[],
  known?: (symbol: Expr) => number | undefined,
): number[] {
  const nodes = topologicalOrder(roots);
  graph.charge(nodes.length);
  const symbols = nodes.filter(({ op }) => op === 'symbol');
  return evaluate(
    roots,
    new Map(symbols.map((symbol) => [symbol, known?.(symbol) ?? arbitraryValue(symbol)])),
  );
}
