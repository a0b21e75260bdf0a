import { poll } from '../interrupt/poll';
import { atLeast } from '../math/dense';
import type { ConstraintRow, Evaluation } from './constraint-row';
import { climb, topsAbove } from './peaks';
import type { Transcription } from './transcription';

/*
 * Among many obstacles, a node has rows only for the near ones. The rest are `far`, and are left out of the problem. One
 * kernel reads all of them at once, and a row is let in again when the node comes near, or a step would carry it there.
 */

/** A phase with no more keep-out functions than this has all their rows. */
const FEW = 16;
/** A row is near if it is within this share of its scale of being violated. */
const NEAR = 0.02;
/** A row goes once it has been of no use for more than this many iterations. */
const MAX_IDLE = 2;
/** In scales: a step this short leaves every far row unviolated. */
const HARMLESS_STEP = NEAR / 10;
/** The shares of a step at which the far rows are read. */
const LENGTHS = [0, 1e-3, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 0.999, 1];
const WIDEST_GAP = 0.125;

/** A keep-out function's place among the outputs of its phase's `scan`, and its rows, which are on successive nodes. */
interface KeepOut {
  output: number;
  rows: ConstraintRow[];
}

/** Calls `visit` for each node of each phase that has many. */
function forEachNode(
  nlp: Transcription,
  visit: (phase: number, node: number, keepOuts: KeepOut[]) => void,
): void {
  nlp.program.phases.forEach(({ watched }, phase) => {
    if (watched.length <= FEW) return;
    const keepOuts = watched.flatMap((fn, output) =>
      fn.concave && fn.nodes.length > 0 ? { output, rows: nlp.rowsByFunction.get(fn)! } : [],
    );
    for (let node = 0; keepOuts.length > FEW && node < nlp.layout.nodes[phase].length; node++) {
      poll();
      visit(phase, node, keepOuts);
    }
  });
}

/** The same point, with the rows that are near it. */
export function withNearRows(nlp: Transcription, at: Evaluation): Evaluation {
  const changed: ConstraintRow[] = [];
  forEachNode(nlp, (phase, node, keepOuts) => {
    const { input, output: values, run } = nlp.program.phases[phase].scan;
    nlp.layout.readPoint(at.z, phase, node, input);
    run();
    for (const { output, rows } of keepOuts) {
      const row = rows[node - rows[0].node];
      if (!row) continue;
      const isNeeded = row.multiplier > 0 || !(values[output] < -NEAR * row.group.scale);
      row.idle = isNeeded ? 0 : (row.idle ?? MAX_IDLE) + 1;
      if (row.far ? isNeeded : row.idle > MAX_IDLE) changed.push(row);
    }
  });
  return toggled(nlp, at, changed) ?? at;
}

/** The same point, with the far rows that the step would violate, at its end or on the way. Undefined if there are none. */
export function withCrossedRows(
  nlp: Transcription,
  at: Evaluation,
  step: Float64Array,
): Evaluation | undefined {
  const { layout } = nlp;
  if (step.every((change, i) => Math.abs(change) < HARMLESS_STEP * nlp.scales[i])) return undefined;
  const crossed: ConstraintRow[] = [];
  let samples: Float64Array = new Float64Array(0);
  forEachNode(nlp, (phase, node, keepOuts) => {
    const { input, output: values, run } = nlp.program.phases[phase].scan;
    const indices = layout.nodes[phase][node];
    const moveBy = (length: number): Float64Array => {
      for (let c = 0; c < indices.length; c++) input[c] = at.z[indices[c]] + length * step[indices[c]];
      return input;
    };
    layout.readPoint(at.z, phase, node, input);
    samples = atLeast(samples, LENGTHS.length * values.length);
    LENGTHS.forEach((length, i) => {
      moveBy(length);
      run();
      samples.set(values, i * values.length);
    });
    for (const { output, rows } of keepOuts) {
      const row = staysClear(samples, output, values.length) ? undefined : rows[node - rows[0].node];
      if (!row?.far) continue;
      const own = LENGTHS.map((_, i) => samples[i * values.length + output]);
      if (reachesZero(own, (length) => row.fn!.term.value(moveBy(length)), row.group.scale))
        crossed.push(row);
    }
  });
  for (const row of crossed) row.idle = 0;
  return toggled(nlp, at, crossed);
}

/** Whether the samples that start at `at`, and lie `apart`, stay below zero by more than their steepest slope gains in two gaps. */
function staysClear(samples: Float64Array, at: number, apart: number): boolean {
  let top = samples[at];
  let steepest = 0;
  for (let i = 1; i < LENGTHS.length; i++) {
    const value = samples[at + i * apart];
    top = Math.max(top, value);
    steepest = Math.max(
      steepest,
      Math.abs(value - samples[at + (i - 1) * apart]) / (LENGTHS[i] - LENGTHS[i - 1]),
    );
  }
  return top + 2 * WIDEST_GAP * steepest < 0;
}

/** A thin wall may lie between two samples. */
function reachesZero(values: readonly number[], valueAt: (length: number) => number, scale: number): boolean {
  for (let i = 0; i < values.length; i++) if (!(values[i] < 0)) return true;
  const tolerance = NEAR ** 2 * scale;
  return topsAbove(0, LENGTHS, values).some((i) => {
    const [before, here, after] = [i - 1, i, i + 1].map((k) => ({ s: LENGTHS[k], value: values[k] }));
    return climb(valueAt, before, here, after, tolerance).value > -tolerance;
  });
}

/** Undefined, with nothing changed, if there are no rows or the point cannot then be evaluated. */
function toggled(
  nlp: Transcription,
  { z, grids }: Evaluation,
  rows: readonly ConstraintRow[],
): Evaluation | undefined {
  if (rows.length === 0) return undefined;
  const toggle = (): void => {
    for (const row of rows) row.far = !row.far;
    nlp.listNodeRows();
  };
  toggle();
  const at = nlp.evaluate(z, grids);
  if (!at) toggle();
  return at;
}
