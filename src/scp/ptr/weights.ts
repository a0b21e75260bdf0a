import type { Unknown } from '../../model/model';
import { weightAt, type Weight } from '../../model/settings';

/** OpenSCvx's, but for `lam_vb`: its 0 would leave a buffered constraint unenforced. */
export const DEFAULTS = {
  lam_prox: 0.1,
  lam_vc: 1,
  lam_cost: 0.01,
  lam_vb: 1,
  ep_tr: 1e-4,
  ep_vc: 1e-8,
  ep_vb: 1e-4,
  tolerance: 1e-4,
};

/** The weight that is set on one of a list of unknowns at a node. A name's components are listed in order. */
export function weightOn(
  weight: Weight | undefined,
  unknowns: readonly (Unknown | undefined)[],
  index: number,
  node: number,
): number | undefined {
  const name = unknowns[index]?.name;
  if (name === undefined) return undefined;
  return weightAt(weight, [name], index - unknowns.findIndex((unknown) => unknown?.name === name), node);
}
