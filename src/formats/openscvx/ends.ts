import type { Draft } from './draft';
import { entriesOf, fail, itemsOf, numberOf, quote, textOf, type Item } from './item';

const TAGS = ['fixed', 'free', 'minimize', 'maximize'];

/** One component's value at an end. Unless it is fixed, the value is a guess. */
export interface End {
  tag: string;
  value: number;
  item: Item;
}

/** A component that the objective reads. */
export interface Cost {
  end: End;
  text: string;
  /** The state's name in the file, its size, and the component. */
  of: [name: string, size: number, index: number];
  scale: number;
}

export function endsOf(item: Item | undefined, size: number): End[] {
  if (!item) return [];
  const alone = Array.isArray(item.value) && TAGS.includes(String(item.value[0]?.value).toLowerCase());
  return itemsOf(alone ? { ...item, value: [item] } : item, size).map((entry) => {
    if (!Array.isArray(entry.value)) return { tag: 'fixed', value: numberOf(entry), item: entry };
    const [tagItem, value] = itemsOf(entry, 2);
    const tag = textOf(tagItem).toLowerCase();
    if (!TAGS.includes(tag)) fail(tagItem, `The tag must be one of ${TAGS.join(', ')}`);
    return { tag, value: numberOf(value), item: entry };
  });
}

export const isCost = ({ tag }: End): boolean => tag === 'minimize' || tag === 'maximize';

/** OpenSCvx's unit for a component: half the width of its range, and at least 1. */
export function scaleOf(lower: number, upper: number): number {
  return Number.isFinite(upper - lower) ? Math.max(1, Math.abs(upper - lower) / 2) : 1;
}

/**
 * One term keeps its own units. Several are summed in scaled units, with the ratios of any weights that `lam_cost` gives
 * by name. Returns the largest of those weights.
 */
export function writeObjective(draft: Draft, costs: Cost[], lamCost?: Item): number | undefined {
  if (costs.length === 0) return undefined;
  const byName = lamCost?.value instanceof Map ? new Map(entriesOf(lamCost)) : undefined;
  const weights = costs.map(({ of: [name, size, index] }) => {
    if (!byName) return 1;
    const weight = byName.get(name) ?? fail(lamCost!, `\`lam_cost\` has no weight for ${quote(name)}`);
    return numberOf(Array.isArray(weight.value) ? itemsOf(weight, size)[index] : weight);
  });
  const largest = weights.reduce((a, b) => Math.max(a, b));
  if (!(largest > 0)) fail(lamCost!, '`lam_cost` must have a weight above 0');
  const sense = costs[0].end.tag;
  const terms = costs.map(({ end, text, scale }, i) => {
    const factor = weights[i] === largest ? '' : `${weights[i] / largest} * `;
    const divisor = costs.length === 1 || scale === 1 ? '' : ` / ${scale}`;
    return `${i === 0 ? sense : end.tag === sense ? '+' : '-'} ${factor}${text}${divisor}`;
  });
  draft.add('objective', terms.join(' '), costs[0].end.item);
  return byName && largest;
}
