import type { ConstraintOptions } from '../../model/model';
import type { Weight } from '../../model/settings';
import { LanguageError } from '../errors';
import { CONSTRAINT_KEYS, SOLVER_KEYS, type Rule, type WeightRule } from '../option-tables';
import { offerChoices } from '../suggest';
import type { Option, StatementOf } from '../syntax/ast';
import { readWord } from './calls';
import type { Context } from './context';
import { lowerAs } from './expressions';
import { CONSTANT } from './kinds';
import type { Scope } from './scope';
import { lowerWeight } from './weights';

function findRule<Key extends string, Found extends Rule>(
  table: Record<Key, Found>,
  { key, target }: Option,
  noun: string,
): Found {
  if (!Object.hasOwn(table, key.name)) {
    throw new LanguageError(
      `Unknown ${noun} \`${key.name}\`${offerChoices(key.name, Object.keys(table))}`,
      key.span,
    );
  }
  const rule = table[key.name as Key];
  if (target && rule.kind !== 'weight')
    throw new LanguageError(`\`${key.name}\` cannot be set by name`, target.span);
  return rule;
}

function lowerValue(
  context: Context,
  scope: Scope,
  { key, value }: Option,
  rule: Exclude<Rule, WeightRule>,
): string | number {
  const what = `\`${key.name}\``;
  const word = value.kind === 'name' ? value.name : value.kind === 'string' ? value.value : undefined;
  if (rule.kind === 'word') return readWord(value, rule.words, what);
  // A label is a word, unless the word is a constant such as a loop's counter.
  const meaning = value.kind === 'name' ? scope.find(value.name) : undefined;
  const isNumber =
    meaning?.kind === 'value' &&
    meaning.value.shape.length === 0 &&
    context.algebra.re(meaning.value.elements[0]).op === 'const';
  if (rule.kind === 'label' && word !== undefined && !isNumber) return word;

  const number = lowerAs(context, scope, value, { what, kind: CONSTANT, shape: [] }).elements[0].value;
  if (rule.kind === 'label') return String(number);
  if (rule.allows(number)) return number;
  throw new LanguageError(`${what} must be ${rule.wanted}, but this is ${number}`, value.span);
}

export function lowerConstraintOptions(
  context: Context,
  scope: Scope,
  written: readonly Option[],
): ConstraintOptions {
  const options: Record<string, string | number> = {};
  for (const option of written) {
    const rule = findRule(CONSTRAINT_KEYS, option, 'option');
    const { name, span } = option.key;
    if (name in options) throw new LanguageError(`\`${name}\` is given twice`, span);
    options[name] = lowerValue(context, scope, option, rule);
  }
  return options;
}

export function lowerSetting(context: Context, scope: Scope, { option, span }: StatementOf<'solver'>): void {
  if (context.timeline.current.header)
    throw new LanguageError('Settings are for the whole problem, so `solver` cannot stand in a phase');
  const rule = findRule(SOLVER_KEYS, option, 'setting');
  const { key, target } = option;
  context.timeline.outside.claim(`\`${key.name}${target ? `.${target.name}` : ''}\``, span);
  const settings = context.draft.settings as Record<string, string | number | Weight>;
  if (rule.kind !== 'weight') {
    settings[key.name] = lowerValue(context, scope, option, rule);
    return;
  }
  const values = lowerWeight(context, scope, option, rule);
  const weight = (settings[key.name] ??= { named: [] }) as Weight;
  if (target) weight.named.push({ name: target.name, values });
  else weight.general = values;
}
