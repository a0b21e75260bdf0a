import type { Row, Scope as ConstraintScope } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import { LanguageError, located } from '../errors';
import type { Condition, ExpressionOf, Placement, Sequence, StatementOf } from '../syntax/ast';
import { broadcast } from '../tensor';
import type { Context } from './context';
import { lowerAs, lowerExpression, lowerInteger } from './expressions';
import { USES, VARYING } from './facts';
import { checkKind, GLOBAL } from './kinds';
import { lowerConstraintOptions } from './options';
import type { Scope } from './scope';

export function lowerConstraints(
  context: Context,
  scope: Scope,
  statement: StatementOf<'constraints'>,
): void {
  let where: ConstraintScope | undefined;
  context.attempt(statement.span, () => (where = lowerPlacement(context, scope, statement.placement)));
  for (const condition of statement.conditions) {
    context.attempt(condition.span, () => lowerCondition(context, scope, condition, where));
  }
}

function lowerPlacement(context: Context, scope: Scope, placement: Placement): ConstraintScope {
  const atNodes = (nodes: number[] | 'all'): ConstraintScope => ({ kind: 'nodes', phase: 0, nodes });
  switch (placement.kind) {
    case 'require':
      return { kind: 'global' };
    case 'always':
      return { kind: 'continuous', phase: 0, from: 0, to: -1 };
    case 'initial':
      return atNodes([0]);
    case 'final':
      return atNodes([-1]);
    case 'nodes':
      return atNodes('all');
    case 'at':
      return atNodes(listNodes(context, scope, placement.nodes));
    case 'over': {
      const [from, to] = nodeRange(context, scope, placement.nodes);
      return context.checkNode(from) === context.checkNode(to)
        ? atNodes([from])
        : { kind: 'continuous', phase: 0, from, to };
    }
  }
}

function nodeRange(context: Context, scope: Scope, { from, to, span }: Sequence): number[] {
  if (!to) throw new LanguageError('`over` takes a range of nodes, as in `over 3..9:`', span);
  const ends = [from, to].map((e) => lowerInteger(context, scope, e, 'A node number'));
  const [first, last] = located(span, () => ends.map((node) => context.checkNode(node)));
  if (first > last)
    throw new LanguageError(`This range runs backwards, from node ${first} to node ${last}`, span);
  return ends;
}

function listNodes(context: Context, scope: Scope, sequence: Sequence): number[] {
  return located(sequence.span, () => {
    if (sequence.to) {
      const [first, last] = nodeRange(context, scope, sequence).map((node) => context.checkNode(node));
      context.graph.charge(last - first);
      return Array.from({ length: last - first + 1 }, (_, i) => first + i);
    }
    const what = 'A node number';
    const listed = context.integers(lowerAs(context, scope, sequence.from, { what }), what);
    if (listed.length === 0) throw new LanguageError('This list of nodes is empty');
    return [...new Map(listed.map((node) => [context.checkNode(node), node])).values()];
  });
}

/** With no `where`, the placement had an error; the condition is still checked. */
function lowerCondition(context: Context, scope: Scope, condition: Condition, where?: ConstraintScope): void {
  const { value, span } = condition;
  if (value.kind !== 'comparison') {
    lowerExpression(context, scope, value);
    throw new LanguageError('A constraint needs a comparison: `<=`, `>=` or `==`');
  }
  const written = lowerRows(context, scope, value);
  const options = lowerConstraintOptions(context, scope, condition.options);
  if (!where) return;
  const rows = written.filter((row) => !alwaysHolds(row));
  if (written.length === 0) context.report.warn('This compares empty arrays, so it constrains nothing', span);
  if (rows.some(({ left, right }) => isInfinite(left) || isInfinite(right))) {
    throw new LanguageError('No finite value can meet this constraint');
  }
  if (rows.some(({ left, right }) => left.op === 'const' && right.op === 'const')) {
    context.report.warn('This compares constants and is false', span);
  }
  if (rows.length === 0) return;
  context.site = span;
  const label = condition.label ?? condition.text;
  const placed = place(context, rows, where);
  context.draft.constraints.push({ label, span, ...placed, options });
}

function lowerRows(context: Context, scope: Scope, { first, links }: ExpressionOf<'comparison'>): Row[] {
  const rows: Row[] = [];
  let previous = lowerExpression(context, scope, first);
  for (const { operator, operand, span } of links) {
    const next = lowerExpression(context, scope, operand);
    const [left, right] = located(span, () =>
      operator === '>=' ? broadcast(previous, next).reverse() : broadcast(previous, next),
    );
    context.graph.charge(4 * left.elements.length);
    const relation = operator === '==' ? '==' : '<=';
    left.elements.forEach((element, i) => rows.push({ left: element, relation, right: right.elements[i] }));
    previous = next;
  }
  return rows;
}

function isInfinite(e: Expr): boolean {
  return e.op === 'const' && !Number.isFinite(e.value);
}

function alwaysHolds({ left, relation, right }: Row): boolean {
  if (left === right) return true;
  if (relation === '==') return false;
  const highest = left.op === 'const' ? left.value : Infinity;
  const lowest = right.op === 'const' ? right.value : -Infinity;
  return highest <= lowest;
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
  const [node] = scope.nodes;
  const sampled = sides.map((side) => context.sample(side, node));
  context.facts.stamp(sampled, context.site);
  return { scope: { kind: 'global' }, rows: withSides(sampled) };
}
