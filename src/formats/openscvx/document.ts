import { isAlias, isMap, isScalar, isSeq, type Node, type YAMLMap } from 'yaml';
import { InputError, type Span } from '../../model/diagnostic';
import { entriesOf, quote, textOf, type Item } from './item';
import { MOST_DEPTH, MOST_VALUES, parseYaml, START, tooDeep, tooMany } from './yaml';

/** Long text counts as several values, since each alias of it is read again. */
const CHARACTERS_A_VALUE = 20;

/** Reads YAML, and so JSON too. Aliases are shared, but count towards the limits as if they were written out. */
export function readDocument(text: string): Item {
  const { root, spanOf } = parseYaml(text);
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
    if (values > MOST_VALUES) throw tooMany(span);
    if (reach > MOST_DEPTH) throw tooDeep(span);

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

  return read(root, 0, START);
}
