import { SPACE } from '../space';
import { ARRAYS } from './arrays';
import type { Builtin } from './builtin';
import { ELEMENTWISE } from './elementwise';
import { INTERPOLATION } from './interpolation';
import { LIE_GROUPS } from './lie-groups';
import { LINEAR_ALGEBRA } from './linear-algebra';
import { PULSES } from './pulses';
import { QUANTUM } from './quantum';
import { REDUCTIONS } from './reductions';
import { ROBOTS } from './robots';
import { ROTATIONS } from './rotations';
import { TABLE_FILES } from './table-files';
import { TRAJECTORY } from './trajectory';

export type { Builtin } from './builtin';

/** Every built-in function. The checker, the manual and the editor all read this table. */
export const BUILTINS: readonly Builtin[] = [
  ...ELEMENTWISE,
  ...REDUCTIONS,
  ...ARRAYS,
  ...LINEAR_ALGEBRA,
  ...TRAJECTORY,
  ...TABLE_FILES,
  ...INTERPOLATION,
  ...PULSES,
  ...ROTATIONS,
  ...LIE_GROUPS,
  ...QUANTUM,
  ...ROBOTS,
  ...SPACE,
];

export const BUILTIN_BY_NAME: ReadonlyMap<string, Builtin> = new Map(
  BUILTINS.map((builtin) => [builtin.name, builtin]),
);

export const BUILTIN_VALUES = ['pi', 'inf', 't', 'tau', 'N', 'pauli_x', 'pauli_y', 'pauli_z'] as const;

export type BuiltinValue = (typeof BUILTIN_VALUES)[number];

export const VALUE_DOCS: Record<BuiltinValue, string> = {
  pi: '3.14159…',
  inf: 'Infinity, for a bound or the order of a norm.',
  t: 'The time.',
  tau: '0 at the first node and 1 at the last, evenly spaced by node; for guesses.',
  N: 'The number of nodes.',
  pauli_x: 'The matrix [[0, 1], [1, 0]].',
  pauli_y: 'The matrix [[0, -1i], [1i, 0]].',
  pauli_z: 'The matrix [[1, 0], [0, -1]].',
};
