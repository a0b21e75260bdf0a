import type { Span } from '../../model/diagnostic';
import type { Row } from '../../model/model';
import { LanguageError } from '../errors';
import { childrenOf, type Expression } from '../syntax/ast';
import { nearer, type Either } from './alternatives';
import { isChoice, lowerChoice, otherValues } from './choices';
import { lowerComparison } from './conditions';
import type { Context } from './context';
import { lowerValue } from './expressions';
import { VARYING } from './facts';
import type { Scope } from './scope';

/** Rows that all hold exactly where the condition does, or with `isDenied` where it does not or only just does. */
export function lowerRows(
  context: Context,
  scope: Scope,
  e: Expression,
  either: Either,
  isDenied = false,
): Row[] {
  const alternatives = lowerAlternatives(context, scope, e, either, isDenied);
  return alternatives.length === 1 ? alternatives[0] : anyOf(context, alternatives, either, e.span);
}

/** Lists of rows, one of which holds exactly where the condition does. */
export function lowerAlternatives(
  context: Context,
  scope: Scope,
  e: Expression,
  either: Either,
  isDenied = false,
): Row[][] {
  if (e.kind === 'not') return lowerAlternatives(context, scope, e.operand, either, !isDenied);
  if (e.kind === 'comparison' || isChoice(scope, e)) {
    const rows =
      e.kind === 'call'
        ? lowerChoice(context, scope, e)
        : lowerComparison(context, scope, e).flatMap(({ elements }) => elements.flat());
    if (!isDenied) return [rows];
    return rows.flatMap((row): Row[][] => {
      if (row.relation === '<=') return [[{ left: row.right, relation: '<=', right: row.left }]];
      const others = otherValues(context, row);
      if (others) return others;
      throw new LanguageError(
        'An equality cannot be denied, as by `not` or before `implies`; write a range such as abs(a - b) <= 0.1',
        e.span,
      );
    });
  }
  if (e.kind !== 'logic') {
    lowerValue(context, scope, e);
    throw new LanguageError('A constraint needs a comparison: `<=`, `>=` or `==`', e.span);
  }
  const [{ operator }] = e.links;
  if (operator === 'until') {
    throw new LanguageError(
      '`until` cannot stand inside `or`, `not`, `implies` or another `until`; write it as a constraint of its own',
      e.span,
    );
  }
  // `a implies b` is `not a or b`.
  const isPremise = (i: number): boolean => operator === 'implies' && i < e.links.length;
  const operands = childrenOf(e).map((operand, i) =>
    lowerRows(context, scope, operand, either, isDenied !== isPremise(i)),
  );
  return (operator === 'and') !== isDenied ? [operands.flat()] : operands;
}

export function alwaysHolds({ left, relation, right }: Row): boolean {
  if (left === right) return true;
  if (relation === '==') return false;
  const highest = left.op === 'const' ? left.value : Infinity;
  const lowest = right.op === 'const' ? right.value : -Infinity;
  return highest <= lowest;
}

export function isUnreachable({ left, right }: Row): boolean {
  return [left, right].some((side) => side.op === 'const' && !Number.isFinite(side.value));
}

export function anyOf(context: Context, written: Row[][], either: Either, span: Span): Row[] {
  const { facts } = context;
  const alternatives = written.map((rows) => rows.filter((row) => !alwaysHolds(row)));
  if (alternatives.some((rows) => rows.length === 0)) return [];
  const possible = alternatives.filter((rows) => !rows.some(isUnreachable));
  if (possible.length === 0) throw new LanguageError('No finite value can meet this constraint', span);
  const varies = (rows: Row[]): boolean =>
    rows.some(({ left, right }) => facts.uses([left, right]) & VARYING);
  const joined = (some: Row[][]): Row[] => {
    if (some.length === 1) return some[0];
    const [a, b] = [some.slice(0, some.length >> 1), some.slice(some.length >> 1)].map(joined);
    return (varies(a) || varies(b) ? either : nearer)(context, a, b, span);
  };
  const rows = joined(possible);
  facts.stamp(
    rows.flatMap(({ left, right }) => [left, right]),
    span,
  );
  return rows;
}
