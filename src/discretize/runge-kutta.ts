import { pollRarely } from '../interrupt/poll';
import type { Settings } from '../model/settings';
import { DenseDerivatives } from './dense-derivatives';
import type { Accuracy, Discretizer, Dynamics, Flow, Grid, Interval, Probe } from './discretizer';
import { StageDerivatives } from './stage-derivatives';
import { Stages, type Breakdown } from './stages';
import { DOPRI5, RK4, SDIRK4, type Tableau } from './tableau';
import { Traces } from './trace';

type Options = Pick<Settings, 'integrator' | 'discretizer'>;

const MAX_STEPS = 2000;
/** An explicit method that needs more steps than this may be held back by stiffness. */
const STIFF_STEPS = 100;
/** Roughly what an implicit step costs, in explicit ones. */
const IMPLICIT_COST = 3;
const SHORTEST_STEP = 1e-11;
/** New steps aim this far under the tolerance, so that they serve for nearby iterates too. */
const HEADROOM = 0.1;
const RK4_STEPS = 4;
/** A switch that a longer step than this could cross has no jump to speak of. */
const LONGEST_JUMP = 1e-4;

export class RungeKuttaFlow implements Flow {
  readonly end: Float64Array;
  readonly stages: Stages;
  readonly blocks: StageDerivatives;
  /** Of the last interval that could not be crossed. */
  breakdown?: Breakdown;
  private readonly dense: DenseDerivatives;
  private readonly traces = new Traces();
  private readonly variational: boolean;

  constructor(
    dynamics: Dynamics,
    private readonly options: Options,
  ) {
    this.stages = new Stages(dynamics);
    this.end = new Float64Array(this.stages.size);
    this.variational = options.discretizer === 'variational';
    this.blocks = new StageDerivatives(this.stages, this.variational);
    this.dense = new DenseDerivatives(dynamics, this.blocks);
  }

  get failedAt(): Float64Array | undefined {
    return this.stages.failedAt;
  }

  get jumpCount(): number {
    const { knots, corrections } = this.stages.trace;
    let count = 0;
    for (let n = 0; n < corrections.length; n++)
      if (corrections[n] && knots[n + 1] - knots[n] < LONGEST_JUMP) count++;
    return count;
  }

  integrate(interval: Interval, accuracy: Accuracy, grid?: Grid): Grid | undefined {
    const { stages } = this;
    const trace = (stages.trace = this.traces.of(interval));
    stages.failedAt = undefined;
    const used =
      grid && this.follow(interval, accuracy, grid) ? grid : this.chooseGrid(interval, accuracy, grid);
    if (!used) return void (this.breakdown = stages.breakdown());
    trace.knots = used.knots;
    trace.grid = used;
    this.traces.keep(interval, trace);
    const last = trace.valueAt(used.knots.length - 1);
    for (let k = 0; k < stages.size; k++) this.end[k] = trace.data[last + k];
    return used;
  }

  pointAt(s: number, point: Float64Array, wanted?: Int32Array): void {
    this.stages.pointAt(s, point, wanted);
  }

  differentiate(): Float64Array {
    return this.dense.differentiate();
  }

  sensitivityAt(s: number, sensitivity: Float64Array): void {
    this.dense.sensitivityAt(s, sensitivity);
  }

  addHessian(weights: Float64Array, probes: readonly Probe[], hessian: Float64Array): void {
    this.dense.addHessian(weights, probes, hessian);
  }

  private step(n: number, s: number, h: number, scales: Float64Array): number {
    pollRarely(this.stages.size);
    const error = this.stages.step(n, s, h, scales);
    if (!this.variational || Number.isNaN(error)) return error;
    this.blocks.step(n, s, h);
    return Math.max(error, this.blocks.errorEstimate(n, h, scales));
  }

  /** Takes the grid's steps, unless they were taken from the same points, and says whether they were accurate enough. */
  private follow(interval: Interval, accuracy: Accuracy, grid: Grid): boolean {
    const { stages } = this;
    const { tableau, knots } = grid;
    const { scales, tolerance, minSteps, stops } = accuracy;
    if (knots.length - 1 < minSteps * (tableau.error ? 1 : RK4_STEPS)) return false;
    if (tableau.error && stops?.some((stop) => !knots.includes(stop))) return false;
    const isKnown = !this.variational && stages.trace.holds(interval, grid);
    if (!isKnown) stages.begin(interval, tableau);
    for (let n = 0; n + 1 < knots.length; n++) {
      const error = isKnown
        ? stages.errorOf(n, scales)
        : this.step(n, knots[n], knots[n + 1] - knots[n], scales);
      if (!(error <= tolerance)) return false;
    }
    return true;
  }

