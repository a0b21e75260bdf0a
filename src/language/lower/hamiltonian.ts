import type { Expr } from '../../symbolic/expr';
import { arbitraryValue } from '../../symbolic/generic';
import type { Context, Declared } from './context';
import { probe } from './probe';

/**
 * Whether dynamics look like those of a ket, a gate or a density matrix, being linear in a complex array, and yet
 * keep neither its norm nor, for a Hermitian matrix, its trace and symmetry. `rates` are pairs of parts;
 * for a step, they are the next values.
 */
export function breaksUnitarity(
  context: Context,
  { isComplex, shape, components }: Declared,
  rates: readonly Expr[],
  isStep: boolean,
): boolean {
  const [n, columns] = shape;
  if (!isComplex || !(n > 1) || shape.length > 2) return false;
  const ratesAt = (point: number[]): number[] => {
    const values = new Map(components.map(({ symbol }, i) => [symbol, point[i]]));
    return probe(context.graph, rates, (symbol) => values.get(symbol) ?? context.defaultValue(symbol));
  };
  const point = components.map(({ symbol }) => arbitraryValue(symbol));
  const found = ratesAt(point);
  const size = found.reduce((sum, x) => sum + Math.abs(x), 0);
  const isZero = (x: number): boolean => Math.abs(x) <= 1e-9 * size;
  const isLinear = ratesAt(point.map((x) => 2 * x)).every((x, i) => isZero(x - 2 * found[i]));
  const growth = found.reduce((sum, x, i) => sum + (isStep ? x * x - point[i] ** 2 : x * point[i]), 0);
  if (!isLinear || isZero(growth)) return false;
  if (columns !== n) return true;

  const adjoint = (parts: number[], i: number): number => {
    const entry = i >> 1;
    return (i % 2 === 0 ? 1 : -1) * parts[2 * ((entry % n) * n + Math.floor(entry / n)) + (i % 2)];
  };
  const hermitian = point.map((x, i) => x + adjoint(point, i));
  const change = ratesAt(hermitian).map((x, i) => (isStep ? x - hermitian[i] : x));
  const trace = change.reduce((sum, x, i) => (i % (2 * n + 2) === 0 ? sum + x : sum), 0);
  return !(isZero(trace) && change.every((x, i) => isZero(x - adjoint(change, i))));
}
