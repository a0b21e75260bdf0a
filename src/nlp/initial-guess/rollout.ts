import type { Segment } from '../../discretize/constraint-row';
import type { Transcription } from '../../discretize/transcription';
import type { Model } from '../../model/model';
import { NodeReader } from '../../model/node-reader';
import { Bounds } from '../bounds';
import { firstScales } from '../first-scales';
import { Consistency } from './consistency';
import { interpolate, plainGuess } from './guess';

/** In scales: a guess no further than this from the line would fare as the line did. */
const DISTINCT = 0.2;
const TOLERANCE = 1e-3;
/** A ramp's end depends on where the states end, so under a feedback law each interval is crossed this many times. */
const FEEDBACK_PASSES = 3;

/**
 * The guess with its states simulated from the first node, under its own controls or their feedback laws. Undefined if
 * they cannot be integrated.
 */
export function rollout(nlp: Transcription, bounds: Bounds, guess: Float64Array): Float64Array | undefined {
  const { layout, flows } = nlp;
  const z = guess.slice();
  const consistency = new Consistency(nlp, bounds);
  const passes = hasFeedback(nlp.program.model) ? FEEDBACK_PASSES : 1;
  for (const segment of nlp.segments) {
    const { phase, node } = segment;
    const [from, to] = [node, node + 1].map((k) => layout.nodes[phase][k]);
    if (node === 0) {
      const before = layout.nodes[phase - 1]?.at(-1);
      for (let c = 0; before && c < layout.stateCount; c++) z[from[c]] = z[before[c]];
      consistency.impose(z, phase, 0);
    }
    if (passes > 1) applyFeedback(nlp, bounds, z, segment, 0);
    for (let pass = 1; pass <= passes; pass++) {
      if (!nlp.integrate(segment, z)) return undefined;
      for (let c = 0; c < layout.stateCount; c++) z[to[c]] = bounds.within(c, flows[phase].end[c]);
      consistency.impose(z, phase, node + 1);
      if (pass < passes) applyFeedback(nlp, bounds, z, segment, 1);
    }
  }
  return z;
}

function hasFeedback({ controls }: Model): boolean {
  return controls.some(({ feedback }) => feedback);
}

/** Sets the controls that have a law, from the states at the interval's start (0) or end (1). A held one heeds only the start. */
function applyFeedback(
  { layout, program: { model }, parameters }: Transcription,
  bounds: Bounds,
  z: Float64Array,
  { phase, node }: Segment,
  end: 0 | 1,
): void {
  const reader = new NodeReader(model, layout.trajectory(z), parameters);
  model.controls.forEach(({ feedback, hold }, j) => {
    if (!feedback || (end === 1 && hold === 'constant')) return;
    const c = layout.stateCount + j;
    const [value] = reader.read([feedback], phase, node + end).values;
    if (!Number.isFinite(value)) return;
    z[layout.nodes[phase][node + end][c]] = z[layout.nodes[phase][node + 1][c]] = bounds.within(c, value);
  });
}

/**
 * Whether the first guess is a simulation: the text asks for one, or there are algebraic unknowns, which no line keeps
 * consistent, and the other states have no guess.
 */
export function startsBySimulation(model: Model): boolean {
  const { guess } = model.settings;
  if (guess) return guess === 'simulation';
  const algebraic = new Set(
    model.phases.flatMap(({ algebraic = [] }) => algebraic.map(({ state }) => state)),
  );
  const isGuessed = model.states.some((state) => state.guess && !algebraic.has(state.symbol));
  return hasFeedback(model) || (algebraic.size > 0 && !isGuessed);
}

/** A rollout from the `line`. It need not meet the fixed ends. Undefined if it cannot be integrated. */
export function simulatedGuess(
  nlp: Transcription,
  bounds: Bounds,
  line: Float64Array,
): Float64Array | undefined {
  nlp.accuracy.ignoreIntegrals();
  nlp.accuracy.setTolerance(TOLERANCE);
  const start = line.slice();
  const consistency = new Consistency(nlp, bounds);
  nlp.layout.nodes.forEach((nodes, phase) =>
    nodes.forEach((_, node) => consistency.impose(start, phase, node)),
  );
  nlp.setScales(firstScales(nlp, bounds, start).scales);
  return rollout(nlp, bounds, start);
}

/**
 * The second guess: the line, if the first was a simulation that the text did not ask for. Otherwise a simulation shifted to the ends, for when
 * the line is no good, as that of half an orbit goes through the planet. Undefined if the user guessed a state, or if it
 * has nothing new to offer.
 */
export function otherKindOfGuess(nlp: Transcription): Float64Array | undefined {
  const { program } = nlp;
  const { model } = program;
  if (model.settings.guess || hasFeedback(model) || program.hasConvexConstraints()) return undefined;
  const bounds = new Bounds(nlp);
  const line = bounds.impose(plainGuess(nlp, bounds));
  if (startsBySimulation(model)) return line;
  const z = model.states.some(({ guess }) => guess) ? undefined : simulatedGuess(nlp, bounds, line);
  if (z) shiftToFixedValues(nlp, bounds, z);
  return z?.some((value, i) => Math.abs(value - line[i]) > DISTINCT * nlp.scales[i]) ? z : undefined;
}

/** Takes each state through its fixed values, by a shift that is linear from one to the next. */
function shiftToFixedValues({ layout }: Transcription, bounds: Bounds, z: Float64Array): void {
  for (const indices of layout.indices.slice(0, layout.stateCount)) {
    const knots = [...indices.keys()].filter((k) => k === 0 || bounds.fixed.has(indices[k]));
    const shifts = knots.map((k) => (bounds.fixed.get(indices[k])?.value ?? z[indices[k]]) - z[indices[k]]);
    indices.forEach((index, k) => (z[index] += interpolate(knots, shifts, k)));
  }
  bounds.impose(z);
}
