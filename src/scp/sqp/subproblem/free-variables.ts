import { addAtom } from '../../../conic/atoms';
import { combine, sparseRow, type Affine, type ConicBuilder } from '../../../conic/builder';
import type { SparseRow } from '../../../conic/row-list';
import type { ConicForm, LinearForm, LocalModel } from '../../../discretize/linear-model';
import type { Transcription } from '../../../discretize/transcription';
import type { Bounds } from '../../../nlp/bounds';
import { eliminationOrder } from './elimination-order';

/** A subproblem's unknowns: the steps of the entries of z that are free to move, each over its scale. */
export class FreeVariables {
  /** For each unknown: its index in z. They are in an order that keeps the matrices banded. */
  readonly indices: number[] = [];
  /** For each index in z: its unknown, or -1. */
  readonly columns: Int32Array;
  /** Each unknown's share in the length of a step. A component weighs 1 over all its nodes, and an integral nothing. */
  readonly metric: number[];

  /** A fixed variable is left out once it has its value; with `release`, only the initial states are. */
  constructor(
    private readonly nlp: Transcription,
    bounds: Pick<Bounds, 'fixed' | 'lower' | 'upper'>,
    z: Float64Array,
    release: boolean,
  ) {
    const { layout } = nlp;
    const dormant = nlp.nodeRows.filter((row) => row.dormant).map((row) => nlp.epigraphIndex(row));
    const columns = (this.columns = new Int32Array(z.length));
    for (const index of dormant) columns[index] = -1;
    for (const [index, fixed] of bounds.fixed)
      if (fixed.value === z[index] && (fixed.initial || !release)) columns[index] = -1;
    for (const index of eliminationOrder(nlp.program)) {
      const c = index < layout.firstIntegral ? layout.component[index] : -1;
      const held = columns[index] < 0 || (c >= 0 && bounds.lower[c] === bounds.upper[c]);
      columns[index] = held ? -1 : this.indices.push(index) - 1;
    }
    const nodeShare = 1 / (nlp.segments.length + 1);
    this.metric = this.indices.map((index) =>
      index < layout.firstVariable ? nodeShare : Number(index < layout.firstIntegral),
    );
  }

  moves(form: LinearForm): boolean {
    for (let k = 0; k < form.columns.length; k++) if (this.columns[form.columns[k]] >= 0) return true;
    return false;
  }

  /** Adds `factor` times the model as a QP row, with its cones. Returns the row's place. */
  addRow(builder: ConicBuilder, model: LocalModel, factor: number, equality: boolean): number {
    if (model.conic) return builder.addRow(this.conicRow(builder, model, factor), equality);
    const { columns, coefficients } = model;
    const { scales } = this.nlp;
    for (let k = 0; k < columns.length; k++) {
      const column = this.columns[columns[k]];
      if (column >= 0 && coefficients[k] !== 0)
        builder.rows.enter(column, factor * coefficients[k] * scales[columns[k]]);
    }
    return builder.closeRow(factor * model.value, equality);
  }

  /** `factor` times the form. */
  row(form: LinearForm, factor: number): SparseRow {
    const row: SparseRow = { value: factor * form.value, columns: [], coefficients: [] };
    for (let k = 0; k < form.columns.length; k++) {
      const index = form.columns[k];
      if (this.columns[index] < 0 || form.coefficients[k] === 0) continue;
      row.columns.push(this.columns[index]);
      row.coefficients.push(factor * form.coefficients[k] * this.nlp.scales[index]);
    }
    return row;
  }

  /** `factor` times the model, whose cones are added to the builder. */
  conicRow(builder: ConicBuilder, model: LocalModel, factor: number): SparseRow {
    if (!model.conic) return this.row(model, factor);
    const changes: Affine[] = [];
    const affine = (form: ConicForm, times: number): Affine => {
      const { value, columns, coefficients } = this.row(form, times);
      return combine(
        [1, { constant: value, terms: columns.map((column, k) => [column, coefficients[k]]) }],
        ...changes.map((change, j): [number, Affine] => [times * form.atomCoefficients[j], change]),
      );
    };
    for (const atom of model.conic.atoms) {
      const args = atom.args.map((arg) => affine(arg, 1));
      const still = args.every(({ terms }) => terms.every(([, coefficient]) => coefficient === 0));
      changes.push(still ? combine() : addAtom(builder, atom, args));
    }
    return sparseRow(affine(model.conic.outer, factor));
  }

  /** The largest entry of a step, but for the integrals. */
  norm(x: Float64Array): number {
    let norm = 0;
    for (let j = 0; j < this.metric.length; j++)
      if (this.metric[j] > 0) norm = Math.max(norm, Math.abs(x[j]));
    return norm;
  }

  /** The change of z. */
  step(x: Float64Array): Float64Array {
    const step = new Float64Array(this.columns.length);
    const { indices, nlp } = this;
    for (let j = 0; j < indices.length; j++) step[indices[j]] = x[j] * nlp.scales[indices[j]];
    return step;
  }
}
