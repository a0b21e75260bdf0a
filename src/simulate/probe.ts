import { pollRarely } from '../interrupt/poll';
import { copy } from '../kernel/copy';
import type { Kernel, KernelSet } from '../kernel/kernel';
import { additiveTerms, type Expr } from '../symbolic/expr';
import type { Graph } from '../symbolic/graph';
import { inputsRead, separateGroups, type Group } from '../symbolic/sparsity';

/** An expression, and the magnitude of its largest additive term. */
export interface Channel {
  value: Expr;
  size: Expr;
}

/** The channel of `left - right`. */
export function channelOf(graph: Graph, left: Expr, right: Expr = graph.zero): Channel {
  const terms = [...additiveTerms(left), ...additiveTerms(right)];
  return { value: graph.sub(left, right), size: graph.norm(terms, Infinity) };
}

/** An input's floor is carried to a channel by the slope over this fraction of it, where that gives less. */
const NEAR = 0.01;
/** A scale of this share of a channel's size puts the check's tolerance at a few roundings. */
export const ROUNDING_SHARE = 1e-11;

/** Evaluates channels, and learns their scales from the points that it is shown. */
export class Probe {
  /** For each channel: the largest size observed, or its floor if that is more. */
  readonly scales: Float64Array;
  /** For each channel: how much it moves when one input moves by that input's floor. */
  readonly floors: Float64Array;
  private readonly kernel: Kernel;
  readonly usedInputs: number[];
  /** By channel: the inputs that it reads. */
  private readonly read: (readonly number[])[];
  private readonly groups: Group[];
  private readonly centre: Float64Array;
  private readonly far: Float64Array;

  constructor(kernels: KernelSet, inputs: readonly Expr[], channels: readonly Channel[]) {
    const values = channels.map((channel) => channel.value);
    this.kernel = kernels.add(inputs, [...values, ...channels.map((channel) => channel.size)]);
    this.read = inputsRead(values, inputs);
    this.groups = separateGroups(this.read);
    this.usedInputs = this.groups.flatMap((group) => group.inputs).sort((a, b) => a - b);
    this.scales = new Float64Array(channels.length);
    this.floors = new Float64Array(channels.length);
    this.centre = new Float64Array(channels.length);
    this.far = new Float64Array(channels.length);
  }

  reset(): void {
    this.scales.fill(0);
    this.floors.fill(0);
  }

  /** Starts with the channels' values. Valid until the next call. */
  evaluate(point: Float64Array): Float64Array {
    pollRarely(this.kernel.output.length);
    copy(point, this.kernel.input);
    this.kernel.run();
    return this.kernel.output;
  }

  observe(point: Float64Array): void {
    const { scales } = this;
    const output = this.evaluate(point);
    for (let i = 0; i < scales.length; i++) raise(scales, i, output[scales.length + i]);
  }

  /**
   * Carries the floors of the leading inputs through to the channels. The move over the whole floor overstates
   * an exponential, and the slope overstates a jump, so the smaller of the two is taken.
   */
  carryFloors(point: Float64Array, inputFloors: Float64Array): void {
    const { centre, far, floors, scales } = this;
    const { input, output, run } = this.kernel;
    this.evaluate(point);
    for (let i = 0; i < centre.length; i++) centre[i] = output[i];
    for (const { inputs, roots } of this.groups) {
      pollRarely(output.length);
      const move = (share: number): void => {
        for (const j of inputs) if (j < inputFloors.length) input[j] = point[j] + share * inputFloors[j];
        run();
      };
      for (let sign = -1; sign <= 1 && inputs[0] < inputFloors.length; sign += 2) {
        move(sign);
        for (const i of roots) far[i] = Math.abs(output[i] - centre[i]);
        move(sign * NEAR);
        for (const i of roots) raise(floors, i, Math.min(far[i], Math.abs(output[i] - centre[i]) / NEAR));
      }
      for (const j of inputs) input[j] = point[j];
    }
    for (let i = 0; i < scales.length; i++) raise(scales, i, floors[i]);
  }

  /**
   * A channel's scale at one point alone: how far it moves for each `share` when one input moves by that share of its
   * scale. Its own size there counts only for its rounding. The search ends once it has found `enough`.
   */
  scaleAt(
    point: Float64Array,
    channel: number,
    inputScales: Float64Array,
    share: number,
    enough: number,
  ): number {
    const { input, output, run } = this.kernel;
    const centre = this.evaluate(point)[channel];
    let scale = ROUNDING_SHARE * output[this.scales.length + channel];
    for (const j of this.read[channel]) {
      if (!(scale < enough)) break;
      for (let sign = -1; sign <= 1; sign += 2) {
        input[j] = point[j] + sign * share * inputScales[j];
        run();
        scale = Math.max(scale, Math.abs(output[channel] - centre) / share || 0);
      }
      input[j] = point[j];
    }
    return scale;
  }
}

/** A magnitude that is not finite is no scale: it would excuse any error. */
export function raise(scales: Float64Array, index: number, magnitude: number): void {
  if (magnitude > scales[index] && magnitude < Infinity) scales[index] = magnitude;
}
