import { looksLikeDate } from '../../model/dates';
import { LanguageError } from '../errors';
import { edit } from '../fix';
import type { Context } from '../lower/context';
import type { ExpressionOf } from '../syntax/ast';

/** `2026-11-01`, which is a subtraction. */
export function warnOfBareDate({ report, outline }: Context, e: ExpressionOf<'arithmetic'>): void {
  if (e.first.kind !== 'number' || e.links.length < 2) return;
  const { span } = e.links[1];
  const written = outline.text.at(span);
  if (!/^(19|2[01])\d\d-[01]\d-[0-3]\d$/.test(written)) return;
  const meant = `date("${written}")`;
  report.warn(`This is a subtraction; for the date, write \`${meant}\``, span, {
    fixes: [edit(`Change to ${meant}`, [span, meant])],
  });
}

export function quotedTextError({ value, span }: ExpressionOf<'string'>): LanguageError {
  if (!looksLikeDate(value)) return new LanguageError('Quoted text has no value here');
  const meant = `date("${value}")`;
  return new LanguageError(`Quoted text has no value here; for the date, write \`${meant}\``, span, [
    edit(`Change to ${meant}`, [span, meant]),
  ]);
}
