import type { Constraint, Row, Scope, Timing } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import { LanguageError, located } from '../errors';
import { nearer } from './alternatives';
import type { Context } from './context';
import { USES } from './facts';
import { alwaysHolds, anyOf } from './logic';

/** A time this share of a step from a node is at that node. */
const ROUNDING = 1e-9;

/** In discrete time the only instants are the nodes, so each timing becomes a list of nodes, or a choice among them. */
export function untime(context: Context): void {
  const { draft } = context;
  const groups = new Map<Timing, Constraint[]>();
  for (const constraint of draft.constraints) {
    const { timing } = constraint;
    if (timing) groups.set(timing, [...(groups.get(timing) ?? []), constraint]);
  }
  draft.constraints = draft.constraints.flatMap((constraint) => {
    const { timing, span } = constraint;
    if (!timing) return constraint;
    const group = groups.get(timing)!;
    if (timing.holds === 'once' && constraint !== group[0]) return [];
    context.site = span;
    return located(span, () => {
      const nodes = nodesOf(context, constraint);
      if (timing.holds === 'once') return atSomeNode(context, group, nodes);
      const scope: Scope = { kind: 'continuous', phase: 0, from: nodes[0], to: nodes.at(-1)! };
      return { ...constraint, timing: undefined, scope };
    });
  });
}

function nodesOf({ graph, timeline: { outside } }: Context, { scope, timing }: Constraint): number[] {
  const { start, end } = outside.time!;
  const last = outside.nodeCount - 1;
  const placeOf = (time: Expr | undefined, otherwise: number): number => {
    if (!time) return otherwise;
    if ([time, start, end].some(({ op }) => op !== 'const'))
      throw new LanguageError(
        'In discrete time, a time and the time span must be constants, to say which nodes are meant',
      );
    return (last * (time.value - start.value)) / (end.value - start.value);
  };
  const range = (scope.kind === 'continuous' ? [scope.from, scope.to] : [0, -1]).map((node) =>
    outside.checkNode(node),
  );
  const from = Math.max(range[0], Math.ceil(placeOf(timing!.from, 0) - ROUNDING));
  const to = Math.min(range[1], Math.floor(placeOf(timing!.to, last) + ROUNDING));
  if (from > to)
    throw new LanguageError(
      'In discrete time a constraint holds only at nodes, and there is none at this time',
    );
  graph.charge(to - from);
  return Array.from({ length: to - from + 1 }, (_, i) => from + i);
}

/** The constraints of one `eventually`, `until` or `at time`, as one. */
function atSomeNode(context: Context, group: readonly Constraint[], window: readonly number[]): Constraint {
  const { sampler, timeline, graph } = context;
  const { span, options } = group[0];
  const [leading, due] = [true, undefined].map((side) =>
    group.filter(({ leadsUp }) => leadsUp === side).flatMap(({ rows }) => rows),
  );
  // No step starts at the last node, so it has no control of its own.
  const usesControl = context.facts.uses(due.flatMap(({ left, right }) => [left, right])) & USES.control;
  const nodes = window.filter((node, i) => i === 0 || !usesControl || node < timeline.nodeCount - 1);
  const rowsAt = (rows: readonly Row[], node: number): Row[] =>
    rows.map((row) => {
      const [left, right] = [row.left, row.right].map((side) => sampler.sample(side, timeline.locate(node)));
      context.facts.stamp([left, right], span);
      return { ...row, left, right };
    });
  const alternatives = nodes.map((node, i) => {
    graph.charge(due.length + i * leading.length);
    return [
      ...rowsAt(due, node),
      ...nodes.slice(0, leading.length && i).flatMap((before) => rowsAt(leading, before)),
    ].filter((row) => !alwaysHolds(row));
  });
  return {
    label: [...new Set(group.map(({ label }) => label))].join(', '),
    span,
    scope: { kind: 'global' },
    rows: due.length === 0 ? [] : anyOf(context, alternatives, nearer, span),
    options,
    ...(nodes.length > 1 && { alternatives }),
  };
}
