import { compiledKernels } from '../../kernel/compile';
import type { Kernel, KernelSet } from '../../kernel/kernel';
import { InputError } from '../../model/diagnostic';
import { parameterSymbols, type Model, type Sample } from '../../model/model';
import type { Trajectory } from '../../model/trajectory';
import type { Result } from '../../result/result';
import type { Path } from '../../simulate/integrator';
import { Simulation } from '../../simulate/simulation';
import { locate } from '../../symbolic/evaluate';
import type { Expr } from '../../symbolic/expr';
import { knownSamples, Readings, sourcesOf, type Source } from './readings';
import { stepModel, type Feed, type StepModel, type Wanted } from './step-model';

/** Explicit steps from one sample to the next. */
const STEP_BUDGET = 20_000;
/** A state's scale is at least this share of the largest, or of 1 if that is less. */
const LEAST_SCALE = 1e-3;
/** An integration that misses the next sample by more than this share of a state's scale is not of the result's path. */
const LANDING_TOLERANCE = 1e-4;

/** At a time where a value jumps: the one that it had, or the one that it takes. */
export type Side = 'before' | 'after';

/** From one dense sample to the next. */
interface Step {
  /** The first sample's place in the dense trajectory. */
  k: number;
  phase: number;
  trajectory?: Trajectory;
  /** Absent if the integration does not arrive at the next sample. */
  path?: Path;
}

/**
 * Gives expressions' values at any time of a result, in SI, by integrating from the dense sample before it. It needs
 * only what results report, so it serves for one that was stored, on any mesh.
 */
export class Resampler {
  /** For each root: a symbol that it needs and results do not report, if there is one. It is then NaN. */
  readonly lost: StepModel['lost'];
  /** The distinct times of the dense samples. */
  times: number[] = [];
  /** The first time from which a straight line stood in for an integration that did not arrive at the next sample. */
  straightFrom?: number;
  private readonly sources: Map<Expr, Source>;
  private readonly samples: Map<Expr, Sample>;
  private readonly stepModel: StepModel;
  private readonly kernelSet: KernelSet;
  private readonly simulation: Simulation;
  private readonly kernels: Kernel[];
  private readings!: Readings;
  private steps: Step[] = [];
  private variables: number[] = [];
  private scales = new Float64Array();
  /** By phase: the nodes' times, with one twice where an impulse acts. */
  private meshes: number[][] = [];
  private selected?: Step;

  constructor(
    private readonly model: Model,
    wanted: Wanted,
  ) {
    this.sources = sourcesOf(model);
    this.samples = knownSamples(model, this.sources);
    this.stepModel = stepModel(model, this.sources, this.samples, wanted);
    this.lost = this.stepModel.lost;
    this.kernelSet = compiledKernels(parameterSymbols(model));
    this.simulation = new Simulation(this.stepModel.model, this.kernelSet, []);
    this.kernels = this.stepModel.outputs.map((outputs) =>
      this.kernelSet.add(this.simulation.dynamics.symbols, outputs),
    );
    this.kernelSet.link();
  }

  /** Throws an `InputError` if the result is not of this problem, or has no length. */
  follow(result: Result): this {
    const { time } = result.trajectory;
    const starts = [...time.keys()].filter((k) => time[k + 1] > time[k]);
    if (starts.length === 0 || !time.every(Number.isFinite))
      throw new InputError('The result has no trajectory to sample: it lasts no time.');
    const readings = (this.readings = new Readings(this.model, this.sources, result));
    const { states, variables } = this.stepModel.model;
    this.kernelSet.setParameters(readings.parameters);
    this.times = [...starts.map((k) => time[k]), time[starts.at(-1)! + 1]];
    this.steps = starts.map((k) => ({
      k,
      phase: readings.spans.findLastIndex(([start], p) => p === 0 || start <= (time[k] + time[k + 1]) / 2),
    }));
    this.variables = variables
      .slice(2)
      .map(({ symbol }) => readings.constants.get(symbol) ?? readings.valueOf(this.samples.get(symbol)!));
    const peaks = Float64Array.from(states, ({ symbol }) =>
      time.reduce((most, _, k) => Math.max(most, Math.abs(readings.at('trajectory', symbol, k)) || 0), 0),
    );
    const floor = LEAST_SCALE * Math.min(1, Math.max(0, ...peaks) || 1);
    this.scales = peaks.map((peak) => Math.max(peak, floor));
    this.meshes = this.model.phases.map(({ jumps = [], nodes }, phase) => {
      const mesh = readings.nodesOf(phase).map((k) => result.nodes.time[k]);
      for (const jump of jumps) {
        const node = jump === nodes - 2 ? mesh.length - 1 : Math.min(jump, mesh.length - 1);
        mesh.splice(node, 0, mesh[node]);
      }
      return mesh;
    });
    this.straightFrom = this.selected = undefined;
    return this;
  }

