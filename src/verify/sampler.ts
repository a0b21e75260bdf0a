import { compiledKernels } from '../kernel/compile';
import type { Kernel, KernelSet } from '../kernel/kernel';
import { nodeIndex, parameterSymbols, type Model, type Quantity } from '../model/model';
import type { Trajectory } from '../model/trajectory';
import type { SceneShape, Series, Snapshot } from '../result/result';
import { nest } from '../result/values';
import { dependents, symbolsIn, type Expr } from '../symbolic/expr';
import { DEFECT_TOLERANCE } from './defects';
import { intervalCount, Simulation } from './simulation';

const DENSE_SAMPLES = 240;
const LEAST_PARTS = 4;
/** Explicit steps for the whole trajectory. */
const STEP_BUDGET = 100_000;
/** With no floors given, each is this fraction of the largest magnitude among the states. */
const DEFAULT_FLOOR = 1e-3;

/** The kernel's outputs at one time. */
interface Frame {
  time: number;
  values: Float64Array;
}

/** Turns trajectories, converged or not, into what results report and pages draw. */
export class Sampler {
  private readonly kernels: KernelSet;
  private readonly simulation: Simulation;
  private readonly quantities: Quantity[];
  /** Of a point, the samples and the integrals: each quantity's elements, then each scene item's arguments. */
  private readonly kernel: Kernel;
  private readonly sampleKernel: Kernel;
  /** Where each quantity starts among the outputs; the last entry is where the scene does. */
  private readonly offsets = [0];
  private readonly moves: boolean[];

  constructor(private readonly model: Model) {
    this.kernels = compiledKernels(parameterSymbols(model));
    this.quantities = model.quantities.filter(({ name }) => !name.startsWith('$'));
    for (const { elements } of this.quantities) this.offsets.push(this.offsets.at(-1)! + elements.length);
    const sceneElements = model.scene.flatMap(({ args }) => args.flat());
    const outputs = [...this.quantities.flatMap(({ elements }) => elements), ...sceneElements];
    const used = symbolsIn(outputs);
    const integrals = model.integrals.filter(({ symbol }) => used.has(symbol));
    this.simulation = new Simulation(model, this.kernels, integrals);
    const { symbols, moving } = this.simulation.dynamics;
    const globals: Expr[] = [...model.samples, ...integrals].map(({ symbol }) => symbol);
    this.kernel = this.kernels.add([...symbols, ...globals], outputs);
    this.sampleKernel = this.kernels.add(
      symbols,
      model.samples.map(({ expr }) => expr),
    );
    const changing = dependents(sceneElements, moving);
    this.moves = model.scene.map(({ args }) => args.flat().some((e) => changing.has(e)));
    this.kernels.link();
  }

  /** `scaleFloors` are as for the check. They keep a state that is only noise from showing gaps. */
  snapshot(trajectory: Trajectory, parameters: Float64Array, scaleFloors?: Float64Array): Snapshot {
    const { simulation } = this;
    const parts = Math.max(LEAST_PARTS, Math.ceil(DENSE_SAMPLES / intervalCount(trajectory)));
    this.kernels.setParameters(parameters);
    simulation.run(trajectory, scaleFloors ?? this.defaultFloors(trajectory), parts, STEP_BUDGET);
    this.setGlobals();

    const nodes: Frame[] = [];
    const dense: Frame[] = [];
    simulation.dynamics.times.forEach((times, phase) => {
      const [unlisted, jumps] = [
        new Set(this.model.phases[phase].unlisted),
        new Set(this.model.phases[phase].jumps),
      ];
      times.forEach((time, node) => {
        const frame = this.frame(time, simulation.dynamics.atNode(phase, node));
        if (!unlisted.has(node)) nodes.push(frame);
        dense.push(frame);
        if (node + 1 < times.length && !jumps.has(node))
          dense.push(...this.between(trajectory, phase, node, parts));
      });
    });
    const variables = this.quantities.flatMap(({ name, kind, shape }, q) =>
      kind === 'variable' ? [[name, nest(nodes[0].values, shape, this.offsets[q])] as const] : [],
    );
    return {
      variables: Object.fromEntries(variables),
      nodes: this.series(nodes),
      trajectory: this.series(dense),
      quantities: this.quantities
        .filter(({ kind }) => kind !== 'variable')
        .map(({ name, kind, shape, span }) => ({ name, kind, shape: [...shape], line: span.line })),
      scene: this.scene(dense),
    };
  }

