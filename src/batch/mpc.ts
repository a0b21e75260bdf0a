import type { SolveOptions } from '../engine/options';
import { byParameter, resolveParameters } from '../engine/parameters';
import { Problem } from '../engine/problem';
import { InputError } from '../model/diagnostic';
import type { Model } from '../model/model';
import type { Result } from '../result/result';
import { figure } from '../model/wording';
import { withEnds, type Params } from './ends';
import { ELAPSED, hasFreeEnd, requireOneHorizon, shifted, withSlidingTime } from './horizon';
import type { MpcMove, MpcOptions, MpcStep } from './mpc-types';
import { Plant } from './plant';
import { ProjectedControls } from './projected-controls';

/** Of a period: a plan with less than this left has ended. */
const SLIVER = 1e-6;

/** Solves, follows the plan for a period, and solves again from where the plant has got to. */
export class ClosedLoop {
  /** Set once the loop has followed a plan with a shrinking horizon to its end. */
  arrived = false;
  private readonly problem: Problem;
  private readonly plant: Plant;
  /** The controls whose rates the problem uses: each plan must start them where the last left off. */
  private readonly smooth: string[];
  private readonly shrinks: boolean;
  private readonly params: Params;

  /** Throws an `InputError` for a problem or options that the loop cannot take. */
  constructor(
    private readonly model: Model,
    private readonly options: MpcOptions,
    private readonly solving: Omit<SolveOptions, 'params' | 'warmStart'>,
  ) {
    const { params = {}, plantParams = {} } = options;
    checkOptions(options);
    requireOneHorizon(model);
    const nominal = withEnds(model, Object.keys(params), params);
    this.plant = new Plant(nominal, { ...params, ...plantParams });
    const { states, algebraic, controls, isDiscrete } = this.plant;
    if (algebraic.length > 0)
      throw new InputError(
        `MPC cannot simulate the algebraic unknown ${algebraic[0].name}.`,
        algebraic[0].span,
      );
    const impulse = model.controls.find(({ acts }) => acts);
    if (impulse) throw new InputError('MPC cannot simulate impulses.', impulse.span);
    if (isDiscrete && options.period !== undefined)
      throw new InputError('In discrete time the period is one step, and cannot be set.');
    if (isDiscrete && options.shrink)
      throw new InputError('In discrete time the number of steps is fixed, so the horizon cannot shrink.');
    this.shrinks = options.shrink === true || hasFreeEnd(model);
    this.smooth = controls
      .filter(({ elements }) => model.states.some(({ symbol }) => symbol === elements[0]))
      .map(({ name }) => name);
    const fedBack = [...states.map(({ name }) => name), ...this.smooth].map(initial);
    const lifted = withEnds(model, [...Object.keys(params), ...fedBack], params);
    this.params = byParameter(lifted, resolveParameters(lifted, params));
    this.problem = new Problem(withSlidingTime(lifted, this.shrinks && !hasFreeEnd(model)));
    const projected = new ProjectedControls(this.problem.model);
    // This loop's plans are whole results.
    this.plant.projected = (plan, time, side): Params => projected.at(plan as Result, time, side);
  }

  async *steps(): AsyncGenerator<MpcStep, void, void> {
    const { model, plant, options } = this;
    let state: Params = Object.fromEntries(
      plant.states.map(({ name }) => [name, this.params[initial(name)]]),
    );
    let result = await this.solveFrom(state, 0);
    const [start, second] = result.nodes.time;
    const period = options.period ?? second - start;
    const horizon = result.nodes.time.at(-1)! - start;
    if (!this.shrinks && period > horizon * (1 + SLIVER))
      throw new InputError(`The period, ${period}, is longer than the horizon, ${figure(horizon, 6)}.`);

    let plan: Result | undefined;
    for (let time = start, count = 1; ; count++) {
      if (result.status === 'optimal' || result.status === 'feasible') plan = result;
      const end = plan?.nodes.time.at(-1) ?? time;
      const isLast = end - time <= period * (1 + SLIVER);
      this.arrived = plan !== undefined && isLast && this.shrinks;
      if (!plan || (!this.arrived && end - time <= period * SLIVER)) return yield { time, state, result };

      const move = await this.follow(plan, state, time, isLast ? end : time + period);
      yield { time, state, result, move };
      if (this.arrived || count === options.steps) return;
      [time, state] = [move.until, move.reached];
      const control = move.controlAt(time);
      const carried = Object.fromEntries(this.smooth.map((name) => [name, control[name]]));
      result = await this.solveFrom(
        { ...state, ...carried },
        time - start,
        shifted(model, plan, time, this.shrinks),
      );
    }
  }

  private solveFrom(state: Params, elapsed: number, warmStart?: Result): Promise<Result> {
    const starts = Object.entries(state).map(([name, value]) => [initial(name), value]);
    const params = { ...this.params, ...Object.fromEntries(starts), [ELAPSED]: elapsed };
    return this.problem.solve({ ...this.solving, params, warmStart, errorBar: false });
  }

  private async follow(plan: Result, state: Params, time: number, until: number): Promise<MpcMove> {
    const { plant, options } = this;
    const controlAt = (at: number): Params => plant.controlAt(plan, at);
    const simulate = (): Params => plant.advance(state, plan, time, until);
    if (!options.plant) return { plan, until, controlAt, reached: simulate() };

    const given = await options.plant({ time, until, state: structuredClone(state), controlAt, simulate });
    const missing = plant.states.find(({ name }) => !Object.hasOwn(Object(given), name));
    if (missing) throw new InputError(`The plant gave no value for the state ${missing.name}.`);
    // Copied, as a plant may keep one object and change it in place.
    const reached = Object.fromEntries(plant.states.map(({ name }) => [name, structuredClone(given[name])]));
    return { plan, until, controlAt, reached };
  }
}

function initial(name: string): string {
  return `initial(${name})`;
}

function checkOptions({ steps, period = 1 }: MpcOptions): void {
  if (!(steps >= 1 && (Number.isInteger(steps) || steps === Infinity)))
    throw new InputError('The number of steps must be a whole number, 1 or more.');
  if (!(Number.isFinite(period) && period > 0)) throw new InputError('The period must be a positive number.');
}
