import type { ConstraintRow } from '../../discretize/constraint-row';
import type { Transcription } from '../../discretize/transcription';
import { dampedLeastSquares } from '../../math/least-squares';
import type { Bounds } from '../bounds';

const MAX_STEPS = 60;
const MAX_HALVINGS = 12;
const EQUILIBRATIONS = 4;
/** Of the equilibrated Jacobian. It picks the shortest step where the equations leave some unknown free. */
const DAMPING = 1e-7;
/** A step below this share of each unknown ends the iteration. */
const CONVERGED = 1e-10;

/** Consistent initialization: solves, at a node, the equalities that a simulation needs to hold before it goes on. */
export class Consistency {
  /** By the index in z of a node's first state: the equalities whose latest node it is. */
  private readonly rows = new Map<number, ConstraintRow[]>();
  private readonly algebraic: number[];

  constructor(
    private readonly nlp: Transcription,
    private readonly bounds: Bounds,
  ) {
    const { layout, program } = nlp;
    const { states, phases } = program.model;
    const symbols = new Set(phases.flatMap(({ algebraic = [] }) => algebraic.map(({ state }) => state)));
    this.algebraic = [...states.keys()].filter((c) => symbols.has(states[c].symbol));
    for (const row of nlp.nodeRows) {
      const own = nlp.columnsOf(row).filter((index) => layout.component[index] < layout.stateCount);
      if (!row.equality || own.length === 0) continue;
      const latest = Math.max(...own);
      const node = latest - layout.component[latest];
      this.rows.set(node, [...(this.rows.get(node) ?? []), row]);
    }
  }

  /** Changes the algebraic unknowns in z; and where a phase begins, first the other states that are not fixed. */
  impose(z: Float64Array, phase: number, node: number): void {
    const { nlp, bounds } = this;
    const indices = nlp.layout.nodes[phase][node].subarray(0, nlp.layout.stateCount);
    const algebraic = this.algebraic.map((c) => indices[c]);
    const isAlgebraic = (row: ConstraintRow): boolean =>
      nlp.columnsOf(row).some((index) => algebraic.includes(index));
    const rows = this.rows.get(indices[0]) ?? [];
    const isFree = (index: number): boolean => !bounds.fixed.has(index);
    if (node === 0) {
      const others = [...indices].filter((index) => isFree(index) && !algebraic.includes(index));
      this.solve(
        z,
        rows.filter((row) => !isAlgebraic(row)),
        others,
      );
    }
    this.solve(z, rows.filter(isAlgebraic), algebraic.filter(isFree));
  }

  /** Newton's method, damped by Deuflhard's natural monotonicity test, which no scale of a row affects. */
  private solve(z: Float64Array, rows: readonly ConstraintRow[], unknowns: readonly number[]): void {
    const { nlp } = this;
    const residuals = (): number[] => rows.map((row) => row.fn!.term.value(nlp.inputOf(row, z)));
    for (let k = 0; k < MAX_STEPS && rows.length > 0 && unknowns.length > 0; k++) {
      const { correction, units } = this.linearSolver(z, rows, unknowns);
      const step = correction(residuals());
      const from = unknowns.map((index) => z[index]);
      const moveBy = (length: number): void =>
        unknowns.forEach((index, j) => (z[index] = from[j] - length * step[j] * units[j]));
      if (step.every((entry, j) => Math.abs(entry * units[j]) <= CONVERGED * Math.abs(from[j]))) return;
      for (let halvings = 0, length = 1; ; halvings++, length /= 2) {
        if (halvings === MAX_HALVINGS) return moveBy(0);
        moveBy(length);
        if (Math.hypot(...correction(residuals())) <= (1 - length / 4) * Math.hypot(...step)) break;
      }
    }
  }

  /** The correction is in `units` of the unknowns, found by Ruiz's equilibration. */
  private linearSolver(
    z: Float64Array,
    rows: readonly ConstraintRow[],
    unknowns: readonly number[],
  ): { correction: (residuals: number[]) => number[]; units: number[] } {
    const { nlp } = this;
    const columns = unknowns.map(() => ({ entries: new Map<number, number>(), damping: DAMPING }));
    const places = new Map(unknowns.map((index, j) => [index, j]));
    rows.forEach((row, i) => {
      const { gradient } = row.fn!.term.tangent(nlp.inputOf(row, z));
      nlp.columnsOf(row).forEach((index, k) => {
        if (places.has(index) && gradient[k]) columns[places.get(index)!].entries.set(i, gradient[k]);
      });
    });
    const [weights, units] = [rows.map(() => 1), unknowns.map(() => 1)];
    for (let round = 0; round < EQUILIBRATIONS; round++) {
      const largest = rows.map(() => 0);
      for (const { entries } of columns)
        for (const [i, entry] of entries) largest[i] = Math.max(largest[i], Math.abs(entry));
      columns.forEach(({ entries }, j) => {
        const size = Math.sqrt(Math.max(0, ...[...entries.values()].map(Math.abs))) || 1;
        for (const [i, entry] of entries) entries.set(i, entry / size / Math.sqrt(largest[i]));
        units[j] /= size;
      });
      largest.forEach((size, i) => (weights[i] /= Math.sqrt(size) || 1));
    }
    const correction = (residuals: number[]): number[] =>
      dampedLeastSquares(
        columns,
        residuals.map((value, i) => weights[i] * value),
      );
    return { correction, units };
  }
}
