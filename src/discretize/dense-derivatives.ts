import { addScaled } from '../math/dense';
import type { BlockDerivatives, BlockProbe, Dynamics, Flow, Probe, Subsystem } from './discretizer';
import { wholeOf } from './subsystems';

/** A flow's dense matrices, put together from its blocks. */
export class DenseDerivatives {
  private derivative?: Float64Array;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly blocks: BlockDerivatives,
  ) {}

  differentiate(): Float64Array {
    const { rates, width } = this.dynamics;
    const derivative = (this.derivative ??= new Float64Array(rates.outputCount * width)).fill(0);
    const entries = this.blocks.differentiate();
    let from = 0;
    for (const { outputs, columns } of this.blocks.subsystems) {
      for (let i = 0; i < outputs.length; i++)
        for (let j = 0; j < columns.length; j++)
          derivative[outputs[i] * width + columns[j]] += entries[from++];
    }
    return derivative;
  }

  sensitivityAt(s: number, sensitivity: Float64Array): void {
    const { stateCount, width, startColumn, endColumn } = this.dynamics;
    sensitivity.fill(0, 0, startColumn.length * width);
    this.blocks.subsystems.forEach(({ stateCount, outputs, columns }, k) => {
      const entries = this.blocks.sensitivityAt(s, k, [...outputs.keys()].slice(0, stateCount));
      for (let i = 0, from = 0; i < stateCount; i++)
        for (let j = 0; j < columns.length; j++)
          sensitivity[outputs[i] * width + columns[j]] = entries[from++];
    });
    for (let k = stateCount; k < startColumn.length; k++) {
      sensitivity[k * width + startColumn[k]] = 1 - s;
      sensitivity[k * width + endColumn[k]] += s;
    }
  }

  addHessian(weights: Float64Array, probes: readonly Probe[], hessian: Float64Array): void {
    const { subsystems } = this.blocks;
    const { width } = this.dynamics;
    const own = subsystems.flatMap(({ stateCount, outputs }, subsystem) =>
      probes.map(({ s, gradient }) => ({
        s,
        subsystem,
        gradient: Float64Array.from(outputs.subarray(0, stateCount), (state) => gradient[state]),
      })),
    );
    const entries = this.blocks.hessians(weights, own);
    let from = 0;
    for (const { columns } of entries ? subsystems : []) {
      for (let i = 0; i < columns.length; i++, from += columns.length)
        for (let j = 0; j <= i; j++) hessian[columns[i] * width + columns[j]] += entries![from + j];
    }
  }
}

/** The dense matrices of a flow that has no blocks of its own, as one block. */
class OneBlock implements BlockDerivatives {
  readonly subsystems: readonly Subsystem[];
  private readonly sensitivity: Float64Array;

  constructor(
    private readonly flow: Flow,
    private readonly dynamics: Dynamics,
  ) {
    this.subsystems = wholeOf(dynamics);
    this.sensitivity = new Float64Array(dynamics.startColumn.length * dynamics.width);
  }

  differentiate(): Float64Array {
    return this.flow.differentiate();
  }

  sensitivityAt(s: number, _: number, states: ArrayLike<number>): Float64Array {
    const { width } = this.dynamics;
    const rows = new Float64Array(states.length * width);
    this.flow.sensitivityAt(s, this.sensitivity);
    for (let k = 0; k < states.length; k++)
      addScaled(rows, k * width, 1, this.sensitivity, states[k] * width, width);
    return rows;
  }

  hessians(weights: Float64Array, probes: readonly BlockProbe[]): Float64Array {
    const hessian = new Float64Array(this.dynamics.width ** 2);
    this.flow.addHessian(weights, probes, hessian);
    return hessian;
  }
}

const adapters = new WeakMap<Flow, BlockDerivatives>();

export function blocksOf(flow: Flow, dynamics: Dynamics): BlockDerivatives {
  if (flow.blocks) return flow.blocks;
  if (!adapters.has(flow)) adapters.set(flow, new OneBlock(flow, dynamics));
  return adapters.get(flow)!;
}
