import { LanguageError } from '../errors';
import type { Expression, StatementOf } from '../syntax/ast';
import type { Context } from './context';
import { lowerAs } from './expressions';
import { TIME_END } from './kinds';
import type { Scope } from './scope';

const EPOCH = 'the epoch';
const TWICE_DATED =
  'The time span is in dates, and `epoch` would add another date to them; remove `epoch`, or start the time at 0';

export function lowerEpoch(context: Context, scope: Scope, { value, span }: StatementOf<'epoch'>): void {
  if (scope.parent)
    throw new LanguageError('`epoch` is for the whole problem, so write it outside loops and phases');
  context.timeline.outside.claim(EPOCH, span);
  if (context.timeIsDate) throw new LanguageError(TWICE_DATED);
  const need = { what: 'The epoch', kind: TIME_END, shape: [], unit: 'time' } as const;
  context.draft.epoch = lowerAs(context, scope, value, need).elements[0];
}

/** A time span with a date at either end counts from J2000. The ends have been lowered. */
export function noteDatedSpan(context: Context, ends: readonly Expression[]): void {
  if (!ends.some((e) => context.measures.of(e).isDate)) return;
  if (context.timeline.outside.isClaimed(EPOCH)) throw new LanguageError(TWICE_DATED);
  context.timeIsDate = true;
  context.draft.epoch = context.graph.zero;
}
