import { parameterSymbols, type Model, type Unknown } from '../../model/model';
import { evaluate } from '../../symbolic/evaluate';
import { symbolsIn, topologicalOrder, type Expr } from '../../symbolic/expr';

/**
 * A script cannot make our calls, such as `inverse_kinematics`. One that only guesses use, and that depends only on
 * parameters, is replaced by its value at their defaults.
 */
export function withSettledGuesses(model: Model): Model {
  const { graph, states, controls, variables, constraints, phases } = model;
  const values = model.parameters.flatMap(({ value }) => value);
  const defaults = new Map(parameterSymbols(model).map((symbol, i) => [symbol, values[i]]));
  const isFixed = (e: Expr): boolean => [...symbolsIn([e])].every((symbol) => defaults.has(symbol));
  const calls = [...model.origins.keys()].filter((e) => e.op === 'call' && isFixed(e));
  if (calls.length === 0) return model;

  const posed = [
    ...[...states, ...controls, ...variables].flatMap(({ lower, upper }) => [lower, upper]),
    ...constraints.flatMap(({ rows, timing }) => [
      timing?.from,
      timing?.to,
      ...rows.flatMap(({ left, right }) => [left, right]),
    ]),
    ...phases.flatMap(({ start, end, dynamics }) => [start, end, ...dynamics.map(({ rate }) => rate)]),
    ...model.samples.map(({ expr }) => expr),
    ...model.integrals.map(({ integrand }) => integrand),
    model.objective?.expr,
  ];
  const needed = new Set(topologicalOrder(posed.filter((e) => e !== undefined)));
  const idle = calls.filter((e) => !needed.has(e));
  const settled = new Map(evaluate(idle, defaults).map((value, i) => [idle[i], graph.constant(value)]));
  const settle = <T extends Unknown>(unknown: T): T => ({
    ...unknown,
    guess: unknown.guess && graph.substitute([unknown.guess], settled)[0],
  });
  return {
    ...model,
    states: states.map(settle),
    controls: controls.map(settle),
    variables: variables.map(settle),
    origins: new Map([...model.origins].filter(([e]) => !settled.has(e))),
  };
}
