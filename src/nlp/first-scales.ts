import type { Transcription } from '../discretize/transcription';
import { pollRarely } from '../interrupt/poll';
import { seededRandom } from '../math/random';
import type { Unknown } from '../model/model';
import { evaluate } from '../symbolic/evaluate';
import { parameterValues, unknownsOf, type Bounds } from './bounds';
import { distanceFrom, extents, originWithin, timeSpans, type Extent } from './extents';
import { influence, linksOf, type Influence, type Links } from './influence';
import { perturb } from './initial-guess/guess';
import { SCALING } from './scaling-options';
import { constraintDemands, targetDistances } from './targets';

const FIRST = SCALING.first;
/** From this rule of `propagate` on, the dynamics and the constraints have had nothing to say. */
const FIRST_BLIND_RULE = 3;

/** By component: the scale that the user gave, or 0. */
export function givenScales(nlp: Transcription): number[] {
  const roots = unknownsOf(nlp).map((unknown) => unknown?.scale ?? nlp.program.model.graph.zero);
  return evaluate(roots, parameterValues(nlp)).map((scale) => (Number.isFinite(scale) ? Math.abs(scale) : 0));
}

/** By component. */
export interface FirstScales {
  scales: number[];
  /** What an unknown's size is measured from. It is zero, unless zero is far from all that the unknown does. */
  origins: number[];
  /** Whether some origin was taken on trust, as no difference in the problem said how far its unknown moves. */
  doubtful: boolean;
  /** Whether the guess is so far off that the scales will have to come down again. */
  wild: boolean;
}

/**
 * Scales from a guess. Differences come first: the guess's ranges, the time span and the distances to targets, carried
 * through the dynamics to the unknowns that have none. They place each origin, and sizes from those origins then count too.
 */
export function firstScales(nlp: Transcription, bounds: Bounds, guess: Float64Array): FirstScales {
  const survey = new Survey(nlp, bounds, guess);
  const spans = timeSpans(nlp, guess);
  const ranges = survey.extents.map(({ range }, c) => spans[c] || range);
  let first = survey.scalesFor(ranges, spans);
  const targets = targetDistances(nlp, guess, first.scales).map((distance, c) =>
    Math.min(distance, survey.widths[c]),
  );
  if (targets.some((distance, c) => distance > first.scales[c] && !survey.given[c]))
    first = survey.scalesFor(
      ranges.map((range, c) => Math.max(range, targets[c])),
      spans,
    );
  return first;
}

/** Two ends that are meant to be equal, or zero, may differ in their last digits. That is no range. */
function withoutNoise(extent: Extent, noise: number): Extent {
  const level = distanceFrom(0, extent) > noise ? extent.low : 0;
  return extent.range > noise ? extent : { low: level, high: level, range: 0 };
}

class Survey {
  readonly extents: Extent[];
  readonly widths: number[];
  readonly given: number[];
  private readonly unknowns: (Unknown | undefined)[];
  /** By component: what may be rounding. */
  private readonly noise: number[];
  private readonly links: Links;
  /** At the guess itself. */
  private readonly plain: Influence;
  /** Those found so far; 0 for the rest. */
  private scales: number[] = [];
  private doubtful = false;
  private wild = false;

  constructor(
    private readonly nlp: Transcription,
    private readonly bounds: Bounds,
    private readonly guess: Float64Array,
  ) {
    const given = extents(nlp, guess);
    const rounding = given.map((extent) => Number.EPSILON * distanceFrom(0, extent));
    for (const [index, fixed] of bounds.fixed) rounding[nlp.layout.component[index]] += fixed.rounding;
    this.noise = rounding.map((size) => FIRST.roundings * size);
    this.extents = given.map((extent, c) => withoutNoise(extent, this.noise[c]));
    this.widths = bounds.upper.map((upper, c) => upper - bounds.lower[c] || Infinity);
    this.given = givenScales(nlp);
    this.unknowns = unknownsOf(nlp);
    this.links = linksOf(nlp.program);
    this.plain = this.influenceAt(guess);
  }

