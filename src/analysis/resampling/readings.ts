import { resolveParameters } from '../../engine/parameters';
import { InputError } from '../../model/diagnostic';
import { nodeIndex, parameterSymbols, type Model, type Quantity, type Sample } from '../../model/model';
import type { Result, Value } from '../../result/result';
import { measuredIn } from '../../result/units';
import { factorOf } from '../../model/units';
import { flatten } from '../../result/values';
import { evaluate } from '../../symbolic/evaluate';
import { symbolsIn, type Expr } from '../../symbolic/expr';

/** Times within this share of the whole span are the same. */
const SAME_TIME = 1e-9;

/** Where results report a symbol's value. */
export interface Source {
  quantity: Quantity;
  component: number;
}

/** Of each state, control, output and variable that results report. An algebraic unknown goes by its state. */
export function sourcesOf(model: Model): Map<Expr, Source> {
  const { quantities, phases, states, controls, variables, afterwards } = model;
  const wanted = new Set(
    [...states, ...controls, ...variables, ...afterwards.outputs].map(({ symbol }) => symbol),
  );
  const sources = new Map<Expr, Source>();
  for (const quantity of quantities.filter(({ name }) => !name.startsWith('$'))) {
    quantity.elements.forEach((element, component) => {
      const { state: symbol = element } =
        phases[0].algebraic?.find(
          ({ state, step }) => element.op === 'add' && [state, step].every((e) => element.args.includes(e)),
        ) ?? {};
      if (wanted.has(symbol) && !sources.has(symbol)) sources.set(symbol, { quantity, component });
    });
  }
  return sources;
}

/** By its symbol, or that of the hidden variable which stands for it: each sample of what results report. */
export function knownSamples(model: Model, sources: ReadonlyMap<Expr, Source>): Map<Expr, Sample> {
  const known = new Set([...sources.keys(), ...parameterSymbols(model), model.time]);
  const samples = new Map(
    [...model.samples, ...model.afterwards.samples]
      .filter(({ expr }) => [...symbolsIn([expr])].every((symbol) => known.has(symbol)))
      .map((sample) => [sample.symbol, sample]),
  );
  const hidden = new Set(model.variables.flatMap(({ symbol }) => (sources.has(symbol) ? [] : symbol)));
  for (const { left, relation, right } of model.constraints.flatMap(({ rows }) => rows))
    if (relation === '==' && hidden.has(left) && samples.has(right)) samples.set(left, samples.get(right)!);
  return samples;
}

/** A result's numbers, in SI, by the symbols of its model. */
export class Readings {
  readonly parameters: Float64Array;
  /** By phase: its first and last time. */
  readonly spans: number[][];
  readonly slack: number;
  /** Of the parameters and the variables. */
  readonly constants: Map<Expr, number>;
  private readonly tables = new Map<Value[], number[][]>();

  /** Throws an `InputError` if the result is not of this problem. */
  constructor(
    private readonly model: Model,
    private readonly sources: ReadonlyMap<Expr, Source>,
    readonly result: Result,
  ) {
    const own = Object.entries(result.inputs.params).filter(([key]) =>
      model.parameters.some(({ name }) => name === key),
    );
    this.parameters = resolveParameters(model, Object.fromEntries(own));
    this.constants = new Map(parameterSymbols(model).map((symbol, i) => [symbol, this.parameters[i]]));
    for (const [symbol, { quantity, component }] of sources) {
      const { name, kind, elements, span } = quantity;
      const first = kind === 'variable' ? result.variables[name] : result.trajectory.values[name]?.[0];
      if (first === undefined || flatten(first).length !== elements.length)
        throw new InputError(`The result is not this problem's: it has no ${name} of this size.`, span);
      if (kind === 'variable') this.constants.set(symbol, this.inSI(name, flatten(first)[component]));
    }
    this.spans = model.phases.map(({ start, end }) => evaluate([start, end], this.constants));
    const [first, last] = [this.spans[0][0], this.spans.at(-1)![1]];
    this.slack = SAME_TIME * Math.abs(last - first) + 4 * Number.EPSILON * Math.abs(last);
  }

  at(series: 'nodes' | 'trajectory', symbol: Expr, k: number): number {
    const { quantity, component } = this.sources.get(symbol)!;
    const history = this.result[series].values[quantity.name];
    if (!this.tables.has(history)) this.tables.set(history, history.map(flatten));
    return this.inSI(quantity.name, this.tables.get(history)![k][component]);
  }

  /** The places in `result.nodes` of a phase's nodes. */
  nodesOf(phase: number): number[] {
    const { time } = this.result.nodes;
    const [start, end] = this.spans[phase];
    const isAt = (t: number, wanted: number): boolean => Math.abs(t - wanted) <= this.slack;
    const first = phase === 0 ? 0 : time.findLastIndex((t) => isAt(t, start));
    const last = phase === this.spans.length - 1 ? time.length - 1 : time.findIndex((t) => isAt(t, end));
    if (first < 0 || last < 0) throw new InputError("The result is not this problem's: its phases differ.");
    return Array.from({ length: Math.max(last - first + 1, 1) }, (_, k) => first + k);
  }

  valueOf({ expr, phase, node }: Sample): number {
    const { nodes, unlisted = [] } = this.model.phases[phase];
    const index = nodeIndex(node, nodes);
    const listed = this.nodesOf(phase);
    const k = listed.at(index === nodes - 1 ? -1 : index - unlisted.filter((other) => other < index).length);
    if (k === undefined) return NaN;
    const values = new Map(this.constants).set(this.model.time, this.result.nodes.time[k]);
    for (const symbol of symbolsIn([expr]))
      if (!values.has(symbol)) values.set(symbol, this.at('nodes', symbol, k));
    return evaluate([expr], values)[0];
  }

  /** JSON has `null` for a number that is not finite. */
  private inSI(name: string, value: number | null): number {
    return (value ?? NaN) * factorOf(measuredIn(this.result, name));
  }
}
