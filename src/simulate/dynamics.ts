import { copy } from '../kernel/copy';
import type { Kernel, KernelSet } from '../kernel/kernel';
import type { Integral, Model } from '../model/model';
import type { Trajectory } from '../model/trajectory';
import type { Expr } from '../symbolic/expr';
import { inputsRead } from '../symbolic/sparsity';
import type { Ode } from './stepper';

/**
 * A trajectory's dynamics on one interval at a time, with s running from 0 to 1 across it. The vector y holds the
 * states, then the integrals. A point holds a value for each of `symbols`.
 */
export class Dynamics implements Ode {
  readonly size: number;
  /** States, controls, variables, time, tau. */
  readonly symbols: Expr[];
  /** The symbols that change along an interval. */
  readonly moving: Set<Expr>;
  /** For each phase, the derivative of y in time. */
  readonly rates: Expr[][];
  /** For each phase, each node's time. */
  times: Float64Array[] = [];
  /** For each phase: each state that jumps, and where in a point its kick is. */
  private readonly kicks: { state: number; entry: number }[][];
  private readonly rateKernels: Kernel[];
  private readonly ends: Kernel;
  private readonly point: Float64Array;
  private readonly stateCount: number;
  /** The controls, variables, time and tau at the start of the interval, and their change across it. */
  private readonly start: Float64Array;
  private readonly change: Float64Array;
  private trajectory: Trajectory = { variables: new Float64Array(), phases: [] };
  private phase = 0;

  constructor(
    private readonly model: Model,
    kernels: KernelSet,
    integrals: readonly Integral[],
  ) {
    const { states, controls, variables, phases, time, tau, graph } = model;
    const variableSymbols = variables.map((variable) => variable.symbol);
    const instant = [...states, ...controls].map((unknown) => unknown.symbol);
    this.stateCount = states.length;
    this.size = states.length + integrals.length;
    this.symbols = [...instant, ...variableSymbols, time, tau];
    this.moving = new Set([...instant, time, tau]);
    this.rates = phases.map((phase, p) => [
      ...phase.dynamics.map(({ rate }) => rate),
      ...integrals.map((integral) => (integral.phases.includes(p) ? integral.integrand : graph.zero)),
    ]);
    this.kicks = phases.map(({ dynamics }) =>
      dynamics.flatMap(({ kick }, state) => (kick ? { state, entry: instant.indexOf(kick) } : [])),
    );
    this.rateKernels = this.rates.map((rates) => kernels.add(this.symbols, rates));
    this.ends = kernels.add(
      variableSymbols,
      phases.flatMap(({ start, end }) => [start, end]),
    );
    this.point = new Float64Array(this.symbols.length);
    this.start = new Float64Array(this.symbols.length - states.length);
    this.change = new Float64Array(this.start.length);
  }

  follow(trajectory: Trajectory): void {
    this.trajectory = trajectory;
    this.ends.input.set(trajectory.variables);
    this.ends.run();
    this.times = trajectory.phases.map(({ mesh }, p) => {
      const [start, end] = this.ends.output.subarray(2 * p);
      return mesh.map((place) => (place === 1 ? end : start + place * (end - start)));
    });
  }

  /** Chooses the interval that starts at the node. */
  select(phase: number, node: number): void {
    const { start, change, stateCount } = this;
    const { controls } = this.model;
    this.phase = phase;
    const first = this.atNode(phase, node);
    for (let i = 0; i < start.length; i++) start[i] = first[stateCount + i];
    const last = this.atNode(phase, node + 1);
    for (let i = 0; i < start.length; i++) {
      change[i] =
        i < controls.length && controls[i].hold === 'constant' ? 0 : last[stateCount + i] - start[i];
    }
  }

  rate(s: number, y: Float64Array, out: Float64Array): void {
    const { input, output, run } = this.rateKernels[this.phase];
    const duration = this.change[this.change.length - 2];
    this.fill(input, s, y);
    run();
    for (let i = 0; i < out.length; i++) out[i] = duration * output[i];
    const kicks = this.kicks[this.phase];
    for (let k = 0; k < kicks.length; k++) out[kicks[k].state] += input[kicks[k].entry];
  }

  dependencies(): (readonly number[])[] {
    const read = inputsRead(this.rates.flat(), this.symbols.slice(0, this.stateCount));
    return this.rates[0].map((_, i) => [
      ...new Set(this.rates.flatMap((_, phase) => read[phase * this.size + i])),
    ]);
  }

  /** Valid, like `inside`, until the next call of any method. */
  atNode(phase: number, node: number): Float64Array {
    const { point, stateCount } = this;
    const { states, controls, mesh } = this.trajectory.phases[phase];
    copy(states[node], point, 0);
    copy(controls[node], point, stateCount);
    copy(this.trajectory.variables, point, stateCount + controls[node].length);
    point[point.length - 2] = this.times[phase][node];
    point[point.length - 1] = node / (mesh.length - 1);
    return point;
  }

  /** The point at s in the selected interval. */
  inside(s: number, y: Float64Array): Float64Array {
    this.fill(this.point, s, y);
    return this.point;
  }

  private fill(point: Float64Array, s: number, y: Float64Array): void {
    const { start, change, stateCount } = this;
    for (let i = 0; i < stateCount; i++) point[i] = y[i];
    for (let i = 0; i < start.length; i++) point[stateCount + i] = start[i] + s * change[i];
  }
}
