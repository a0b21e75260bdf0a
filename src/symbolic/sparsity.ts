import { topologicalOrder, type Expr } from './expr';
import { NodeMap } from './node-map';

const NONE: readonly number[] = [];

/** For each root: the places, ascending, of the symbols that it reads. */
export function inputsRead(roots: readonly Expr[], symbols: readonly Expr[]): (readonly number[])[] {
  const read = new NodeMap<Expr, readonly number[]>();
  symbols.forEach((symbol, place) => read.add(symbol, [place]));
  for (const e of topologicalOrder(roots)) {
    if (e.args.length > 0) read.add(e, unionOf(e.args.map((arg) => read.get(arg) ?? NONE)));
  }
  const found = roots.map((root) => read.get(root) ?? NONE);
  read.release();
  return found;
}

/** It is one of the lists where that can be, so that the nodes of a deep graph share a few. */
function unionOf(lists: readonly (readonly number[])[]): readonly number[] {
  const longest = lists.reduce((a, b) => (b.length > a.length ? b : a));
  if (lists.every((list) => list === longest || list.length === 0)) return longest;
  const all = new Set<number>();
  for (const list of lists) for (const place of list) all.add(place);
  return all.size === longest.length ? longest : [...all].sort((a, b) => a - b);
}

/** Inputs that can be moved at once, as no root reads two of them; and each root that reads one, with that input. */
export interface Group {
  inputs: number[];
  roots: number[];
  read: number[];
}

/** Few groups that hold every input that is read. */
export function separateGroups(read: readonly (readonly number[])[]): Group[] {
  const readers: number[][] = [];
  read.forEach((inputs, root) => inputs.forEach((input) => (readers[input] ??= []).push(root)));
  const groups: Group[] = [];
  /** By root: the groups of the inputs that it reads, and the first group that is not among them. */
  const firstFree = read.map(() => 0);
  const taken = read.map(() => new Set<number>());
  readers.forEach((roots, input) => {
    let group = roots.reduce((most, root) => Math.max(most, firstFree[root]), 0);
    while (roots.some((root) => taken[root].has(group))) group++;
    const own = (groups[group] ??= { inputs: [], roots: [], read: [] });
    own.inputs.push(input);
    for (const root of roots) {
      own.roots.push(root);
      own.read.push(input);
      taken[root].add(group);
      while (taken[root].has(firstFree[root])) firstFree[root]++;
    }
  });
  return groups;
}
