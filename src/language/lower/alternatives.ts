import type { Span } from '../../model/diagnostic';
import type { Row } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import type { Context } from './context';
import { USES, VARYING } from './facts';

/** From two lists of rows, one that can be met exactly where either can. Nothing is smoothed. */
export type Either = (context: Context, a: Row[], b: Row[], span: Span) => Row[];

/** For one instant: the rows of whichever list is nearer to holding. */
export function nearer({ graph }: Context, a: Row[], b: Row[]): Row[] {
  const favoursFirst = graph.sub(distance(graph, b), distance(graph, a));
  const isAlike = a.length === b.length && a.every(({ relation }, i) => relation === b[i].relation);
  const [first, second] = isAlike ? [a, b] : [a, b].map(asInequalities);
  return Array.from({ length: Math.max(first.length, second.length) }, (_, i) => {
    // The shorter list is repeated, to keep in step.
    const [p, q] = [first[i % first.length], second[i % second.length]];
    const side = (key: 'left' | 'right'): Expr => graph.select(favoursFirst, p[key], q[key]);
    return { left: side('left'), relation: p.relation, right: side('right') };
  });
}

const MOST_PAIRS = 16;

/**
 * For a stretch of time: some weighted mean of the two must hold, with a hidden control as the weight. Choosing the
 * nearer would fix the moment of changing from one to the other where the guess has it; a weight lets that moment slide.
 */
export function blended(context: Context, a: Row[], b: Row[], span: Span): Row[] {
  const { graph, draft, facts } = context;
  let [first, second] = [a, b].map(asInequalities);
  const held = context.heldControls();
  const symbols = context.symbolsIn([...a, ...b].flatMap(({ left, right }) => [left, right]));
  const onlySteps = symbols.every((symbol) => held.has(symbol) || !(facts.uses([symbol]) & VARYING));
  const weight = context.unknown('$choice', `the choice on line ${span.line}`, 'control', span);
  const [missA, missB] = [a, b].map((rows) => distance(graph, rows));
  // All on one that holds where the other does not, and otherwise the more on the one that is nearer to holding.
  const lead = graph.div(graph.sub(missB, missA), graph.add(graph.abs(missA), graph.abs(missB)));
  const isInstant = !(facts.uses([lead]) & (USES.sample | USES.derivative));
  draft.controls.push({
    ...weight,
    ...(isInstant && { leaning: graph.mul(graph.constant(0.5), graph.add(graph.one, lead)) }),
    lower: graph.zero,
    upper: graph.one,
    hold: onlySteps ? 'constant' : 'linear',
  });

  if (first.length * second.length > MOST_PAIRS)
    [first, second] = [first, second].map((rows) => [worstOf(graph, rows)]);
  const shares = [weight.symbol, graph.sub(graph.one, weight.symbol)];
  return first.flatMap((p) =>
    second.map((q): Row => ({
      left: graph.dot(shares, [p.left, q.left]),
      relation: '<=',
      right: graph.dot(shares, [p.right, q.right]),
    })),
  );
}

function worstOf(graph: Graph, inequalities: Row[]): Row {
  return inequalities.reduce((p, q) => {
    const lead = graph.sub(graph.sub(p.left, p.right), graph.sub(q.left, q.right));
    // The added term is 0, but passes on a NaN that `select` would hide.
    const left = graph.add(
      graph.select(lead, p.left, q.left),
      graph.binary('min', graph.zero, graph.abs(lead)),
    );
    return { left, relation: '<=', right: graph.select(lead, p.right, q.right) };
  });
}

/** The worst violation: 0 or less just where every row holds. One that is NaN counts as far. */
function distance(graph: Graph, rows: Row[]): Expr {
  const worst = asInequalities(rows)
    .map(({ left, right }) => graph.sub(left, right))
    .reduce((a, b) => graph.binary('max', a, b));
  return graph.select(graph.abs(worst), worst, graph.constant(Infinity));
}

function asInequalities(rows: Row[]): Row[] {
  return rows.flatMap((row): Row[] => {
    const { left, relation, right } = row;
    return relation === '<='
      ? [row]
      : [
          { left, relation: '<=', right },
          { left: right, relation: '<=', right: left },
        ];
  });
}
