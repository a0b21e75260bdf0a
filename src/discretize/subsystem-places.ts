import type { Segment } from './constraint-row';
import type { Subsystem } from './discretizer';
import type { Layout } from './layout';

/** Where a subsystem's unknowns are in z, on one interval. */
export interface SubsystemPlaces {
  /** Ascending. */
  columns: Int32Array;
  /** For each of its states: the same, and then that state at the next node. */
  defects: Int32Array[];
}

/** By interval. A phase's subsystems belong to one layout. */
const known = new WeakMap<readonly Subsystem[], SubsystemPlaces[][]>();

export function placesOf(
  layout: Layout,
  subsystems: readonly Subsystem[],
  { phase, node }: Segment,
): SubsystemPlaces[] {
  if (!known.has(subsystems)) known.set(subsystems, []);
  return (known.get(subsystems)![node] ??= find(
    subsystems,
    layout.intervals[phase][node],
    layout.nodes[phase][node + 1],
  ));
}

function find(subsystems: readonly Subsystem[], indices: Int32Array, next: Int32Array): SubsystemPlaces[] {
  const length = subsystems.reduce(
    (sum, { stateCount, columns }) => sum + (stateCount + 1) * (columns.length + 1),
    0,
  );
  const all = new Int32Array(length);
  let used = 0;
  return subsystems.map(({ stateCount, outputs, columns }) => {
    const take = (extra: number): Int32Array => {
      const own = all.subarray(used, (used += columns.length + extra));
      for (let c = 0; c < columns.length; c++) own[c] = indices[columns[c]];
      return own;
    };
    const defects: Int32Array[] = [];
    for (let row = 0; row < stateCount; row++) {
      defects.push(take(1));
      defects[row][columns.length] = next[outputs[row]];
    }
    return { columns: take(0), defects };
  });
}
