import { linearize, type Linearization } from '../discretize/linearize';
import type { Evaluation, Site } from '../discretize/site';
import type { Algorithm, Ending, Progress, Task } from './algorithm';
import { extents } from './first-scales';
import { optimalityTolerance } from './first-order';
import { balancePins } from './lagrangian';
import { updateWeights, weightedViolation } from './merit';
import { Refinement } from './refinement';
import { Restarts } from './restarts';
import { search, type Advance } from './search';
import { priceOf, Subproblem, type Step, type Terms } from './subproblem';

const T = (globalThis as any).TUNE ?? {};
const FIRST_PROXIMAL = T.rho ?? 0.3;
const WARM_PROXIMAL = 1e-3;
const LEAST_PROXIMAL = 1e-7;
const MOST_PROXIMAL = 1e8;
const FIRST_PENALTY = T.nu ?? 100;
/** Past this, a penalty that still leaves a violation gives way to restoration. */
const RESTORING_PENALTY = 1e4;
/** Far from feasible, a step keeps this share of each phase's length: with no time, the dynamics say nothing. */
const KEPT_DURATION = T.kept ?? 0.5;
const MAX_RESTORATIONS = 4;
const MAX_IDLE_STEPS = 8;
/** An unknown that grows to this many times its first scale has run away. */
const RUNAWAY = 1e10;

/** One run. Weights and tolerances are in scaled units, in which the problem's numbers are about 1. */
class NewtonRun {
  private at: Evaluation;
  private proximal: number;
  private penalty = FIRST_PENALTY;
  /** Whether the last subproblem needed its slacks, and how much violation it left. */
  private elastic = false;
  private leftover = 0;
  private restoring = false;
  private restorations = 0;
  private readonly restarts: Restarts;
  /** How many steps in a row have gone nowhere. */
  private idle = 0;
  /** The size of the last step. */
  private reach: number;
  private taken = 0;
  private note = '';
  private gains: number[] = [];
  private optimality = 1;
  /** Whether the last step was Newton's and went well, so that its binding rows are a good guess. */
  private trusted: boolean;
  private thorough = true;
  private readonly refinement: Refinement;

  constructor(private readonly task: Task) {
    this.at = task.start;
    this.proximal = task.warm ? WARM_PROXIMAL : FIRST_PROXIMAL;
    this.reach = task.warm ? 0.05 : 1;
    this.trusted = task.warm;
    this.restarts = new Restarts(task);
    this.refinement = new Refinement(task);
  }

  *run(): Generator<Progress, Ending, void> {
    const { nlp, scaling } = this.task;
    for (;;) {
      if (!this.restoring)
        scaling.follow(this.at, scaling.infeasibility(this.at).defect < 0.01 && !this.elastic);
      this.at = this.refinement.update(this.at, this.reach);
      const near = linearize(nlp, this.at, { objectiveWeight: this.restoring ? 0 : 1, reach: this.reach });
      if (!this.restoring) scaling.followSlopes(near);
      const { restoring, reach } = this;
      const { defect, violation } = scaling.infeasibility(this.at);
      const keptDuration =
        Math.max(defect, violation) > 1e-3 ? 1 - (1 - KEPT_DURATION) / (1 + 2 * this.restorations) : 0;
      const subproblem = new Subproblem(this.task, near, { restoring, reach, keptDuration });
      const steps = this.solve(subproblem);
      const proof = steps.reduce((a, b) => (b.optimality < a.optimality ? b : a), steps[0]);
      this.optimality = proof?.optimality ?? 1;
      yield this.progress(proof, steps[0]);
      if (!proof) return this.stop('No convex subproblem could be solved here.');
      const ending = restoring ? this.judgeRestoration(near, steps[0]) : this.judge(near, proof);
      if (ending === 'changed') continue;
      if (ending) return ending;
      this.advance(near, subproblem, steps);
      this.idle = this.taken < 1e-10 ? this.idle + 1 : 0;
      if (this.proximal > MOST_PROXIMAL || this.idle > MAX_IDLE_STEPS)
        return this.stop('No step improves on this trajectory.');
      const component = extents(nlp, this.at.z).findIndex(
        ({ magnitude }, c) => magnitude > RUNAWAY * scaling.first[c],
      );
      if (component >= 0)
        return { kind: 'unbounded', at: this.at, component, feasible: !this.restoring && !this.elastic };
    }
  }

  private stop(reason: string): Ending {
    return { kind: 'stopped', at: this.at, reason };
  }

