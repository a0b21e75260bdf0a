import type { Program } from '../discretize/program';
import type { Transcription } from '../discretize/transcription';
import { SCALING } from './scaling-options';

/** A state whose rate depends on a component in some phase. `index` is its place in an influence's `gain`. */
export interface Link {
  index: number;
  state: number;
  component: number;
}

export interface Links {
  all: Link[];
  byState: Link[][];
  byComponent: Link[][];
  /** By phase, and entry of the rates' Jacobian; undefined for that of an integral. */
  byEntry: (Link | undefined)[][];
}

/** How much each state changes over the whole time: by itself (`drift`), and for a unit of the component of each link. */
export interface Influence {
  drift: Float64Array;
  gain: Float64Array;
}

const known = new WeakMap<Program, Links>();

export function linksOf(program: Program): Links {
  if (known.has(program)) return known.get(program)!;
  const { stateCount, componentCount } = program.layout;
  const found = new Map<number, Link>();
  const byEntry = program.phases.map(({ dynamics }) => {
    const { rows, columns } = dynamics.rates.jacobian;
    return Array.from(rows, (state, k) => {
      const key = state * componentCount + columns[k];
      if (state < stateCount && !found.has(key))
        found.set(key, { index: found.size, state, component: columns[k] });
      return found.get(key);
    });
  });
  const [byState, byComponent] = [stateCount, componentCount].map((length) =>
    Array.from({ length }, (): Link[] => []),
  );
  for (const link of found.values()) {
    byState[link.state].push(link);
    byComponent[link.component].push(link);
  }
  return known.set(program, { all: [...found.values()], byState, byComponent, byEntry }).get(program)!;
}

export function influence(
  nlp: Transcription,
  z: Float64Array,
  fastDecay = SCALING.first.fastDecay,
): Influence {
  const { layout, program } = nlp;
  const { all, byEntry } = linksOf(program);
  const [drift, decay] = [0, 1].map(() => new Float64Array(layout.stateCount));
  const gain = new Float64Array(all.length);
  program.phases.forEach(({ dynamics }, phase) => {
    const { first, outputCount } = dynamics.rates;
    const { input, output, run } = first;
    const count = layout.nodes[phase].length;
    const stride = Math.ceil(count / SCALING.first.sampledNodes);
    const size = (k: number): number => (Number.isFinite(output[k]) ? Math.abs(output[k]) : 0);
    for (let node = stride >> 1; node < count; node += stride) {
      layout.readPoint(z, phase, node, input.fill(-1));
      input[layout.componentCount + 2] = stride / count;
      run();
      for (let i = 0; i < drift.length; i++) drift[i] += size(i);
      byEntry[phase].forEach((link, k) => {
        if (!link) return;
        gain[link.index] += size(outputCount + k);
        if (link.component === link.state) decay[link.state] -= output[outputCount + k] || 0;
      });
    }
  });
  // A state that decays fast forgets all but the last of what drives it.
  const retained = (i: number): number =>
    decay[i] > fastDecay && decay[i] < Infinity ? fastDecay / decay[i] : 1;
  return {
    drift: drift.map((change, i) => retained(i) * change),
    gain: gain.map((change, index) => retained(all[index].state) * change),
  };
}

/** By state: how many of its scales it would move over the whole time, at the rates that moves of one scale can give it. */
export function movements(nlp: Transcription, z: Float64Array, scales: readonly number[]): number[] {
  const { drift, gain } = influence(nlp, z, Infinity);
  return linksOf(nlp.program).byState.map(
    (links, i) =>
      links.reduce((sum, { index, component }) => sum + gain[index] * scales[component], drift[i]) /
      scales[i],
  );
}
