import type { Evaluation } from '../../discretize/constraint-row';
import { withNearRows } from '../../discretize/far-rows';
import { updatePathPoints } from '../../discretize/path-points';
import { SCALING } from '../../nlp/scaling-options';
import { DEFECT_TOLERANCE } from '../../simulate/simulation';
import type { Verdict } from '../../verify/verdict';
import type { SqpTask } from './context';
import type { SqpOptions } from './options';
import type { Step } from './subproblem/subproblem';

/** Keeps the discretization as fine as the iterate deserves: the integrator's tolerance, and the path points. */
export class AccuracyControl {
  private readonly limits: SqpOptions['accuracy'];
  private isExact: boolean;
  /** These multiply the tolerances on defects, on integration and on other rows. */
  private defectFactor = 1;
  private integrationFactor = 1;
  private violationFactor = 1;
  private samples: number;
  private tightenings = 0;
  /** Of the last sharpening: its factor on the tolerances, how far over they were, and the iterations that it has left. */
  private sharpening = { factor: 1, excess: Infinity, iterations: 0 };
  private isStrict = false;
  /** Iterations with touch points that did not lower the KKT residual, and the least that any reached. */
  private touchFailures = 0;
  private leastResidual = Infinity;

  constructor(private readonly task: SqpTask) {
    this.limits = task.options.accuracy;
    this.samples = this.limits.samples;
    this.isExact = task.nlp.program.epigraphs.length === 0 || task.warm;
    if (!task.options.safeguards.touchPoints) this.touchFailures = this.limits.maxTouchFailures;
  }

  /** Whether epigraph variables must match their expressions between the nodes. */
  get exact(): boolean {
    return this.isExact;
  }

  makeExact(): void {
    this.isExact = true;
  }

  /** The same point, evaluated on the discretization that now suits it. `stepNorm` is the last step's. */
  update(from: Evaluation, stepNorm: number): Evaluation {
    const { limits } = this;
    const { nlp, scaling } = this.task;
    const { defect } = scaling.infeasibility(from);
    this.sharpening.iterations--;
    const at = withNearRows(nlp, this.updateIntegration(from, defect, stepNorm));
    const undo = nlp.segments.map(({ pathPoints, usesEpigraph }) => ({
      pathPoints,
      usesEpigraph: usesEpigraph.slice(),
    }));
    const changed = updatePathPoints(nlp, at, {
      samples: this.samples,
      margin: Math.min(stepNorm + limits.minPeakMargin, limits.maxPeakMargin),
      tolerance: Math.max(
        limits.peakShare * limits.violationTolerance * this.violationFactor,
        Math.min(defect, stepNorm ** 2) / limits.errorMargin,
      ),
      touchPoints: this.touchFailures < limits.maxTouchFailures,
      mismatch: this.exact ? limits.epigraphMismatch * this.defectFactor : Infinity,
    });
    const updated = changed ? nlp.evaluate(at.z, at.grids) : at;
    if (updated) return updated;
    nlp.segments.forEach((segment, k) => Object.assign(segment, undo[k]));
    nlp.listRows();
    return at;
  }

  /** Call at each iteration of the optimality phase, with the step to be taken and the one with the best multipliers. */
  observe(step: Step, kktStep: Step, elastic: boolean): void {
    const { exactStep, exactResidual, touchDecrease } = this.limits;
    if (!elastic && (step.norm < exactStep || kktStep.kktResidual < exactResidual)) this.makeExact();
    // The merit cannot see a peak leave its touch point, so touch points can cycle. Fixed path points cannot.
    if (!(step.norm < 1) || !this.task.nlp.rows.some((row) => row.sharpness)) return;
    if (step.kktResidual > touchDecrease * this.leastResidual) this.touchFailures++;
    this.leastResidual = Math.min(this.leastResidual, step.kktResidual);
  }

  integrateFiner(): void {
    const { tightening, finestFactor } = this.limits;
    this.integrationFactor = Math.max(this.integrationFactor / tightening ** 2, finestFactor);
  }

  /** Whether the point is near enough to obeying the dynamics that its sizes mean something. */
  isSettled(at: Evaluation): boolean {
    return this.task.scaling.infeasibility(at).defect < SCALING.settledDefect;
  }

  isFeasible(at: Evaluation): boolean {
    const { defect, violation } = this.task.scaling.infeasibility(at);
    const { defectTolerance, violationTolerance } = this.limits;
    const { factor, iterations } = this.sharpening;
    if (iterations >= 0 && defect > defectTolerance * factor) return false;
    return (
      defect <= defectTolerance * this.defectFactor && violation <= violationTolerance * this.violationFactor
    );
  }

