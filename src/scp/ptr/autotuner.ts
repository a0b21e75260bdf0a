import type { Cited } from '../../model/citation';

/** The weights of one subproblem. */
export interface Weights {
  /** On the squared step: one for each component at each node. */
  prox: Float64Array;
  /** On virtual control: one for each state on each interval. */
  vc: Float64Array;
  /** On virtual buffers: one for each buffered row at each of its nodes. */
  vb: Float64Array;
  cost: number;
}

/** A step, and what came of it. The merit is the weighted cost, defects and violations. */
export interface Trial {
  /** From 1. */
  iteration: number;
  weights: Readonly<Weights>;
  /** How far the merit fell. */
  actual: number;
  /** The merit before the step, less the subproblem's optimum. */
  predicted: number;
  /** After the step, for each weight of `vc`: the size of the scaled gap in the dynamics. */
  defects: Float64Array;
  /** After the step, for each weight of `vb`: the row's violation, in its own units. */
  violations: Float64Array;
}

export interface Decision {
  /** If not, the next step starts from the same trajectory. */
  accept: boolean;
  /** For the next subproblem, before the cost is relaxed. */
  weights: Weights;
}

/** Decides, after each of PTR's steps, whether to keep it and how to weigh the next. It may serve several solves at once. */
export interface Autotuner extends Cited {
  update(trial: Trial): Decision;
}

/** The share of the promised gain that came about. A subproblem that promised none is judged by the outcome alone. */
export function acceptanceRatio({ actual, predicted }: Pick<Trial, 'actual' | 'predicted'>): number {
  return predicted > 0 ? actual / predicted : Number(actual >= 0);
}
