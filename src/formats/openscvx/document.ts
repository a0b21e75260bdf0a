import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type Document,
  type Node,
  type YAMLMap,
} from 'yaml';
import { InputError, type Span } from '../../model/diagnostic';
import { entriesOf, quote, textOf, type Item } from './item';

const MOST_CHARACTERS = 1_000_000;
const MOST_VALUES = 200_000;
const MOST_DEPTH = 32;
/** Long text counts as several values, since each alias of it is read again. */
const CHARACTERS_A_VALUE = 20;

export const START: Span = { line: 1, column: 1, endLine: 1, endColumn: 1 };

const overLimit = (most: number, of: string, span: Span): InputError =>
  new InputError(`This is over the limit of ${most.toLocaleString('en-US')} ${of}`, span);

/** Reads YAML, and so JSON too. Aliases are shared, but count towards the limits as if they were written out. */
export function readDocument(text: string): Item {
  if (text.length > MOST_CHARACTERS) throw overLimit(MOST_CHARACTERS, 'characters', START);
  const lineCounter = new LineCounter();
  const spanOf = ([start, end]: readonly number[]): Span => {
    const [from, to] = [lineCounter.linePos(start), lineCounter.linePos(end)];
    return { line: from.line, column: from.col, endLine: to.line, endColumn: to.col };
  };
  // The library's own test for repeated keys takes quadratic time.
  const options = { lineCounter, prettyErrors: false, uniqueKeys: false, schema: 'core' };
  let document: Document;
  try {
    document = parseDocument(text.replace(/\r\n?/g, '\n'), options);
  } catch {
    // The library reports bad syntax, and throws only when blocks nest so deeply that the stack overflows.
    throw overLimit(MOST_DEPTH, 'levels of nesting', START);
  }
  const [fault] = [...document.errors, ...document.warnings];
  if (fault)
    throw new InputError(`This is not valid YAML or JSON: ${quote(fault.message)}`, spanOf(fault.pos));

  const anchors = new Map<string, { item: Item; size: number; depth: number }>();
  let values = 0;
  let deepest = 0;

  function read(node: unknown, depth: number, around: Span): Item {
    if (!node) return { value: null, span: around };
    const { range, anchor } = node as Node;
    const span = range ? spanOf(range) : around;
    const target = isAlias(node) ? anchors.get(node.source) : undefined;
    if (isAlias(node) && !target) throw new InputError('This alias names no finished anchor above it', span);
    const before = values;
    values += target?.size ?? (isScalar(node) ? 1 + String(node.value).length / CHARACTERS_A_VALUE : 1);
    const reach = depth + (target?.depth ?? 0);
    if (values > MOST_VALUES) throw overLimit(MOST_VALUES, 'values, with aliases written out', span);
    if (reach > MOST_DEPTH) throw overLimit(MOST_DEPTH, 'levels of nesting', span);

    const deepestBefore = deepest;
    deepest = reach;
    const item = { value: target ? target.item.value : valueOf(node, depth + 1, span), span };
    if (anchor) anchors.set(anchor, { item, size: values - before, depth: deepest - depth });
    deepest = Math.max(deepest, deepestBefore);
    return item;
  }

  function valueOf(node: unknown, depth: number, span: Span): Item['value'] {
    if (isSeq(node)) return node.items.map((child) => read(child, depth, span));
    if (isMap(node)) return mapOf(node, depth, span);
    if (isScalar(node) && (node.value === null || typeof node.value !== 'object'))
      return node.value as Item['value'];
    throw new InputError('Expected a number, text, a list or a map', span);
  }

  function mapOf(node: YAMLMap, depth: number, span: Span): Map<string, Item> {
    const own = new Map<string, Item>();
    let merged: [string, Item][] = [];
    for (const pair of node.items) {
      const keyItem = read(pair.key, depth, span);
      const [key, keySpan] = [textOf(keyItem), keyItem.span];
      const item = read(pair.value, depth, keySpan);
      if (own.has(key)) throw new InputError(`The key ${quote(key)} is given twice`, keySpan);
      own.set(key, { ...item, keySpan });
      // Of merged maps, the first to give a key wins.
      if (key === '<<')
        merged = (Array.isArray(item.value) ? [...item.value].reverse() : [item]).flatMap(entriesOf);
    }
    own.delete('<<');
    return new Map([...merged, ...own]);
  }

  return read(document.contents, 0, START);
}
