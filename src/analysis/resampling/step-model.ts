import { projectedModel } from '../../engine/equalities/projected-model';
import { parameterSymbols, type Control, type Model, type Sample, type Unknown } from '../../model/model';
import { jacobian } from '../../symbolic/differentiate';
import { symbolsIn, type Expr } from '../../symbolic/expr';
import { symbolsOf } from '../declared';
import type { Source } from './readings';

/** How a control of a step model gets its values, from those of the symbol `of`. */
export interface Feed {
  /** A `ramp` runs between the nodes, where the result's samples are its projection. A `slope` is `of`'s rate. */
  kind: 'sampled' | 'ramp' | 'slope' | 'tau' | 'zero';
  of: Expr;
}

/**
 * A problem's dynamics from one dense sample of a result to the next, in only what the result reports. Its first two
 * variables are the times of those samples.
 */
export interface StepModel {
  model: Model;
  /** For each control. */
  feeds: Feed[];
  /** By phase: the roots, then their first derivatives in time, and so on. A root that is lost is NaN. */
  outputs: Expr[][];
  /** For each root: a symbol that it needs and results do not report, if there is one. */
  lost: (Expr | undefined)[];
}

export interface Wanted {
  roots: readonly Expr[];
  /** How many of their derivatives. */
  order: number;
  isProjected: boolean;
}

export function stepModel(
  written: Model,
  sources: ReadonlyMap<Expr, Source>,
  samples: ReadonlyMap<Expr, Sample>,
  wanted: Wanted,
): StepModel {
  const { graph, time } = written;
  const { span } = written.phases[0];
  const unknownOf = (symbol: Expr): Unknown => {
    return { name: '', label: '', symbol, lower: graph.zero, upper: graph.zero, span };
  };
  const { model, roots, projected } = asSolved(written, wanted);
  // The integrator counts `tau` by its own nodes, which here are the two samples.
  const tau = graph.symbol('tau');
  const own = (all: readonly Expr[]): Expr[] => graph.substitute(all, new Map([[model.tau, tau]]));

  const fed = new Map<Expr, Feed & Pick<Control, 'hold'>>([[tau, { kind: 'tau', of: tau, hold: 'linear' }]]);
  for (const { symbol, name, hold } of model.controls)
    if (sources.has(symbol))
      fed.set(symbol, { kind: projected.includes(name) ? 'ramp' : 'sampled', of: symbol, hold });
  for (const { step } of model.phases[0].algebraic ?? [])
    fed.set(step, { kind: 'zero', of: step, hold: 'constant' });
  // A control whose rate is used has become a state, and that rate a hidden control.
  model.states.forEach(({ symbol }, i) => {
    if (sources.get(symbol)?.quantity.kind === 'control')
      fed.set(model.phases[0].dynamics[i].rate, { kind: 'slope', of: symbol, hold: 'constant' });
  });
  const slopes = new Map<Expr, Expr>();
  for (const [of, { hold }] of wanted.order > 0 ? [...fed] : []) {
    if (hold === 'constant') continue;
    slopes.set(of, graph.symbol(`${of.name}'`));
    fed.set(slopes.get(of)!, { kind: 'slope', of, hold: 'constant' });
  }

  const ends = [graph.symbol('from'), graph.symbol('to')];
  const variables = [...symbolsOf(model.variables).filter((e) => sources.has(e)), ...samples.keys()];
  const given = new Set([...fed.keys(), ...variables, ...parameterSymbols(model), time]);
  const rates = new Map([
    ...model.states.map(({ symbol }, i) => {
      return [symbol, own(model.phases.map(({ dynamics }) => dynamics[i].rate))] as const;
    }),
    ...model.afterwards.outputs.map(({ symbol, rates }) => [symbol, own(rates)] as const),
  ]);
  const needsOf = (exprs: readonly Expr[]): Set<Expr> => {
    const needs = symbolsIn(exprs);
    for (const symbol of needs) for (const used of uses.get(symbol) ?? []) needs.add(used);
    return needs;
  };
  const uses = new Map([...rates].map(([symbol, byPhase]) => [symbol, symbolsIn(byPhase)]));
  const lost = own(roots).map((root) =>
    [...needsOf([root])].find((symbol) => !given.has(symbol) && !sources.has(symbol)),
  );
  const kept = own(roots).map((root, i) => (lost[i] ? graph.constant(NaN) : root));
  const needed = needsOf(kept);
  const states = [...rates.keys()].filter((symbol) => needed.has(symbol));

  const outputs = model.phases.map((_, phase) => {
    const moving = [...states, ...slopes.keys(), time];
    const changes = [...states.map((state) => rates.get(state)![phase]), ...slopes.values(), graph.one];
    const orders = [kept];
    while (orders.length <= wanted.order) {
      const { rows, columns, entries } = jacobian(graph, orders.at(-1)!, moving);
      const terms = kept.map((): Expr[] => []);
      entries.forEach((entry, k) => terms[rows[k]].push(graph.mul(entry, changes[columns[k]])));
      orders.push(terms.map((row) => graph.sum(row)));
    }
    return orders.flat();
  });
  return {
    feeds: [...fed.values()],
    outputs,
    lost,
    model: {
      ...model,
      states: states.map(unknownOf),
      controls: [...fed].map(([symbol, { hold }]) => ({ ...unknownOf(symbol), hold })),
      variables: [...ends, ...variables].map(unknownOf),
      phases: model.phases.map((_, phase) => ({
        start: ends[0],
        end: ends[1],
        span,
        nodes: 2,
        dynamics: states.map((state) => ({ rate: rates.get(state)![phase], span })),
      })),
    },
  };
}

/** The model and the roots, with the controls projected if the solver projected them. */
function asSolved(
  model: Model,
  { roots, isProjected }: Wanted,
): { model: Model; roots: readonly Expr[]; projected: string[] } {
  const { span } = model.phases[0];
  const quantities: Model['quantities'] = [{ name: '', kind: 'let', shape: [], elements: [...roots], span }];
  const found = isProjected ? projectedModel({ ...model, quantities }) : undefined;
  return found
    ? { model: found.model, roots: found.model.quantities[0].elements, projected: found.names }
    : { model, roots, projected: [] };
}
