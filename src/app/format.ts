import { digitsFor, shortNumber } from '../model/wording';
import type { Value } from '../result/result';

/** With trailing zeros kept, so that a column lines up and the precision shows. */
export function significant(value: number, digits: number): string {
  if (!Number.isFinite(value)) return '–';
  return value !== 0 && Math.abs(value) < 1e-3
    ? value.toExponential(digits - 1)
    : value.toPrecision(digitsFor(value, digits));
}

/** As short as the digits allow. What is smaller than `noise` reads 0. */
export function compact(value: number, digits = 4, noise = 0): string {
  if (!Number.isFinite(value)) return '–';
  if (Math.abs(value) < noise) return '0';
  return shortNumber(value, digits, [1e-3, 1e6]).replace('+', '');
}

/** For a residual, whose order of magnitude is what matters. */
export function residual(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return '–';
  return value === 0 ? '0' : value.toExponential(1);
}

export function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

const LONGEST_TITLE = 200;

/** Read from the text itself, so that a text with errors has a title too. */
export function titleOf(source: string): string {
  return /^[ \t]*title[ \t]+"([^"\n]+)"/m.exec(source)?.[1].slice(0, LONGEST_TITLE) ?? 'Untitled problem';
}

const MOST_ITEMS = 8;

/** A long array is cut short. */
export function listText(value: Value, write: (item: number) => string): string {
  if (!Array.isArray(value)) return write(value);
  const items = value.slice(0, MOST_ITEMS).map((item) => listText(item, write));
  return `[${items.join(', ')}${value.length > MOST_ITEMS ? ', …' : ''}]`;
}

export function valueText(value: Value, digits = 4, noise = 0): string {
  return listText(value, (item) => compact(item, digits, noise));
}
