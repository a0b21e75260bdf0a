import { addScaled, atLeast, type Pool } from '../math/dense';
import type { ConstraintRow, Evaluation } from './constraint-row';
import type { BlockDerivatives } from './discretizer';
import type { IntervalHessian } from './hessian-blocks';
import type { ConicModel, LocalModel } from './linear-model';
import { PEAK_STEP } from './peaks';
import { addChainedHessian } from './smooth-function';
import { supportOf, type Support } from './support';
import type { Term } from './term';
import type { Transcription } from './transcription';

/** A row's setting: the derivatives of its interval, which was differentiated last, and where its curvature goes. */
interface Setting {
  derivatives: BlockDerivatives;
  curvature: IntervalHessian;
  support: Support;
}

/** Models the rows between nodes, through the flow's sensitivities. */
export class PathModels {
  /** The derivatives of a term's unknowns in its support's columns, row by row. */
  private chained: Float64Array = new Float64Array(0);
  private scratch: Float64Array = new Float64Array(0);

  constructor(
    private readonly nlp: Transcription,
    private readonly at: Evaluation,
    private readonly pool: Pool,
    private readonly worthKeeping: (conic: ConicModel | undefined) => ConicModel | undefined,
  ) {}

  /** `weight` is the row's in the Lagrangian. */
  model(
    row: ConstraintRow,
    weight: number,
    derivatives: BlockDerivatives,
    curvature: IntervalHessian,
  ): LocalModel {
    const { fn, crossing, phase } = row;
    const support = supportOf(fn!, this.nlp.program.phases[phase].dynamics, derivatives.subsystems);
    const setting = { derivatives, curvature, support };
    const model = this.ofTerm(row, fn!.term, weight, setting);
    if (!crossing) return model;
    const literal = this.ofTerm(row, crossing.literal, crossing.weight * weight, setting);
    addScaled(model.coefficients, 0, crossing.weight, literal.coefficients, 0, model.coefficients.length);
    if (weight !== 0) this.addCrossingCurvature(row, weight, literal.coefficients, setting);
    return { ...model, value: this.at.values[row.index] };
  }

  /** A step moves the crossing, along a row whose slope changes with s. `literal` is the literal's gradient there. */
  private addCrossingCurvature(
    row: ConstraintRow,
    weight: number,
    literal: Float64Array,
    setting: Setting,
  ): void {
    const { fn, crossing } = row;
    const width = literal.length;
    const centre = Math.min(Math.max(row.s, PEAK_STEP), 1 - PEAK_STEP);
    const [before, here, after] = [-1, 0, 1].map((side) => {
      const moved = { ...row, s: centre + side * PEAK_STEP };
      const [own, other] = [fn!.term, crossing!.literal].map((term) => this.ofTerm(moved, term, 0, setting));
      addScaled(own.coefficients, 0, crossing!.weight, other.coefficients, 0, width);
      return { value: own.value + crossing!.weight * other.value, gradient: own.coefficients };
    });
    const shift = literal.map((slope) => -slope / crossing!.rate);
    const bend = (before.value - 2 * here.value + after.value) / PEAK_STEP ** 2;
    const tilt = after.gradient.map(
      (slope, i) => (slope - before.gradient[i]) / (2 * PEAK_STEP) + (bend * shift[i]) / 2,
    );
    const hessian = setting.curvature.on(setting.support);
    for (let i = 0; i < width; i++) {
      addScaled(hessian, i * width, weight * tilt[i], shift, 0, i + 1);
      addScaled(hessian, i * width, weight * shift[i], tilt, 0, i + 1);
    }
  }

  private ofTerm(row: ConstraintRow, term: Term, weight: number, setting: Setting): LocalModel {
    const { point } = this.nlp;
    const { derivatives, curvature, support } = setting;
    const columns = curvature.columnsOf(support);
    const width = columns.length;
    const express = (gradient: Float64Array): Float64Array => {
      const coefficients = this.pool.take(width);
      for (let k = 0; k < gradient.length; k++)
        addScaled(coefficients, 0, gradient[k], this.chained, k * width, width);
      return coefficients;
    };
    if (weight > 0 && row.sharpness) {
      // A step that tilts the function moves its peak, which then stands higher than the row.
      const [left, tilt] = [-1, 1].map((side) => {
        this.moveTo(row.phase, row.s + side * PEAK_STEP, term, setting);
        return express(term.tangent(point).gradient);
      });
      addScaled(tilt, 0, -1, left, 0, width);
      const factor = weight / row.sharpness / (2 * PEAK_STEP) ** 2;
      const hessian = curvature.on(support);
      for (let i = 0; i < width; i++) addScaled(hessian, i * width, factor * tilt[i], tilt, 0, i + 1);
    }
    this.moveTo(row.phase, row.s, term, setting);
    const { value, gradient } = term.tangent(point);
    const conic = this.worthKeeping(term.conicModel(point, columns, express));
    if (weight !== 0) {
      const f = term.curvature(point, weight, conic);
      this.scratch = atLeast(this.scratch, this.chained.length);
      if (f.curved.length > 0)
        addChainedHessian(f, this.chained, 0, width, this.scratch, curvature.on(support));
      for (const { subsystem, states, unknowns } of support.terms.get(term)!.reads) {
        const own = this.pool.take(derivatives.subsystems[subsystem].stateCount);
        for (let k = 0; k < states.length; k++) own[states[k]] = weight * gradient[unknowns[k]];
        curvature.probes.push({ s: row.s, subsystem, gradient: own });
      }
    }
    return { value, columns, coefficients: express(gradient), conic };
  }

  /** Sets what the term reads of the transcription's point, and `chained`. */
  private moveTo(phase: number, s: number, term: Term, { derivatives, support }: Setting): void {
    const width = support.columns.length;
    const size = term.unknowns.length * width;
    const chained = (this.chained = atLeast(this.chained, size).fill(0, 0, size));
    const { reads, inputs } = support.terms.get(term)!;
    this.nlp.flows[phase].pointAt(s, this.nlp.point, term.slots);
    for (const { subsystem, states, unknowns, columns } of reads) {
      const rows = derivatives.sensitivityAt(s, subsystem, states);
      for (let k = 0, from = 0; k < unknowns.length; k++)
        for (let c = 0; c < columns.length; c++) chained[unknowns[k] * width + columns[c]] = rows[from++];
    }
    for (const { unknown, start, end } of inputs) {
      chained[unknown * width + start] = 1 - s;
      chained[unknown * width + end] += s;
    }
  }
}
