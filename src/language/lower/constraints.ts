import type { Row, Scope as ConstraintScope } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import { LanguageError, located } from '../errors';
import type { Condition, Placement, Sequence, StatementOf } from '../syntax/ast';
import { blended, nearer } from './alternatives';
import type { Context } from './context';
import { lowerAs, lowerInteger } from './expressions';
import { USES, VARYING } from './facts';
import { checkKind, GLOBAL } from './kinds';
import { alwaysHolds, isUnreachable, lowerRows } from './logic';
import { lowerConstraintOptions } from './options';
import type { Scope } from './scope';
import type { Section } from './timeline';

export function lowerConstraints(
  context: Context,
  scope: Scope,
  statement: StatementOf<'constraints'>,
): void {
  let places: ConstraintScope[] | undefined;
  context.attempt(statement.span, () => (places = lowerPlacement(context, scope, statement.placement)));
  for (const condition of statement.conditions) {
    context.attempt(condition.span, () => lowerCondition(context, scope, condition, places));
  }
}

/** Outside the phases, `initial` and `final` are the ends of the whole trajectory; the rest hold in each phase. */
function lowerPlacement(context: Context, scope: Scope, placement: Placement): ConstraintScope[] {
  const { covered, phases } = context.timeline;
  const atNodes = (phase: number, nodes: number[] | 'all'): ConstraintScope => ({
    kind: 'nodes',
    phase,
    nodes,
  });
  if ('nodes' in placement && covered.length > 1) {
    context.report.warn(
      'Each phase numbers its own nodes, so this holds in every phase',
      placement.nodes.span,
    );
  }
  switch (placement.kind) {
    case 'require':
      return [{ kind: 'global' }];
    case 'always':
      return covered.map((phase) => ({ kind: 'continuous', phase, from: 0, to: -1 }));
    case 'initial':
      return [atNodes(covered[0], [0])];
    case 'final':
      return [atNodes(covered.at(-1)!, [-1])];
    case 'nodes':
      return covered.map((phase) => atNodes(phase, 'all'));
    case 'at':
      return covered.map((phase) =>
        atNodes(phase, listNodes(context, scope, placement.nodes, phases[phase])),
      );
    case 'over':
      return covered.map((phase) => {
        const [from, to] = nodeRange(context, scope, placement.nodes, phases[phase]);
        const isOneNode = phases[phase].checkNode(from) === phases[phase].checkNode(to);
        return isOneNode ? atNodes(phase, [from]) : { kind: 'continuous', phase, from, to };
      });
  }
}

function nodeRange(context: Context, scope: Scope, { from, to, span }: Sequence, phase: Section): number[] {
  if (!to) throw new LanguageError('`over` takes a range of nodes, as in `over 3..9:`', span);
  const ends = [from, to].map((e) => lowerInteger(context, scope, e, 'A node number'));
  const [first, last] = located(span, () => ends.map((node) => phase.checkNode(node)));
  if (first > last)
    throw new LanguageError(`This range runs backwards, from node ${first} to node ${last}`, span);
  return ends;
}

function listNodes(context: Context, scope: Scope, sequence: Sequence, phase: Section): number[] {
  return located(sequence.span, () => {
    if (sequence.to) {
      const [first, last] = nodeRange(context, scope, sequence, phase).map((node) => phase.checkNode(node));
      context.graph.charge(last - first);
      return Array.from({ length: last - first + 1 }, (_, i) => first + i);
    }
    const what = 'A node number';
    const listed = context.integers(lowerAs(context, scope, sequence.from, { what }), what);
    if (listed.length === 0) throw new LanguageError('This list of nodes is empty');
    return [...new Map(listed.map((node) => [phase.checkNode(node), node])).values()];
  });
}

/** With no `places`, the placement had an error; the condition is still checked. */
function lowerCondition(
  context: Context,
  scope: Scope,
  condition: Condition,
  places?: ConstraintScope[],
): void {
  const { value, span } = condition;
  const lasts = places?.some(
    (where) =>
      where.kind === 'continuous' ||
      (where.kind === 'nodes' && (where.nodes === 'all' || where.nodes.length > 1)),
  );
  const written = lowerRows(context, scope, value, lasts ? blended : nearer);
  const options = lowerConstraintOptions(context, scope, condition.options);
  if (!places) return;
  const rows = written.filter((row) => !alwaysHolds(row));
  if (written.length === 0 && value.kind === 'comparison')
    context.report.warn('This compares empty arrays, so it constrains nothing', span);
  if (rows.some(isUnreachable)) {
    throw new LanguageError('No finite value can meet this constraint');
  }
  if (rows.some(({ left, right }) => left.op === 'const' && right.op === 'const')) {
    context.report.warn('This compares constants and is false', span);
  }
  if (rows.length === 0) return;
  context.site = span;
  const label = condition.label ?? condition.text;
  for (const where of places) {
    context.graph.charge(rows.length);
    context.draft.constraints.push({ label, span, ...place(context, rows, where), options });
  }
}

/** Gives the rows the kind of expression that their scope needs. */
function place(
  context: Context,
  rows: Row[],
  scope: ConstraintScope,
): { scope: ConstraintScope; rows: Row[] } {
  const sides = rows.flatMap(({ left, right }) => [left, right]);
  const withSides = (next: readonly Expr[]): Row[] =>
    rows.map(({ relation }, i) => ({ left: next[2 * i], relation, right: next[2 * i + 1] }));
  if (scope.kind === 'global') checkKind(context.facts, sides, GLOBAL, 'A `require:` constraint');
  const uses = context.facts.uses(sides);
  if (!(uses & USES.sample)) return { scope, rows };
  if (!(uses & VARYING)) return { scope: { kind: 'global' }, rows };
  if (scope.kind !== 'nodes' || scope.nodes === 'all' || scope.nodes.length > 1) {
    return { scope, rows: withSides(context.sampler.asInstant(sides)) };
  }
  const at = context.timeline.locate(scope.nodes[0], [scope.phase]);
  const sampled = sides.map((side) => context.sampler.sample(side, at));
  context.facts.stamp(sampled, context.site);
  return { scope: { kind: 'global' }, rows: withSides(sampled) };
}
