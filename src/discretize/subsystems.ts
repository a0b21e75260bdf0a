import { bandOrder } from '../math/band-order';
import { DisjointSets } from '../math/disjoint-sets';
import type { Dynamics, Selection, Subsystem } from './discretizer';

/** Dynamics whose intervals have no more unknowns than this are not split: one dense block costs less than several. */
const NARROW = 32;

/** The entries of a point that a subsystem reads, and the entries of the rates' derivatives that it has. */
interface Members {
  slots: Set<number>;
  jacobian: number[];
  hessian: number[];
}

const [splits, wholes] = [0, 1].map(() => new WeakMap<Dynamics, Subsystem[]>());

export function isNarrow({ width }: Pick<Dynamics, 'width'>): boolean {
  return width <= NARROW;
}

export function subsystemsOf(dynamics: Dynamics): readonly Subsystem[] {
  if (isNarrow(dynamics)) return wholeOf(dynamics);
  if (!splits.has(dynamics))
    splits.set(
      dynamics,
      split(dynamics).map((members) => subsystemOf(dynamics, members, false)),
    );
  return splits.get(dynamics)!;
}

/** One subsystem, with every output and column in its own place. */
export function wholeOf(dynamics: Dynamics): readonly Subsystem[] {
  const { rates, startColumn } = dynamics;
  if (!wholes.has(dynamics)) {
    const [jacobian, hessian] = [rates.jacobian, rates.hessian].map(({ rows }) => [...rows.keys()]);
    wholes.set(dynamics, [
      subsystemOf(dynamics, { slots: new Set(startColumn.keys()), jacobian, hessian }, true),
    ]);
  }
  return wholes.get(dynamics)!;
}

/**
 * Entries of a point go together if one drives the other, or if the Hessian couples them. An input that acts on
 * otherwise separate states, as a free final time does, is shared: each subsystem has it, and it joins none.
 */
function split({ rates: { jacobian, hessian }, stateCount, startColumn }: Dynamics): Members[] {
  const forEachPair = (visit: (i: number, j: number) => void): void => {
    jacobian.rows.forEach((row, k) => row < stateCount && visit(row, jacobian.columns[k]));
    hessian.rows.forEach((row, k) => visit(hessian.columns[k], row));
  };
  const sets = new DisjointSets(startColumn.length);
  forEachPair((i, j) => j < stateCount && sets.join(i, j));
  const driven = new Map<number, number>();
  const shared = new Set<number>();
  forEachPair((i, j) => {
    if (i >= stateCount || j < stateCount) return;
    if ((driven.get(j) ?? sets.find(i)) !== sets.find(i)) shared.add(j);
    driven.set(j, sets.find(i));
  });
  forEachPair((i, j) => !shared.has(i) && !shared.has(j) && sets.join(i, j));

  const byRoot = new Map<number, Members>();
  const hosts = new Map([...shared].map((slot) => [slot, new Set<Members>()]));
  /** The subsystem that takes an entry in these two. It then has both. */
  const take = (i: number, j: number): Members => {
    const own = shared.has(i) ? j : i;
    const root = shared.has(own) ? -1 : sets.find(own);
    let members = root < 0 ? firstWith(hosts.get(i)!, j) : undefined;
    members ??= byRoot.get(root);
    if (!members) byRoot.set(root, (members = { slots: new Set(), jacobian: [], hessian: [] }));
    for (const slot of [i, j]) {
      members.slots.add(slot);
      hosts.get(slot)?.add(members);
    }
    return members;
  };
  for (let state = 0; state < stateCount; state++) take(state, state);
  forEachPair((i, j) => !(shared.has(i) && shared.has(j)) && take(i, j));
  jacobian.columns.forEach((column, k) =>
    take(jacobian.rows[k] < stateCount ? jacobian.rows[k] : column, column).jacobian.push(k),
  );
  hessian.rows.forEach((row, k) => take(row, hessian.columns[k]).hessian.push(k));
  return [...byRoot.values()];
}

function firstWith(candidates: Iterable<Members>, slot: number): Members | undefined {
  for (const members of candidates) if (members.slots.has(slot)) return members;
  return undefined;
}

function subsystemOf(dynamics: Dynamics, members: Members, isWhole: boolean): Subsystem {
  const { jacobian, hessian, outputCount } = dynamics.rates;
  const isState = (slot: number): boolean => slot < dynamics.stateCount;
  const slots = ascending(members.slots);
  let states = slots.filter(isState);
  if (!isWhole) {
    const links = members.jacobian.filter((k) => isState(jacobian.rows[k]) && isState(jacobian.columns[k]));
    const placeOf = placesIn(states);
    const [rows, columns] = [jacobian.rows, jacobian.columns].map((all) => links.map((k) => placeOf(all[k])));
    states = Array.from(bandOrder(states.length, rows, columns), (place) => states[place]);
  }
  const rows = isWhole ? new Array(outputCount).keys() : members.jacobian.map((k) => jacobian.rows[k]);
  const outputs = [...states, ...ascending(rows).filter((row) => !isState(row))];
  const point = [...states, ...slots.slice(states.length)];
  const columns = ascending(point.flatMap((slot) => [dynamics.startColumn[slot], dynamics.endColumn[slot]]));
  const [inOutputs, inPoint, inColumns] = [outputs, point, columns].map(placesIn);
  return {
    stateCount: states.length,
    outputs: Int32Array.from(outputs),
    columns: Int32Array.from(columns),
    startColumn: Int32Array.from(point, (slot) => inColumns(dynamics.startColumn[slot])),
    endColumn: Int32Array.from(point, (slot) => inColumns(dynamics.endColumn[slot])),
    jacobian: selection(
      members.jacobian.map((k) => [inOutputs(jacobian.rows[k]), inPoint(jacobian.columns[k]), k]),
    ),
    hessian: selection(
      members.hessian.map((k) => {
        const [i, j] = [inPoint(hessian.rows[k]), inPoint(hessian.columns[k])];
        return [Math.max(i, j), Math.min(i, j), k];
      }),
    ),
  };
}

/** Without repeats. */
export function ascending(values: Iterable<number>): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

export function placesIn(values: Iterable<number>): (value: number) => number {
  const places = new Map([...values].map((value, place) => [value, place]));
  return (value) => places.get(value)!;
}

function selection(triples: number[][]): Selection {
  triples.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const [rows, columns, entries] = [0, 1, 2].map((part) =>
    Int32Array.from(triples, (triple) => triple[part]),
  );
  return { rows, columns, entries };
}
