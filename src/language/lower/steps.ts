import type { Span } from '../../model/diagnostic';
import type { Constraint, Phase, Row, Scope } from '../../model/model';
import type { Context } from './context';
import { untime } from './step-times';

/** Where `time` is left out, each step takes 1. */
export function spanSteps({ graph, timeline: { outside } }: Context, firstStep: Span): void {
  outside.time ??= { start: graph.zero, end: graph.constant(outside.nodeCount - 1), span: firstStep };
}

/**
 * Turns each state's `next`, which the phase holds in place of its rate, into dynamics. The state moves in a straight line,
 * at a rate that is a hidden held control, and a constraint at the start of each step says where that line ends.
 */
export function settleSteps(context: Context, { start, end, dynamics }: Phase): void {
  const { graph, draft, timeline } = context;
  const { outside } = timeline;
  const count = outside.nodeCount;
  const length = graph.div(graph.sub(end, start), graph.constant(count - 1));
  const between = (from: number, to: number): Scope => {
    graph.charge(to - from);
    return { kind: 'nodes', phase: 0, nodes: Array.from({ length: to - from + 1 }, (_, i) => from + i) };
  };

  untime(context);
  const held = context.heldControls();
  for (const constraint of draft.constraints) {
    const { scope, rows } = constraint;
    if (scope.kind === 'global' || (scope.kind === 'nodes' && scope.nodes !== 'all')) continue;
    const [from, to] = (scope.kind === 'nodes' ? [0, -1] : [scope.from, scope.to]).map((node) =>
      outside.checkNode(node),
    );
    // No step starts at the last node, so it has no control of its own.
    const lastOf = ({ left, right }: Row): number =>
      context.symbolsIn([left, right]).some((symbol) => held.has(symbol)) ? Math.min(to, count - 2) : to;
    const longest = Math.max(...new Set(rows.map(lastOf)));
    const shorter = rows.filter((row) => lastOf(row) < longest);
    Object.assign(constraint, {
      scope: between(from, longest),
      rows: rows.filter((row) => lastOf(row) === longest),
    });
    if (shorter.length === 0) continue;
    delete constraint.alternatives;
    draft.constraints.push({ ...constraint, scope: between(from, count - 2), rows: shorter });
  }

  const steps = new Map<string, Constraint>();
  draft.states.forEach(({ name, symbol, label }, i) => {
    const { rate: next, span } = dynamics[i];
    const rate = context.unknown(`${name}'`, `${label}'`, 'control', span);
    draft.controls.push({ ...rate, hold: 'constant' });
    dynamics[i] = { rate: rate.symbol, span, next };
    if (!steps.has(name))
      steps.set(name, { label: `next ${name}`, span, scope: between(0, count - 2), rows: [], options: {} });
    const left = graph.add(symbol, graph.mul(length, rate.symbol));
    steps.get(name)!.rows.push({ left, relation: '==', right: next });
  });
  draft.constraints.push(...steps.values());
}
