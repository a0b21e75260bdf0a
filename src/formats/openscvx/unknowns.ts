import { LIMITS } from '../../language/limits';
import { numbersText, vectorText, type Draft } from './draft';
import { endsOf, isCost, scaleOf, type Cost, type End } from './ends';
import {
  countOf,
  fail,
  fieldsOf,
  itemsOf,
  listOf,
  numberOf,
  numbersOf,
  textOf,
  vectorOf,
  type Fields,
  type Item,
  type Numbers,
} from './item';

const SHARED_KEYS = ['min', 'max', 'guess', 'scaling_min', 'scaling_max'] as const;
const HOLDS = new Map(Object.entries({ foh: '', zoh: ' hold constant' }));

type UnknownFields = Fields<'name' | 'shape', (typeof SHARED_KEYS)[number]>;

export function stateFields(item: Item): UnknownFields & Fields<never, 'initial' | 'final'> {
  return fieldsOf(item, ['name', 'shape'], [...SHARED_KEYS, 'initial', 'final']);
}

export function sizeOf(shape: Item): number {
  return countOf(itemsOf(shape, 1)[0], 1, LIMITS.unknowns.most);
}

export function writeParameter(draft: Draft, item: Item): void {
  const fields = fieldsOf(item, ['name', 'shape', 'value'], []);
  const shape = listOf(fields.shape).map((size) => countOf(size, 1, LIMITS.array.most));
  const name = draft.declare('given', fields.name, shape);
  const shaped = (value: Item, axis: number): Numbers =>
    axis === shape.length ? numberOf(value) : itemsOf(value, shape[axis]).map((row) => shaped(row, axis + 1));
  if (shape.length > LIMITS.axes.most) fail(fields.shape, `An array has at most ${LIMITS.axes.most} axes`);
  draft.add('given', `param ${name} = ${numbersText(shaped(fields.value, 0))}`, item);
}

/** A guess from evenly spaced rows: a constant or a line where it is one. */
export function guessText(rows: number[] | number[][]): string {
  const vectors = rows.map((row) => [row].flat());
  const [first, last] = [vectors[0], vectors[vectors.length - 1]];
  const isLine = vectors.every((row, k) =>
    row.every((value, i) => {
      const onLine = first[i] + ((last[i] - first[i]) * k) / (vectors.length - 1);
      return Math.abs(value - onLine) <= 1e-12 * (Math.abs(first[i]) + Math.abs(last[i]));
    }),
  );
  if (!isLine)
    return `interp(${rows.length - 1} * tau, ${numbersText(rows.map((_, k) => k))}, ${numbersText(rows)})`;
  const [from, to] = [vectorText(first), vectorText(last)];
  return from === to ? from : from === '0' ? `${to} * tau` : `${from} * (1 - tau) + ${to} * tau`;
}

interface Unknown {
  name: string;
  size: number;
  lower: number[];
  upper: number[];
  scales: number[];
}

/** Declares the name, and writes the guess. */
function readUnknown(draft: Draft, fields: UnknownFields, nodes: number): Unknown {
  const size = sizeOf(fields.shape);
  draft.spend(size);
  const name = draft.declare('unknowns', fields.name, [size]);
  const vector = (item: Item | undefined, otherwise: number[]): number[] =>
    item ? vectorOf(item, size) : otherwise;
  const lower = vector(fields.min, Array<number>(size).fill(-Infinity));
  const upper = vector(fields.max, Array<number>(size).fill(Infinity));
  const [least, most] = [vector(fields.scaling_min, lower), vector(fields.scaling_max, upper)];
  if (fields.guess) {
    const rows = itemsOf(fields.guess, nodes).map((row) => vectorOf(row, size));
    draft.add('guesses', `guess ${name} = ${guessText(rows)}`, fields.guess);
  }
  return { name, size, lower, upper, scales: least.map((value, i) => scaleOf(value, most[i])) };
}

