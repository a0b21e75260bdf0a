import { bandOrder, bandwidth, inverseOf } from './band-order';

/**
 * The matrix I - weight * J of an implicit step, by banded Gaussian elimination with row pivoting. J is a sparse
 * Jacobian, of which only the columns of the states count. Its rows after the states are those of integrals.
 */
export class ImplicitSystem {
  /** The states, as they are eliminated. */
  readonly order: Int32Array;
  /** In that order, no entry among the states is further from the diagonal. Pivoting doubles that above it. */
  readonly reach: number;
  /** J's entries among the states, with their rows and columns in that order; and those of the integrals. */
  private readonly inStates: { entries: Int32Array; rows: Int32Array; columns: Int32Array };
  private readonly inIntegrals: Int32Array;
  /** Entry (i, j) is at `3 * reach * i + reach + j`. The diagonal holds its reciprocals. */
  private readonly band: Float64Array;
  private readonly pivots: Int32Array;
  private readonly work: Float64Array;
  /** The entries of weight * J that were last factored, and whether as its transpose. */
  private readonly weighted: Float64Array;
  private transposed?: boolean;

  constructor(
    private readonly pattern: { rows: Int32Array; columns: Int32Array },
    private readonly stateCount: number,
  ) {
    const counted = Int32Array.from(pattern.rows.keys()).filter((k) => pattern.columns[k] < stateCount);
    const entries = counted.filter((k) => pattern.rows[k] < stateCount);
    const [rows, columns] = [pattern.rows, pattern.columns].map((all) => entries.map((k) => all[k]));
    this.order = bandOrder(stateCount, rows, columns);
    this.reach = bandwidth(this.order, rows, columns);
    const places = inverseOf(this.order);
    this.inStates = { entries, rows: rows.map((i) => places[i]), columns: columns.map((j) => places[j]) };
    this.inIntegrals = counted.filter((k) => pattern.rows[k] >= stateCount);
    this.band = new Float64Array(stateCount * (3 * this.reach + 1));
    this.pivots = new Int32Array(stateCount);
    this.work = new Float64Array(stateCount);
    this.weighted = new Float64Array(pattern.rows.length);
  }

  /** J's entries start at `jacobian[at]`. The same matrix again, as of linear dynamics, is not factored twice. */
  factor(weight: number, jacobian: Float64Array, at = 0, transposed = false): void {
    const { band, reach, weighted, inIntegrals, stateCount } = this;
    const { entries, rows, columns } = this.inStates;
    for (let k = 0; k < inIntegrals.length; k++)
      weighted[inIntegrals[k]] = weight * jacobian[at + inIntegrals[k]];
    let isSame = transposed === this.transposed;
    for (let k = 0; k < entries.length; k++) {
      const value = weight * jacobian[at + entries[k]];
      if (value !== weighted[entries[k]]) isSame = false;
      weighted[entries[k]] = value;
    }
    if (isSame) return;
    this.transposed = transposed;
    const [down, across] = transposed ? [columns, rows] : [rows, columns];
    band.fill(0);
    for (let i = 0; i < stateCount; i++) band[3 * reach * i + reach + i] = 1;
    for (let k = 0; k < entries.length; k++)
      band[3 * reach * down[k] + reach + across[k]] -= weighted[entries[k]];
    this.eliminate();
  }

  /** Overwrites the right-hand side, for the states and then the integrals, that starts at `b[at]`. A singular matrix gives NaN or infinities. */
  solve(b: Float64Array, at = 0): void {
    const { rows, columns } = this.pattern;
    if (this.transposed) this.couple(b, at, columns, rows);
    this.solveStates(b, at);
    if (!this.transposed) this.couple(b, at, rows, columns);
  }

  /** The same, with no integrals. */
  solveStates(b: Float64Array, at: number): void {
    const { band, reach, pivots, order, work: x, stateCount: size } = this;
    const down = 3 * reach;
    for (let k = 0; k < size; k++) x[k] = b[at + order[k]];
    for (let k = 0; k < size; k++) {
      const value = x[pivots[k]];
      x[pivots[k]] = x[k];
      x[k] = value;
      const last = Math.min(size - 1, k + reach);
      for (let i = k + 1; i <= last && value !== 0; i++) x[i] -= band[down * i + reach + k] * value;
    }
    for (let k = size - 1; k >= 0; k--) {
      const row = down * k + reach;
      let sum = x[k];
      for (let j = Math.min(size - 1, k + 2 * reach); j > k; j--) sum -= band[row + j] * x[j];
      b[at + order[k]] = x[k] = sum * band[row + k];
    }
  }

  private couple(b: Float64Array, at: number, to: Int32Array, from: Int32Array): void {
    const { inIntegrals, weighted } = this;
    for (let j = 0; j < inIntegrals.length; j++) {
      const k = inIntegrals[j];
      if (b[at + from[k]] !== 0) b[at + to[k]] += weighted[k] * b[at + from[k]];
    }
  }

  private eliminate(): void {
    const { band, reach, stateCount: size } = this;
    const down = 3 * reach;
    for (let k = 0; k < size; k++) {
      const own = down * k + reach + k;
      const below = Math.min(size - 1 - k, reach);
      const right = Math.min(size - 1 - k, 2 * reach);
      let pivot = 0;
      for (let i = 1; i <= below; i++)
        if (Math.abs(band[own + down * i]) > Math.abs(band[own + down * pivot])) pivot = i;
      this.pivots[k] = k + pivot;
      for (let j = 0; j <= right && pivot > 0; j++) {
        const kept = band[own + j];
        band[own + j] = band[own + down * pivot + j];
        band[own + down * pivot + j] = kept;
      }
      const inverse = (band[own] = 1 / band[own]);
      for (let i = 1; i <= below; i++) {
        const other = own + down * i;
        const factor = (band[other] *= inverse);
        if (factor !== 0) for (let j = 1; j <= right; j++) band[other + j] -= factor * band[own + j];
      }
    }
  }
}
