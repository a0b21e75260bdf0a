import { evaluate } from '../../symbolic/evaluate';
import { topologicalOrder, type Expr } from '../../symbolic/expr';
import { arbitraryValue } from '../../symbolic/generic';
import type { MeteredGraph } from './metered-graph';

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
