import { offerChoices } from '../../language/suggest';
import { InputError, type Span } from '../../model/diagnostic';

/** A value of the file, with its place. */
export interface Item {
  value: string | number | boolean | null | Item[] | Map<string, Item>;
  span: Span;
  /** The place of its key, in a map. */
  keySpan?: Span;
}

export type Numbers = number | Numbers[];

/** The entries of a map, without those that are null. */
export type Fields<Required extends string, Optional extends string> = Record<Required, Item> &
  Partial<Record<Optional, Item>>;

export function fail(item: Item, message: string): never {
  throw new InputError(message, item.span);
}

/** Text from the file, made short and safe for one line of a message or a comment. */
export function quote(text: string): string {
  return `\`${text.slice(0, 60).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ')}${text.length > 60 ? '…' : ''}\``;
}

export function listOf(item: Item | undefined): Item[] {
  if (!item) return [];
  return Array.isArray(item.value) ? item.value : fail(item, 'Expected a list');
}

export function entriesOf(item: Item | undefined): [string, Item][] {
  if (!item) return [];
  if (!(item.value instanceof Map)) fail(item, 'Expected keys and values');
  return [...item.value].filter(([, entry]) => entry.value !== null);
}

export function fieldsOf<Required extends string, Optional extends string>(
  item: Item,
  required: readonly Required[],
  optional: readonly Optional[],
): Fields<Required, Optional> {
  const entries = entriesOf(item);
  const known: string[] = [...required, ...optional];
  for (const [key, { keySpan }] of entries) {
    if (!known.includes(key))
      throw new InputError(`Unknown key ${quote(key)}${offerChoices(key.slice(0, 60), known)}`, keySpan);
  }
  const fields = Object.fromEntries(entries);
  for (const key of required) if (!fields[key]) fail(item, `The key \`${key}\` is missing`);
  return fields as Fields<Required, Optional>;
}

export function textOf(item: Item): string {
  return typeof item.value === 'object' ? fail(item, 'Expected text or a number') : String(item.value);
}

/** Python also reads numbers from text, such as "1e-3", `1_000` and JSON's `Infinity`. */
export function numberOf(item: Item): number {
  const text = typeof item.value === 'object' ? '' : String(item.value).trim().replaceAll('_', '');
  const number = Number(text.replace('−', '-').replace(/inf(inity)?$/i, 'Infinity'));
  return text === '' || Number.isNaN(number) ? fail(item, 'Expected a number') : number;
}

export function countOf(item: Item, least: number, most: number): number {
  const count = numberOf(item);
  if (!Number.isInteger(count) || count < least || count > most)
    fail(item, `Expected a whole number from ${least} to ${most}`);
  return count;
}

export function flagOf(item: Item): boolean {
  const text = textOf(item);
  if (!/^(true|yes|on|1|false|no|off|0)$/i.test(text)) fail(item, 'Expected true or false');
  return /^(true|yes|on|1)$/i.test(text);
}

export function numbersOf(item: Item): Numbers {
  return Array.isArray(item.value) ? item.value.map(numbersOf) : numberOf(item);
}

/** A list of the given length; one value may stand alone. */
export function itemsOf(item: Item, length: number): Item[] {
  const items = Array.isArray(item.value) ? item.value : [item];
  if (items.length !== length) fail(item, `Expected a list of ${length}, not of ${items.length}`);
  return items;
}

export function vectorOf(item: Item, length: number): number[] {
  return itemsOf(item, length).map(numberOf);
}
