import { copy } from '../kernel/copy';
import { addWeightedRows } from '../math/dense';
import { ImplicitSystem } from '../math/implicit-system';
import type { Dynamics, Interval } from './discretizer';
import { Crossing } from './switches';
import { denseWeight, type Tableau } from './tableau';
import { Trace } from './trace';

const NEWTON_ITERATIONS = 12;
const NEWTON_TOLERANCE = 1e-11;
/** The share of a magnitude whose tolerance is a few roundings. */
const NEWTON_ROUNDING = 1e-3;
/** An error estimate misjudges a jump, so a step across one is charged this many times the jump's effect, unless it is this short. */
const JUMP_CHARGE = 100;
const JUMP_STEP = 1e-10;

/** An interval, and the point at which the steps across it gave out. */
export interface Breakdown extends Interval {
  point: Float64Array;
}

/** Takes Runge-Kutta steps across one interval and keeps every stage in a trace, for interpolation and differentiation. */
export class Stages {
  trace = new Trace();
  failedAt: Float64Array | undefined;
  /** States and integrals. */
  readonly size: number;
  /** Of the step last tried: its number, and the place of its first stage. */
  private lastStep = 0;
  private lastPlace = 0;
  private implicit?: ImplicitSystem;
  private readonly work: Float64Array;
  private weights = new Float64Array(0);
  private readonly crossing?: Crossing;
  /** Scratch points, for finding switches. */
  private readonly start: Float64Array;
  private readonly later: Float64Array;

  constructor(readonly dynamics: Dynamics) {
    const { rates, switches } = dynamics;
    this.size = rates.outputCount;
    this.work = new Float64Array(2 * this.size);
    this.crossing = switches && new Crossing(dynamics, switches);
    [this.start, this.later] = [0, 1].map(() => new Float64Array(switches ? rates.inputCount : 0));
  }

  /** That of an implicit stage. It takes the entries of the rates' Jacobian. */
  get system(): ImplicitSystem {
    return (this.implicit ??= new ImplicitSystem(this.dynamics.rates.jacobian, this.dynamics.stateCount));
  }

  begin(interval: Interval, tableau: Tableau): void {
    const { rates, stateCount } = this.dynamics;
    this.trace.begin(interval, tableau, stateCount, this.size);
    this.loadInterval((tableau.diagonal === 0 ? rates.values : rates.first).input);
    if (this.crossing) for (const point of [this.start, this.later]) this.loadInterval(point);
  }

  /** Takes step `n`, from `s` to `s + h`. Returns its error estimate relative to `scales`; NaN if it broke down. */
  step(n: number, s: number, h: number, scales: Float64Array): number {
    const { trace, size } = this;
    const { tableau } = trace;
    const { rates: f, stateCount } = this.dynamics;
    const count = tableau.b.length;
    const data = trace.reserve(n + 1);
    const [start, rates, end] = [trace.valueAt(n), trace.ratesAt(n, 0), trace.valueAt(n + 1)];
    const { input: point, output, run } = tableau.diagonal === 0 ? f.values : f.first;
    this.lastStep = n;
    this.lastPlace = s + tableau.c[0] * h;
    const continues = this.continues(n);
    if (continues) {
      const [own, last] = [trace.statesAt(n, 0), trace.ratesAt(n - 1, count - 1)];
      for (let k = 0; k < stateCount; k++) data[own + k] = data[start + k];
      for (let k = 0; k < size; k++) data[rates + k] = data[last + k];
    }
    for (let i = continues ? 1 : 0; i < count; i++) {
      this.load(start, s + tableau.c[i] * h, point);
      addWeightedRows(point, 0, stateCount, h, tableau.a[i], i, data, rates, size);
      if (tableau.diagonal === 0) run();
      else if (!this.solveStage(h * tableau.diagonal, scales)) return NaN;
      let sum = 0;
      for (let k = 0, to = rates + i * size; k < size; k++) sum += data[to + k] = output[k];
      if (!Number.isFinite(sum)) {
        this.failedAt = point.slice();
        return NaN;
      }
      for (let k = 0, to = trace.statesAt(n, i); k < stateCount; k++) data[to + k] = point[k];
    }
    const known = tableau.firstSameAsLast ? stateCount : 0;
    for (let k = 0; k < size; k++) data[end + k] = k < known ? point[k] : data[start + k];
    addWeightedRows(data, end + known, size - known, h, tableau.b, count, data, rates + known, size);
    this.estimateError(n, h);
    if (this.crossing) this.chargeJumps(this.crossing, n, s, h);
    return this.errorOf(n, scales);
  }

  /** Whether the first stage of step `n` is the last of the step before. */
  continues(n: number): boolean {
    return n > 0 && this.trace.tableau.firstSameAsLast === true && !this.trace.corrections[n - 1];
  }

  /** Of a step that was taken. Errors are measured against a state's scale or its change so far, and never its magnitude. */
  errorOf(n: number, scales: Float64Array): number {
    const { trace, size } = this;
    const { data } = trace;
    const [error, end] = [trace.errorAt(n), trace.valueAt(n + 1)];
    let worst = 0;
    for (let k = 0; k < size; k++) {
      if (data[error + k] === 0) continue;
      const scale = Math.max(scales[k], Math.abs(data[end + k] - data[k]));
      worst = Math.max(worst, Math.abs(data[error + k]) / scale);
    }
    return worst;
  }

  /** A copy, at the first stage of the step last tried. */
  breakdown(): Breakdown {
    const { from, to } = this.trace.interval;
    const point = from.slice();
    this.load(this.trace.valueAt(this.lastStep), this.lastPlace, point);
    return { from: from.slice(), to: to.slice(), point };
  }

