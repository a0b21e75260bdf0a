import { Program } from '../../discretize/program';
import type { Constraint } from '../../model/model';
import { withPenaltyStates, type PenaltyState } from './penalty-states';
import { withWeightedCost } from './weighted-cost';

/** The problem as PTR states it, compiled. It serves for any values of the parameters. */
export interface Augmented {
  program: Program;
  /** For the last states, in order. */
  penalties: PenaltyState[];
  /** The weight on the program's objective. */
  costWeight: number;
  /** Each of the program's constraints is one row, of this number, of a constraint as written. */
  rowNumbers: ReadonlyMap<Constraint, number>;
}

const cache = new WeakMap<Program, Augmented>();

export function augmentedOf(original: Program): Augmented {
  if (cache.has(original)) return cache.get(original)!;
  const { model: penalised, penalties } = withPenaltyStates(original);
  const { model, weight: costWeight } = withWeightedCost(penalised);
  const rowNumbers = new Map(
    model.constraints.flatMap((constraint) =>
      constraint.rows.map((row, number): [Constraint, number] => [{ ...constraint, rows: [row] }, number]),
    ),
  );
  const program = new Program({ ...model, constraints: [...rowNumbers.keys()] }, original.layout.meshes);
  const augmented = { program, penalties, costWeight, rowNumbers };
  cache.set(original, augmented);
  return augmented;
}