  /** The roots, then their first derivatives, and so on. Valid until the next call. Beyond the ends, as at them. */
  at(time: number, side: Side = 'after'): Float64Array {
    const { times, simulation } = this;
    const found = locate(times, time);
    const i = side === 'before' && found > 0 && time === times[found] ? found - 1 : found;
    const step = this.select(this.steps[i]);
    const s = Math.min(Math.max((time - times[i]) / (times[i + 1] - times[i]), 0), 1);
    const [from, to] = step.trajectory!.phases[0].states;
    const { input, output, run } = this.kernels[step.phase];
    input.set(
      step.path && (s < 1 || side === 'before')
        ? simulation.pointAt(step.path, s)
        : simulation.dynamics.inside(s, s < 1 ? from.map((x, j) => x + s * (to[j] - x)) : to),
    );
    run();
    return output;
  }

  private select(step: Step): Step {
    if (step === this.selected) return step;
    const isNew = !step.trajectory;
    this.simulation.dynamics.follow((step.trajectory ??= this.trajectoryOf(step)));
    this.simulation.dynamics.select(step.phase, 0);
    if (isNew) step.path = this.integrate(step);
    if (!step.path) this.straightFrom ??= step.trajectory.variables[0];
    return (this.selected = step);
  }

  /** A state that is only rounding, beside far larger ones, may need their scale. */
  private integrate({ phase, trajectory }: Step): Path | undefined {
    const { simulation, scales } = this;
    const [from, to] = trajectory!.phases[0].states;
    const floor = LEAST_SCALE * Math.max(0, ...scales);
    for (const own of [scales, scales.map((scale) => Math.max(scale, floor))]) {
      const path = simulation.crossFrom(from, own, phase, [1], STEP_BUDGET);
      if (path.outcome !== 'complete') continue;
      const lands = own.every(
        (scale, i) => Math.abs(simulation.gap(path, i, to)) <= LANDING_TOLERANCE * scale,
      );
      return lands ? path : undefined;
    }
    return undefined;
  }

  private trajectoryOf(step: Step): Trajectory {
    const { readings } = this;
    const { model, feeds } = this.stepModel;
    const ends = [step.k, step.k + 1];
    const phase = {
      mesh: Float64Array.of(0, 1),
      states: ends.map((k) =>
        Float64Array.from(model.states, ({ symbol }) => readings.at('trajectory', symbol, k)),
      ),
      controls: ends.map((k) => Float64Array.from(feeds, (feed) => this.fed(feed, step, k))),
    };
    const times = ends.map((k) => readings.result.trajectory.time[k]);
    return { variables: Float64Array.of(...times, ...this.variables), phases: model.phases.map(() => phase) };
  }

  /** At the sample `k`, which is an end of the step. */
  private fed({ kind, of }: Feed, step: Step, k: number): number {
    const { readings } = this;
    const { trajectory, nodes } = readings.result;
    const [from, to] = [trajectory.time[step.k], trajectory.time[step.k + 1]];
    const along = (times: number[], valueAt: (node: number) => number): number => {
      const node = locate(times, (from + to) / 2);
      const share = (trajectory.time[k] - times[node]) / (times[node + 1] - times[node]);
      return Number.isFinite(share)
        ? valueAt(node) + share * (valueAt(node + 1) - valueAt(node))
        : valueAt(0);
    };
    switch (kind) {
      case 'zero':
        return 0;
      case 'sampled':
        return readings.at('trajectory', of, k);
      case 'ramp':
        return along(nodes.time, (node) => readings.at('nodes', of, node));
      case 'tau':
        return along(this.meshes[step.phase], (node) => node / (this.meshes[step.phase].length - 1) || 0);
      case 'slope': {
        const feed = this.stepModel.feeds.find((other) => other.of === of && other.kind !== 'slope');
        const [first, last] = [step.k, step.k + 1].map((end) =>
          this.fed(feed ?? { kind: 'sampled', of }, step, end),
        );
        return (last - first) / (to - from);
      }
    }
  }
}
