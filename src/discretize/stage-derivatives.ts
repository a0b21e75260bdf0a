import { locate } from '../symbolic/evaluate';
import { addScaled, addWeightedRows, atLeast } from './dense';
import type { Probe } from './discretizer';
import { addChainedHessian } from './smooth-function';
import type { Stages } from './stages';
import { denseWeight } from './tableau';

/** The exact first and second derivatives of the steps that a `Stages` holds, in the interval's unknowns. */
export class StageDerivatives {
  /** The sensitivities of what `Stages` keeps under the same names, each a matrix of `width` columns. */
  private values: Float64Array = new Float64Array(0);
  private points: Float64Array = new Float64Array(0);
  private rates: Float64Array = new Float64Array(0);
  /** The entries of the rates' Jacobian at each stage. */
  private jacobians: Float64Array = new Float64Array(0);
  private readonly scratch: Float64Array;
  private readonly valueBlock: number;
  private readonly pointBlock: number;

  constructor(private readonly stages: Stages) {
    const { width, rates } = stages.dynamics;
    this.valueBlock = stages.size * width;
    this.pointBlock = rates.unknowns * width;
    this.scratch = new Float64Array(Math.max(this.pointBlock, this.valueBlock));
  }

  /** Differentiates step `n`, from `s` to `s + h`. The steps before it must have been differentiated. */
  step(n: number, s: number, h: number): void {
    const { stages, valueBlock, pointBlock } = this;
    const { tableau, size } = stages;
    const { rates: f, stateCount, width, startColumn, endColumn } = stages.dynamics;
    const { rows, columns } = f.jacobian;
    const count = tableau.b.length;
    const stateBlock = stateCount * width;
    const first = n * count * valueBlock;
    const values = (this.values = atLeast(this.values, (n + 2) * valueBlock));
    const points = (this.points = atLeast(this.points, (n + 1) * count * pointBlock));
    const rates = (this.rates = atLeast(this.rates, (n + 1) * count * valueBlock));
    const jacobians = (this.jacobians = atLeast(this.jacobians, (n + 1) * count * rows.length));
    const { input, output, run } = f.first;
    if (n === 0) {
      values.fill(0, 0, valueBlock);
      for (let k = 0; k < stateCount; k++) values[k * width + k] = 1;
    }
    values.copyWithin((n + 1) * valueBlock, n * valueBlock, (n + 1) * valueBlock);
    for (let i = 0; i < count; i++) {
      const stage = n * count + i;
      const point = stage * pointBlock;
      const rate = stage * valueBlock;
      const place = s + tableau.c[i] * h;
      this.beginSensitivity(n, place, points, point);
      addWeightedRows(points, point, stateBlock, h, tableau.a[i], i, rates, first, valueBlock);
      for (let k = 0; k < f.inputCount; k++) input[k] = stages.points[stage * f.inputCount + k];
      run();
      rates.fill(0, rate, rate + valueBlock);
      for (let k = 0; k < rows.length; k++) {
        const entry = (jacobians[stage * rows.length + k] = output[size + k]);
        const column = columns[k];
        const row = rate + rows[k] * width;
        if (column < stateCount) addScaled(rates, row, entry, points, point + column * width, width);
        else {
          // Any other entry of a point depends on its two ends alone.
          rates[row + startColumn[column]] += entry * (1 - place);
          rates[row + endColumn[column]] += entry * place;
        }
      }
      if (tableau.diagonal !== 0) {
        stages.implicitSystem(h * tableau.diagonal, output, size).solve(rates, rate, width);
        addScaled(points, point, h * tableau.diagonal, rates, rate, stateBlock);
      }
    }
    addWeightedRows(values, (n + 1) * valueBlock, valueBlock, h, tableau.b, count, rates, first, valueBlock);
  }

  /** The error estimate of step `n` for the sensitivities of the states to the states, relative to `scales`. */
  errorEstimate(n: number, h: number, scales: Float64Array): number {
    const { scratch, valueBlock } = this;
    const { tableau, dynamics } = this.stages;
    const { stateCount, width } = dynamics;
    scratch.fill(0);
    tableau.error?.forEach((weight, i) => {
      addScaled(scratch, 0, h * weight, this.rates, (n * tableau.b.length + i) * valueBlock, valueBlock);
    });
    let worst = 0;
    for (let i = 0; i < stateCount; i++) {
      for (let j = 0; j < stateCount; j++) {
        const size = Math.max(
          scales[i] / scales[j],
          Math.abs(this.values[(n + 1) * valueBlock + i * width + j]),
        );
        worst = Math.max(worst, Math.abs(scratch[i * width + j]) / size);
      }
    }
    return worst;
  }