  scalesFor(ranges: readonly number[], spans: readonly number[]): FirstScales {
    const { stateCount } = this.nlp.layout;
    const { given, widths } = this;
    const { likely, largest: natural } = this.fromDifferences(ranges, spans);
    const origins = this.extents.map((extent, c) => {
      if (spans[c]) return originWithin(spans[c], extent);
      return distanceFrom(0, extent) > SCALING.farOrigin * natural[c] ? originWithin(likely[c], extent) : 0;
    });
    const sizes = this.extents.map((extent, c) =>
      !ranges[c] && this.isArbitrary(c)
        ? 0
        : Math.max(distanceFrom(origins[c], extent), spans[c] ? spans[c] / SCALING.farOrigin : ranges[c] / 2),
    );
    const swing = (c: number): number =>
      c >= stateCount ? Infinity : SCALING.room * ranges[c] || FIRST.likelyRoom * likely[c];
    const seen = this.propagate(sizes.map((size, c) => given[c] || Math.min(size, widths[c], swing(c))));
    const { scales } = this;
    this.unknowns.forEach((unknown, c) => {
      if (!unknown || given[c]) return;
      const needed = Math.min(this.demand(seen, c), widths[c]);
      const natural = c < stateCount ? Math.min(needed, this.reach(seen, c) || Infinity) : needed;
      if (natural < Infinity && scales[c] < FIRST.negligible * natural && !spans[c]) scales[c] = natural;
      else if (c < stateCount && sizes[c] > 0) {
        const [reach, least] = [this.reach(seen, c), FIRST.constantShare * sizes[c]];
        const movement = Math.min(SCALING.room * needed, reach);
        scales[c] = Math.min(
          scales[c],
          Math.max(ranges[c] || (reach < FIRST.negligible * sizes[c] ? least : 0), movement),
        );
      }
      if (c >= stateCount && !unknown.guess && !spans[c])
        scales[c] = Math.max(scales[c], this.toCancelDrift(seen, c));
      scales[c] = Math.max(scales[c], SCALING.resolution * distanceFrom(0, this.extents[c]));
    });
    return { scales: scales.map((scale) => scale || 1), origins, doubtful: this.doubtful, wild: this.wild };
  }

  /** Scales that no origin affects, as far as there are any. */
  private fromDifferences(
    ranges: readonly number[],
    spans: readonly number[],
  ): { likely: number[]; largest: number[] } {
    const magnitudes = this.extents.map((extent) => distanceFrom(0, extent));
    const known = ranges.map((range, c) => this.given[c] || range);
    if (known.every((size, c) => magnitudes[c] <= SCALING.farOrigin * size))
      return { likely: known, largest: known };
    const seen = this.propagate(known, magnitudes);
    // One state that hardly moves must not make all that drives it look small, so an origin is far only beside the largest estimate.
    const { scales, widths } = this;
    const likely = [...scales];
    for (let c = scales.length - 1; c >= 0; c--) {
      const estimate =
        c < seen.drift.length ? this.reach(seen, c) : Math.max(0, ...this.demandsOf(seen, c, seen.drift));
      if (!spans[c] && (!ranges[c] || c >= seen.drift.length))
        scales[c] = Math.max(scales[c], Math.min(estimate, widths[c]));
    }
    return {
      likely: likely.map((scale, c) => Math.max(scale, scales[c] / SCALING.farOrigin)),
      largest: scales,
    };
  }

  /** A value that only keeps off a bound says nothing of the scale. */
  private isArbitrary(c: number): boolean {
    return c >= this.nlp.layout.stateCount && !this.unknowns[c]?.guess && this.widths[c] === Infinity;
  }

  /**
   * Gives a scale to each component that has none: from the states that it drives, the rest of its array, what drives it,
   * its constraints or its bounds. Only where none of those says anything is a magnitude taken.
   */
  private propagate(known: number[], magnitudes: readonly number[] = known.map(() => 0)): Influence {
    pollRarely(known.length);
    const { nlp, widths, unknowns } = this;
    const scales = (this.scales = known);
    /** By name: the largest scale in the array. */
    const largest = new Map<string | undefined, number>();
    const sibling = (c: number): number => largest.get(unknowns[c]!.name)!;
    let perturbed = this.guess;
    let inConstraints: number[] | undefined;
    const rules: ((seen: Influence, c: number) => number)[] = [
      (seen, c): number => {
        const hint = Math.min(sibling(c) || Infinity, widths[c] / 2);
        const needed = this.demand(seen, c);
        if (needed === Infinity || this.isOutOfReach(seen, c, needed)) return 0;
        return hint < Infinity ? Math.min(hint, FIRST.looseBounds * needed) : needed;
      },
      (seen, c): number => Math.min(sibling(c) || this.reach(seen, c), widths[c] / 2),
      (_, c): number => {
        const needed = (inConstraints ??= constraintDemands(nlp, perturbed, scales))[c];
        return needed < Infinity ? Math.min(needed, widths[c] / 2) : 0;
      },
      (_, c): number => (widths[c] < Infinity ? widths[c] / 2 : 0),
      (_, c): number => magnitudes[c],
      (_, c): number => Number(c >= nlp.layout.stateCount),
      (): number => 1,
    ];
    const open = (): number[] => [...scales.keys()].filter((c) => unknowns[c] && !(scales[c] > 0));
    for (;;) {
      nlp.setScales(scales);
      const { z, seen } = this.nearGuess();
      [perturbed, inConstraints] = [z, undefined];
      const waiting = open();
      if (waiting.length === 0) return seen;
      scales.forEach((scale, c) =>
        largest.set(unknowns[c]?.name, Math.max(largest.get(unknowns[c]?.name) ?? 0, scale || 0)),
      );
      for (const [rank, rule] of rules.entries()) {
        const found = waiting.map((c) => rule(seen, c));
        waiting.forEach((c, k) => (scales[c] = Number.isFinite(found[k]) ? found[k] : 0));
        if (rank >= FIRST_BLIND_RULE)
          this.doubtful ||= waiting.some((c) => scales[c] > 0 && magnitudes[c] > 0);
        if (open().length < waiting.length) break;
      }
    }
  }

