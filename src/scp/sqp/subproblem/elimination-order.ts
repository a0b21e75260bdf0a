import type { Program } from '../../../discretize/program';
import { isNarrow, subsystemsOf } from '../../../discretize/subsystems';
import { bandOrder, inverseOf } from '../../../math/band-order';
import { DisjointSets } from '../../../math/disjoint-sets';

/** The banded solvers keep a row with more entries than this out of the band, in its border. */
const LONG_ROW = 30;

const known = new WeakMap<Program, Int32Array>();

/**
 * The indices in z, as the banded solvers should eliminate them. They go node by node; or subsystem by subsystem, where
 * that is cheaper. A variable follows the last unknown that it acts on, and the integrals come last.
 */
export function eliminationOrder(program: Program): Int32Array {
  if (!known.has(program)) {
    const order = new Int32Array(program.layout.size).map((_, index) => index);
    const keys = isNarrow(program.layout.interval) ? undefined : keysOf(program);
    if (keys) order.subarray(0, program.layout.firstIntegral).sort((a, b) => keys[a] - keys[b] || a - b);
    known.set(program, order);
  }
  return known.get(program)!;
}

function keysOf(program: Program): Float64Array {
  const { size, component, firstVariable, firstIntegral } = program.layout;
  const subsystems = componentsBySubsystem(program);
  const ranks = subsystems.some(({ length }) => length > 1) ? groupRanks(program, subsystems) : undefined;
  const keys = new Float64Array(firstIntegral).fill(-1);
  for (let index = 0; index < firstVariable; index++)
    keys[index] = (ranks?.[component[index]] ?? 0) * size + index;
  placeVariables(program, subsystems, keys);
  return keys;
}

/** By phase and subsystem. */
function componentsBySubsystem({ layout, phases }: Program): number[][][] {
  return phases.map(({ dynamics }, phase) =>
    subsystemsOf(dynamics).map(({ columns }) => [
      ...new Set(Array.from(columns, (column) => layout.component[layout.intervals[phase][0][column]])),
    ]),
  );
}

/** The variables' keys start at -1. */
function placeVariables(
  { layout, functions, objective }: Program,
  subsystems: number[][][],
  keys: Float64Array,
): void {
  const { nodes, firstVariable, firstIntegral } = layout;
  const moving = keys.subarray(0, firstVariable);
  const couple = (indices: readonly number[]): void => {
    const last = indices.reduce(
      (most, index) => (index < firstVariable ? Math.max(most, moving[index]) : most),
      -1,
    );
    for (const index of indices)
      if (index >= firstVariable && index < firstIntegral) keys[index] = Math.max(keys[index], last);
  };
  const atEnd = (phase: number, components: Iterable<number>): number[] =>
    Array.from(components, (c) => nodes[phase].at(-1)![c]);
  subsystems.forEach((own, phase) => own.forEach((components) => couple(atEnd(phase, components))));
  for (const { term, phase } of functions)
    couple(phase === undefined ? [...term.unknowns] : atEnd(phase, term.unknowns));
  couple([...objective.unknowns]);
  const end = moving.reduce((most, key) => Math.max(most, key), 0);
  for (let index = firstVariable; index < firstIntegral; index++)
    keys[index] = (keys[index] < 0 ? end : keys[index]) + 0.5;
}

/**
 * By moving component: the place of its group, which is a subsystem across all the phases. Groups that constraints or the
 * objective couple are put near each other, and inputs that several share go last. Undefined if that would cost more.
 */
function groupRanks(program: Program, subsystems: number[][][]): number[] | undefined {
  const { movingCount, nodes } = program.layout;
  const shared = new Set<number>();
  for (const ofPhase of subsystems) {
    const seen = new Set<number>();
    for (const c of ofPhase.flat()) if (c < movingCount) (seen.has(c) ? shared : seen).add(c);
  }
  const isOwn = (c: number): boolean => c < movingCount && !shared.has(c);
  const sets = new DisjointSets(movingCount);
  for (const components of subsystems.flat())
    components.filter(isOwn).forEach((c, _, [first]) => sets.join(first, c));

  const { cliques, longRows } = couplingsOf(program);
  const [rows, columns]: number[][] = [[], []];
  for (const clique of cliques) {
    const groups = [...new Set(clique.filter(isOwn).map((c) => sets.find(c)))];
    for (const a of groups) {
      for (const b of groups.filter((b) => b < a)) {
        rows.push(a);
        columns.push(b);
      }
    }
  }
  const places = inverseOf(bandOrder(movingCount, rows, columns));
  const ranks = Array.from(places, (_, c) => (isOwn(c) ? places[sets.find(c)] : movingCount));

  // By rank: the components that come before it, and the first rank that it is coupled with.
  const before = new Array<number>(movingCount + 2).fill(0);
  for (const rank of ranks) before[rank + 1]++;
  for (let rank = 0; rank <= movingCount; rank++) before[rank + 1] += before[rank];
  const first = before.map((_, rank) => rank);
  rows.forEach((a, k) => {
    const [early, late] = [places[a], places[columns[k]]].sort((p, q) => p - q);
    first[late] = Math.min(first[late], early);
  });
  // An unknown costs about the square of the length of its row in the factors.
  const nodeCount = nodes.reduce((sum, { length }) => sum + length, 0);
  const border = nodeCount * shared.size + longRows;
  const lengthOf = (rank: number): number =>
    before[rank + 1] - before[rank] + nodeCount * (before[rank] - before[first[rank]]) + border;
  return ranks.reduce((sum, rank) => sum + lengthOf(rank) ** 2, 0) < movingCount ** 3 ? ranks : undefined;
}

/** The sets of components that a short row or an entry of a Hessian couples, and the number of the other rows. */
function couplingsOf({ layout, functions, objective }: Program): { cliques: number[][]; longRows: number } {
  const cliques: number[][] = [];
  let longRows = 0;
  for (const { term, phase, nodes } of [...functions, { term: objective, phase: undefined, nodes: [] }]) {
    const components = Array.from(term.unknowns, (slot) =>
      phase === undefined ? layout.component[slot] : slot,
    );
    if (term !== objective && components.length <= LONG_ROW) cliques.push(components);
    else {
      const { rows, columns } = term.smooth.hessian;
      rows.forEach((row, k) => cliques.push([components[row], components[columns[k]]]));
      if (term !== objective) longRows += nodes.length || 1;
    }
  }
  return { cliques, longRows };
}
