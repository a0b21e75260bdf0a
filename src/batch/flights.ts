import { declared } from '../analysis/declared';
import { assign } from '../analysis/equations';
import { trackingGains, type GainOptions, type Gains } from '../analysis/gains';
import { jumpsOf, statesAfter, type Jump } from '../analysis/jumps';
import { LinearModel } from '../analysis/linear-model';
import { resolveParameters } from '../engine/parameters';
import { InputError } from '../model/diagnostic';
import { parameterSymbols, type Model, type Quantity } from '../model/model';
import { inOwnUnits } from '../model/own-units';
import { factorOf } from '../model/units';
import type { Result, Series } from '../result/result';
import { flatten, nest } from '../result/values';
import { evaluate } from '../symbolic/evaluate';
import { symbolsIn } from '../symbolic/expr';
import { normalAt } from './draws';
import type { Params } from './ends';
import { Plant, PlantFailure, type Feedback, type Plan } from './plant';
import { ProjectedControls } from './projected-controls';

const USER = 'A flight';
/** The default weights spend a control's whole range on an error of this share of a state's range. */
const TOLERATED = 0.05;

export interface FlightOptions {
  seed: number;
  /** The standard deviation of each state's first value, as a share of that state's range in the result. */
  startError: number;
  /** The standard deviations of numbers of parameters. */
  paramErrors: { parameter: string; component: number; deviation: number }[];
  /** For feedback by the LQR gains. A weight that is left out is set from the ranges in the result. Absent for open loop. */
  weights?: GainOptions;
}

export interface Flight {
  /** The states, the algebraic unknowns and the controls applied, as far as the flight got. */
  path: Series;
  params: Params;
  /** For each state: its distance from the result's, at the end. Absent if the flight blew up. */
  miss?: Record<string, number>;
}

/** From one sample of the course to the next, which is later. */
interface Step {
  sample: number;
  phase: number;
  /** The phase's part of the course, and the step's place in it. */
  plan: Plan;
  interval: number;
}

/** Flies a result's controls through the dynamics, from a start and with parameters that are in error. Impulses are as planned. */
export class Flights {
  private readonly states: Quantity[];
  private readonly controls: Quantity[];
  private readonly steps: Step[];
  private readonly jumps: Jump[];
  private readonly gains?: Gains;
  private readonly projected: ProjectedControls;
  /** The times at which a flight is recorded, and its gains change, with the result's values there. */
  private readonly course: Series;
  /** The least and the greatest value of each number of the controls. */
  private readonly bounds: number[][];

  /** Throws an `InputError` for a problem or options that it cannot take. */
  constructor(
    private readonly model: Model,
    private readonly result: Result,
    private readonly options: FlightOptions,
  ) {
    checkOptions(model, options);
    this.projected = new ProjectedControls(model);
    const { params } = result.inputs;
    const [{ states, controls, isDiscrete }] = this.plantsAt(params);
    [this.states, this.controls] = [states, controls];
    this.course = isDiscrete ? result.nodes : result.trajectory;
    this.steps = stepsOf(model, result, this.course);
    const hasJumps = model.phases.some(({ dynamics }) => dynamics.some(({ entry, jump }) => entry ?? jump));
    this.jumps = hasJumps ? jumpsOf(new LinearModel(model, result)) : [];
    const flat = resolveParameters(model, params);
    const values = new Map(parameterSymbols(model).map((symbol, i) => [symbol, flat[i]]));
    const unknowns = [...model.states, ...model.controls];
    this.bounds = controls.flatMap((control) =>
      control.elements.map((element) => {
        const { lower, upper } = unknowns.find(({ symbol }) => symbol === element)!;
        return evaluate([lower, upper], values).map((bound) => bound / factorOf(control));
      }),
    );
    if (!options.weights) return;
    const duration = isDiscrete ? this.course.time.length : this.course.time.at(-1)! - this.course.time[0];
    const Q = this.rangesOf(states).map((range) => (TOLERATED * range) ** -2);
    const R = this.rangesOf(controls).map((range) => range ** -2);
    this.gains = trackingGains(model, result, {
      Q,
      R,
      Qf: Q.map((weight) => weight * duration),
      ...options.weights,
    });
  }

  /** A flight depends only on the seed and its number. */
  fly(index: number): Flight {
    const { model, result, options, states, controls, course } = this;
    const draw = (...key: number[]): number => normalAt([options.seed, index, ...key]);
    const params = { ...result.inputs.params };
    options.paramErrors.forEach(({ parameter, component, deviation }, i) => {
      const flat = flatten(params[parameter]);
      flat[component] += deviation * draw(1, i);
      params[parameter] = nest(flat, model.parameters.find(({ name }) => name === parameter)!.shape);
    });
    const plants = this.plantsAt(params);
    const ranges = this.rangesOf(states);
    let state = named(
      states,
      flatAt(states, result.nodes, 0).map((value, i) => value + options.startError * ranges[i] * draw(0, i)),
    );

    const path: Series = { time: [], values: {} };
    const record = (time: number, { phase, plan, interval }: Step): void => {
      const plant = plants[phase];
      const now = plant.instantAt(plan, interval, time, Float64Array.from(flatOf(states, state)));
      const values = { ...state, ...named(plant.algebraic, now.algebraic), ...named(controls, now.controls) };
      path.time.push(time);
      for (const [name, value] of Object.entries(values)) (path.values[name] ??= []).push(value);
    };
    const jumps = [...this.jumps];
    const linear = jumps.length > 0 ? new LinearModel(model, { ...result, inputs: { params } }) : undefined;
    const jumpUntil = (time: number, beside: Step): void => {
      while (jumps[0]?.time <= time) {
        const jump = jumps.shift()!;
        record(jump.time, beside);
        state = named(states, statesAfter(linear!, jump, flatOf(states, state)));
      }
    };
    let last = this.steps[0];
    for (const step of this.steps) {
      const [from, to] = course.time.slice(step.sample, step.sample + 2);
      const plant = plants[step.phase];
      jumpUntil((from + to) / 2, last);
      plant.feedback = this.gains && this.feedbackOn(step.sample, this.gains);
      record(from, step);
      try {
        state = plant.advance(state, step.plan, from, to);
      } catch (error) {
        if (error instanceof PlantFailure) return { path, params };
        throw error;
      }
      last = step;
    }
    jumpUntil(Infinity, last);
    if (!flatOf(states, state).every(Number.isFinite)) return { path, params };
    record(course.time.at(-1)!, last);
    const misses = states.map(({ name }) => {
      const aim = flatten(result.nodes.values[name].at(-1)!);
      return [name, Math.hypot(...flatten(state[name]).map((value, i) => value - aim[i]))] as const;
    });
    return { path, params, miss: Object.fromEntries(misses) };
  }