  end(): Float64Array {
    const last = this.stages.knots.length - 1;
    return this.values.subarray(last * this.valueBlock, (last + 1) * this.valueBlock);
  }

  sensitivityAt(s: number, sensitivity: Float64Array): void {
    const { knots, tableau, dynamics } = this.stages;
    const n = locate(knots, s);
    const h = knots[n + 1] - knots[n];
    this.beginSensitivity(n, s, sensitivity, 0);
    for (let i = 0; i < tableau.b.length; i++) {
      const weight = h * denseWeight(tableau, i, (s - knots[n]) / h);
      const rate = (n * tableau.b.length + i) * this.valueBlock;
      addScaled(sensitivity, 0, weight, this.rates, rate, dynamics.stateCount * dynamics.width);
    }
  }

  /** One backward sweep: each stage adds V'HV, with V its point's sensitivity and H the Hessian of adjoint . rates. */
  addHessian(weights: Float64Array, probes: readonly Probe[], hessian: Float64Array): void {
    const { stages, jacobians } = this;
    const { tableau, knots, size } = stages;
    const { rates: f, stateCount, width } = stages.dynamics;
    if (f.curved.length === 0) return;
    const { rows, columns } = f.jacobian;
    const { input, run } = f.second;
    const count = tableau.b.length;
    const adjoint = weights.slice();
    const rateAdjoints = new Float64Array(count * size);
    const pointAdjoint = new Float64Array(stateCount);
    for (let n = knots.length - 2; n >= 0; n--) {
      const h = knots[n + 1] - knots[n];
      rateAdjoints.fill(0);
      for (let i = 0; i < count; i++) addScaled(rateAdjoints, i * size, h * tableau.b[i], adjoint, 0, size);
      for (const { s, gradient } of probes) {
        if (locate(knots, s) !== n) continue;
        for (let i = 0; i < count; i++) {
          addScaled(
            rateAdjoints,
            i * size,
            h * denseWeight(tableau, i, (s - knots[n]) / h),
            gradient,
            0,
            stateCount,
          );
        }
        addScaled(adjoint, 0, 1, gradient, 0, stateCount);
      }
      for (let i = count - 1; i >= 0; i--) {
        const stage = n * count + i;
        const entries = stage * rows.length;
        if (tableau.diagonal !== 0) {
          stages.implicitSystem(h * tableau.diagonal, jacobians, entries, true).solve(rateAdjoints, i * size);
        }
        let felt = 0;
        for (let k = 0; k < size; k++)
          felt += Math.abs((input[f.inputCount + k] = rateAdjoints[i * size + k]));
        if (felt === 0) continue;
        for (let k = 0; k < f.inputCount; k++) input[k] = stages.points[stage * f.inputCount + k];
        run();
        addChainedHessian(f, this.points, stage * this.pointBlock, width, this.scratch, hessian);
        pointAdjoint.fill(0);
        for (let k = 0; k < rows.length; k++) {
          if (columns[k] < stateCount)
            pointAdjoint[columns[k]] += jacobians[entries + k] * rateAdjoints[i * size + rows[k]];
        }
        for (let j = 0; j < i; j++)
          addScaled(rateAdjoints, j * size, h * tableau.a[i][j], pointAdjoint, 0, stateCount);
        addScaled(adjoint, 0, 1, pointAdjoint, 0, stateCount);
      }
    }
  }

  /** Writes a point's sensitivity with the states as they are at knot `n`, and the other entries as at `s`. */
  private beginSensitivity(n: number, s: number, into: Float64Array, at: number): void {
    const { stateCount, width, startColumn, endColumn } = this.stages.dynamics;
    const from = n * this.valueBlock;
    for (let k = 0; k < stateCount * width; k++) into[at + k] = this.values[from + k];
    into.fill(0, at + stateCount * width, at + this.pointBlock);
    for (let k = stateCount; k < startColumn.length; k++) {
      into[at + k * width + startColumn[k]] = 1 - s;
      into[at + k * width + endColumn[k]] += s;
    }
  }
}
