import { addScaled, type Pool } from '../math/dense';
import { DisjointSets } from '../math/disjoint-sets';
import type { Segment } from './constraint-row';
import type { BlockDerivatives, BlockProbe } from './discretizer';
import type { HessianBlock } from './linear-model';
import type { SmoothFunction } from './smooth-function';
import type { SubsystemPlaces } from './subsystem-places';
import type { Support } from './support';
import type { Transcription } from './transcription';

/** In scales. It is large, as each integration chooses its own steps. */
const DIFFERENCE_STEP = 1e-3;

/** Some of a function's unknowns, and its Hessian's entries among them, each with its place in their square. */
interface Group {
  unknowns: number[];
  entries: number[];
  places: number[];
}

const groupings = new WeakMap<SmoothFunction, Group[]>();

/** Adds the last Hessian of `f` as blocks that share no unknown, so that a sum over many nodes stays sparse. */
export function addIndependentBlocks(f: SmoothFunction, columns: Int32Array, blocks: HessianBlock[]): void {
  if (f.curved.length === 0) return;
  if (!groupings.has(f)) groupings.set(f, groupsOf(f));
  const { output } = f.second;
  for (const { unknowns, entries, places } of groupings.get(f)!) {
    const block = {
      columns: new Int32Array(unknowns.length),
      values: new Float64Array(unknowns.length ** 2),
    };
    for (let k = 0; k < unknowns.length; k++) block.columns[k] = columns[unknowns[k]];
    for (let k = 0; k < entries.length; k++) block.values[places[k]] = output[entries[k]];
    blocks.push(block);
  }
}

function groupsOf({ hessian: { rows, columns }, curved, unknowns }: SmoothFunction): Group[] {
  const sets = new DisjointSets(unknowns);
  const root = (k: number): number => sets.find(k);
  rows.forEach((i, k) => sets.join(i, columns[k]));
  const groups = new Map<number, Group>();
  const place = new Int32Array(unknowns);
  for (const k of curved) {
    if (!groups.has(root(k))) groups.set(root(k), { unknowns: [], entries: [], places: [] });
    place[k] = groups.get(root(k))!.unknowns.push(k) - 1;
  }
  rows.forEach((i, k) => {
    const group = groups.get(root(i))!;
    group.entries.push(k);
    group.places.push(place[i] * group.unknowns.length + place[columns[k]]);
  });
  return [...groups.values()];
}

/** The Lagrangian's curvature across one interval, as it is gathered. Each block is made when it is first needed. */
export class IntervalHessian {
  /** What the rows between the nodes add through the curvature of the flow. */
  readonly probes: BlockProbe[] = [];
  private readonly ofSubsystems: (HessianBlock | undefined)[] = [];
  /** For functions that span several subsystems. */
  private others?: Map<Support, HessianBlock>;

  /** `indices` are those in z of the interval's columns. */
  constructor(
    private readonly indices: Int32Array,
    private readonly places: readonly SubsystemPlaces[],
    private readonly pool: Pool,
  ) {}

  /** The indices in z of a support's columns. */
  columnsOf({ host, columns }: Support): Int32Array {
    return host >= 0 ? this.places[host].columns : columns.map((column) => this.indices[column]);
  }

  /** The values of a subsystem's block. */
  of(subsystem: number): Float64Array {
    return (this.ofSubsystems[subsystem] ??= this.blockOn(this.places[subsystem].columns)).values;
  }

  /** The values of the block on a support's columns. */
  on(support: Support): Float64Array {
    if (support.host >= 0) return this.of(support.host);
    this.others ??= new Map();
    if (!this.others.has(support)) this.others.set(support, this.blockOn(this.columnsOf(support)));
    return this.others.get(support)!.values;
  }

  /** Adds a square to each subsystem's block. They come one after another. */
  addSquares(squares: Float64Array): void {
    for (let k = 0, from = 0; k < this.places.length; k++) {
      const size = this.places[k].columns.length ** 2;
      addScaled(this.of(k), 0, 1, squares, from, size);
      from += size;
    }
  }

  addBlocksTo(hessian: HessianBlock[]): void {
    for (const block of this.ofSubsystems) if (block && !isZero(block.values)) hessian.push(block);
    for (const block of this.others?.values() ?? []) if (!isZero(block.values)) hessian.push(block);
  }

  private blockOn(columns: Int32Array): HessianBlock {
    return { columns, values: this.pool.take(columns.length ** 2) };
  }
}

function isZero(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) return false;
  return true;
}

/**
 * Adds the Hessian of `weights . end` for the segment just differentiated, by differences of its gradient. This is for the
 * few intervals in which the rates jump. It leaves the flow on other unknowns.
 */
export function addDifferencedHessians(
  nlp: Transcription,
  z: Float64Array,
  segment: Segment,
  weights: Float64Array,
  derivatives: BlockDerivatives,
  curvature: IntervalHessian,
): void {
  const flow = nlp.flows[segment.phase];
  const { subsystems } = derivatives;
  /** By subsystem, in its columns. */
  const gradients = (): Float64Array[] => {
    const derivative = derivatives.differentiate();
    let from = 0;
    return subsystems.map(({ outputs, columns: { length } }) => {
      const sum = new Float64Array(length);
      outputs.forEach((output, row) =>
        addScaled(sum, 0, weights[output], derivative, from + row * length, length),
      );
      from += outputs.length * length;
      return sum;
    });
  };
  const [centre, { jumpCount }, moved] = [gradients(), flow, z.slice()];
  nlp.layout.intervals[segment.phase][segment.node].forEach((index, column) => {
    const places = subsystems.map(({ columns }) => columns.indexOf(column));
    if (places.every((i) => i < 0)) return;
    // The gradient itself jumps when a switch leaves the interval.
    const step = [1, -1]
      .map((side) => side * DIFFERENCE_STEP * nlp.scales[index])
      .find((step) => {
        moved[index] = z[index] + step;
        return nlp.integrate(segment, moved) && flow.jumpCount === jumpCount;
      });
    moved[index] = z[index];
    if (step === undefined) return;
    gradients().forEach((gradient, k) => {
      const i = places[k];
      if (i < 0) return;
      const hessian = curvature.of(k);
      gradient.forEach((slope, j) => {
        const at = Math.max(i, j) * gradient.length + Math.min(i, j);
        hessian[at] += ((i === j ? 1 : 0.5) * (slope - centre[k][j])) / step;
      });
    });
  });
}