  private chooseGrid(interval: Interval, accuracy: Accuracy, last?: Grid): Grid | undefined {
    const { integrator = 'auto' } = this.options;
    if (integrator === 'rk4') {
      const steps = RK4_STEPS * accuracy.minSteps;
      const grid = { tableau: RK4, knots: Array.from({ length: steps + 1 }, (_, n) => n / steps) };
      return this.follow(interval, accuracy, grid) ? grid : undefined;
    }
    const adapt = (tableau: Tableau, budget: number): Grid | 'budget' | 'breakdown' =>
      this.adapt(interval, accuracy, tableau, budget);
    const found = (outcome: Grid | string): Grid | undefined =>
      typeof outcome === 'string' ? undefined : outcome;
    if (integrator !== 'auto') return found(adapt(integrator === 'sdirk4' ? SDIRK4 : DOPRI5, MAX_STEPS));
    const explicit = adapt(
      DOPRI5,
      Math.max(STIFF_STEPS, 2 * accuracy.minSteps) + (accuracy.stops?.length ?? 0),
    );
    if (explicit !== 'budget') return found(explicit);
    // Dynamics that were merely fast a moment ago are not worth another implicit attempt.
    const wasFast = last?.tableau === DOPRI5 && last.knots.length > STIFF_STEPS;
    const implicit = wasFast ? undefined : found(adapt(SDIRK4, MAX_STEPS / IMPLICIT_COST));
    const budget = implicit ? IMPLICIT_COST * implicit.knots.length : MAX_STEPS;
    const longer = budget > STIFF_STEPS ? found(adapt(DOPRI5, budget)) : undefined;
    if (longer) return longer;
    if (wasFast) return found(adapt(SDIRK4, MAX_STEPS));
    return implicit && this.follow(interval, accuracy, implicit) ? implicit : undefined;
  }

  private adapt(
    interval: Interval,
    accuracy: Accuracy,
    tableau: Tableau,
    budget: number,
  ): Grid | 'budget' | 'breakdown' {
    const target = HEADROOM * accuracy.tolerance;
    const longest = 1 / accuracy.minSteps;
    const knots = [0];
    this.stages.begin(interval, tableau);
    for (let s = 0, proposed = longest; s < 1;) {
      if (proposed < SHORTEST_STEP) return 'breakdown';
      if (knots.length > budget) return 'budget';
      const end = accuracy.stops?.find((stop) => stop > s) ?? 1;
      const remaining = Math.ceil((end - s) / Math.min(proposed, longest) - 1e-9);
      const next = remaining <= 1 ? end : s + (end - s) / remaining;
      const error = this.step(knots.length - 1, s, next - s, accuracy.scales);
      const growth = Number.isNaN(error) ? 0 : 0.9 * (target / error) ** (1 / tableau.errorOrder);
      proposed = (next - s) * Math.min(5, Math.max(0.2, growth));
      if (error <= target) knots.push((s = next));
    }
    return { tableau, knots };
  }
}

const DISCRETE_CITATION = `@inproceedings{bock1984multiple,
  author = {Bock, Hans Georg and Plitt, Karl-Josef},
  title = {A Multiple Shooting Algorithm for Direct Solution of Optimal Control Problems},
  booktitle = {Proceedings of the 9th IFAC World Congress},
  pages = {1603--1608},
  year = {1984}
}`;

const VARIATIONAL_CITATION = `@book{hairer1993solving,
  author = {Hairer, Ernst and N{\\o}rsett, Syvert P. and Wanner, Gerhard},
  title = {Solving Ordinary Differential Equations {I}: Nonstiff Problems},
  edition = {2},
  publisher = {Springer},
  year = {1993}
}`;

/**
 * Multiple shooting by a Runge-Kutta method. On one grid, differentiating the steps and integrating the
 * variational equations give the same numbers. They differ in the grid: the variational equations are
 * integrated along with the states, under the same error control.
 */
export function rungeKutta(options: Options = {}): Discretizer {
  const { discretizer = 'discrete', integrator = 'auto' } = options;
  return {
    name: `${discretizer} (${integrator})`,
    citation: discretizer === 'discrete' ? DISCRETE_CITATION : VARIATIONAL_CITATION,
    createFlow: (dynamics) => new RungeKuttaFlow(dynamics, options),
  };
}
