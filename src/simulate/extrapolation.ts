import { ImplicitSystem } from '../math/implicit-system';
import { separateGroups, type Group } from '../symbolic/sparsity';
import type { Ode, Stepper } from './stepper';

const ORDER = 6;
const DIFFERENCE_STEP = 1e-8;

/** The entries go group by group, and each group takes one difference. */
interface SparseJacobian {
  groups: Group[];
  entries: Float64Array;
  system: ImplicitSystem;
}

/**
 * For stiff systems: the linearly implicit Euler method in 1, 2, ... substeps, extrapolated to a substep of zero.
 * The Jacobian sets only its stability, not its order, so finite differences serve.
 */
export class Extrapolation implements Stepper {
  readonly errorOrder = ORDER;
  readonly next: Float64Array;
  readonly error: Float64Array;
  private readonly table: Float64Array[];
  private readonly slope: Float64Array;
  /** The rate's derivative in s. */
  private readonly drift: Float64Array;
  private readonly work: Float64Array;
  /** It is found at the first step, as most problems take none. */
  private sparse?: SparseJacobian;

  constructor(private readonly ode: Ode) {
    const vector = (): Float64Array => new Float64Array(ode.size);
    this.table = Array.from({ length: ORDER }, vector);
    this.next = this.table[0];
    this.error = vector();
    this.slope = vector();
    this.drift = vector();
    this.work = vector();
  }

  step(s: number, y: Float64Array, h: number, scales: Float64Array): void {
    const { table } = this;
    this.linearize(s, y, scales);
    for (let row = 0; row < ORDER; row++) {
      this.euler(s, y, h, row + 1, table[row]);
      // Neville's scheme, in place: table[k] comes to combine the rows from k to this one.
      for (let k = row - 1; k >= 0; k--) {
        const gain = (k + 1) / (row - k);
        for (let i = 0; i < y.length; i++)
          table[k][i] = table[k + 1][i] + gain * (table[k + 1][i] - table[k][i]);
      }
    }
    for (let i = 0; i < y.length; i++) this.error[i] = table[0][i] - table[1][i];
  }

  private linearize(s: number, y: Float64Array, scales: Float64Array): void {
    const { ode, slope, work, next: moved } = this;
    const n = ode.size;
    ode.rate(s, y, slope);
    moved.set(y);
    const { groups, entries } = (this.sparse ??= sparseJacobianOf(ode));
    const delta = (j: number): number => DIFFERENCE_STEP * Math.max(Math.abs(y[j]), scales[j]);
    let to = 0;
    for (const { inputs, roots, read } of groups) {
      for (const j of inputs) moved[j] += delta(j);
      ode.rate(s, moved, work);
      for (const j of inputs) moved[j] = y[j];
      for (let k = 0; k < roots.length; k++)
        entries[to++] = finiteOrZero((work[roots[k]] - slope[roots[k]]) / delta(read[k]));
    }
    ode.rate(s + DIFFERENCE_STEP, y, work);
    for (let i = 0; i < n; i++) this.drift[i] = finiteOrZero((work[i] - slope[i]) / DIFFERENCE_STEP);
  }

  private euler(s: number, y: Float64Array, span: number, substeps: number, out: Float64Array): void {
    const { work } = this;
    const h = span / substeps;
    const { system, entries } = this.sparse!;
    system.factor(h, entries);
    out.set(y);
    for (let k = 0; k < substeps; k++) {
      if (k === 0) work.set(this.slope);
      else this.ode.rate(s + k * h, out, work);
      for (let i = 0; i < y.length; i++) work[i] = h * (work[i] + h * this.drift[i]);
      system.solve(work);
      for (let i = 0; i < y.length; i++) out[i] += work[i];
    }
  }
}

function sparseJacobianOf(ode: Ode): SparseJacobian {
  const all = [...new Array(ode.size).keys()];
  const read = ode.dependencies?.() ?? all.map(() => all);
  const groups = separateGroups(read);
  const rows = Int32Array.from(groups.flatMap(({ roots }) => roots));
  const columns = Int32Array.from(groups.flatMap((group) => group.read));
  // What no rate reads, at the end of y, is an integral.
  const stateCount = columns.reduce((count, column) => Math.max(count, column + 1), 0);
  return {
    groups,
    entries: new Float64Array(rows.length),
    system: new ImplicitSystem({ rows, columns }, stateCount),
  };
}

function finiteOrZero(value: number): number {
  return Number.isFinite(value) ? value : 0;
}