  private progress(step: Step | undefined, first?: Step): Progress {
    const { at, task } = this;
    const sign = task.nlp.program.model.objective?.sense === 'maximize' ? -1 : 1;
    const record = {
      objective: sign * at.objective,
      ...task.scaling.infeasibility(at),
      optimality: step && !this.restoring ? step.optimality : null,
      step: this.taken,
      proximal: this.proximal,
      note: this.note,
    };
    T.trace?.(
      record,
      {
        blend: first?.blend,
        price: first?.strain,
        size: first?.size,
        nu: this.penalty,
        S: task.scaling.objective,
        sites: task.nlp.sites.length,
        left: this.leftover,
      },
      task,
    );
    [this.taken, this.note] = [0, ''];
    return { at, record };
  }

  /** The total violation, as the elastic subproblem prices it at a penalty of 1. */
  private violation(values: Float64Array): number {
    const weightOf = (site: Site): number => priceOf(site, 1, this.restoring) / site.family.scale;
    return weightedViolation(this.task.nlp.sites, values, weightOf);
  }

  private terms(): Terms {
    const tolerance = Math.min(Math.max(1e-3 * this.optimality ** 2, 1e-10), 1e-7);
    return { proximal: this.proximal, penalty: this.restoring ? 1 : this.penalty, tolerance };
  }

  /** The steps to try, boldest first. */
  private solve(subproblem: Subproblem): Step[] {
    const quick = this.trusted || T.always ? subproblem.quick(this.terms()) : undefined;
    let steps = quick ? [quick] : [];
    this.thorough = !quick;
    while (steps.length === 0 && this.proximal <= MOST_PROXIMAL) {
      steps = subproblem.thorough(this.terms(), !this.elastic && !this.restoring);
      if (steps.length === 0) this.proximal = Math.max(100 * this.proximal, 1e-3);
    }
    if (steps.length === 0) return steps;
    this.leftover = this.violation(steps[0].values);
    this.elastic = steps[0].strain > 0.99;
    return steps;
  }

  private adopt({ multipliers, boundMultipliers }: Step, share: number): void {
    const { nlp, bounds } = this.task;
    const mix = (old: number, fresh: number): number => old + share * (fresh - old);
    for (const site of nlp.sites) {
      const fresh = multipliers[site.index];
      site.multiplier = fresh === 0 ? 0 : mix(site.multiplier, fresh);
    }
    bounds.multipliers.set(boundMultipliers);
  }

  /** Ends the run, changes its course, or lets the step go ahead. */
  private judge(near: Linearization, step: Step): Ending | 'changed' | undefined {
    const { task, refinement, at } = this;
    const aimless = near.objective.columns.length === 0;
    if (!refinement.exact && !this.elastic && (step.size < 0.01 || step.optimality < 1e-3)) {
      refinement.exact = true;
      if (refinement.isFeasible(at)) return this.change('refined');
    }
    if (!refinement.isFeasible(at) || !(aimless || step.optimality <= optimalityTolerance(task, at)))
      return undefined;
    const verdict = task.check(at);
    if (!verdict.passed) {
      refinement.exact = true;
      this.adopt(step, 1);
      return refinement.tighten(at, verdict)
        ? this.change('refined')
        : this.stop('The solver converged, but finer steps did not satisfy the check.');
    }
    this.adopt(step, 1);
    balancePins(task, near, 1);
    return { kind: 'stationary', at };
  }

  private judgeRestoration(near: Linearization, step: Step): Ending | 'changed' | undefined {
    const { task, at } = this;
    const now = this.violation(at.values);
    if (now < 1e-4 || (now < 1e-2 && this.leftover < 1e-3 * now)) {
      if (++this.restorations > MAX_RESTORATIONS)
        return this.stop('The solver keeps losing the constraints.');
      this.switchTo(false);
      this.penalty *= 10;
      return this.change('restored');
    }
    if (!this.isStuck(now, step, 1, 1e-3)) return undefined;
    if (!this.refinement.exact) {
      this.refinement.exact = true;
      return this.change('refined');
    }
    this.adopt(step, 1);
    balancePins(task, near, 0);
    const next = this.restarts.next(at, now, near.hessian.length > 0);
    if (!next) return { kind: 'infeasible', at };
    this.at = next;
    this.switchTo(true);
    return this.change('restarted');
  }

  /** Whether the step removes less than `share` of the violation, and not because the proximal term holds it back. */
  private isStuck(now: number, step: Step, penalty: number, share: number): boolean {
    const pull = this.proximal * Math.sqrt(step.squaredLength);
    return now - this.leftover < share * now && pull < 10 * share * penalty * now;
  }

  private change(note: string): 'changed' {
    this.note = note;
    this.gains = [];
    return 'changed';
  }

