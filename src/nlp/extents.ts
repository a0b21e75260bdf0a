import type { Transcription } from '../discretize/transcription';
import { pollRarely } from '../interrupt/poll';

export interface Extent {
  low: number;
  high: number;
  range: number;
}

/** By component, over its nodes. */
export function extents({ layout }: Transcription, z: Float64Array): Extent[] {
  pollRarely(z.length);
  return layout.indices.map((indices) => {
    let low = Infinity;
    let high = -Infinity;
    for (let k = 0; k < indices.length; k++) {
      low = Math.min(low, z[indices[k]]);
      high = Math.max(high, z[indices[k]]);
    }
    return { low, high, range: high - low };
  });
}

export function distanceFrom(origin: number, { low, high }: Extent): number {
  return Math.max(origin - low, high - origin);
}

/** The origin that is nearest to zero, but no further than `distance` beyond the extent. */
export function originWithin(distance: number, { low, high }: Extent): number {
  return Math.min(Math.max(0, low - distance), high + distance);
}

/**
 * By component: for a variable that sets the time, how far it must move to change a phase by the whole time span;
 * 0 for any other. No epoch enters.
 */
export function timeSpans(nlp: Transcription, z: Float64Array): number[] {
  const { layout, program, point } = nlp;
  const spans = new Array<number>(layout.componentCount).fill(0);
  const ends = program.phases.flatMap(({ clock }, phase) =>
    [0, layout.meshes[phase].length - 1].map((node) => ({
      ...clock.tangent(layout.readPoint(z, phase, node, point)),
      unknowns: clock.unknowns,
    })),
  );
  const whole = Math.abs(ends.at(-1)!.value - ends[0].value);
  for (const { gradient, unknowns } of ends) {
    unknowns.forEach((c, k) => {
      const span = whole / Math.abs(gradient[k]);
      if (span > 0 && span < (spans[c] || Infinity)) spans[c] = span;
    });
  }
  return spans;
}
