import { jacobian } from '../../symbolic/differentiate';
import { topologicalOrder, type Expr } from '../../symbolic/expr';
import { arbitraryValue } from '../../symbolic/generic';
import type { Context } from './context';
import { USES } from './facts';
import { probe } from './probe';

const MOST_SWITCHES = 32;
const NEWTON_STEPS = 20;
/** A guard this near 0 is at its switch. */
const AT_SWITCH = 1e-10;
/** Of the rate's size, and at least of 1. */
const LEAST_JUMP = 1e-6;

/**
 * Where a rate jumps at an instant that moves with the parameter, the sensitivity steps. Its hidden state follows
 * a differential equation, which cannot do that.
 */
export function warnOfSwitches(context: Context): void {
  const { derivatives, timeline, facts, report } = context;
  if (context.outline.firstStep) return;
  let budget = MOST_SWITCHES;
  for (const { of, by, span } of derivatives.sensitivities.values()) {
    for (const phase of timeline.phases.keys()) {
      const rate = derivatives.rateOf(of, phase);
      const nodes = topologicalOrder([rate]);
      context.graph.charge(nodes.length);
      for (const node of nodes) {
        if (node.op !== 'select' && node.op !== 'sign') continue;
        if (budget-- === 0) return;
        const movers = context
          .symbolsIn([node.args[0]])
          .filter((symbol) => symbol === by || facts.uses([symbol]) === USES.state);
        if (!jumpsAt(context, rate, node, movers)) continue;
        return report.warn(
          `The dynamics of \`${of.name}\` jump at a switch, and this sensitivity leaves out how \`${by.name}\` moves that instant; smooth the switch, as with tanh`,
          span,
        );
      }
    }
  }
}

/** Whether the rate differs between a switch's two sides, at one point where they meet. `sign(v) * v^2` does not. */
function jumpsAt({ graph, facts }: Context, rate: Expr, node: Expr, movers: Expr[]): boolean {
  const [guard, ...branches] = node.args;
  const { columns, entries } = jacobian(graph, [guard], movers);
  if (entries.length === 0) return false;
  const mover = movers[columns[0]];
  let place = facts.defaultValue(mover) ?? arbitraryValue(mover);
  const valuesOf = (roots: Expr[]): number[] =>
    probe(graph, roots, (symbol) => (symbol === mover ? place : facts.defaultValue(symbol)));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const [value, slope] = valuesOf([guard, entries[0]]);
    if (Math.abs(value) <= AT_SWITCH) {
      const sides = node.op === 'sign' ? [graph.one, graph.constant(-1)] : branches;
      const [a, b] = valuesOf(sides.flatMap((side) => graph.substitute([rate], new Map([[node, side]]))));
      return Math.abs(a - b) > LEAST_JUMP * Math.max(1, Math.abs(a));
    }
    place -= value / slope;
  }
  return false;
}