  /** A perturbation shows gains that are zero at the guess. One that goes wild, or loses a gain, as in an exponential, is shortened. */
  private nearGuess(): { z: Float64Array; seen: Influence } {
    const { nlp, bounds, guess } = this;
    const reaches = this.plain.drift.map((_, c) => this.reach(this.plain, c));
    for (let size = FIRST.perturbation; ; size /= SCALING.room) {
      const z = perturb(nlp, bounds, guess, size, seededRandom(1));
      const seen = this.influenceAt(z);
      const isWild = reaches.some(
        (reach, c) => reach > 0 && seen.drift[c] > FIRST.wildDrift * Math.max(reach, this.scales[c]),
      );
      const losesGain = this.plain.gain.some(
        (gain, k) => seen.gain[k] > 0 && seen.gain[k] < FIRST.lostGain * gain,
      );
      if (!(isWild || losesGain) || size < FIRST.negligible) return { z, seen };
    }
  }

  /** Without the entries that rounding alone makes other than zero. */
  private influenceAt(z: Float64Array): Influence {
    pollRarely(z.length);
    const { component } = this.nlp.layout;
    const shifts = this.noise.map((noise, c) => noise * (1 + Math.sin(c) / 2));
    const moved = z.map((value, i) => (i < component.length ? value + shifts[component[i]] : value));
    const [seen, other] = [z, moved].map((point) => influence(this.nlp, point));
    const steady = (own: Float64Array, others: Float64Array): Float64Array =>
      own.map((value, k) => (Math.abs(others[k] - value) < value / 2 ? value : 0));
    return {
      drift: steady(seen.drift, other.drift),
      gain: steady(seen.gain, other.gain),
    };
  }

  /** How much of the component it takes to move some other state by that state's scale. */
  private demand(seen: Influence, c: number): number {
    return Math.min(...this.demandsOf(seen, c));
  }

  /** Where the default guess of an input drives a state far beyond its scale: how far it must move to stop that. */
  private toCancelDrift({ drift, gain }: Influence, c: number): number {
    const moves = this.links.byComponent[c].flatMap(({ index, state: i }) =>
      gain[index] > 0 && drift[i] > FIRST.wildDrift * this.scales[i] ? drift[i] / gain[index] : [],
    );
    const move = Math.min(...moves);
    if (!(move < this.widths[c])) return 0;
    this.wild = true;
    return move;
  }

  private demandsOf({ gain }: Influence, c: number, least?: Float64Array): number[] {
    const { scales } = this;
    return this.links.byComponent[c].flatMap(({ index, state: i }) =>
      i !== c && gain[index] > 0 && scales[i] > 0 ? Math.max(scales[i], least?.[i] ?? 0) / gain[index] : [],
    );
  }

  /** A state that hardly affects the others would have to move much further than anything can drive it. */
  private isOutOfReach(seen: Influence, c: number, distance: number): boolean {
    const reach = this.reach(seen, c);
    const isComplete = this.links.byState[c]?.every(
      ({ index, component: j }) => seen.gain[index] === 0 || j === c || this.scales[j] > 0,
    );
    return isComplete && reach > 0 && distance > FIRST.wildDrift * reach;
  }

  /** How far a state moves by itself, and when the others move by their scales. */
  private reach({ drift, gain }: Influence, c: number): number {
    if (c >= drift.length) return 0;
    return this.links.byState[c].reduce(
      (sum, { index, component: j }) => sum + (j === c ? 0 : gain[index] * this.scales[j]),
      drift[c],
    );
  }
}
