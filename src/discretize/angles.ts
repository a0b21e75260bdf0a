import type { Model } from '../model/model';
import { gradient } from '../symbolic/differentiate';
import { isConstant, topologicalOrder } from '../symbolic/expr';

const TURNING = new Set(['sin', 'cos', 'tan', 'tanh']);

/**
 * For each control: how many radians a unit of it turns a sine, or the like, in the dynamics; 0 if it is no angle.
 * A tangent to a sine says nothing a radian away, and a control that wraps round between nodes cannot unwind.
 */
export function radiansPerUnit({ graph, controls, phases }: Model): number[] {
  const symbols = controls.map(({ symbol }) => symbol);
  const radians = symbols.map(() => 0);
  const rates = phases.flatMap(({ dynamics }) => dynamics.map(({ rate }) => rate));
  const angles = new Set(topologicalOrder(rates).flatMap((e) => (TURNING.has(e.op) ? e.args : [])));
  for (const angle of angles) {
    gradient(graph, angle, symbols).forEach((slope, j) => {
      if (isConstant(slope)) radians[j] = Math.max(radians[j], Math.abs(slope.value));
    });
  }
  return radians;
}
