import { ActiveSetSolver, type ActiveSetOptions, type PiecewiseSolution } from '../../../conic/piecewise';
import { multiply, type Quadratic } from '../../../conic/quadratic';
import type { SolvedQp } from './negative-curvature';

/**
 * Finds second-order corrections: the least change to a QP's solution, in the metric of a convex matrix, that meets its
 * rows once they have moved. With the QP's own Hessian in its place, a correction would run far along flat directions.
 */
export class Corrector {
  private solver?: ActiveSetSolver;
  private costs?: Float64Array;
  private failed = false;

  constructor(
    private readonly qp: SolvedQp,
    private readonly metric: () => Quadratic,
    private readonly budget: Pick<ActiveSetOptions, 'maxSteps' | 'keepsLast'>,
  ) {}

  /** `constants` are the moved rows' values at x = 0. A failure is costly, so there is no other try after one. */
  solve(constants: readonly number[]): PiecewiseSolution | undefined {
    if (this.failed) return undefined;
    const { problem, solution } = this.qp;
    if (!this.solver) {
      const matrix = this.metric();
      this.solver = new ActiveSetSolver(matrix, problem);
      // These costs make the solution a KKT point of the new QP too.
      this.costs = multiply(matrix, Float64Array.from(solution.x)).map((entry) => -entry);
      for (let i = 0; i < solution.y.length; i++)
        if (solution.y[i] !== 0) problem.rows.addTransposed(i, -solution.y[i], this.costs);
    }
    const corrected = this.solver.solve(solution, { constants, costs: this.costs, ...this.budget });
    this.failed = typeof corrected === 'string';
    return typeof corrected === 'string' ? undefined : corrected;
  }
}
