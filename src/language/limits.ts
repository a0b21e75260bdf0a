import { LanguageError } from './errors';

/** Each is far above real use, and low enough that a refusal is quick and takes little memory. */
export const LIMITS = {
  text: { most: 500_000, of: 'characters of text' },
  file: { most: 4_000_000, of: 'characters in a table file' },
  urdf: { most: 4_000_000, of: 'characters in a URDF file' },
  xmlTags: { most: 200_000, of: 'tags in a URDF file' },
  xmlNesting: { most: 100, of: 'levels of nested elements in a URDF file' },
  links: { most: 1_000, of: 'links or joints in a URDF file' },
  joints: { most: 200, of: 'moving joints in a robot' },
  name: { most: 100, of: 'characters in a name' },
  nesting: { most: 100, of: 'levels of nested brackets, operators and blocks' },
  expansion: { most: 400, of: 'levels of nesting once functions are expanded' },
  passes: { most: 50_000, of: 'loop passes' },
  array: { most: 100_000, of: 'elements in an array' },
  axes: { most: 8, of: 'axes in an array' },
  graph: { most: 200_000, of: 'distinct scalar operations' },
  work: { most: 1_500_000, of: 'steps to expand loops, functions and arrays' },
  nodes: { most: 10_000, of: 'nodes' },
  subsystems: { most: 32, of: 'subsystems in a partial trace' },
  phases: { most: 100, of: 'phases' },
  unknowns: { most: 5_000, of: 'components of states, controls and variables' },
  errors: { most: 50, of: 'errors reported at once' },
} as const;

export type Limit = keyof typeof LIMITS;

export function limitMessage(limit: Limit): string {
  const { most, of } = LIMITS[limit];
  return `This is over the limit of ${most.toLocaleString('en-US')} ${of}`;
}

export function checkLimit(limit: Limit, amount: number): void {
  if (amount > LIMITS[limit].most) throw new LanguageError(limitMessage(limit));
}

/** Ends the analysis: with a limit on the whole problem used up, every later statement would fail too. */
export class Exhausted extends LanguageError {}

export function checkTotal(limit: Limit, amount: number): void {
  if (amount > LIMITS[limit].most) throw new Exhausted(limitMessage(limit));
}
