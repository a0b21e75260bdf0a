import { assign, Equations, type Values } from '../analysis/equations';
import type { Model } from '../model/model';
import type { Expr } from '../symbolic/expr';

/** Finds a phase's algebraic unknowns from their equations, at one instant. */
export class AlgebraicSolver {
  private readonly equations: Equations;

  /** `known` has the parameters. `unknowns` and `inputs` give the order of what `solve` takes and returns. */
  constructor(
    { graph, phases: [{ algebraic = [] }] }: Model,
    private readonly unknowns: readonly Expr[],
    private readonly inputs: readonly Expr[],
    private readonly known: Values,
  ) {
    this.equations = new Equations(
      graph,
      algebraic.map(({ residual }) => residual),
      unknowns,
    );
    for (const { step } of algebraic) known.set(step, 0);
  }

  /** Not a number where there is no solution near the guess. */
  solve(inputs: ArrayLike<number>, guess: readonly number[]): number[] {
    const { known, unknowns } = this;
    assign(assign(known, this.inputs, inputs), unknowns, guess);
    const isMet = this.equations.solve(known);
    return unknowns.map((symbol) => (isMet ? known.get(symbol)! : NaN));
  }
}
