import { spread } from '../discretize/linear-model';
import type { Linearization } from '../discretize/linearize';
import type { Transcription } from '../discretize/transcription';
import { SCALING } from './scaling-options';

/** What drives one state, over all the intervals. */
export interface Drivers {
  /** The other components that do, and for each the sum of the magnitudes of the defects' finite slopes in it. */
  components: number[];
  gains: number[];
  /** What their rounding amounts to in the state; and the state's own rounding. */
  inheritedNoise: number;
  ownNoise: number;
}

/** By state. */
export function driversOf(nlp: Transcription, { at: { z }, models }: Linearization): Drivers[] {
  const { component, componentCount, stateCount } = nlp.layout;
  const sums = new Float64Array(componentCount);
  const all: Drivers[] = [];
  for (let c = 0; c < stateCount; c++) {
    const components: number[] = [];
    let inherited = 0;
    let own = 0;
    for (const { defects } of nlp.segments) {
      const { columns, coefficients } = models[defects[c].index];
      for (let k = 0; k < columns.length; k++) {
        const j = component[columns[k]];
        const slope = Math.abs(coefficients[k]);
        if (j === c) own = Math.max(own, Math.abs(z[columns[k]]));
        else if (slope > 0 && slope < Infinity) {
          if (sums[j] === 0) components.push(j);
          sums[j] += slope;
          inherited += slope * Math.abs(z[columns[k]]);
        }
      }
    }
    const gains = components.map((j) => sums[j]);
    for (const j of components) sums[j] = 0;
    all.push({
      components,
      gains,
      inheritedNoise: SCALING.resolution * inherited,
      ownNoise: SCALING.resolution * own,
    });
  }
  return all;
}

/**
 * By component: how large its neighbours make it. For a state, that is how far the others move it when they move by their
 * `scales`. For a control or a variable, it is the most that it takes to move a state across that state's range; and for a
 * variable that drives none, to match the other unknowns of a constraint. Infinite where nothing says.
 */
export function demands(
  nlp: Transcription,
  { models }: Linearization,
  drivers: readonly Drivers[],
  ranges: readonly number[],
  scales: readonly number[],
): number[] {
  const { component, componentCount, stateCount, firstVariable, firstIntegral } = nlp.layout;
  const [driven, inRows] = [0, 1].map(() => new Float64Array(componentCount));
  drivers.forEach(({ components, gains }, state) =>
    components.forEach((c, k) => {
      driven[state] += gains[k] * scales[c];
      if (c >= stateCount) driven[c] = Math.max(driven[c], ranges[state] / gains[k]);
    }),
  );
  for (const { fn, index } of firstVariable < firstIntegral ? nlp.rows : []) {
    if (!fn) continue;
    const { columns, coefficients } = models[index];
    let whole: number | undefined;
    for (let k = 0; k < columns.length && columns.length > 1; k++) {
      const slope = Math.abs(coefficients[k]);
      if (!(slope > 0 && columns[k] >= firstVariable && columns[k] < firstIntegral)) continue;
      const others = (whole ??= spread(models[index], nlp.scales)) / slope - nlp.scales[columns[k]];
      if (others > inRows[component[columns[k]]]) inRows[component[columns[k]]] = others;
    }
  }
  return Array.from(driven, (size, c) => (c < stateCount ? size : size || inRows[c] || Infinity));
}

/**
 * By component: the least scale that rounding leaves any meaning. The rounding of the unknowns that drive a state is noise
 * in its rate, however small it is itself; and a control must move some state by more than that state's noise.
 */
export function inheritedResolution(
  nlp: Transcription,
  drivers: readonly Drivers[],
  scales: readonly number[],
): number[] {
  const { componentCount, stateCount, movingCount } = nlp.layout;
  const needed = new Array<number>(componentCount).fill(Infinity);
  // A control that has merely lost its effect drives states whose scales are far above their noise.
  const drivesNoise = new Set<number>();
  drivers.forEach(({ components, gains, inheritedNoise, ownNoise }, state) => {
    const noise = Math.max(ownNoise, inheritedNoise);
    components.forEach((c, k) => {
      needed[c] = Math.min(needed[c], noise / gains[k] || Infinity);
      if (scales[state] <= SCALING.room * noise) drivesNoise.add(c);
    });
  });
  return needed.map((least, c) => {
    if (c < stateCount) return drivers[c].inheritedNoise;
    return c < movingCount && drivesNoise.has(c) && least < Infinity ? least : 0;
  });
}
