import { meshOf } from '../model/mesh';
import type { Model, Unknown } from '../model/model';
import type { PhaseTrajectory } from '../model/trajectory';
import { gradient } from '../symbolic/differentiate';
import { evaluate } from '../symbolic/evaluate';
import type { Expr } from '../symbolic/expr';
import { componentsOf, declared, symbolsOf } from './declared';
import type { Values } from './equations';

/** A control with no guess is 0, or the nearest thing to it inside its bounds. */
function lawOf({ graph }: Model, { guess, lower, upper }: Unknown): Expr {
  return guess ?? graph.binary('min', graph.binary('max', graph.zero, lower), upper);
}

/** The model with each control that ramps replaced by its guess, at every instant. Held controls stay. */
export function openLoop(model: Model): Model {
  const { graph, time, tau, phases } = model;
  const controls = new Set(symbolsOf(componentsOf(model, declared(model, 'control'))));
  const tauRate = phases
    .map(({ start, end }) => graph.div(graph.one, graph.sub(end, start)))
    .reduce((earlier, own, p) => graph.select(graph.sub(time, phases[p].start), own, earlier));
  const laws = new Map<Expr, Expr>();
  for (const control of model.controls)
    if (controls.has(control.symbol) && control.hold === 'linear')
      laws.set(control.symbol, lawOf(model, control));
  // A control whose rate is used has become a state, and that rate a control.
  model.states.forEach((state, i) => {
    if (!controls.has(state.symbol)) return;
    const law = lawOf(model, state);
    laws.set(state.symbol, law);
    laws.set(phases[0].dynamics[i].rate, graph.dot(gradient(graph, law, [time, tau]), [graph.one, tauRate]));
  });
  return substituted(model, laws);
}

/** What is simulated and reported, with symbols replaced. An unknown that is replaced is left out. */
export function substituted(model: Model, replacements: ReadonlyMap<Expr, Expr>): Model {
  const all = (roots: readonly Expr[]): Expr[] => model.graph.substitute(roots, replacements);
  const one = (root: Expr): Expr => all([root])[0];
  const stays = ({ symbol }: Unknown): boolean => !replacements.has(symbol);
  const { afterwards } = model;
  return {
    ...model,
    states: model.states.filter(stays),
    controls: model.controls.filter(stays),
    phases: model.phases.map((phase) => ({
      ...phase,
      algebraic: phase.algebraic?.map((unknown) => ({ ...unknown, residual: one(unknown.residual) })),
      dynamics: phase.dynamics
        .filter((_, i) => stays(model.states[i]))
        .map(({ rate, span, jump, entry, next }) => ({
          rate: one(rate),
          span,
          jump: jump && { ...jump, to: one(jump.to) },
          entry: entry && one(entry),
          next: next && one(next),
        })),
    })),
    samples: [],
    integrals: [],
    afterwards: {
      outputs: afterwards.outputs.map((output) => ({ ...output, rates: all(output.rates) })),
      samples: [...model.samples, ...afterwards.samples].map((s) => ({ ...s, expr: one(s.expr) })),
      integrals: [...model.integrals, ...afterwards.integrals].map((i) => ({
        ...i,
        integrand: one(i.integrand),
      })),
    },
    quantities: model.quantities.map((quantity) => ({ ...quantity, elements: all(quantity.elements) })),
    scene: model.scene.map((item) => ({ ...item, args: item.args.map(all) })),
  };
}

/** Sets `t` and `tau` to those of a node. The variables must have values. */
export function moveTo(
  { phases, time, tau }: Model,
  values: Values,
  phase: number,
  mesh: Float64Array,
  node: number,
): Values {
  const [start, end] = evaluate([phases[phase].start, phases[phase].end], values);
  values.set(time, mesh[node] === 1 ? end : start + mesh[node] * (end - start));
  return values.set(tau, node / (mesh.length - 1));
}

/** Each phase with the open-loop model's controls at their guesses, and its states not yet known. */
export function guessedControls(model: Model, values: Values): PhaseTrajectory[] {
  const { graph, controls } = model;
  const written = new Set(symbolsOf(componentsOf(model, declared(model, 'control'))));
  const laws = controls.map((control) => (written.has(control.symbol) ? lawOf(model, control) : graph.zero));
  return model.phases.map((own, phase) => {
    const mesh = meshOf(own);
    const onInterval = (node: number): Float64Array => {
      const jump = own.jumps?.indexOf(node) ?? -1;
      return Float64Array.from(evaluate(laws, moveTo(model, values, phase, mesh, node)), (value, j) =>
        controls[j].acts && !controls[j].acts[phase][jump] ? 0 : value,
      );
    };
    return {
      mesh,
      states: Array.from(mesh, () => new Float64Array(model.states.length).fill(NaN)),
      controls: Array.from(mesh, (_, node) => onInterval(Math.min(node, mesh.length - 2))),
    };
  });
}
