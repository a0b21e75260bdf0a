import { newRow, violationOf, type ConstraintRow } from '../discretize/constraint-row';
import type { Transcription } from '../discretize/transcription';
import { pollRarely } from '../interrupt/poll';
import { unknownsOf } from './bounds';
import { SCALING } from './scaling-options';

const MOST_BACKTRACKS = 20;

/**
 * By component: how far it must move to meet a constraint that the guess violates, where no move by a few `scales`
 * could; else 0. This is what makes a far inequality target as ordinary as an equality.
 */
export function targetDistances(
  nlp: Transcription,
  guess: Float64Array,
  scales: readonly number[],
): number[] {
  const { layout } = nlp;
  const unknowns = unknownsOf(nlp);
  const distances = scales.map(() => 0);
  const z = guess.slice();
  for (const row of [...nlp.nodeRows, ...triggeredRows(nlp)]) {
    pollRarely();
    if (row.fn!.epigraph !== undefined) continue;
    const { value, gradient } = row.fn!.term.tangent(nlp.inputOf(row, guess));
    const columns = nlp.columnsOf(row);
    const violation = violationOf(row, value);
    if (!(violation > 0 && violation < Infinity) || columns.some((index) => index >= layout.firstIntegral))
      continue;
    const components = Array.from(columns, (index) => layout.component[index]);
    const reaches = components.map((c, k) => Math.abs(gradient[k]) * scales[c]);
    if (!(violation > SCALING.room * reaches.reduce((a, b) => a + b, 0))) continue;
    // The array that is nearest to meeting it does the moving.
    const { name } = unknowns[components[reaches.indexOf(Math.max(...reaches))]] ?? {};
    const moving = [...components.keys()].filter(
      (k) => gradient[k] && unknowns[components[k]]?.name === name,
    );
    const direction = new Map(moving.map((k) => [columns[k], -Math.sign(value * gradient[k])]));
    const slope = moving.reduce((sum, k) => sum + Math.abs(gradient[k]), 0);
    const distance = confirmed(nlp, row, guess, z, direction, value, violation / slope);
    for (const index of direction.keys()) z[index] = guess[index];
    for (const k of moving) distances[components[k]] = Math.max(distances[components[k]], distance);
  }
  return distances;
}

/** A state-triggered function has no rows yet, so it is read at the middle of its window. */
function triggeredRows(nlp: Transcription): ConstraintRow[] {
  return [...nlp.scaleGroups].flatMap(([fn, group]) =>
    fn.trigger
      ? newRow({ fn, group, equality: false, phase: fn.phase, node: (fn.window![0] + fn.window![1]) >> 1 })
      : [],
  );
}

/** A curved function's tangent may point far beyond its zero. This shortens the distance until it does not. It moves `z`, a copy of the guess. */
function confirmed(
  nlp: Transcription,
  row: ConstraintRow,
  guess: Float64Array,
  z: Float64Array,
  direction: ReadonlyMap<number, number>,
  value: number,
  distance: number,
): number {
  for (let k = 0; k < MOST_BACKTRACKS && distance < Infinity; k++, distance /= SCALING.room) {
    for (const [index, sign] of direction) z[index] = guess[index] + sign * distance;
    const moved = row.fn!.term.value(nlp.inputOf(row, z));
    if (
      Math.abs(moved) < SCALING.room * Math.abs(value) &&
      Math.abs(moved - value) > Math.abs(value) / SCALING.room
    )
      return distance;
  }
  return 0;
}

/**
 * By component: how far it must move to change a constraint by as much as the components that have `scales` do. Infinite
 * if it shares no constraint with them.
 */
export function constraintDemands(nlp: Transcription, z: Float64Array, scales: readonly number[]): number[] {
  const { component } = nlp.layout;
  const demands = scales.map(() => Infinity);
  for (const [fn, rows] of nlp.rowsByFunction) {
    pollRarely(rows.length);
    if (!fn.constraint || fn.term.unknowns.length < 2) continue;
    const [slopes, stride] = [new Map<number, number>(), Math.ceil(rows.length / SCALING.sampledNodes)];
    let size = 0;
    for (const row of rows.filter((_, k) => k % stride === 0)) {
      const { gradient } = fn.term.tangent(nlp.inputOf(row, z));
      let change = 0;
      nlp.columnsOf(row).forEach((index, k) => {
        if (index >= component.length || !Number.isFinite(gradient[k])) return;
        slopes.set(component[index], Math.max(slopes.get(component[index]) ?? 0, Math.abs(gradient[k])));
        change += Math.abs(gradient[k]) * scales[component[index]];
      });
      size = Math.max(size, change);
    }
    slopes.forEach((slope, c) => (demands[c] = Math.min(demands[c], size / slope || Infinity)));
  }
  return demands;
}
