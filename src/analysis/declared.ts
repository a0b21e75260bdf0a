import type { Span } from '../model/diagnostic';
import type { Model, Quantity } from '../model/model';
import { subscriptOf } from '../result/values';
import type { Expr } from '../symbolic/expr';

/** One number of an unknown that the text declares. */
export interface Component {
  /** As CSV files have it, such as `pos[0]`. */
  label: string;
  symbol: Expr;
  span: Span;
  isAlgebraic: boolean;
}

export function declared({ quantities }: Model, wanted: Quantity['kind']): Quantity[] {
  return quantities.filter(({ kind }) => kind === wanted);
}

/** In the order of their elements. An algebraic unknown goes by the symbol of its state. */
export function componentsOf({ phases }: Model, quantities: readonly Quantity[]): Component[] {
  const algebraic = new Set(phases[0].algebraic?.map(({ state }) => state));
  return quantities.flatMap(({ name, shape, elements, span }) =>
    elements.map((element, i) => {
      const state = element.args.find((arg) => algebraic.has(arg));
      const label = name + subscriptOf(shape, i);
      return { label, symbol: state ?? element, span, isAlgebraic: state !== undefined };
    }),
  );
}

export function symbolsOf(items: readonly { symbol: Expr }[]): Expr[] {
  return items.map(({ symbol }) => symbol);
}

export function isDiscrete({ phases }: Model): boolean {
  return phases[0].dynamics.some(({ next }) => next);
}
