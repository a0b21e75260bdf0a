import { componentsOf, symbolsOf } from '../analysis/declared';
import { assign } from '../analysis/equations';
import type { Side } from '../analysis/resampling/resampler';
import { resolveParameters } from '../engine/parameters';
import { compiledKernels } from '../kernel/compile';
import type { Kernel } from '../kernel/kernel';
import { InputError } from '../model/diagnostic';
import { parameterSymbols, type Model, type Quantity } from '../model/model';
import { inOwnUnits } from '../model/own-units';
import type { Result } from '../result/result';
import { flatten, nest } from '../result/values';
import { symbolsIn, type Expr } from '../symbolic/expr';
import { Integrator } from '../simulate/integrator';
import { figure } from '../model/wording';
import { AlgebraicSolver } from './algebraic';
import { intervalAt, valueAlong } from './along';
import type { Params } from './ends';

/** Explicit steps across one of a plan's intervals. */
const STEP_BUDGET = 100_000;
/** A state's scale is at least this share of the largest. */
const LEAST_SCALE = 1e-3;

/** The plant's state stopped being a number, or could not be integrated. */
export class PlantFailure extends Error {}

/** Gives the controls to apply in place of the plan's. The states and the controls are flat. */
export type Feedback = (time: number, states: Float64Array, planned: number[]) => number[];

export type Plan = Pick<Result, 'nodes' | 'variables'>;

/** A one-phase model's dynamics, with parameter values of their own, driven by the controls of a plan. It makes no jumps. */
export class Plant {
  /** Without the algebraic unknowns. */
  readonly states: Quantity[];
  readonly algebraic: Quantity[];
  /** Without the impulses. */
  readonly controls: Quantity[];
  /** Whether the states move by `next`, one interval at a time. */
  readonly isDiscrete: boolean;
  feedback?: Feedback;
  /** Those of a plan's controls that are not straight between its nodes. */
  projected?: (plan: Plan, time: number, side: Side) => Params;
  private readonly variables: Quantity[];
  private readonly held: Set<Expr>;
  /** Of the states, controls, variables, time, tau and algebraic unknowns: the states' rates, or their next values. */
  private readonly kernel: Kernel;
  private readonly solver?: AlgebraicSolver;
  /** By plan: each state's largest size. */
  private readonly sizes = new WeakMap<Plan, number[]>();

  /** `user` is the subject of its refusals. */
  constructor(inSI: Model, params: Params, user = 'MPC') {
    const model = inOwnUnits(inSI);
    const { algebraic: equations = [] } = model.phases[0];
    const named = (wanted: Quantity['kind']): Quantity[] =>
      model.quantities.filter(({ kind, name }) => kind === wanted && !name.startsWith('$'));
    const impulses = new Set(symbolsOf(model.controls.filter(({ acts }) => acts)));
    this.algebraic = named('state').filter((one) => componentsOf(model, [one])[0]?.isAlgebraic);
    this.states = named('state').filter((one) => !this.algebraic.includes(one));
    this.controls = named('control').filter(({ elements }) => !impulses.has(elements[0]));
    this.variables = named('variable');
    this.held = new Set(symbolsOf(model.controls.filter(({ hold }) => hold === 'constant')));

    const motions = this.states.flatMap(({ elements }) =>
      elements.map((symbol) => model.phases[0].dynamics[model.states.findIndex((s) => s.symbol === symbol)]),
    );
    this.isDiscrete = motions.some(({ next }) => next);
    const laws = motions.map(({ next, rate, span }) => ({ law: next ?? rate, span }));
    const given = [...this.states, ...this.controls, ...this.variables].flatMap(({ elements }) => elements);
    const inputs = [...given, model.time, model.tau];
    const unknowns = symbolsOf(componentsOf(model, this.algebraic));
    // The steps come last, so they stay 0.
    const all = [...inputs, ...unknowns, ...equations.map(({ step }) => step)];
    const parameters = parameterSymbols(model);
    const known = new Set([...all, ...parameters]);
    const residuals = equations.map(({ residual }) => ({ law: residual, span: this.algebraic[0].span }));
    for (const { law, span } of [...laws, ...residuals]) {
      const hidden = [...symbolsIn([law])].find((symbol) => !known.has(symbol));
      if (hidden) throw new InputError(`${user} cannot simulate dynamics that use ${hidden.name}.`, span);
    }

    const values = resolveParameters(model, params);
    const kernels = compiledKernels(parameters);
    this.kernel = kernels.add(
      all,
      laws.map(({ law }) => law),
    );
    kernels.link();
    kernels.setParameters(values);
    if (unknowns.length > 0)
      this.solver = new AlgebraicSolver(model, unknowns, inputs, assign(new Map(), parameters, values));
  }

