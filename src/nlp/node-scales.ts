import type { Linearization } from '../discretize/linearize';
import type { Transcription } from '../discretize/transcription';
import { pollRarely } from '../interrupt/poll';
import { SCALING } from './scaling-options';

/**
 * For a state that spans many orders, as in a decay or a growth: by index in z, the share of its scale that it has at
 * each node. That is how far it moves there, or could be moved by the steps before. It shrinks only as fast as the
 * linearized dynamics shrink an error, so it is 1 throughout for most states, and it does not depend on any origin.
 */
export function nodeShares(
  nlp: Transcription,
  { at, models }: Linearization,
  components: readonly number[],
): Float64Array {
  const { layout, segments } = nlp;
  const { stateCount, component } = layout;
  const reach = Float64Array.from(component, (c) => (c < stateCount ? 0 : components[c]));
  for (const { phase, node, defects } of segments) {
    pollRarely(stateCount);
    const [from, to] = [layout.nodes[phase][node], layout.nodes[phase][node + 1]];
    const movement = (c: number): number => {
      const change = at.z[to[c]] - at.z[from[c]];
      return segments.length * Math.max(Math.abs(change), Math.abs(change + at.values[defects[c].index]));
    };
    if (node === 0) {
      const before = layout.nodes[phase - 1]?.at(-1);
      for (let c = 0; c < stateCount; c++)
        reach[from[c]] = Math.min(Math.max(movement(c), before ? reach[before[c]] : 0), components[c]);
    }
    for (let c = 0; c < stateCount; c++) {
      const { columns, coefficients } = models[defects[c].index];
      let carried = 0;
      for (let k = 0; k < columns.length - 1; k++) carried += Math.abs(coefficients[k]) * reach[columns[k]];
      reach[to[c]] = Math.min(Math.max(carried, movement(c)), components[c]);
    }
  }
  // A state may have to start as far off as it can end, unless its own dynamics magnify the difference.
  for (const { phase, node, defects } of segments.toReversed()) {
    pollRarely(stateCount);
    const [from, to] = [layout.nodes[phase][node], layout.nodes[phase][node + 1]];
    const before = node === 0 ? layout.nodes[phase - 1]?.at(-1) : undefined;
    for (let c = 0; c < stateCount; c++) {
      const { columns, coefficients } = models[defects[c].index];
      const growth = Math.max(Math.abs(coefficients[columns.indexOf(from[c])]), 1);
      reach[from[c]] = Math.max(reach[from[c]], reach[to[c]] / growth);
      if (before) reach[before[c]] = Math.max(reach[before[c]], reach[from[c]]);
    }
  }
  const shares = nlp.shares.slice();
  for (let c = 0; c < stateCount; c++) {
    const indices = layout.indices[c];
    const peak = indices.reduce((most, index) => Math.max(most, reach[index]), 0);
    const wanted = indices.map((index) =>
      Math.max(
        reach[index] / peak || 0,
        (SCALING.resolution * Math.abs(at.z[index])) / components[c],
        Number.EPSILON ** 2,
      ),
    );
    const isUneven = indices.some((index) => shares[index] < 1);
    const spansOrders =
      peak > 0 && wanted.some((share) => share < SCALING.quietNode * (isUneven ? SCALING.room : 1));
    indices.forEach((index, k) => {
      const ratio = wanted[k] / shares[index];
      if (!spansOrders) shares[index] = 1;
      else if (ratio > SCALING.hysteresis || ratio < 1 / SCALING.hysteresis)
        shares[index] = Math.min(wanted[k], 1);
    });
  }
  return shares;
}
