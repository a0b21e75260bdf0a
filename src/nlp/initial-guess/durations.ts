import type { Transcription } from '../../discretize/transcription';
import { Bounds } from '../bounds';
import { firstScales } from '../first-scales';
import { movements } from '../influence';
import { plainGuess } from './guess';

/** A time span suits the dynamics if the states move within this factor of their scales. */
const SUITABLE = 3;
/** A span within this factor of the first would fare as that did. After a failure, a smaller difference is worth a try. */
const DISTINCT = 30;
const DISTINCT_AFTER_FAILURE = 5;
const ROUNDS = 12;

/** Makes each phase of free length `factor` times as long, as far as the bounds allow. */
export function stretch(nlp: Transcription, bounds: Bounds, z: Float64Array, factor: number): Float64Array {
  const durations = nlp.program.functions.filter(({ duration }) => duration);
  const wanted = durations.map(({ term }) => factor * term.value(z));
  durations.forEach(({ term }, phase) => {
    const { value, gradient } = term.tangent(z);
    const k = gradient.findIndex((slope) => slope < 0);
    if (k >= 0) z[term.unknowns[k]] += (wanted[phase] - value) / gradient[k];
  });
  return bounds.impose(z);
}

/**
 * The default guess of a free time is 1, or the middle of its bounds, which may be many orders from what the dynamics
 * take. This is the guess with a span in which the states move by about their scales. Undefined if the first span is
 * near enough, or if the user guessed it and the solve from it has not `failed`.
 */
export function naturalTimeGuess(nlp: Transcription, failed: boolean): Float64Array | undefined {
  const { layout, program } = nlp;
  const isGuessed = (index: number): boolean =>
    program.model.variables[index - layout.firstVariable].guess !== undefined;
  const times = program.functions.flatMap(({ duration, term }) => (duration ? [...term.unknowns] : []));
  if (times.length === 0 || (times.every(isGuessed) && !failed)) return undefined;
  const bounds = new Bounds(nlp);
  const z = bounds.impose(plainGuess(nlp, bounds));
  const span = (): number =>
    nlp.timeOf(z, layout.nodes.length - 1, layout.nodes.at(-1)!.length - 1) - nlp.timeOf(z, 0, 0);
  const first = span();
  for (let round = 0; round < ROUNDS; round++) {
    const moves = movements(nlp, z, firstScales(nlp, bounds, z).scales).filter((move) => move > 0);
    // A span that proved too short must let every state move, and not only the typical one.
    const least = Math.min(...moves);
    const typical = failed && least < 1 ? least : Math.sqrt(least * Math.max(...moves));
    if (!(Math.abs(Math.log(typical)) > Math.log(SUITABLE))) break;
    // Through two integrations a state moves as the square of the time, so a full correction would overshoot.
    stretch(nlp, bounds, z, typical ** -0.5);
  }
  return Math.abs(Math.log(span() / first)) > Math.log(failed ? DISTINCT_AFTER_FAILURE : DISTINCT)
    ? z
    : undefined;
}
