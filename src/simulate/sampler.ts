import { pollRarely } from '../interrupt/poll';
import { compiledKernels } from '../kernel/compile';
import { copy } from '../kernel/copy';
import type { Kernel, KernelSet } from '../kernel/kernel';
import { parameterSymbols, type Model, type Quantity } from '../model/model';
import type { Trajectory } from '../model/trajectory';
import type { SceneShape, Series, Snapshot } from '../result/result';
import { nest } from '../result/values';
import { dependents } from '../symbolic/expr';
import { Afterwards } from './afterwards';
import { partsFor } from './parts';
import { raise } from './probe';
import { DEFECT_TOLERANCE, Simulation } from './simulation';

/** Explicit steps for the whole trajectory. */
const STEP_BUDGET = 100_000;
/** With no floors given, each is this fraction of the largest magnitude among the states. */
const DEFAULT_FLOOR = 1e-3;

/** The points at the ends of an interval's equal parts. The last is left out unless it differs from the next node. */
export type Inside = (phase: number, node: number) => Iterable<Float64Array>;

/** The kernel's outputs at one time. */
interface Frame {
  time: number;
  values: number[];
}

/** Turns trajectories, converged or not, into what results report and pages draw. */
export class Sampler {
  private readonly kernels: KernelSet;
  private readonly simulation: Simulation;
  private readonly quantities: Quantity[];
  private readonly afterwards: Afterwards;
  /** Of a point and what is worked out afterwards: each quantity's elements, each scene item's arguments, then any epoch. */
  private readonly kernel: Kernel;
  /** Where each quantity starts among the outputs; the last entry is where the scene does. */
  private readonly offsets = [0];
  private readonly moves: boolean[];

  constructor(private readonly model: Model) {
    this.kernels = compiledKernels(parameterSymbols(model));
    this.quantities = model.quantities.filter(({ name }) => !name.startsWith('$'));
    for (const { elements } of this.quantities) this.offsets.push(this.offsets.at(-1)! + elements.length);
    const sceneElements = model.scene.flatMap(({ args }) => args.flat());
    const outputs = [...this.quantities.flatMap(({ elements }) => elements), ...sceneElements];
    if (model.epoch) outputs.push(model.epoch);
    this.simulation = new Simulation(model, this.kernels, []);
    const { dynamics } = this.simulation;
    this.afterwards = new Afterwards(model, this.kernels, dynamics, outputs);
    this.kernel = this.kernels.add([...dynamics.symbols, ...this.afterwards.symbols], outputs);
    const moving = [...dynamics.moving, ...model.afterwards.outputs.map(({ symbol }) => symbol)];
    const changing = dependents(sceneElements, new Set(moving));
    this.moves = model.scene.map(({ args }) => args.flat().some((e) => changing.has(e)));
    this.kernels.link();
  }

  /**
   * `scaleFloors` are as for the check. They keep a state that is only noise from showing gaps. `checked` is the
   * simulation of a check that this trajectory has just passed, and saves making another.
   */
  snapshot(
    trajectory: Trajectory,
    parameters: Float64Array,
    scaleFloors?: Float64Array,
    checked?: Simulation,
  ): Snapshot {
    const simulation = checked ?? this.simulation;
    const parts = partsFor(trajectory);
    this.kernels.setParameters(parameters);
    if (checked) this.simulation.dynamics.follow(trajectory);
    else simulation.run(trajectory, scaleFloors ?? this.defaultFloors(trajectory), parts, STEP_BUDGET);
    this.afterwards.run(trajectory, simulation.stateScales, parts, STEP_BUDGET);
    return this.report(parts, (phase, node) => this.between(simulation, trajectory, phase, node, parts));
  }

  /** For a trajectory that is already integrated: `inside` gives its states alone. `budget` is for its outputs. */
  known(trajectory: Trajectory, parameters: Float64Array, inside: Inside, budget: number): Snapshot {
    const { dynamics } = this.simulation;
    const parts = partsFor(trajectory);
    const scales = this.defaultFloors(trajectory);
    for (const { states } of trajectory.phases)
      for (const state of states) state.forEach((value, i) => raise(scales, i, Math.abs(value)));
    this.kernels.setParameters(parameters);
    dynamics.follow(trajectory);
    this.afterwards.run(trajectory, scales, parts, budget);
    return this.report(parts, function* (phase, node) {
      let part = 0;
      dynamics.select(phase, node);
      for (const state of inside(phase, node)) yield dynamics.inside(++part / parts, state);
    });
  }

