import type { ConstraintOptions } from '../model/model';
import type { Settings, Weight } from '../model/settings';
import type { UnknownRole } from './syntax/ast';

export interface NumberRule {
  kind: 'number';
  /** Completes "must be ...". */
  wanted: string;
  allows(value: number): boolean;
}

export interface WeightRule {
  kind: 'weight';
  /** What `key.name` may name. */
  targets: readonly UnknownRole[] | 'constraint';
}

type RuleFor<Value> = [Value] extends [number]
  ? NumberRule
  : [Value] extends [Weight]
    ? WeightRule
    : string extends Value
      ? { kind: 'label' }
      : { kind: 'word'; words: readonly Value[] };

export type Rule = NumberRule | WeightRule | { kind: 'label' } | { kind: 'word'; words: readonly string[] };

/** The compiler holds each table to the interface that it mirrors. */
type Table<Options> = { [Key in keyof Options]-?: RuleFor<NonNullable<Options[Key]>> };

const POSITIVE: NumberRule = { kind: 'number', wanted: 'above 0', allows: (value) => value > 0 };

function whole(least: number, most: number): NumberRule {
  return {
    kind: 'number',
    wanted: `a whole number from ${least} to ${most}`,
    allows: (value) => Number.isInteger(value) && value >= least && value <= most,
  };
}

const UNKNOWNS = ['state', 'control', 'variable'] as const;

export const SOLVER_KEYS: Table<Settings> = {
  algorithm: { kind: 'word', words: ['newton', 'ptr'] },
  k_max: whole(1, 1_000_000),
  t_max: POSITIVE,
  integrator: { kind: 'word', words: ['auto', 'rk4', 'dopri5', 'sdirk4'] },
  discretizer: { kind: 'word', words: ['discrete', 'variational'] },
  guess: { kind: 'word', words: ['line', 'simulation'] },
  starts: whole(1, 1000),
  seed: whole(0, 2 ** 32 - 1),
  lam_prox: { kind: 'weight', targets: UNKNOWNS },
  lam_vc: { kind: 'weight', targets: ['state'] },
  lam_cost: { kind: 'weight', targets: UNKNOWNS },
  lam_vb: { kind: 'weight', targets: 'constraint' },
  ep_tr: POSITIVE,
  ep_vc: POSITIVE,
  ep_vb: POSITIVE,
  autotuner: { kind: 'word', words: ['constant', 'ramp', 'adaptive', 'augmented_lagrangian'] },
  ramp_factor: POSITIVE,
  lam_prox_min: POSITIVE,
  lam_prox_max: POSITIVE,
  lam_vc_max: POSITIVE,
  cost_drop: whole(0, 1_000_000),
  cost_relax: { kind: 'number', wanted: 'above 0 and at most 1', allows: (value) => value > 0 && value <= 1 },
};

export const CONSTRAINT_KEYS: Table<ConstraintOptions> = {
  weight: POSITIVE,
  tolerance: POSITIVE,
  penalty: { kind: 'word', words: ['squared', 'l1', 'huber', 'smooth_relu'] },
  group: { kind: 'label' },
};