/** `weighted` is whether the file has PTR weights, which assume that bounds set the scale. */
export function writeState(draft: Draft, item: Item, nodes: number, weighted: boolean): Cost[] {
  const fields = stateFields(item);
  const { name, size, lower, upper, scales } = readUnknown(draft, fields, nodes);
  const isScaled = fields.scaling_min ?? fields.scaling_max ?? (weighted && fields.min && fields.max);
  draft.add('unknowns', `state ${name}[${size}]${isScaled ? ` scale ${vectorText(scales)}` : ''}`, item);

  // `in` would hold between the nodes too.
  const [hasLower, hasUpper] = [lower, upper].map((bound) => bound.some(Number.isFinite));
  if ([lower, upper].every((bound) => bound.every(Number.isFinite) || !bound.some(Number.isFinite))) {
    const chain = [hasLower && vectorText(lower), name, hasUpper && vectorText(upper)].filter(Boolean);
    if (chain.length > 1) draft.add('constraints', `at nodes: ${chain.join(' <= ')}`, item);
  } else {
    const sides = [lower, upper].flatMap((bound, side) =>
      bound.flatMap((value, i) =>
        Number.isFinite(value) ? [`${name}[${i}] ${side ? '<=' : '>='} ${value}`] : [],
      ),
    );
    draft.add('constraints', `at nodes: ${sides.join(', ')}`, item);
  }

  const ends = { initial: endsOf(fields.initial, size), final: endsOf(fields.final, size) };
  const values = (end: End[]): number[] => end.map(({ value }) => value);
  const given = [ends.initial, ends.final].filter((end) => end.length > 0);
  if (!fields.guess && given.flat().some(({ tag }) => tag !== 'fixed'))
    draft.add(
      'guesses',
      `guess ${name} = ${guessText([given[0], given[given.length - 1]].map(values))}`,
      item,
    );

  return (['initial', 'final'] as const).flatMap((side) => {
    const end = ends[side];
    const fixed = end.flatMap(({ tag, value }, i) =>
      tag === 'fixed' ? [`${name}[${i}] == ${numbersText(value)}`] : [],
    );
    const text = fixed.length === size ? `${name} == ${vectorText(values(end))}` : fixed.join(', ');
    if (text) draft.add('constraints', `${side}: ${text}`, fields[side]);
    return end.flatMap((component, i): Cost[] =>
      isCost(component)
        ? [
            {
              end: component,
              text: `${side}(${name}[${i}])`,
              of: [textOf(fields.name), size, i],
              scale: scales[i],
            },
          ]
        : [],
    );
  });
}

/** `defaultHold` gives the discretizer's choice for the next components, if it made one. */
export function writeControl(
  draft: Draft,
  item: Item,
  nodes: number,
  defaultHold: (size: number) => Item | undefined,
): void {
  const fields = fieldsOf(item, ['name', 'shape'], [...SHARED_KEYS, 'parameterization', 'nodes']);
  const { name, size, lower, upper, scales } = readUnknown(draft, fields, nodes);
  let text = `control ${name}[${size}]`;
  if (fields.min ?? fields.max) text += ` in [${vectorText(lower)}, ${vectorText(upper)}]`;
  if (fields.scaling_min ?? fields.scaling_max) text += ` scale ${vectorText(scales)}`;

  const inherited = defaultHold(size);
  const hold = fields.parameterization ?? inherited;
  const kind = hold ? textOf(hold).toLowerCase() : 'foh';
  if (kind === 'impulsive')
    text += ` impulse at ${fields.nodes ? numbersText(numbersOf(fields.nodes)) : `0..${nodes - 1}`}`;
  else if (fields.nodes) fail(fields.nodes, 'Only an impulsive control has `nodes`');
  else text += HOLDS.get(kind) ?? fail(hold!, 'Expected FOH, ZOH or impulsive');
  draft.add('unknowns', text, item);
}
