import { violationOf, type Group, type Site } from '../discretize/site';

/** The sum over groups of each one's weight times its worst violation. A lift's definition always holds. */
export function weightedViolation(
  sites: readonly Site[],
  values: Float64Array,
  weightOf: (site: Site) => number,
): number {
  let total = 0;
  const worst = new Map<Group, number>();
  for (const site of sites) {
    const miss = violationOf(site, values[site.index]);
    if (miss === 0 || site.requirement?.lift !== undefined) continue;
    const cost = weightOf(site) * miss;
    if (site.s === 0) total += cost;
    else worst.set(site.group, Math.max(cost, worst.get(site.group) ?? 0));
  }
  for (const cost of worst.values()) total += cost;
  return total;
}

const T = (globalThis as any).TUNE ?? {};
/** A weight must exceed its multiplier for the step to lower the merit. */
const MARGIN = T.margin ?? 1.5;

/** Powell's rule: a group's weight rises at once with its multipliers, and falls halfway to them. */
export function updateWeights(
  sites: readonly Site[],
  multipliers: Float64Array,
  limits: (site: Site) => [least: number, most: number],
): void {
  const pressure = new Map<Group, number>();
  for (const site of sites) {
    if (site.s > 0) pressure.set(site.group, (pressure.get(site.group) ?? 0) + multipliers[site.index]);
  }
  for (const site of sites) {
    const { group } = site;
    const multiplier = site.s === 0 ? Math.abs(multipliers[site.index]) : pressure.get(group);
    if (multiplier === undefined) continue;
    if (site.s > 0) pressure.delete(group);
    const [least, most] = limits(site);
    const wanted = Math.max(MARGIN * multiplier, least);
    group.weight = Math.min(Math.max(wanted, (group.weight + wanted) / 2), Math.max(most, multiplier));
  }
}
