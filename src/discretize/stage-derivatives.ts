import { copy } from '../kernel/copy';
import { heapIndex, numerics, type Numerics } from '../numerics/instance';
import type { BlockDerivatives, BlockProbe, Subsystem } from './discretizer';
import type { Stages } from './stages';
import { subsystemsOf } from './subsystems';
import type { Tableau } from './tableau';

/** In numbers: the most that is kept of the stages' sensitivities. */
const MOST_KEPT = 1 << 21;

/**
 * The exact first and second derivatives of the steps that a `Stages` holds, in the interval's unknowns. This
 * evaluates the dynamics' own derivatives at each stage, and numerics-wasm chains them.
 */
export class StageDerivatives implements BlockDerivatives {
  readonly subsystems: readonly Subsystem[];
  private readonly key = Symbol();
  private readonly point: Float64Array;
  private tableau?: Tableau;
  /** The knots of the steps that have been differentiated. */
  private readonly knots = [0];
  private steps = 0;
  /** The sizes of all the blocks of first derivatives, and of second ones. */
  private readonly firstSize: number = 0;
  private readonly secondSize: number = 0;

  /** If they are `stepwise`, `step` is called for each step as it is taken. */
  constructor(
    private readonly stages: Stages,
    private readonly stepwise: boolean,
  ) {
    this.point = new Float64Array(stages.dynamics.rates.inputCount);
    this.subsystems = subsystemsOf(stages.dynamics);
    for (const { outputs, columns } of this.subsystems) {
      this.firstSize += outputs.length * columns.length;
      this.secondSize += columns.length ** 2;
    }
  }

  /** Differentiates step `n`, from `s` to `s + h`. The steps before it must have been differentiated. */
  step(n: number, s: number, h: number): void {
    this.steps = n;
    const core = this.claim();
    this.knots[n] = s;
    this.knots[++this.steps] = s + h;
    this.advance(core, n);
  }

  /** The error estimate of step `n` for the sensitivities of the states to the states, relative to `scales`. */
  errorEstimate(n: number, h: number, scales: Float64Array): number {
    const { error } = this.stages.trace.tableau;
    if (!error) return 0;
    const weights = Float64Array.from(error, (weight) => h * weight);
    const ends = this.end().slice();
    let [worst, from] = [0, 0];
    this.subsystems.forEach(({ stateCount, outputs, columns }, k) => {
      const errors = this.combine(k, n, 0, weights, [...outputs.keys()].slice(0, stateCount));
      for (let i = 0; i < stateCount; i++) {
        for (let j = 0, at = i * columns.length; j < stateCount; j++, at++) {
          const size = Math.max(scales[outputs[i]] / scales[columns[j]], Math.abs(ends[from + at]));
          worst = Math.max(worst, Math.abs(errors[at]) / size);
        }
      }
      from += outputs.length * columns.length;
    });
    return worst;
  }

  differentiate(): Float64Array {
    if (!this.stepwise) {
      const { knots } = this.stages.trace;
      this.steps = 0;
      const core = this.claim();
      for (let n = 0; n < knots.length; n++) this.knots[n] = knots[n];
      this.steps = knots.length - 1;
      this.advance(core, 0);
    }
    return this.end();
  }

  sensitivityAt(s: number, subsystem: number, states: ArrayLike<number>): Float64Array {
    const n = this.stages.stepAt(s);
    return this.combine(subsystem, n, 1, this.stages.weightsAt(n, s), states);
  }

  hessians(weights: Float64Array, probes: readonly BlockProbe[]): Float64Array | undefined {
    if (this.stages.dynamics.rates.curved.length === 0) return undefined;
    const core = this.claim();
    this.sendHessians(core, this.adjoints(core, weights, probes));
    return core.answer(core.exports.flow_chain(), this.secondSize);
  }

  private end(): Float64Array {
    const core = this.claim();
    return core.answer(core.exports.flow_end(), this.firstSize);
  }

  /** Sends the Jacobian at each stage of the steps from `first` on. */
  private advance(core: Numerics, first: number): void {
    const { stages, knots, steps } = this;
    const { size } = stages;
    const { rates: f } = stages.dynamics;
    const { tableau, corrections } = stages.trace;
    const { input, output, run } = f.first;
    const { c } = tableau;
    const { length } = f.jacobian.rows;
    let to = core.reserve((steps - first) * (2 + c.length * length));
    const { heap } = core;
    stages.loadInterval(input);
    for (let n = first; n < steps; n++) {
      const s = (heap[to++] = knots[n]);
      const h = (heap[to++] = knots[n + 1] - s);
      const [start, correction] = [to, corrections[n]];
      for (let i = 0; i < c.length; i++) {
        if (i > 0 || n === first || !stages.continues(n)) {
          stages.loadStage(n, i, s + c[i] * h, input);
          run();
        }
        for (let k = 0; k < length; k++) heap[to++] = output[size + k];
      }
      if (correction) for (let k = 0; k < length; k++) heap[start + k] += correction[k];
    }
    core.exports.flow_advance(first);
  }