  /** After a failed check. Returns false when there is no more to try. */
  tighten(verdict: Verdict): boolean {
    const { limits } = this;
    const { nlp, scaling } = this.task;
    if (++this.tightenings > limits.maxTightenings) return false;
    const hasDefects = verdict.defects.length > 0;
    const needed = Math.min(
      (limits.mildTightening * verdict.worstDefect) / DEFECT_TOLERANCE,
      limits.tightening ** 2,
    );
    const factor = hasDefects ? Math.max(limits.tightening, needed) : limits.mildTightening;
    this.defectFactor = Math.min(
      this.defectFactor,
      Math.max(this.defectFactor / factor, limits.minDefectFactor),
    );
    if (verdict.worstDefect > limits.grossDefect) scaling.widenToFirst();
    const broken = verdict.findings.filter((finding) => !finding.passed);
    for (const { constraint, scale } of broken) if (constraint) scaling.cap(constraint, scale);
    if (broken.length > 0) {
      this.violationFactor = Math.max(this.violationFactor / limits.tightening, limits.minViolationFactor);
      this.samples *= limits.mildTightening;
    }
    // An error estimate can step over a narrow feature, and some methods have none.
    if (hasDefects) nlp.accuracy.multiplySteps(2);
    this.addStops(verdict);
    nlp.accuracy.setTolerance(Infinity);
    return true;
  }

  /**
   * After a check that passed. Defects that are small beside the states may still matter to the objective, or add up in
   * the flight, and a Newton step or two closes them much further. Returns whether to go on for that.
   */
  sharpen(at: Evaluation, { flight, worstDefect, gaps }: Verdict): boolean {
    const { limits } = this;
    const { nlp, scaling } = this.task;
    let error = 0;
    for (const { phase, node, defects } of nlp.segments)
      gaps[phase]?.[node]?.forEach((gap, c) => (error += defects[c].multiplier * gap));
    const size = Math.max(scaling.objectiveSize(at), limits.leastObjective * scaling.objective);
    const rounding = nlp.rows.reduce(
      (sum, { multiplier, group }) => sum + Math.abs(multiplier) * group.rounding,
      0,
    );
    const excess = Math.max(
      Math.abs(error) / (limits.objectiveTolerance * size + rounding),
      flight && flight.excess * Number.EPSILON < worstDefect ? flight.excess : 0,
    );
    // What the last round did not halve has another cause.
    if (
      excess <= 1 ||
      !(excess < this.sharpening.excess / 2) ||
      this.sharpening.factor <= limits.minSharpFactor
    )
      return false;
    // The defects may be far below their tolerance already.
    const reached = Math.min(this.sharpening.factor, this.defectFactor, worstDefect / limits.defectTolerance);
    const factor = Math.max(reached / excess / limits.sharpeningMargin, limits.minSharpFactor);
    this.sharpening = { factor, excess, iterations: limits.sharpeningIterations };
    return true;
  }

  /** At a KKT point where some row is elastic. Returns whether the tolerances were tightened. */
  demandExactness(): boolean {
    const { convexFactor } = this.limits;
    if (this.isStrict || !this.task.nlp.program.hasConvexConstraints()) return false;
    [this.defectFactor, this.violationFactor] = [Math.min(this.defectFactor, convexFactor), convexFactor];
    this.isStrict = true;
    return true;
  }

  /** Whether the point has a violation that only `demandExactness` made count. */
  isInexact(at: Evaluation): boolean {
    return this.isStrict && !this.isFeasible(at);
  }

  /** Where the solver's integrator has stepped over something, it takes the check's steps. */
  private addStops({ defects }: Verdict): void {
    const { grossDefect, maxStops } = this.limits;
    for (const { phase, interval, relative, knots } of defects) {
      if (!(relative > grossDefect && relative < Infinity)) continue;
      const stride = Math.ceil(knots.length / maxStops);
      const segment = this.task.nlp.segments.find((own) => own.phase === phase && own.node === interval)!;
      segment.stops = knots.filter((place, k) => k % stride === 0 && place > 0 && place < 1);
    }
  }

  private updateIntegration(from: Evaluation, defect: number, stepNorm: number): Evaluation {
    const { coarseIntegration, integration, errorMargin } = this.limits;
    const { nlp, options } = this.task;
    if (defect < coarseIntegration && options.safeguards.costateAccuracy) this.followCostates();
    const wanted = Math.max(
      Math.min(defect / errorMargin, stepNorm / errorMargin, coarseIntegration),
      integration * Math.min(this.defectFactor, this.integrationFactor, this.sharpening.factor),
    );
    const before = nlp.accuracy.tolerance;
    nlp.accuracy.setTolerance(wanted);
    const at = wanted < before ? nlp.evaluate(from.z, from.grids) : from;
    if (!at) nlp.accuracy.setTolerance(before);
    return at ?? from;
  }

  /** Large costates magnify the integrator's error in the objective. */
  private followCostates(): void {
    const { nlp, scaling } = this.task;
    const { usualCostates, finestFactor, tightening } = this.limits;
    let size = 0;
    for (const { defects } of nlp.segments)
      for (const { multiplier, group } of defects) size += Math.abs(multiplier) * group.scale;
    size /= scaling.objective * nlp.segments.length;
    while (size * this.integrationFactor > usualCostates && this.integrationFactor > finestFactor)
      this.integrationFactor /= tightening;
  }
}