  private switchTo(restoring: boolean): void {
    this.restoring = restoring;
    this.elastic = true;
    this.proximal = FIRST_PROXIMAL;
    this.reach = 1;
    this.trusted = false;
    this.gains = [];
    for (const site of this.task.nlp.sites) site.multiplier = site.group.weight = 0;
    this.task.bounds.multipliers.fill(0);
  }

  private search(near: Linearization, step: Step, leastShare: number): Advance | undefined {
    const { task, restoring } = this;
    const scale = restoring ? 1 : task.scaling.objective;
    const penalty = restoring ? 1 : this.penalty;
    const price = step.strain * penalty;
    const slight = (T.floor ?? 0.3) * (near.objective.columns.length === 0 ? price : Math.min(price, 1));
    // Having lost the constraints once, hold on to them harder.
    const floor = restoring ? slight : Math.max(slight, 3 * this.restorations ** 2);
    updateWeights(task.nlp.sites, step.multipliers, (site) => {
      const unit = scale / site.family.scale;
      return [floor * unit, priceOf(site, penalty, restoring) * unit];
    });
    const [last = 0, before = 0] = this.gains;
    const credit = Math.max(0, last, last + before);
    return search(task, near, step, { objectiveWeight: restoring ? 0 : 1, scale, credit, leastShare });
  }

  private advance(near: Linearization, subproblem: Subproblem, steps: Step[]): void {
    const { restoring } = this;
    const now = this.violation(this.at.values);
    const [last = 0] = this.gains;
    let [step] = steps;
    const safe = steps.length === 1 && this.thorough;
    let found = this.search(near, step, safe ? 1e-4 : (T.least ?? 0.2));
    if (found || safe) this.adaptProximal(step, found);
    else {
      const fallback = steps[1] ?? subproblem.thorough(this.terms(), !this.elastic && !restoring).at(-1);
      this.adaptProximal(step, { share: T.fail ?? 0.1, ratio: 0 });
      found = fallback && this.search(near, (step = fallback), 1e-4);
      if (!found) this.adaptProximal(step, found);
      if (T.trace) this.note = 'fallback';
    }
    this.trusted = found?.share === 1 && step.blend === 0;
    const stuck =
      this.elastic &&
      !restoring &&
      !this.refinement.isFeasible(this.at) &&
      this.isStuck(now, step, this.penalty, 0.1);
    this.note += restoring ? 'restoring' : this.elastic ? 'elastic' : '';
    if (found) {
      this.at = found.at;
      this.taken = found.share * step.size;
      this.reach = Math.max(this.taken, 1e-8);
      this.gains = [found.gain, last];
      this.adopt(step, T.full ? 1 : found.share);
      if (T.trace)
        this.note += ` a=${found.share.toPrecision(2)} r=${found.ratio.toFixed(2)} c${found.corrections}`;
    } else {
      this.note = 'rejected';
      this.reach = Math.max(this.reach, Math.min(step.size, 1));
      this.gains = [];
    }
    if (!stuck) return;
    if (this.penalty < RESTORING_PENALTY * 10 ** this.restorations) this.penalty *= 10;
    else this.switchTo(true);
  }

  private adaptProximal(step: Step, found: Pick<Advance, 'share' | 'ratio'> | undefined): void {
    const stiffness = this.proximal + Math.max(step.curvature, 0) / (step.squaredLength || 1);
    if (!found) this.proximal = 100 * Math.max(stiffness, 1e-4);
    else if (found.share < 1)
      this.proximal +=
        Math.min(stiffness, (T.cap ?? 1e3) * this.proximal) * Math.min(1 / found.share - 1, 10) * (T.up ?? 1);
    else if (found.ratio > 0.75) this.proximal /= T.down ?? 8;
    else if (found.ratio > 0.25) this.proximal /= T.down2 ?? 3;
    else if (found.ratio < 0) this.proximal *= T.up2 ?? 1;
    this.proximal = Math.max(this.proximal, LEAST_PROXIMAL);
  }
}

/** Sequential convex programming with the Lagrangian's exact Hessian, elastic constraints and no weights to set. */
export const newton: Algorithm = {
  name: 'newton',
  citation: `@article{messerer2021survey,
  author = {Messerer, Florian and Baumg{\\"a}rtner, Katrin and Diehl, Moritz},
  title = {Survey of Sequential Convex Programming and Generalized {Gauss-Newton} Methods},
  journal = {ESAIM: Proceedings and Surveys},
  volume = {71},
  pages = {64--88},
  year = {2021}
}`,
  run: (task) => new NewtonRun(task).run(),
};
