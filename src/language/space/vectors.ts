import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import type { Call } from '../builtins/builtin';
import { LanguageError } from '../errors';
import type { Tensor } from '../tensor';

export type Vector = readonly Expr[];

/** The sum of the vectors, each times its weight. */
export function combination(graph: Graph, weights: Vector, vectors: readonly Vector[]): Expr[] {
  return vectors[0].map((_, i) =>
    graph.dot(
      weights,
      vectors.map((vector) => vector[i]),
    ),
  );
}

export function over(graph: Graph, vector: Vector, divisor: Expr): Expr[] {
  return vector.map((e) => graph.div(e, divisor));
}

/** Two vectors of one length, in three dimensions: those of 2 lie in the plane z = 0. */
export function inSpace(graph: Graph, a: Tensor, b: Tensor): Vector[] {
  if (a.shape[0] !== b.shape[0])
    throw new LanguageError(
      `The two vectors must have one length, but they have ${a.shape[0]} and ${b.shape[0]} elements`,
    );
  return [a, b].map(({ elements: [x, y, z = graph.zero] }) => [x, y, z]);
}

/** Refuses what is known not to be above 0. */
export function requirePositive(call: Call, e: Expr, what: string): void {
  const value = call.defaultValue(e);
  if (value !== undefined && !(value > 0))
    throw new LanguageError(`${what} must be above 0, but it is ${value}`);
}
