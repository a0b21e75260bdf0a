import { LanguageError } from '../errors';
import { Report } from '../report';
import type { WrittenUnit } from '../syntax/ast';
import { Cursor } from '../syntax/cursor';
import { tokenize } from '../syntax/lexer';
import { parseUnit } from '../syntax/parse-unit';
import { UNIT_SPELLINGS } from './catalog';
import { dimensionOf, inBaseUnits } from './dimension';

const LONGEST_UNIT = 40;

/** The unit that a file gives a column, such as `kg/m3` or `knots`, as the language writes it; nothing if it cannot. */
export function unitOfColumn(written: string): WrittenUnit | undefined {
  if (written.length > LONGEST_UNIT) return undefined;
  const spelt = written
    .replace(/^°$/, 'deg')
    .replace(/^%$/, 'percent')
    .replace(/\s*\/\s*/g, '/')
    .replace(/\p{L}+/gu, (word) => UNIT_SPELLINGS.get(word) ?? word)
    .replace(/(?<=\p{L})(-?[123]|[²³])/gu, (power) => `^${power.normalize('NFKC')}`)
    .replace(/(?<=[\p{L}\d])[ .-](?=\p{L})/gu, '*');
  const cursor = new Cursor(tokenize(spelt), new Report());
  try {
    const unit = parseUnit(cursor);
    return cursor.peek().kind === 'end' ? unit : undefined;
  } catch (error) {
    if (error instanceof LanguageError) return undefined;
    throw error;
  }
}

export function isSameDimension(a: Pick<WrittenUnit, 'powers'>, b: WrittenUnit): boolean {
  const [left, right] = [a, b].map(({ powers }) => inBaseUnits(dimensionOf(powers)));
  return left === right;
}

export function isSameUnit(a: Pick<WrittenUnit, 'factor' | 'powers'>, b: WrittenUnit): boolean {
  return isSameDimension(a, b) && Math.abs(a.factor / b.factor - 1) < 1e-9;
}
