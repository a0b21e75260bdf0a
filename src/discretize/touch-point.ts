import { newRow, type Evaluation, type Segment, type ConstraintRow } from './constraint-row';
import { polish, type Peak } from './peaks';
import type { ConstraintFunction } from './program';
import type { Transcription } from './transcription';

/** A peak is a lone one if, at the second node on either side, the function has fallen by this share of its parabola. */
const LONE = 0.3;

/**
 * Where a path touches an obstacle at one instant, fixed path points mislead: sliding along seems to gain without end,
 * and stops at each. So one row, the touch point, follows the peak as it moves. It takes over the multipliers of the rows
 * around it and supersedes them, and the Hessian has the curvature of the peak's height. Undefined for any other peak.
 */
export function touchPointAt(
  nlp: Transcription,
  at: Evaluation,
  segment: Segment,
  fn: ConstraintFunction,
  valueAt: (s: number) => number,
  peak: Peak,
): ConstraintRow | undefined {
  const { phase, node, index } = segment;
  const [from, to] = fn.window!;
  if (!fn.concave || node - 1 < from || node + 2 > to) return undefined;
  const nodeRow = (k: number): ConstraintRow => nlp.rowsByFunction.get(fn)![k - from];
  const around: ConstraintRow[] = [];
  for (let k = index - 1; k <= index + 1; k++)
    for (const row of nlp.segments[k].pathPoints)
      if (row.fn === fn && Math.abs(row.node + row.s - node - peak.s) < 1) around.push(row);
  around.push(nodeRow(node), nodeRow(node + 1));
  const multiplier = around.reduce((sum, row) => sum + row.multiplier, 0);
  const top = multiplier > 0 && !around.some((row) => row.sharpness) && polish(valueAt, peak);
  if (!top) return undefined;
  const valueOf = (row: ConstraintRow): number =>
    row.far ? fn.term.value(nlp.inputOf(row, at.z)) : at.values[row.index];
  const falls = (k: number): boolean =>
    top.value - valueOf(nodeRow(k)) > (LONE * top.sharpness * (k - node - top.s) ** 2) / 2;
  if (!falls(node - 1) || !falls(node + 2)) return undefined;
  for (const row of around) {
    row.superseded = true;
    nlp.duals.set(row, 0);
  }
  const { group } = nodeRow(node);
  const { s, sharpness } = top;
  return newRow({ fn, equality: false, group, phase, node, s, sharpness, multiplier, idle: 0 });
}
