/** What `solver` statements set. Every key is optional. */
export interface Settings {
  /** `newton` by default. */
  algorithm?: 'newton' | 'ptr';
  /** The most iterations. */
  k_max?: number;
  /** The most seconds. */
  t_max?: number;
  /** `auto` by default: `dopri5`, or `sdirk4` where the dynamics are stiff. */
  integrator?: 'auto' | 'rk4' | 'dopri5' | 'sdirk4';
  /** `discrete` (default) differentiates through the integrator; `variational` integrates the variational equations. */
  discretizer?: 'discrete' | 'variational';
  /** The states' first guess: the `line` through their guesses and fixed values, or a `simulation`. */
  guess?: 'line' | 'simulation';
  /** How many starting guesses to try; 1 by default. */
  starts?: number;
  /** Seeds every random choice. */
  seed?: number;

  /** PTR: the weight on the distance from the last iterate. Names are states, controls and variables. */
  lam_prox?: Weight;
  /** PTR: the weight on virtual control. Names are states. */
  lam_vc?: Weight;
  /** PTR: the weight on the cost. Names are states, controls and variables. */
  lam_cost?: Weight;
  /** PTR: the weight on virtual buffers. Names are constraints' labels or groups, and components their rows. */
  lam_vb?: Weight;
  /** PTR stops when J_tr, J_vc and J_vb are below these. */
  ep_tr?: number;
  ep_vc?: number;
  ep_vb?: number;
  /** PTR: how the weights change between iterations. */
  autotuner?: 'constant' | 'ramp' | 'adaptive' | 'augmented_lagrangian';
  /** PTR: what `ramp` multiplies `lam_prox` by in each iteration. */
  ramp_factor?: number;
  /** PTR: how far an autotuner may move the weights. `lam_vc_max` caps `lam_vb` too. */
  lam_prox_min?: number;
  lam_prox_max?: number;
  lam_vc_max?: number;
  /** PTR: the iteration after which the cost's weight is multiplied, each iteration, by `cost_relax`. */
  cost_drop?: number;
  cost_relax?: number;
}

/** Indexed by node, then by component. An axis of length 1 holds for every node, or every component. */
export type WeightGrid = number[][];

export interface Weight {
  /** For whatever is not named. */
  general?: WeightGrid;
  named: { name: string; values: WeightGrid }[];
}

/** The weight on one component at one node, under the first of `names` that has one; undefined if none was set. */
export function weightAt(
  weight: Weight | undefined,
  names: readonly string[],
  component: number,
  node: number,
): number | undefined {
  const named = names.flatMap((name) => weight?.named.filter((entry) => entry.name === name) ?? []);
  const grid = named[0]?.values ?? weight?.general;
  const row = grid?.[grid.length === 1 ? 0 : node];
  return row?.[row.length === 1 ? 0 : component];
}