  private report(parts: number, inside: Inside): Snapshot {
    const { dynamics } = this.simulation;
    const nodes: Frame[] = [];
    const dense: Frame[] = [];
    dynamics.times.forEach((times, phase) => {
      const [unlisted, jumps] = [
        new Set(this.model.phases[phase].unlisted),
        new Set(this.model.phases[phase].jumps),
      ];
      times.forEach((time, node) => {
        const frame = this.frame(time, dynamics.atNode(phase, node), this.afterwards.valuesAt(phase, node));
        if (!unlisted.has(node)) nodes.push(frame);
        dense.push(frame);
        if (node + 1 === times.length || jumps.has(node)) return;
        let part = 0;
        for (const point of inside(phase, node)) {
          const at = ++part === parts ? times[node + 1] : time + (part / parts) * (times[node + 1] - time);
          dense.push(this.frame(at, point, this.afterwards.valuesAt(phase, node, part)));
        }
      });
    });
    const variables = this.quantities.flatMap(({ name, kind, shape }, q) =>
      kind === 'variable' ? [[name, nest(nodes[0].values, shape, this.offsets[q])] as const] : [],
    );
    return {
      ...(this.model.epoch && { epoch: nodes[0].values.at(-1) }),
      variables: Object.fromEntries(variables),
      nodes: this.series(nodes),
      trajectory: this.series(dense),
      quantities: this.quantities
        .filter(({ kind }) => kind !== 'variable')
        .map(({ name, kind, shape, span }) => ({ name, kind, shape: [...shape], line: span.line })),
      scene: this.scene(dense),
    };
  }

  /** Each point is valid until the next is asked for. */
  private *between(
    simulation: Simulation,
    trajectory: Trajectory,
    phase: number,
    node: number,
    parts: number,
  ): Generator<Float64Array> {
    const { dynamics } = simulation;
    const path = simulation.paths[phase][node];
    const { states, controls } = trajectory.phases[phase];
    const [from, to] = [states[node], states[node + 1]];
    const integrated = path.outcome === 'complete';
    const gap = simulation.stateScales.some(
      (scale, i) => Math.abs(simulation.gap(path, i, to)) > DEFECT_TOLERANCE * scale,
    );
    const jump = this.model.controls.some(({ hold }, i) => {
      const [before, after] = [controls[node][i], controls[node + 1][i]];
      const size = Math.max(Math.abs(before), Math.abs(after));
      return hold === 'constant' && Math.abs(after - before) > DEFECT_TOLERANCE * size;
    });
    dynamics.select(phase, node);
    for (let part = 1; part <= ((integrated && gap) || jump ? parts : parts - 1); part++) {
      const s = part / parts;
      const chord = (): Float64Array => from.map((value, state) => value + s * (to[state] - value));
      // An interval that cannot be integrated is drawn as a straight line.
      yield integrated ? simulation.pointAt(path, s) : dynamics.inside(s, chord());
    }
  }

  private defaultFloors({ phases }: Trajectory): Float64Array {
    const magnitudes = phases.flatMap(({ states }) => states.flatMap((state) => Array.from(state, Math.abs)));
    const largest = magnitudes.filter(Number.isFinite).reduce((a, b) => Math.max(a, b), 0);
    return new Float64Array(this.model.states.length).fill(DEFAULT_FLOOR * largest);
  }

  private frame(time: number, point: Float64Array, afterwards: Float64Array): Frame {
    const { input, output, run } = this.kernel;
    copy(point, input);
    copy(afterwards, input, point.length);
    run();
    pollRarely(output.length);
    const values: number[] = [];
    for (let i = 0; i < output.length; i++) values.push(output[i]);
    return { time, values };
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
    return this.model.scene.map(({ kind, label, span, args, style }, item) => {
      const ranges = args.map(({ length }) => ({ from: offset, to: (offset += length) }));
      const frames = (this.moves[item] ? dense : dense.slice(0, 1)).map(({ values }) =>
        ranges.map(({ from, to }) => values.slice(from, to)),
      );
      return { kind, label, line: span.line, ...(style && { style }), frames };
    });
  }
}
