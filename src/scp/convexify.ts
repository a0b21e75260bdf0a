import type { SparseMatrix } from '../conic/solver';
import { addScaled, maxAbs } from '../discretize/dense';
import type { HessianBlock } from '../discretize/linear-model';
import type { Frame, ScaledRow } from './frame';
import { positivePart } from './positive-part';
import { skylineOf, type Skyline } from './skyline';

/**
 * A row that the step is expected to leave at zero. Adding `stiffness / 2` times its square to the cost then
 * changes nothing, but covers negative curvature in directions that the step cannot take.
 */
export interface Spring {
  row: ScaledRow;
  /** Infinite for as stiff as is safe. */
  stiffness: number;
}

export interface Quadratic {
  P: SparseMatrix;
  /** The stiffness given to each spring; empty if none was needed. */
  stiffness: number[];
  /** How much of the negative curvature was removed, from 0 (Newton's step) to 1. */
  blend: number;
  /** x'Hx, without the springs or the proximal term. */
  curvature(x: Float64Array): number;
}

const T = (globalThis as any).TUNE ?? {};
const BLENDS = T.blends ?? [0, 1 / 64, 1 / 16, 1 / 4];
/** Springs are tried at these multiples of the curvature, summed along the trajectory, that they must cover. */
const FIRMNESS = T.firm ?? [1e3, 10];

/** The Lagrangian's Hessian in a frame, and the ways to make it convex. */
export class Convexifier {
  private readonly blocks: { columns: number[]; values: Float64Array }[];
  private readonly shape: Skyline;
  private readonly exact: Float64Array;
  private positive?: Float64Array;

  constructor(
    private readonly frame: Frame,
    hessian: readonly HessianBlock[],
    scales: Float64Array,
    objectiveScale: number,
    private readonly springs: readonly Spring[],
  ) {
    this.blocks = hessian.map((block) => scaledBlock(block, frame, scales, objectiveScale));
    const sets = [...this.blocks, ...springs.map(({ row }) => row)].map(({ columns }) => columns);
    this.shape = skylineOf(frame.indices.length, sets);
    this.exact = new Float64Array(this.shape.length);
    for (const { columns, values } of this.blocks) this.shape.addBlock(this.exact, columns, values);
  }

  /** Keeps as much of the true curvature as leaves the whole, with `proximal` times the metric, convex. */
  quadratic(proximal: number, useSprings: boolean): Quadratic {
    const { shape, exact, springs } = this;
    const finish = (
      hessian: Float64Array,
      blend: number,
      stiffness: number[] = [],
      extra?: Float64Array,
    ): Quadratic => ({
      P: shape.upperTriangle(this.sum(hessian, extra, proximal)),
      stiffness,
      blend,
      curvature: (x) => shape.quadraticForm(hessian, x),
    });
    // Half of the proximal weight is held back, so that what passes is not all but singular.
    const isConvex = (hessian: Float64Array, extra?: Float64Array): boolean =>
      shape.factor(this.sum(hessian, extra, proximal / 2));
    if (isConvex(exact)) return finish(exact, 0);
    if (!useSprings) return finish(this.blended(1), 1);

    const nodes = 1 / Math.min(...this.frame.metric.filter((share) => share > 0).subarray(0, 1));
    const size = nodes * nodes * this.blocks.reduce((most, { values }) => Math.max(most, maxAbs(values)), 0);
    const tension = (firmness: number): [number[], Float64Array] => {
      const stiffness = springs.map((spring) => Math.min(spring.stiffness, firmness * size));
      const extra = new Float64Array(shape.length);
      springs.forEach(({ row }, k) => shape.addOuter(extra, row.columns, row.coefficients, stiffness[k]));
      return [stiffness, extra];
    };
    const firm = tension(FIRMNESS[0]);
    for (const blend of BLENDS) {
      const hessian = this.blended(blend);
      if (!isConvex(hessian, firm[1])) continue;
      const soft = tension(FIRMNESS[1]);
      return finish(hessian, blend, ...(isConvex(hessian, soft[1]) ? soft : firm));
    }
    return finish(this.blended(1), 1);
  }

  private blended(blend: number): Float64Array {
    if (blend === 0) return this.exact;
    if (!this.positive) {
      this.positive = new Float64Array(this.shape.length);
      for (const { columns, values } of this.blocks)
        this.shape.addBlock(this.positive, columns, positivePart(values, columns.length));
    }
    const { positive } = this;
    return blend === 1 ? positive : this.exact.map((value, k) => value + blend * (positive[k] - value));
  }

  private sum(hessian: Float64Array, extra: Float64Array | undefined, proximal: number): Float64Array {
    const values = hessian.slice();
    if (extra) addScaled(values, 0, 1, extra, 0, values.length);
    // An integral has no share in the metric, but its pivot must not be zero.
    this.frame.metric.forEach(
      (share, i) => (values[this.shape.offsets[i] + i] += proximal * (share || 1e-6)),
    );
    return values;
  }
}

/** On the frame's unknowns that have any curvature in the block. */
function scaledBlock(
  { columns: indices, values }: HessianBlock,
  frame: Frame,
  scales: Float64Array,
  objectiveScale: number,
): { columns: number[]; values: Float64Array } {
  const n = indices.length;
  const used = new Uint8Array(n);
  for (let a = 0; a < n; a++) {
    if (frame.columns[indices[a]] < 0) continue;
    for (let b = 0; b <= a; b++) {
      if (values[a * n + b] !== 0 && frame.columns[indices[b]] >= 0) used[a] = used[b] = 1;
    }
  }
  const kept = [...used.keys()].filter((k) => used[k]);
  const scaled = new Float64Array(kept.length ** 2);
  kept.forEach((a, i) => {
    const factor = scales[indices[a]] / objectiveScale;
    for (let j = 0; j <= i; j++) {
      const entry = values[a * n + kept[j]] * factor * scales[indices[kept[j]]];
      // Curvature may be infinite at the edge of a function's domain.
      scaled[i * kept.length + j] = Number.isFinite(entry) ? entry : 0;
    }
  });
  return { columns: kept.map((k) => frame.columns[indices[k]]), values: scaled };
}
