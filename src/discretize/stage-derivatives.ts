import { copy } from '../kernel/copy';
import { heapIndex, numerics, type Numerics } from '../numerics/instance';
import type { Probe } from './discretizer';
import type { Stages } from './stages';
import type { Tableau } from './tableau';

const NO_WEIGHTS = new Float64Array(0);

/**
 * The exact first and second derivatives of the steps that a `Stages` holds, in the interval's unknowns. This
 * evaluates the dynamics' own derivatives at each stage, and numerics-wasm chains them.
 */
export class StageDerivatives {
  private readonly key = Symbol();
  private tableau?: Tableau;
  /** The knots of the steps that have been differentiated. */
  private readonly knots = [0];
  private steps = 0;
  private readonly last: Float64Array;

  constructor(private readonly stages: Stages) {
    this.last = new Float64Array(stages.size * stages.dynamics.width);
  }

  /** Differentiates step `n`, from `s` to `s + h`. The steps before it must have been differentiated. */
  step(n: number, s: number, h: number): void {
    const { size, tableau, points } = this.stages;
    const { rates: f } = this.stages.dynamics;
    const { input, output, run } = f.first;
    const count = tableau.b.length;
    const { length } = f.jacobian.rows;
    this.steps = n;
    const core = this.claim();
    const at = core.reserve(count * length);
    const { heap } = core;
    for (let i = 0, to = at, from = n * count * input.length; i < count; i++) {
      for (let k = 0; k < input.length; k++) input[k] = points[from++];
      run();
      for (let k = 0; k < length; k++) heap[to++] = output[size + k];
    }
    const correction = this.stages.corrections[n];
    if (correction) for (let k = 0; k < length; k++) heap[at + k] += correction[k];
    core.exports.flow_step(n, s, h);
    this.knots[++this.steps] = s + h;
  }

  /** The error estimate of step `n` for the sensitivities of the states to the states, relative to `scales`. */
  errorEstimate(n: number, h: number, scales: Float64Array): number {
    const { tableau, dynamics } = this.stages;
    const { stateCount, width } = dynamics;
    const end = this.end();
    const error = this.combine(
      n,
      0,
      Float64Array.from(tableau.error ?? [], (weight) => h * weight),
    );
    let worst = 0;
    for (let i = 0; i < stateCount; i++) {
      for (let j = 0; j < stateCount; j++) {
        const size = Math.max(scales[i] / scales[j], Math.abs(end[i * width + j]));
        worst = Math.max(worst, Math.abs(error[i * width + j]) / size);
      }
    }
    return worst;
  }

  end(): Float64Array {
    this.last.set(this.combine(this.steps, 1, NO_WEIGHTS));
    return this.last;
  }

  sensitivityAt(s: number, sensitivity: Float64Array): void {
    const { stateCount, width, startColumn, endColumn } = this.stages.dynamics;
    const n = this.stages.stepAt(s);
    const sum = this.combine(n, 1, this.stages.weightsAt(n, s));
    for (let k = 0; k < stateCount * width; k++) sensitivity[k] = sum[k];
    sensitivity.fill(0, stateCount * width, startColumn.length * width);
    for (let k = stateCount; k < startColumn.length; k++) {
      sensitivity[k * width + startColumn[k]] = 1 - s;
      sensitivity[k * width + endColumn[k]] += s;
    }
  }

  addHessian(weights: Float64Array, probes: readonly Probe[], hessian: Float64Array): void {
    const { tableau, size, points } = this.stages;
    const { rates: f, width } = this.stages.dynamics;
    if (f.curved.length === 0) return;
    const { input, output, run } = f.second;
    const stageCount = this.steps * tableau.b.length;
    const core = this.claim();
    let adjoint = this.adjoints(core, weights, probes);
    let to = core.reserve(stageCount * output.length);
    const { heap } = core;
    for (let stage = 0; stage < stageCount; stage++) {
      let felt = false;
      for (let k = 0; k < size; k++) if ((input[f.inputCount + k] = heap[adjoint++]) !== 0) felt = true;
      for (let k = 0; k < f.inputCount; k++) input[k] = points[stage * f.inputCount + k];
      if (felt) run();
      for (let k = 0; k < output.length; k++) heap[to++] = felt ? output[k] : 0;
    }
    let from = heapIndex(core.exports.flow_chain());
    const sum = core.heap;
    for (let i = 0; i < width; i++) for (let j = 0; j <= i; j++) hessian[i * width + j] += sum[from++];
  }

  /** Returns where in the heap the weights of each stage's rates are. */
  private adjoints(core: Numerics, weights: Float64Array, probes: readonly Probe[]): number {
    const { size, tableau, dynamics } = this.stages;
    const each = 1 + tableau.b.length + dynamics.stateCount;
    const at = core.reserve(size + probes.length * each);
    core.heap.set(weights, at);
    probes.forEach(({ s, gradient }, k) => {
      const [n, to] = [this.stages.stepAt(s), at + size + k * each];
      core.heap[to] = n;
      copy(this.stages.weightsAt(n, s), core.heap, to + 1);
      copy(gradient, core.heap, to + 1 + tableau.b.length);
    });
    return heapIndex(core.exports.flow_adjoints());
  }

  /** `share` of the sensitivities at knot `n`, plus the next step's rates' by `weights`. Valid until the next call. */
  private combine(n: number, share: number, weights: Float64Array): Float64Array {
    const core = this.claim();
    const at = core.reserve(weights.length);
    copy(weights, core.heap, at);
    return core.answer(core.exports.flow_combine(n, share), this.last.length);
  }

  /** Takes the module's one flow, and redoes this one's steps if another has had it since. */
  private claim(): Numerics {
    const core = numerics();
    const { tableau, size, dynamics } = this.stages;
    if (core.owners.flow === this.key && this.tableau === tableau) return core;
    const { stateCount, width, startColumn, endColumn, rates } = dynamics;
    const patterns = [rates.jacobian, rates.hessian].flatMap(({ rows, columns }) => [rows, columns]);
    core.send(
      [[stateCount, size, width], startColumn, endColumn, ...patterns],
      [[tableau.diagonal], tableau.b, tableau.c, ...tableau.a],
    );
    core.exports.flow_define();
    [core.owners.flow, this.tableau] = [this.key, tableau];
    const { knots, steps } = this;
    for (let n = 0; n < steps; n++) this.step(n, knots[n], knots[n + 1] - knots[n]);
    return core;
  }
}
