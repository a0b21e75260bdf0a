import type { Expr } from '../symbolic/expr';
import type { Model } from './model';
import { factorOf } from './units';

/**
 * For following a result's values through the dynamics, the plots and the scene. Each unknown's symbol stands for its
 * value in its own unit, and each quantity is in its own too. Constraints and the objective are not converted.
 */
export function inOwnUnits(model: Model): Model {
  const { graph } = model;
  if (model.quantities.every((quantity) => factorOf(quantity) === 1)) return model;
  const byName = new Map(model.quantities.map((quantity) => [quantity.name, factorOf(quantity)]));
  const factors = new Map(
    [...model.states, ...model.controls, ...model.variables].map(({ name, symbol }) => [
      symbol,
      graph.constant(byName.get(name) ?? 1),
    ]),
  );
  const inSI = new Map([...factors].map(([symbol, factor]) => [symbol, graph.mul(factor, symbol)]));
  const converted = (e: Expr, factor = graph.one): Expr => graph.div(graph.substitute([e], inSI)[0], factor);
  return {
    ...model,
    epoch: model.epoch && converted(model.epoch),
    phases: model.phases.map((phase) => ({
      ...phase,
      start: converted(phase.start),
      end: converted(phase.end),
      algebraic: phase.algebraic?.map((unknown) => ({ ...unknown, residual: converted(unknown.residual) })),
      dynamics: phase.dynamics.map((motion, i) => {
        const { rate, jump, entry, next } = motion;
        const own = (e: Expr): Expr => converted(e, factors.get(model.states[i].symbol));
        return {
          ...motion,
          rate: own(rate),
          jump: jump && { ...jump, to: own(jump.to) },
          entry: entry && own(entry),
          next: next && own(next),
        };
      }),
    })),
    afterwards: {
      ...model.afterwards,
      outputs: model.afterwards.outputs.map((output) => ({
        ...output,
        rates: output.rates.map((rate) => converted(rate)),
      })),
    },
    quantities: model.quantities.map((quantity) => {
      if (quantity.kind !== 'let' && quantity.kind !== 'plot') return quantity;
      const factor = graph.constant(factorOf(quantity));
      return { ...quantity, elements: quantity.elements.map((e) => converted(e, factor)) };
    }),
    scene: model.scene.map((item) => ({
      ...item,
      args: item.args.map((arg) => graph.substitute(arg, inSI)),
    })),
  };
}
