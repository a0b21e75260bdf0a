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
  /** How many starting guesses to try; 1 by default. */
  starts?: number;
  /** Seeds every random choice. */
  seed?: number;
}
