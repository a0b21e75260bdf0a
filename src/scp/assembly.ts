import { ConicBuilder } from '../conic/builder';
import { spread, type LocalModel } from '../discretize/linear-model';
import type { Linearization } from '../discretize/linearize';
import { violationOf, type Site } from '../discretize/site';
import type { Task } from './algorithm';
import type { Frame } from './frame';

export interface Posing {
  /** Only the violation counts, and the pins give way too. */
  restoring: boolean;
  /** How far, in scales, the step is likely to go. */
  reach: number;
  /** The share of its length that each phase must keep in this step. */
  keptDuration: number;
}

/** The line of a site, or of one side of a bound. */
export interface Member {
  line: number;
  site?: Site;
  /** Of a bound: the index in z, and 1 for upper or -1 for lower. */
  index: number;
  side: number;
  /** From the line's multiplier to one in the user's units. */
  unit: number;
  /** Whether it may be violated at a price. */
  elastic: boolean;
  /** Whether the step is unlikely to reach it. */
  far: boolean;
}

/** A linearization's objective and rows in a frame, all scaled. */
export interface Assembly {
  builder: ConicBuilder;
  members: Member[];
  /** The multipliers of the last step, by line. */
  multipliers: number[];
  /** An order of the unknowns that keeps the matrices banded. */
  keys: Float64Array;
}

/** A row that no unknown can change is left out if it holds this well. */
const NEGLIGIBLE = 1e-7;

/** The lifts in `tied` equal their tangents; others may stand above their expressions. */
export function assemble(
  task: Task,
  near: Linearization,
  frame: Frame,
  posing: Posing,
  tied: ReadonlySet<Site>,
): Assembly {
  const { nlp, bounds, scaling } = task;
  const { scales, layout } = nlp;
  const objectiveScale = posing.restoring ? 1 : scaling.objective;
  const builder = new ConicBuilder();
  const keys = frame.indices.map((index) =>
    index < layout.firstIntegral ? builder.variable() : builder.variable() + Infinity,
  );
  const multipliers: number[] = [];
  const members: Member[] = [];
  /** An atom's own unknowns go beside the first unknown of its row. */
  const placeAtoms = ({ columns }: LocalModel): void => {
    if (keys.length === builder.costs.length) return;
    const key = keys[frame.columns[columns.find((index) => frame.columns[index] >= 0)!]];
    while (keys.length < builder.costs.length) keys.push(key);
  };
  const enrol = (
    about: Pick<Member, 'site' | 'index' | 'side' | 'elastic'>,
    model: LocalModel,
    scale: number,
    equality: boolean,
    multiplier: number,
  ): void => {
    const line = builder.line(frame.conicRow(builder, model, 1 / scale), equality);
    placeAtoms(model);
    const idle = !equality && !(multiplier > 0) && !model.conic;
    const far = idle && -model.value > (3 * posing.reach + 0.05) * spread(model, scales);
    const { site, index, side, elastic } = about;
    members.push({ line, site, index, side, elastic, unit: objectiveScale / scale, far });
    while (multipliers.length < line) multipliers.push(0);
    multipliers.push((multiplier * scale) / objectiveScale);
  };

  if (!posing.restoring) {
    const { columns, coefficients } = frame.conicRow(builder, near.objective, 1 / objectiveScale);
    columns.forEach((column, k) => (builder.costs[column] += coefficients[k]));
    placeAtoms(near.objective);
  }
  near.integrals.forEach((form, j) => {
    const index = layout.firstIntegral + j;
    const row = frame.row(form, 1 / scales[index]);
    row.columns.push(frame.columns[index]);
    row.coefficients.push(-1);
    builder.line(row, true);
  });
  for (const site of nlp.sites) {
    let model = near.rows[site.index];
    const { scale } = site.family;
    const moot = !frame.moves(model) && violationOf(site, model.value) <= NEGLIGIBLE * scale;
    if (site.dormant || site.shadowed || moot || model.value === -Infinity) continue;
    const isLift = site.requirement?.lift !== undefined;
    const keepsLength = site.requirement?.duration === true && model.value < 0;
    if (tied.has(site)) model = { ...model, conic: undefined };
    if (keepsLength) model = { ...model, value: (1 - posing.keptDuration) * model.value, conic: undefined };
    const about = { site, index: -1, side: 0, elastic: !isLift && !keepsLength };
    enrol(about, model, scale, site.equality || (isLift && !model.conic), site.multiplier);
  }
  for (const index of frame.indices) {
    if (index >= layout.firstIntegral) break;
    const c = layout.component[index];
    for (const side of [1, -1]) {
      const value = side * (near.at.z[index] - (side > 0 ? bounds.upper[c] : bounds.lower[c]));
      if (value === -Infinity) continue;
      const model = { value, columns: Int32Array.of(index), coefficients: Float64Array.of(side) };
      enrol(
        { index, side, elastic: false },
        model,
        scales[index],
        false,
        Math.max(side * bounds.multipliers[index], 0),
      );
    }
  }
  while (multipliers.length < builder.lines.length) multipliers.push(0);
  return { builder, members, multipliers, keys: new Float64Array(keys) };
}
