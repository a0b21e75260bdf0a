import { ConicBuilder } from '../../../conic/builder';
import { violationOf, type ConstraintRow } from '../../../discretize/constraint-row';
import type { LocalModel } from '../../../discretize/linear-model';
import type { Linearization } from '../../../discretize/linearize';
import { pollRarely } from '../../../interrupt/poll';
import type { SqpTask } from '../context';
import type { FreeVariables } from './free-variables';

export interface QpOptions {
  /** Only the violation counts, and fixed variables are elastic too. */
  restoring: boolean;
  /** How far, scaled, the step is likely to go. */
  stepNorm: number;
  /** The share of its length that each phase must keep in this step. */
  keptDuration: number;
}

/** What a QP row stands for: a constraint row, or one side of a bound. */
export interface QpRow {
  /** Its place in the QP. */
  place: number;
  row?: ConstraintRow;
  /** Of a bound: the index in z, and 1 for upper or -1 for lower. */
  index: number;
  side: number;
  /** From its multiplier to one in the user's units. */
  unit: number;
  /** Whether it may be violated, under the l1 penalty. */
  elastic: boolean;
}

/** A linearization's objective and rows on the free variables, all scaled. */
export interface QpData {
  builder: ConicBuilder;
  qpRows: QpRow[];
  /** The multipliers of the last step, by QP row. */
  multipliers: number[];
  /** An order of the unknowns that keeps the matrices banded. */
  keys: number[];
  stepNorm: QpOptions['stepNorm'];
}

function tangentOf({ columns, coefficients }: LocalModel, value: number): LocalModel {
  return { value, columns, coefficients, conic: undefined };
}

/** The epigraph variables in `tied` equal their tangents; others may stand above their expressions. */
export function qpDataOf(
  task: SqpTask,
  linearization: Linearization,
  free: FreeVariables,
  { restoring, stepNorm, keptDuration }: QpOptions,
  tied: ReadonlySet<ConstraintRow>,
): QpData {
  const { nlp, bounds, scaling, options } = task;
  const { scales, layout } = nlp;
  const objectiveScale = restoring ? 1 : scaling.objective;
  const builder = new ConicBuilder();
  const keys = free.indices.map((index) =>
    index < layout.firstIntegral ? builder.variable() : builder.variable() + Infinity,
  );
  const multipliers: number[] = [];
  const qpRows: QpRow[] = [];
  /** An atom's own unknowns go beside the first unknown of its row. */
  const placeAtoms = ({ columns }: LocalModel): void => {
    if (keys.length === builder.costs.length) return;
    const key = keys[free.columns[columns.find((index) => free.columns[index] >= 0)!]];
    while (keys.length < builder.costs.length) keys.push(key);
  };
  const register = (qpRow: QpRow, multiplier: number): void => {
    qpRows.push(qpRow);
    while (multipliers.length < qpRow.place) multipliers.push(0);
    multipliers.push(multiplier / qpRow.unit);
  };

  if (!restoring) {
    const { columns, coefficients } = free.conicRow(builder, linearization.objective, 1 / objectiveScale);
    columns.forEach((column, k) => (builder.costs[column] += coefficients[k]));
    placeAtoms(linearization.objective);
  }
  linearization.integrals.forEach((form, j) => {
    const index = layout.firstIntegral + j;
    const definition = free.row(form, 1 / scales[index]);
    definition.columns.push(free.columns[index]);
    definition.coefficients.push(-1);
    builder.addRow(definition, true);
  });
  for (const row of nlp.rows) {
    pollRarely();
    let model = linearization.models[row.index];
    const { scale } = row.group;
    const moot =
      !free.moves(model) && violationOf(row, model.value) <= options.subproblem.negligibleViolation * scale;
    if (row.dormant || row.superseded || moot || model.value === -Infinity) continue;
    const isEpigraph = row.fn?.epigraph !== undefined;
    const keepsLength = row.fn?.duration === true && model.value < 0;
    if (tied.has(row)) model = tangentOf(model, model.value);
    if (keepsLength) model = tangentOf(model, (1 - keptDuration) * model.value);
    const place = free.addRow(builder, model, 1 / scale, row.equality || (isEpigraph && !model.conic));
    placeAtoms(model);
    const elastic = !isEpigraph && !keepsLength;
    register({ place, row, index: -1, side: 0, elastic, unit: objectiveScale / scale }, row.multiplier);
  }
  for (const index of free.indices) {
    pollRarely();
    if (index >= layout.firstIntegral) break;
    const c = layout.component[index];
    for (let side = 1; side >= -1; side -= 2) {
      const value = side * (linearization.at.z[index] - (side > 0 ? bounds.upper[c] : bounds.lower[c]));
      if (value === -Infinity) continue;
      builder.rows.enter(free.columns[index], side);
      const place = builder.closeRow(value / scales[index], false);
      const unit = objectiveScale / scales[index];
      register(
        { place, row: undefined, index, side, elastic: false, unit },
        Math.max(side * nlp.duals.ofBound(index), 0),
      );
    }
  }
  while (multipliers.length < builder.rows.length) multipliers.push(0);
  return { builder, qpRows, multipliers, keys, stepNorm };
}
