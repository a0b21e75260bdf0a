import type { Snapshot } from '../../result/result';
import { componentsOf, extent } from '../series';

type Series = 'nodes' | 'trajectory';

function histories(snapshot: Snapshot, series: Series, kinds: readonly string[]): number[][] {
  return snapshot.quantities.flatMap(({ name, kind }) =>
    kinds.includes(kind) ? componentsOf(snapshot[series], name) : [],
  );
}

/** The largest magnitude of each quantity, repeated for each of its components. */
function scalesOf(snapshot: Snapshot, kinds: readonly string[]): number[] {
  return snapshot.quantities.flatMap(({ name, kind }) => {
    const components = kinds.includes(kind) ? componentsOf(snapshot.nodes, name) : [];
    const scale = extent(components.flat().map(Math.abs))[1] || 1;
    return components.map(() => scale);
  });
}

/** At each node, the largest change of a state or a control from one iterate to another, relative to its size. */
export function stepsBetween(before: Snapshot, after: Snapshot): number[] {
  const kinds = ['state', 'control'];
  const [from, to, scales] = [
    histories(before, 'nodes', kinds),
    histories(after, 'nodes', kinds),
    scalesOf(after, kinds),
  ];
  return after.nodes.time.map(
    (_, k) => extent(to.map((values, i) => Math.abs(values[k] - from[i][k]) / scales[i]))[1],
  );
}

/** At each node, how far the interval before it ends from it: the virtual control that the iterate relies on. */
export function defectsOf(snapshot: Snapshot): number[] {
  const [states, scales] = [histories(snapshot, 'trajectory', ['state']), scalesOf(snapshot, ['state'])];
  const gaps = new Map<number, number>();
  snapshot.trajectory.time.forEach((time, k, times) => {
    if (time === times[k - 1])
      gaps.set(time, extent(states.map((values, i) => Math.abs(values[k] - values[k - 1]) / scales[i]))[1]);
  });
  return snapshot.nodes.time.map((time) => gaps.get(time) ?? 0);
}