  /** The plan's controls from `time` on. */
  controlAt(plan: Plan, time: number, interval = intervalAt(plan.nodes.time, time)): Params {
    const { nodes } = plan;
    const ramps = Object.fromEntries(
      this.controls.map(({ name, elements }) => {
        const values = nodes.values[name];
        const isHeld = this.held.has(elements[0]);
        return [name, isHeld ? values[interval] : valueAlong(nodes.time, values, time, interval)];
      }),
    );
    const end = nodes.time[interval + 1];
    return { ...ramps, ...this.projected?.(plan, Math.min(time, end), time < end ? 'after' : 'before') };
  }

  /** The controls, with any feedback, and the algebraic unknowns, where the states are `y`. All are flat. */
  instantAt(
    plan: Plan,
    interval: number,
    time: number,
    y: Float64Array,
  ): { controls: number[]; algebraic: number[]; inputs: number[] } {
    const { time: times, values } = plan.nodes;
    const control = this.controlAt(plan, time, interval);
    const planned = this.controls.flatMap(({ name }) => flatten(control[name]));
    const controls = this.feedback?.(time, y, planned) ?? planned;
    const inputs = [
      ...y,
      ...controls,
      ...this.variables.flatMap(({ name }) => flatten(plan.variables[name])),
      time,
      (time - times[0]) / (times.at(-1)! - times[0]),
    ];
    const guess = this.algebraic.flatMap(({ name }) =>
      flatten(valueAlong(times, values[name], time, interval)),
    );
    return { controls, algebraic: this.solver?.solve(inputs, guess) ?? [], inputs };
  }

  /** The state at `to`. Each of the plan's intervals is integrated apart, as controls bend or jump between them. */
  advance(state: Params, plan: Plan, from: number, to: number): Params {
    const { time: times } = plan.nodes;
    let y: Float64Array = Float64Array.from(this.states.flatMap(({ name }) => flatten(state[name])));
    if (this.isDiscrete) y = this.law(plan, intervalAt(times, from), from, y).slice();
    else {
      const planned = this.sizesIn(plan);
      const sizes = y.map((now, i) => Math.max(planned[i], Math.abs(now)));
      const floor = LEAST_SCALE * (Math.max(...sizes) || 1);
      const scales = sizes.map((size) => Math.max(size, floor));
      for (let k = 0; k + 1 < times.length; k++) {
        const [start, end] = [Math.max(from, times[k]), Math.min(to, times[k + 1])];
        if (start < end) y = this.integrate(plan, k, start, end, y, scales);
      }
    }
    if (!y.every(Number.isFinite))
      throw new PlantFailure(
        `The plant cannot be simulated from t = ${figure(from, 6)} to ${figure(to, 6)}.`,
      );
    let offset = 0;
    return Object.fromEntries(
      this.states.map(({ name, shape, elements }) => [
        name,
        nest(y, shape, (offset += elements.length) - elements.length),
      ]),
    );
  }

  private sizesIn(plan: Plan): number[] {
    if (!this.sizes.has(plan)) {
      const { time, values } = plan.nodes;
      const rows = time.map((_, k) => this.states.flatMap(({ name }) => flatten(values[name][k])));
      this.sizes.set(
        plan,
        rows[0].map((_, i) => rows.reduce((most, row) => Math.max(most, Math.abs(row[i])), 0)),
      );
    }
    return this.sizes.get(plan)!;
  }

  /** Not a number where the integration fails. */
  private integrate(
    plan: Plan,
    interval: number,
    start: number,
    end: number,
    y: Float64Array,
    scales: Float64Array,
  ): Float64Array {
    const rate = (s: number, at: Float64Array, out: Float64Array): void =>
      this.law(plan, interval, start + s * (end - start), at).forEach(
        (dy, i) => (out[i] = (end - start) * dy),
      );
    const path = new Integrator({ size: y.length, rate }, scales).integrate(y, [1], STEP_BUDGET);
    const next = new Float64Array(y.length).fill(NaN);
    return path.outcome === 'complete' ? path.knot(path.places.length - 1, next) : next;
  }

  private law(plan: Plan, interval: number, time: number, y: Float64Array): Float64Array {
    const { inputs, algebraic } = this.instantAt(plan, interval, time, y);
    const { input, output, run } = this.kernel;
    input.set(inputs);
    input.set(algebraic, inputs.length);
    run();
    return output;
  }
}
