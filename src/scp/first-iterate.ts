import type { Evaluation } from '../discretize/site';
import type { Transcription } from '../discretize/transcription';
import type { Bounds } from './bounds';
import { shake } from './guess';
import type { Random } from './random';

const SHAKES = 4;
/** In scales: a guess this near the edge of a function's domain counts as on it. */
const EDGE = 0.01;
const CALMING_STEPS = 8;

/** A simulated state may reach this many times its scale. */
const TAME = 100;

/** Whether the problem says nothing of the states but where they start, so that no line is a guess at them. */
function isInitialValueProblem({ layout, program }: Transcription, { pins }: Bounds): boolean {
  const pinned = [...pins.keys()].filter((index) => layout.component[index] < layout.stateCount);
  return (
    layout.nodes.length === 1 &&
    pinned.length === layout.stateCount &&
    pinned.every((index) => index < layout.stateCount) &&
    program.model.states.every(({ guess }) => !guess)
  );
}

/** Where nothing guesses the states, the dynamics do, unless they leave the bounds or grow wild. */
export function simulated(nlp: Transcription, bounds: Bounds, at: Evaluation): Evaluation {
  if (!isInitialValueProblem(nlp, bounds)) return at;
  const { layout, scales, flows } = nlp;
  const z = at.z.slice();
  for (const segment of nlp.segments) {
    if (!nlp.integrate(segment, z)) return at;
    for (let c = 0; c < layout.stateCount; c++) {
      const [index, value] = [layout.nodes[0][segment.node + 1][c], flows[0].end[c]];
      if (bounds.within(c, value) !== value || Math.abs(value - at.z[index]) > TAME * scales[index])
        return at;
      z[index] = value;
    }
  }
  return nlp.evaluate(z) ?? at;
}

/**
 * The guess, shaken by `spread`; or the nearest thing to it that can be evaluated. If there is none, the
 * transcription's breakdown is that of the guess itself.
 */
export function firstIterate(
  nlp: Transcription,
  bounds: Bounds,
  guess: Float64Array,
  spread: number,
  random: Random,
): Evaluation | undefined {
  const { layout, scales } = nlp;
  const tries: (() => Float64Array)[] = [
    ...Array.from({ length: SHAKES }, (_, k) => () => shake(nlp, bounds, guess, spread / 2 ** k, random)),
    ...[1, -1].map((sign) => () => bounds.impose(guess.map((value, i) => value + sign * EDGE * scales[i]))),
    () => guess,
  ];
  for (const next of tries) {
    const at = nlp.evaluate(next());
    if (at) return at;
  }
  // The nodes may be sound, and the guessed controls or times drive the states out of bounds between them.
  const { breakdown } = nlp;
  for (let k = 1; k <= CALMING_STEPS && breakdown!.cause === 'dynamics'; k++) {
    const calmer = guess.map((value, i) =>
      layout.component[i] < layout.stateCount ? value : value / 2 ** k,
    );
    const at = nlp.evaluate(bounds.impose(calmer));
    if (at) return at;
  }
  nlp.breakdown = breakdown;
  return undefined;
}
