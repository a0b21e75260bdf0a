import { diagonalShape, Skyline, widen } from '../conic/skyline';
import type { SparseMatrix } from '../conic/solver';
import type { HessianBlock } from '../discretize/linear-model';
import type { Frame } from './frame';
import { positivePart } from './positive-part';

/** The Lagrangian's Hessian in a frame, with as much of each block's negative curvature removed as is asked. */
export class Curvature {
  private readonly blocks: { columns: number[]; values: Float64Array }[];
  private readonly shape: Skyline;
  private readonly exact: Float64Array;
  private positive?: Float64Array;

  constructor(
    private readonly frame: Frame,
    hessian: readonly HessianBlock[],
    scales: Float64Array,
    objectiveScale: number,
  ) {
    this.blocks = hessian.map((block) => scaledBlock(block, frame, scales, objectiveScale));
    const first = diagonalShape(frame.indices.length);
    for (const { columns } of this.blocks) widen(first, columns);
    this.shape = new Skyline(first);
    this.exact = new Float64Array(this.shape.length);
    for (const { columns, values } of this.blocks) this.shape.addBlock(this.exact, columns, values);
  }

  /** Half of the proximal weight is held back, so that what passes is not all but singular. */
  isConvex(proximal: number): boolean {
    return this.shape.factor(this.sum(0, proximal / 2));
  }

  /** With `proximal` times the metric. A `blend` of 0 keeps the true curvature, and 1 none that is negative. */
  matrix(blend: number, proximal: number): SparseMatrix {
    return this.shape.upperTriangle(this.sum(blend, proximal));
  }

  private sum(blend: number, proximal: number): Float64Array {
    const values = this.exact.slice();
    if (blend > 0) {
      const positive = (this.positive ??= this.project());
      for (let k = 0; k < values.length; k++) values[k] = (1 - blend) * values[k] + blend * positive[k];
    }
    // An integral has no share in the metric, but its pivot must not be zero.
    this.frame.metric.forEach((share, i) => (values[this.shape.at(i, i)] += proximal * (share || 1e-9)));
    return values;
  }

  private project(): Float64Array {
    const sum = new Float64Array(this.shape.length);
    for (const { columns, values } of this.blocks)
      this.shape.addBlock(sum, columns, positivePart(values, columns.length));
    return sum;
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
