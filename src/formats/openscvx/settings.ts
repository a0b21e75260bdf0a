import { InputError } from '../../model/diagnostic';
import { numbersText, type Draft } from './draft';
import { entriesOf, fail, numberOf, numbersOf, quote, textOf, type Item } from './item';

const AUTOTUNERS = new Map(
  Object.entries({
    constantproximalweight: 'constant',
    rampproximalweight: 'ramp',
    adaptiveproximalweight: 'adaptive',
    augmentedlagrangian: 'augmented_lagrangian',
  }),
);
const AUTOTUNER_KEYS = new Map([
  ...['ramp_factor', 'lam_prox_min', 'lam_prox_max', 'lam_vc_max'].map((key) => [key, key] as const),
  ['lam_cost_drop', 'cost_drop'],
  ['lam_cost_relax', 'cost_relax'],
]);
const WEIGHTS = ['lam_prox', 'lam_vc', 'lam_cost', 'lam_vb'];
const THRESHOLDS = ['ep_tr', 'ep_vb', 'ep_vc'];
/** These would limit the default algorithm too, whose iterations are not PTR's. */
const BUDGETS = ['k_max', 't_max'];

/** Names a setting that does not change the problem, and has no counterpart. */
export function warnUnused(draft: Draft, path: string, item: Item): void {
  draft.warn('solver', item, `${quote(path)} has no counterpart in Brachis, and is not used`);
}

/** `costWeight` stands for weights by name, whose ratios the objective already has. */
export function writeAlgorithm(draft: Draft, algorithm: Item, costWeight?: number): void {
  const set = (key: string, value: string, item: Item): void =>
    draft.add('solver', `solver ${key} = ${value}`, item);
  const setNumbers = (key: string, item: Item): void => {
    const numbers = numbersOf(item);
    // OpenSCvx turns some settings off with 0 or -1.
    if (typeof numbers === 'number' && (numbers < 0 || (numbers === 0 && key !== 'cost_drop')))
      draft.warn('solver', item, `Brachis needs \`${key}\` above 0, and uses its default`);
    else set(key, numbersText(numbers), item);
  };

  function setAutotuner(item: Item): void {
    for (const [key, value] of item.value instanceof Map ? entriesOf(item) : [['type', item] as const]) {
      const ours = key === 'type' ? AUTOTUNERS.get(textOf(value).toLowerCase()) : AUTOTUNER_KEYS.get(key);
      if (!ours) warnUnused(draft, `autotuner.${key === 'type' ? textOf(value) : key}`, value);
      else if (key === 'type') set('autotuner', ours, value);
      else setNumbers(ours, value);
    }
  }

  function setByName(key: string, item: Item): void {
    for (const [written, weight] of entriesOf(item)) {
      const name = draft.symbols.get(written)?.name;
      if (name) setNumbers(`${key}.${name}`, weight);
      else if (['time', '_time_dilation'].includes(written)) warnUnused(draft, `${key}.${written}`, weight);
      else fail(weight, `Unknown name ${quote(written)}`);
    }
  }

  const choice = ['algorithm = ptr'];
  for (const [key, item] of entriesOf(algorithm)) {
    draft.attempt(item, () => {
      if (BUDGETS.includes(key)) choice.push(`${key} = ${numbersText(numberOf(item))}`);
      else if (key === 'autotuner') setAutotuner(item);
      else if (key === 'lam_cost' && costWeight) set(key, numbersText(costWeight), item);
      else if (WEIGHTS.includes(key) && item.value instanceof Map) setByName(key, item);
      else if (WEIGHTS.includes(key) || THRESHOLDS.includes(key)) setNumbers(key, item);
      else throw new InputError(`Unknown key ${quote(key)}`, item.keySpan);
    });
  }
  draft.add(
    'solver',
    "# The default algorithm needs no weights. For OpenSCvx's, with these, remove the next line's #.",
  );
  draft.add('solver', `# solver ${choice.join(', ')}`);
}

/** Hands out `dis_type` to the controls in turn. A list has an entry for each component. */
export function holdsOf(draft: Draft, discretizer?: Item): (size: number) => Item | undefined {
  const entries = new Map(entriesOf(discretizer));
  for (const [key, item] of entries) if (key !== 'dis_type') warnUnused(draft, `discretizer.${key}`, item);
  const holds = entries.get('dis_type');
  let next = 0;
  return (size) => {
    if (!Array.isArray(holds?.value)) return holds;
    const own = holds.value.slice(next, (next += size));
    if (own.length < size) fail(holds, '`dis_type` needs an entry for each component of the controls');
    if (new Set(own.map((hold) => textOf(hold).toLowerCase())).size > 1)
      fail(own[0], 'Brachis cannot express different holds within one control; split it in two');
    return own[0];
  };
}