  /** Writes the inputs that are constant along the interval. Call it once before `loadStage`. */
  loadInterval(point: Float64Array): void {
    copy(this.trace.interval.from, point);
  }

  /** Writes the rest of the point at stage `i` of step `n`, whose place is `s`. */
  loadStage(n: number, i: number, s: number, point: Float64Array): void {
    this.load(this.trace.statesAt(n, i), s, point);
  }

  pointAt(s: number, point: Float64Array, wanted?: Int32Array): void {
    const { trace, size } = this;
    const { data, interval } = trace;
    const { stateCount } = this.dynamics;
    const n = this.stepAt(s);
    const weights = this.weightsAt(n, s);
    const [start, rates] = [trace.valueAt(n), trace.ratesAt(n, 0)];
    const count = wanted ? wanted.length : interval.from.length;
    for (let j = 0; j < count; j++) {
      const k = wanted ? wanted[j] : j;
      if (k >= stateCount) point[k] = interval.from[k] + s * (interval.to[k] - interval.from[k]);
      else {
        let change = 0;
        for (let i = 0, at = rates + k; i < weights.length; i++, at += size) change += weights[i] * data[at];
        point[k] = data[start + k] + change;
      }
    }
  }

  /**
   * The step that holds `s`, found from where even knots would put it. `locate` would do, but it sees many kinds of
   * array, and sharing it makes V8 recompile the loops that read these knots.
   */
  stepAt(s: number): number {
    const { knots } = this.trace;
    const last = knots.length - 2;
    let n = Math.max(0, Math.min(Math.floor(s * (last + 1)), last)) | 0;
    while (n > 0 && s < knots[n]) n--;
    while (n < last && s >= knots[n + 1]) n++;
    return n;
  }

  /** Of the stages of step `n`, in the states at `s`. Valid until the next call. */
  weightsAt(n: number, s: number): Float64Array {
    const { knots, tableau } = this.trace;
    const h = knots[n + 1] - knots[n];
    if (this.weights.length !== tableau.b.length) this.weights = new Float64Array(tableau.b.length);
    const { weights } = this;
    for (let i = 0; i < weights.length; i++) weights[i] = h * denseWeight(tableau, i, (s - knots[n]) / h);
    return weights;
  }

  /** Writes the states that lie at `at` in the trace, and the inputs that ramp, at `s`. */
  private load(at: number, s: number, point: Float64Array): void {
    const { data, ramps, interval } = this.trace;
    const { from, to } = interval;
    for (let k = 0, { stateCount } = this.dynamics; k < stateCount; k++) point[k] = data[at + k];
    for (let j = 0; j < ramps.length; j++) {
      const k = ramps[j];
      point[k] = from[k] + s * (to[k] - from[k]);
    }
  }

  /** Newton's method on x = known + weight * f(x), where the kernel's input starts as `known`. */
  private solveStage(weight: number, scales: Float64Array): boolean {
    const { size, system, work } = this;
    const { rates: f, stateCount } = this.dynamics;
    const { input: x, output, run } = f.first;
    // The change is at the start of `work`, and `known` after it.
    for (let k = 0; k < stateCount; k++) work[size + k] = x[k];
    for (let iteration = 0; iteration < NEWTON_ITERATIONS; iteration++) {
      run();
      for (let k = 0; k < size && iteration === 0; k++)
        if (!Number.isFinite(output[k])) this.failedAt = x.slice();
      for (let k = 0; k < stateCount; k++) work[k] = work[size + k] + weight * output[k] - x[k];
      system.factor(weight, output, size);
      system.solveStates(work, 0);
      let largest = 0;
      for (let k = 0; k < stateCount; k++) {
        x[k] += work[k];
        largest = Math.max(
          largest,
          Math.abs(work[k]) / Math.max(scales[k], NEWTON_ROUNDING * Math.abs(x[k])),
        );
      }
      if (largest <= NEWTON_TOLERANCE) {
        run();
        return true;
      }
    }
    return false;
  }

  private estimateError(n: number, h: number): void {
    const { trace, size } = this;
    const { data, tableau } = trace;
    const error = trace.errorAt(n);
    for (let k = 0; k < size; k++) data[error + k] = 0;
    if (!tableau.error) return;
    addWeightedRows(data, error, size, h, tableau.error, tableau.b.length, data, trace.ratesAt(n, 0), size);
    // The embedded method is not L-stable; the last stage's matrix damps its spurious stiff part.
    if (tableau.diagonal !== 0) this.system.solve(data, error);
  }

  /** Looks for a switch in step `n`, sets its correction, and raises its error estimate for the jump. */
  private chargeJumps(crossing: Crossing, n: number, s: number, h: number): void {
    const { trace, start, later } = this;
    const { tableau, data } = trace;
    this.load(trace.valueAt(n), s, start);
    this.load(trace.valueAt(n + 1), s + h, later);
    crossing.leave(start);
    let touches = crossing.find(start, later, h);
    trace.corrections[n] = touches ? crossing.correction(trace.interval, tableau, h) : undefined;
    if (!tableau.error || h <= JUMP_STEP) return;
    const ends = tableau.firstSameAsLast ? 1 : 0;
    for (let i = ends; i < tableau.b.length - ends && !touches; i++) {
      this.loadStage(n, i, s + tableau.c[i] * h, later);
      touches = crossing.find(start, later, h);
    }
    for (let k = 0, error = trace.errorAt(n); k < this.size && touches; k++)
      data[error + k] = Math.max(Math.abs(data[error + k]), JUMP_CHARGE * h * Math.abs(crossing.jump[k]));
  }
}
