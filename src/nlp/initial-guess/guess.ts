import type { Transcription } from '../../discretize/transcription';
import { pollRarely } from '../../interrupt/poll';
import type { Random } from '../../math/random';
import type { Unknown } from '../../model/model';
import { gradient } from '../../symbolic/differentiate';
import { evaluate, locate } from '../../symbolic/evaluate';
import { symbolsIn } from '../../symbolic/expr';
import { parameterValues, unknownsOf, type Bounds } from '../bounds';

/** The user's guesses; else the line through the fixed values; else a point inside the bounds. It is not yet clipped. */
export function plainGuess(nlp: Transcription, bounds: Bounds): Float64Array {
  const { layout, program } = nlp;
  const { model } = program;
  const unknowns = unknownsOf(nlp);
  const z = new Float64Array(layout.size);
  const symbols = parameterValues(nlp);
  const epochOf = (unknown: Unknown | undefined): number =>
    model.phases.some(({ end }) => end === unknown?.symbol) &&
    [...symbolsIn([model.phases[0].start])].every((s) => symbols.has(s))
      ? evaluate([model.phases[0].start], symbols)[0]
      : 0;
  for (let c = 0; c < layout.componentCount; c++) {
    pollRarely(layout.indices[c].length);
    const indices = layout.indices[c];
    const knots = [...indices.keys()].filter((k) => bounds.fixed.has(indices[k]));
    const values = knots.map((k) => bounds.fixed.get(indices[k])!.value);
    if (values.length === 0) values.push(inside(bounds.lower[c], bounds.upper[c], epochOf(unknowns[c])));
    indices.forEach((index, k) => (z[index] = interpolate(knots, values, k)));
  }

  const guessed = [...unknowns.keys()].filter((c) => unknowns[c]?.guess);
  const apply = (components: number[], node: Int32Array): void =>
    evaluate(
      components.map((c) => unknowns[c]!.guess!),
      symbols,
    ).forEach((value, j) => (z[node[components[j]]] = value));
  symbols.set(model.time, 0).set(model.tau, 0);
  apply(
    guessed.filter((c) => c >= layout.movingCount),
    layout.nodes[0][0],
  );
  makeTimeRunForwards(nlp, bounds, bounds.impose(z));
  const moving = guessed.filter((c) => c < layout.movingCount);
  layout.nodes.forEach((nodes, phase) => {
    // Backwards, so that a held control's last interval gets the guess at its own start.
    for (let k = nodes.length - 1; k >= 0 && moving.length > 0; k--) {
      symbols.set(model.time, nlp.timeOf(z, phase, k)).set(model.tau, k / (nodes.length - 1));
      apply(moving, nodes[k]);
    }
  });
  return z;
}

/** Level beyond the knots. With fewer than two knots, the one value. */
export function interpolate(knots: readonly number[], values: readonly number[], x: number): number {
  if (knots.length < 2) return values[0];
  const i = locate(knots, x);
  const share = Math.min(Math.max((x - knots[i]) / (knots[i + 1] - knots[i]) || 0, 0), 1);
  return values[i] + share * (values[i + 1] - values[i]);
}

/** `origin` is zero, or for the end of a phase, the time at which the first one starts. */
function inside(lower: number, upper: number, origin: number): number {
  if (lower < origin && upper > origin) return origin;
  if (Number.isFinite(upper - lower)) return (lower + upper) / 2;
  return lower >= origin ? lower + Math.max(lower - origin, 1) : upper + Math.min(upper - origin, -1);
}

/** A phase of no length has no dynamics to learn from, so move a variable that lengthens it. */
function makeTimeRunForwards(nlp: Transcription, bounds: Bounds, z: Float64Array): void {
  const { layout } = nlp;
  const { graph, phases, variables } = nlp.program.model;
  for (const { start, end } of phases) {
    for (const side of [end, start]) {
      const symbols = parameterValues(nlp);
      variables.forEach(({ symbol }, j) => symbols.set(symbol, z[layout.firstVariable + j]));
      const [from, to] = evaluate([start, end], symbols);
      if (!(to <= from)) break;
      const rising = side === end ? end : graph.neg(start);
      const slopes = evaluate(
        gradient(graph, rising, nlp.program.components.slice(layout.movingCount)),
        symbols,
      );
      const j = slopes.findLastIndex((slope, j) => slope && !bounds.fixed.has(layout.firstVariable + j));
      if (j < 0) continue;
      const index = layout.firstVariable + j;
      const elapsed = from - evaluate([phases[0].start], symbols)[0];
      const wanted = z[index] + (from - to + Math.max(Math.abs(elapsed) / 2, 1)) / slopes[j];
      z[index] = bounds.within(layout.movingCount + j, wanted);
    }
  }
}

/**
 * Moves each component along a smooth random curve, by up to about `size` scales. A little of this takes a guess
 * off a plane of symmetry, where no gradient would; noise from node to node would split it between the sides.
 */
export function perturb(
  nlp: Transcription,
  bounds: Bounds,
  from: Float64Array,
  size: number,
  random: Random,
): Float64Array {
  const { layout, scales } = nlp;
  const z = from.slice();
  const nodes = layout.nodes.flat();
  for (let c = 0; c < layout.componentCount; c++) {
    const [lead, wave] = [random(), random() / 2];
    const arch = Math.sign(lead) * (1 + Math.abs(lead)) * 0.5;
    nodes.forEach((node, k) => {
      pollRarely();
      const angle = (Math.PI * (k + 0.5)) / nodes.length;
      const shape = c < layout.movingCount ? arch * Math.sin(angle) + wave * Math.sin(2 * angle) : lead / 2;
      const move = size * scales[node[c]] * shape;
      const moved = from[node[c]] + move;
      z[node[c]] = bounds.within(c, moved) === from[node[c]] ? from[node[c]] - move : moved;
    });
  }
  return bounds.impose(z);
}
