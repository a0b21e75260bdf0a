import { ARRAYS } from './arrays';
import type { Builtin } from './builtin';
import { ELEMENTWISE } from './elementwise';
import { INTERPOLATION } from './interpolation';
import { LINEAR_ALGEBRA } from './linear-algebra';
import { REDUCTIONS } from './reductions';
import { ROTATIONS } from './rotations';
import { TRAJECTORY } from './trajectory';

export type { Builtin } from './builtin';

/** Every built-in function. The checker, the manual and the editor all read this table. */
export const BUILTINS: readonly Builtin[] = [
  ...ELEMENTWISE,
  ...REDUCTIONS,
  ...ARRAYS,
  ...LINEAR_ALGEBRA,
  ...INTERPOLATION,
  ...ROTATIONS,
  ...TRAJECTORY,
];

export const BUILTIN_BY_NAME: ReadonlyMap<string, Builtin> = new Map(
  BUILTINS.map((builtin) => [builtin.name, builtin]),
);

export const BUILTIN_VALUES = ['pi', 'inf', 't', 'tau', 'N'] as const;

/** Names that are recognised only to say that this version lacks them. */
export const UNAVAILABLE_BUILTINS: ReadonlySet<string> = new Set(
  `table total spline interp2 spline2 slerp nlerp so3_exp so3_log se3_exp se3_log so3_adjoint se3_adjoint one_of
  real imag conj dagger kron expm pauli_x pauli_y pauli_z fidelity gate_fidelity expect partial_trace lindblad
  fourier gaussian polynomial bspline sensitivity`.split(/\s+/),
);
