import { nodesIn } from '../model/mesh';
import type { Phase } from '../model/model';
import type { Condition } from './requirements';
import type { Reaches } from './timings';

/** Part of an interval, as shares of it, and the conditions that hold all along that part. */
export interface Piece {
  from: number;
  to: number;
  rows: number[];
}

/** For each node of a phase: the conditions, by index, to be read there and on the interval that it starts. */
export function coverage(
  conditions: readonly Condition[],
  { instants, windows }: Reaches,
  { jumps = [] }: Phase,
  phase: number,
  times: Float64Array,
): { atNodes: number[][]; onIntervals: Piece[][] } {
  const atNodes = Array.from(times, (): number[] => []);
  const onIntervals = Array.from(times, (): Piece[] => []);
  const cover = (node: number, from: number, to: number, row: number): void => {
    const same = onIntervals[node].find((piece) => piece.from === from && piece.to === to);
    if (same) same.rows.push(row);
    else onIntervals[node].push({ from, to, rows: [row] });
  };
  conditions.forEach((condition, i) => {
    const { scope, constraint } = condition;
    if (scope.kind === 'global' || scope.phase !== phase) return;
    const nodes = nodesIn(scope, times.length);
    const [instant, window] = [instants.get(condition), windows.get(condition)];
    if (instant) atNodes[instant.node].push(i);
    if (constraint?.timing && !window) return;
    for (const node of nodes) {
      // A jump has a before and an after, and nothing between.
      const lasts = scope.kind === 'continuous' && node !== nodes.at(-1) && !jumps.includes(node);
      if (!window) {
        if (lasts) cover(node, 0, 1, i);
        else atNodes[node].push(i);
      } else if (lasts && times[node + 1] > times[node]) {
        const [from, to] = window.map((time) => (time - times[node]) / (times[node + 1] - times[node]));
        if (Math.max(from, 0) < Math.min(to, 1)) cover(node, Math.max(from, 0), Math.min(to, 1), i);
      }
    }
  });
  return { atNodes, onIntervals };
}
