import { isDefinite, positiveParts, type Blocks, type Quadratic } from '../../conic/quadratic';
import type { HessianBlock } from '../../discretize/linear-model';
import type { SqpOptions } from './options';
import type { FreeVariables } from './subproblem/free-variables';

/**
 * The Lagrangian's Hessian on the free variables, scaled. A convexification weight of 0 keeps it exact, and 1 projects
 * each block's negative eigenvalues to zero.
 */
export class Convexification {
  private readonly exact: Blocks & { values: number[] } = { starts: [0], columns: [], values: [] };
  private positive?: Float64Array;

  constructor(
    private readonly options: SqpOptions['convexification'],
    private readonly free: Pick<FreeVariables, 'columns' | 'metric'>,
    hessian: readonly HessianBlock[],
    scales: Float64Array,
    objectiveScale: number,
  ) {
    for (const block of hessian) this.addBlock(block, scales, objectiveScale);
  }

  /** The weights to try: 0, and then those from a little below the `last` up to 1. Each try costs a factorization. */
  weightsNear(last: number): number[] {
    const { firstWeight, growth, minWeight } = this.options;
    const weights = [0];
    const least = last === 0 ? firstWeight : Math.max(last / growth, minWeight);
    for (let weight = least; weight < 1; weight *= growth) weights.push(weight);
    return [...weights, 1];
  }

  /** Half of the proximal weight is held back, so that what passes is not all but singular. */
  isConvex(proximal: number): boolean {
    return isDefinite(this.matrix(0, proximal / 2));
  }

  /** With the proximal term. */
  matrix(weight: number, proximal: number): Quadratic {
    return { ...this.proximalTerm(proximal), ...this.exact, values: this.valuesAt(weight) };
  }

  proximalTerm(proximal: number): Quadratic {
    const diagonal = this.free.metric.map((share) => proximal * (share || this.options.integralPivot));
    return { starts: [0], columns: [], values: [], diagonal };
  }

  private valuesAt(weight: number): ArrayLike<number> {
    const { values } = this.exact;
    if (weight === 0) return values;
    const positive = (this.positive ??= positiveParts(this.exact));
    if (weight === 1) return positive;
    const mixed = new Float64Array(values.length);
    for (let k = 0; k < values.length; k++) mixed[k] = (1 - weight) * values[k] + weight * positive[k];
    return mixed;
  }

  /** On the free variables that have any curvature in the block. */
  private addBlock(
    { columns: indices, values }: HessianBlock,
    scales: Float64Array,
    objectiveScale: number,
  ): void {
    const { exact } = this;
    const { columns } = this.free;
    const n = indices.length;
    const kept: number[] = [];
    for (let a = 0; a < n; a++) {
      if (columns[indices[a]] < 0) continue;
      let b = 0;
      while (b < n && (values[b < a ? a * n + b : b * n + a] === 0 || columns[indices[b]] < 0)) b++;
      if (b === n) continue;
      kept.push(a);
      exact.columns.push(columns[indices[a]]);
      const factor = scales[indices[a]] / objectiveScale;
      for (let j = 0; j < kept.length; j++) {
        const entry = values[a * n + kept[j]] * factor * scales[indices[kept[j]]];
        // Curvature may be infinite at the edge of a function's domain.
        exact.values.push(Number.isFinite(entry) ? entry : 0);
      }
    }
    if (kept.length > 0) exact.starts.push(exact.columns.length);
  }
}
