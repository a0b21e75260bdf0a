import { OEM_FRAMES, type ExportKind, type ExportOptions, type Signal } from '../../model/exports';
import { TIME_SCALES, type TimeScale } from '../../model/time-scales';
import type { Measured } from '../../model/units';
import { LanguageError } from '../errors';
import { offerChoices } from '../suggest';
import type { Expression, StatementOf } from '../syntax/ast';
import { describeShape, scalar } from '../tensor';
import { isSameDimension, unitOfColumn } from '../units/column-units';
import { checkArity, readWord } from './calls';
import type { Context } from './context';
import { checkContinuous } from './discrete';
import { lowerAs } from './expressions';
import { CONSTANT } from './kinds';
import type { Scope } from './scope';

interface Form {
  signature: string;
  /** For each argument: how many numbers it may have. Any number, if none is listed. */
  sizes: number[][];
  keys: (keyof ExportOptions)[];
}

const FORMS: Record<ExportKind, Form> = {
  oem: {
    signature: 'oem(position)',
    sizes: [[2, 3]],
    keys: ['center', 'frame', 'name', 'id', 'time_system', 'tolerance', 'length_unit', 'time_unit'],
  },
  joint_trajectory: {
    signature: 'joint_trajectory(positions, efforts?)',
    sizes: [[], []],
    keys: ['names', 'tolerance'],
  },
  crazyflie: {
    signature: 'crazyflie(position, yaw?)',
    sizes: [[3], [1]],
    keys: ['tolerance', 'length_unit', 'time_unit'],
  },
};

export function lowerExport(
  context: Context,
  scope: Scope,
  { item, options, span }: StatementOf<'export'>,
): void {
  if (scope.parent)
    throw new LanguageError('`export` is for the whole problem, so write it outside loops and phases');
  checkContinuous(context, '`export`');
  const { value } = item;
  const [name, args] =
    value.kind === 'call' ? [value.callee.name, value.args] : [value.kind === 'name' ? value.name : '', []];
  if (!Object.hasOwn(FORMS, name))
    throw new LanguageError(`This is not a format${offerChoices(name, Object.keys(FORMS))}`, item.span);
  const kind = name as ExportKind;
  const { signature, sizes, keys } = FORMS[kind];
  context.timeline.outside.claim(`the export \`${kind}\``, span);
  if (args.length > 0) checkArity(signature, args.length, 1, sizes.length);
  const signals = args.map((e, i) =>
    lowerSignal(context, scope, e, `Argument ${i + 1} of ${signature}`, sizes[i]),
  );

  const read: ExportOptions = {};
  for (const { key, value: written } of options) {
    const option = keys.find((known) => known === key.name.replace('centre', 'center'));
    if (!option)
      throw new LanguageError(`Unknown option \`${key.name}\`${offerChoices(key.name, keys)}`, key.span);
    if (option in read) throw new LanguageError(`\`${key.name}\` is given twice`, key.span);
    if (!written)
      throw new LanguageError(`\`${key.name}\` needs a value, as in \`${key.name} = …\``, key.span);
    Object.assign(read, { [option]: readOption(context, scope, option, written.value) });
  }
  (context.draft.exports ??= []).push({ kind, signals, options: read, span });
}

function lowerSignal(context: Context, scope: Scope, e: Expression, what: string, sizes: number[]): Signal {
  const { shape, elements } = lowerAs(context, scope, e, { what });
  const fits = sizes.length === 0 ? elements.length > 0 : sizes.includes(elements.length);
  if (shape.length > 1 || !fits) {
    const wanted =
      sizes[0] === 1 ? 'a scalar' : `a vector${sizes.length > 0 ? ` of ${sizes.join(' or ')}` : ''}`;
    throw new LanguageError(`${what} must be ${wanted}, but this is ${describeShape(shape)}`, e.span);
  }
  const { dimensions } = context.measures.of(e);
  const parts = elements.map((_, i) => {
    const part: Measured = {};
    context.units.describe(part, { dimensions: scalar(dimensions.elements[i]) });
    return part;
  });
  const label = context.outline.text.quote(e.span);
  return { label, elements: [...elements], parts, span: e.span };
}

function readOption(
  context: Context,
  scope: Scope,
  key: keyof ExportOptions,
  e: Expression,
): ExportOptions[keyof ExportOptions] {
  const what = `\`${key}\``;
  const positive = (unit: string): number => {
    const { value } = lowerAs(context, scope, e, { what, kind: CONSTANT, shape: [] }).elements[0];
    if (!(value > 0)) throw new LanguageError(`${what} must be above 0, in ${unit}`, e.span);
    return value;
  };
  switch (key) {
    case 'center':
    case 'name':
    case 'id':
      if (e.kind === 'string' && /^[!-~][ -~]{0,59}$/.test(e.value)) return e.value.trim();
      throw new LanguageError(`${what} takes a text in quotes, of 1 to 60 ASCII characters`, e.span);
    case 'frame':
      return readWord(e, OEM_FRAMES, what);
    case 'time_system':
      return readWord(e, TIME_SCALES, what) as TimeScale;
    case 'names':
      return readNames(e);
    case 'tolerance':
      return positive('metres or radians');
    case 'length_unit':
    case 'time_unit': {
      const [base, plural, example] = key === 'length_unit' ? ['m', 'metres', 'km'] : ['s', 'seconds', 'day'];
      if (e.kind !== 'string') return positive(plural);
      const unit = unitOfColumn(e.value);
      if (unit && isSameDimension(unit, unitOfColumn(base)!)) return unit.factor;
      throw new LanguageError(`${what} takes a unit such as "${example}", or a number of ${plural}`, e.span);
    }
  }
}

function readNames(e: Expression): string[] {
  const names = (e.kind === 'list' ? e.items : [e]).map((item) => {
    if (item.kind === 'string' && item.value.trim()) return item.value;
    throw new LanguageError(
      '`names` takes the joints\' names in quotes, as in ["shoulder", "elbow"]',
      item.span,
    );
  });
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new LanguageError(`Two joints are named "${twice}"`, e.span);
  return names;
}