  /** The frames inside an interval, and at its end if that differs from the next node. */
  private between(trajectory: Trajectory, phase: number, node: number, parts: number): Frame[] {
    const { simulation } = this;
    const { dynamics } = simulation;
    const path = simulation.paths[phase][node];
    const { states, controls } = trajectory.phases[phase];
    const [from, to] = [states[node], states[node + 1]];
    const [start, end] = dynamics.times[phase].subarray(node);
    const integrated = path.outcome === 'complete';
    const gap = simulation.stateScales.some(
      (scale, i) => simulation.miss(path, i, to) > DEFECT_TOLERANCE * scale,
    );
    const jump = this.model.controls.some(({ hold }, i) => {
      const [before, after] = [controls[node][i], controls[node + 1][i]];
      const size = Math.max(Math.abs(before), Math.abs(after));
      return hold === 'constant' && Math.abs(after - before) > DEFECT_TOLERANCE * size;
    });
    dynamics.select(phase, node);
    return Array.from({ length: (integrated && gap) || jump ? parts : parts - 1 }, (_, i) => {
      const s = (i + 1) / parts;
      const chord = (): Float64Array => from.map((value, state) => value + s * (to[state] - value));
      // An interval that cannot be integrated is drawn as a straight line.
      const point = integrated ? simulation.pointAt(path, s) : dynamics.inside(s, chord());
      return this.frame(s === 1 ? end : start + s * (end - start), point);
    });
  }

  private defaultFloors({ phases }: Trajectory): Float64Array {
    const magnitudes = phases.flatMap(({ states }) => states.flatMap((state) => Array.from(state, Math.abs)));
    const largest = magnitudes.filter(Number.isFinite).reduce((a, b) => Math.max(a, b), 0);
    return new Float64Array(this.model.states.length).fill(DEFAULT_FLOOR * largest);
  }

  private setGlobals(): void {
    const { dynamics, totals } = this.simulation;
    const { sampleKernel } = this;
    const samples = this.model.samples.map(({ phase, node }, i) => {
      sampleKernel.input.set(dynamics.atNode(phase, nodeIndex(node, dynamics.times[phase].length)));
      sampleKernel.run();
      return sampleKernel.output[i];
    });
    this.kernel.input.set([...samples, ...totals], dynamics.symbols.length);
  }

  private frame(time: number, point: Float64Array): Frame {
    this.kernel.input.set(point);
    this.kernel.run();
    return { time, values: this.kernel.output.slice() };
  }

  /** `Object.fromEntries` makes own properties, so a name like `__proto__` is only a name. */
  private series(frames: readonly Frame[]): Series {
    const entries = this.quantities.flatMap(({ name, kind, shape }, q) =>
      kind === 'variable'
        ? []
        : [[name, frames.map(({ values }) => nest(values, shape, this.offsets[q]))] as const],
    );
    return { time: frames.map(({ time }) => time), values: Object.fromEntries(entries) };
  }

  private scene(dense: readonly Frame[]): SceneShape[] {
    let offset = this.offsets.at(-1)!;
    return this.model.scene.map(({ kind, label, span, args }, item) => {
      const ranges = args.map(({ length }) => [offset, (offset += length)]);
      const frames = (this.moves[item] ? dense : dense.slice(0, 1)).map(({ values }) =>
        ranges.map(([from, to]) => Array.from(values.subarray(from, to))),
      );
      return { kind, label, line: span.line, frames };
    });
  }
}