  /** Sends the Hessian of the weighted rates at each stage. The weights are in the heap, from `adjoints` on. */
  private sendHessians(core: Numerics, adjoints: number): void {
    const { stages, knots, steps, point } = this;
    const { size } = stages;
    const { c } = stages.trace.tableau;
    const { second, secondBatch, inputCount, hessian } = stages.dynamics.rates;
    const { input, output, run } = secondBatch ?? second;
    const { starts, stride } = secondBatch ?? { starts: [0], stride: 1 };
    const { length } = hessian.rows;
    const first = core.reserve(steps * c.length * length);
    const { heap } = core;
    /** For each lane that is loaded: where its entries go. */
    const waiting: number[] = [];
    const flush = (): void => {
      run();
      for (let lane = 0; lane < waiting.length; lane++)
        for (let k = 0, to = waiting[lane]; k < length; k++) heap[to + k] = output[starts[lane] + stride * k];
      waiting.length = 0;
    };
    stages.loadInterval(point);
    for (let n = 0, stage = 0; n < steps; n++) {
      for (let i = 0; i < c.length; i++, stage++) {
        const start = starts[waiting.length];
        const to = first + stage * length;
        let felt = false;
        for (let k = 0, from = adjoints + stage * size; k < size; k++)
          if ((input[start + stride * (inputCount + k)] = heap[from + k]) !== 0) felt = true;
        if (!felt) {
          heap.fill(0, to, to + length);
          continue;
        }
        stages.loadStage(n, i, knots[n] + c[i] * (knots[n + 1] - knots[n]), point);
        for (let k = 0; k < inputCount; k++) input[start + stride * k] = point[k];
        if (waiting.push(to) === starts.length) flush();
      }
    }
    if (waiting.length > 0) flush();
  }

  /** Returns where in the heap the weights of each stage's rates are. */
  private adjoints(core: Numerics, weights: Float64Array, probes: readonly BlockProbe[]): number {
    const { stages } = this;
    const count = stages.trace.tableau.b.length;
    let to = core.reserve(
      probes.reduce((sum, { gradient }) => sum + 2 + count + gradient.length, stages.size),
    );
    const { heap } = core;
    copy(weights, heap, to);
    to += stages.size;
    for (const { s, subsystem, gradient } of probes.toSorted((a, b) => a.subsystem - b.subsystem)) {
      const n = stages.stepAt(s);
      heap[to] = subsystem;
      heap[to + 1] = n;
      copy(stages.weightsAt(n, s), heap, to + 2);
      copy(gradient, heap, to + 2 + count);
      to += 2 + count + gradient.length;
    }
    return heapIndex(core.exports.flow_adjoints());
  }

  /** For some of a subsystem's states: `share` of their sensitivities at knot `n`, plus the next step's rates' by `weights`. */
  private combine(
    subsystem: number,
    n: number,
    share: number,
    weights: Float64Array,
    states: ArrayLike<number>,
  ): Float64Array {
    const core = this.claim();
    const at = core.reserve(weights.length + states.length);
    const { heap } = core;
    copy(weights, heap, at);
    for (let k = 0; k < states.length; k++) heap[at + weights.length + k] = states[k];
    const size = states.length * this.subsystems[subsystem].columns.length;
    return core.answer(core.exports.flow_combine(subsystem, n, share), size);
  }

  /** Takes the module's one flow, and redoes this one's steps if another has had it since. */
  private claim(): Numerics {
    const core = numerics();
    const { trace, size, dynamics } = this.stages;
    const { tableau } = trace;
    if (core.owners.flow === this.key && this.tableau === tableau) return core;
    const { jacobian, hessian } = dynamics.rates;
    const slots = Math.ceil(MOST_KEPT / (2 * tableau.b.length * this.firstSize || 1));
    core.send(
      [
        [size, jacobian.rows.length, hessian.rows.length, slots, this.subsystems.length],
        ...this.subsystems.flatMap(listsOf),
      ],
      [[tableau.diagonal], tableau.b, tableau.c, ...tableau.a],
    );
    core.exports.flow_define();
    [core.owners.flow, this.tableau] = [this.key, tableau];
    if (this.steps > 0) this.advance(core, 0);
    return core;
  }
}

/** As `Subsystem::read` in numerics-wasm takes them. */
function listsOf(subsystem: Subsystem): ArrayLike<number>[] {
  const { stateCount, columns, outputs, startColumn, endColumn, jacobian, hessian } = subsystem;
  const patterns = [jacobian, hessian].flatMap(({ rows, columns, entries }) => [rows, columns, entries]);
  return [[stateCount, columns.length], outputs, startColumn, endColumn, ...patterns];
}