  /** One for each phase. */
  private plantsAt(params: Params): Plant[] {
    return this.model.phases.map((phase) => {
      const plant = new Plant({ ...this.model, phases: [phase] }, params, USER);
      plant.projected = (_, time, side): Params => this.projected.at(this.result, time, side);
      return plant;
    });
  }

  /** From sample `k` to the next. The controls stay within their bounds. */
  private feedbackOn(k: number, { time: gainTimes, K }: Gains): Feedback {
    const { course, states, bounds } = this;
    const [from, to] = [flatAt(states, course, k), flatAt(states, course, k + 1)];
    const gain =
      K[gainTimes.findLastIndex((time, i) => i === 0 || time <= (course.time[k] + course.time[k + 1]) / 2)];
    return (time, now, planned) => {
      const share = (time - course.time[k]) / (course.time[k + 1] - course.time[k]);
      const errors = from.map((value, i) => now[i] - value - share * (to[i] - value));
      return planned.map((value, j) => {
        const corrected = gain[j].reduce((total, weight, i) => total - weight * errors[i], value);
        return Math.min(bounds[j][1], Math.max(bounds[j][0], corrected));
      });
    };
  }

  /** For each number: the widest range among its quantity's components or, if they are constant, their size, or 1. */
  private rangesOf(quantities: readonly Quantity[]): number[] {
    return quantities.flatMap(({ name, elements }) => {
      const rows = this.result.nodes.values[name].map(flatten);
      const columns = elements.map((_, i) => rows.map((row) => row[i]));
      const range = Math.max(...columns.map((column) => Math.max(...column) - Math.min(...column)));
      const size = Math.max(...columns.map((column) => Math.max(...column.map(Math.abs))));
      return elements.map(() => (range > 1e-3 * size ? range : size || 1));
    });
  }
}

function checkOptions({ phases, parameters }: Model, { startError, paramErrors }: FlightOptions): void {
  if (
    ![startError, ...paramErrors.map(({ deviation }) => deviation)].every(
      (size) => size >= 0 && size < Infinity,
    )
  )
    throw new InputError('The size of an error must be a number, 0 or more.');
  const used = symbolsIn(
    phases.flatMap(({ dynamics, algebraic = [] }) => [
      ...dynamics.flatMap(({ rate, next, jump, entry }) =>
        [next ?? rate, jump?.to ?? [], entry ?? []].flat(),
      ),
      ...algebraic.map(({ residual }) => residual),
    ]),
  );
  for (const { parameter, component } of paramErrors) {
    if (!used.has(parameters.find(({ name }) => name === parameter)!.symbols[component]))
      throw new InputError(
        `That number of \`${parameter}\` is not in the dynamics, so an error in it would change no flight.`,
      );
  }
}

function stepsOf(inSI: Model, { inputs, variables }: Result, { time, values }: Series): Step[] {
  const model = inOwnUnits(inSI);
  const known = assign(new Map(), parameterSymbols(model), resolveParameters(model, inputs.params));
  for (const { name, elements } of declared(model, 'variable'))
    assign(known, elements, flatten(variables[name]));
  const starts = model.phases.map(({ start }) => evaluate([start], known)[0]);
  const phaseOf = (k: number): number =>
    starts.findLastIndex((start, phase) => phase === 0 || start <= (time[k] + time[k + 1]) / 2);
  const samples = [...time.keys()].filter((k) => time[k + 1] > time[k]);
  if (samples.length === 0) throw new InputError(`${USER} needs a trajectory that takes some time.`);
  return starts.flatMap((_, phase) => {
    const own = samples.filter((k) => phaseOf(k) === phase);
    const cut = <T>(all: T[]): T[] => all.slice(own[0], own.at(-1)! + 2);
    const series = Object.entries(values).map(([name, all]) => [name, cut(all)] as const);
    const plan = { variables, nodes: { time: cut(time), values: Object.fromEntries(series) } };
    return own.map((sample) => ({ sample, phase, plan, interval: sample - own[0] }));
  });
}

function flatOf(quantities: readonly Quantity[], values: Params): number[] {
  return quantities.flatMap(({ name }) => flatten(values[name]));
}

function flatAt(quantities: readonly Quantity[], { values }: Series, k: number): number[] {
  return quantities.flatMap(({ name }) => flatten(values[name][k]));
}

function named(quantities: readonly Quantity[], flat: readonly number[]): Params {
  let offset = 0;
  return Object.fromEntries(
    quantities.map(({ name, shape, elements: { length } }) => [
      name,
      nest(flat, shape, (offset += length) - length),
    ]),
  );
}
