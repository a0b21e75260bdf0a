import { ActiveSetSolver, type PiecewiseProblem, type PrimalDual } from '../conic/active-set';
import type { SparseRow } from '../conic/builder';
import { flattenCones } from '../conic/flatten-cones';
import { multiplySymmetric } from '../conic/skyline';
import type { SparseMatrix } from '../conic/solver';
import { dot } from '../discretize/dense';
import { cornerDistances, modelValue } from '../discretize/linear-model';
import { ON_CORNER, type Linearization } from '../discretize/linearize';
import type { Site } from '../discretize/site';
import type { Task } from './algorithm';
import { assemble, type Assembly, type Posing } from './assembly';
import { solveConvex, type ConvexSolution } from './convex-step';
import { Curvature } from './curvature';
import { Frame } from './frame';

export interface Prices {
  /** The price of a scaled unit of violation, and how many times more a gap in the dynamics costs. */
  penalty: number;
  dynamicsFactor: number;
}

export interface Terms extends Prices {
  proximal: number;
  tolerance: number;
  /** The blend of the last step. */
  blend: number;
}

export interface Step {
  change: Float64Array;
  /** The largest entry of `change`, in scales, and its squared length in the frame's metric. */
  size: number;
  squaredLength: number;
  /** By site and by index in z, in the user's units. */
  multipliers: Float64Array;
  boundMultipliers: Float64Array;
  /** By site: what the models predict. */
  values: Float64Array;
  /** The largest multiplier, as a share of the price at which its row would give way. */
  strain: number;
  /** Along the step, scaled, and without the proximal term. */
  curvature: number;
  /** How much of the negative curvature was removed: 0 for Newton's step. */
  blend: number;
  /** The residual of the first-order conditions at the step's start, with these multipliers; scaled. */
  optimality: number;
  /** The step when each site's row is moved by its shift. */
  correct(shifts: Float64Array): Pick<Step, 'change' | 'values'> | undefined;
}

/** A relaxed lift that stands this far, scaled, above its expression is tied to its tangent instead. */
const LOOSE_LIFT = 1e-5;
const BLENDS = [0, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 3 / 4];

/** Newton's step, and then the blends from a little below the last: each try costs a factorization. */
function blendsNear(last: number): number[] {
  return last === 0 ? [0] : [0, ...BLENDS.filter((blend) => blend >= last / 4)];
}

export function priceOf(site: Site, { penalty, dynamicsFactor }: Prices): number {
  return site.requirement ? penalty : dynamicsFactor * penalty;
}

/** The model problem for one step from a linearization, and the ways to solve it. */
export class Subproblem {
  private readonly frame: Frame;
  private readonly curvature: Curvature;
  private readonly tied = new Set<Site>();
  private assembly: Assembly;

  constructor(
    private readonly task: Task,
    private readonly near: Linearization,
    private readonly posing: Posing,
  ) {
    const { nlp, bounds, scaling } = task;
    this.frame = new Frame(nlp, bounds, near.at.z, posing.restoring);
    this.curvature = new Curvature(
      this.frame,
      near.hessian,
      nlp.scales,
      posing.restoring ? 1 : scaling.objective,
    );
    this.assembly = assemble(task, near, this.frame, posing, this.tied);
  }

  /** A step from the rows that bound the last step, if it settles. It needs no conic solver. */
  quick(terms: Terms): Step | undefined {
    const { builder, multipliers, keys } = this.assembly;
    if (builder.costs.length > this.frame.indices.length) return undefined;
    const { problem } = flattenCones(builder, this.prices(terms), keys)!;
    const start = { x: new Float64Array(keys.length), y: new Float64Array(multipliers) };
    return this.settle(problem, start, blendsNear(terms.blend), terms);
  }

  /**
   * The conic solver's step, with the negative curvature removed. Before it, if there was any, comes a step
   * that restores as much as the binding rows allow. `hard` tries without slacks first, which is cheaper.
   */
  thorough(terms: Terms, hard: boolean): Step[] {
    const blend = this.curvature.isConvex(terms.proximal) ? 0 : 1;
    const P = this.curvature.matrix(blend, terms.proximal);
    const { assembly } = this;
    const prices = this.prices(terms);
    const solve = (elastic: boolean, constants?: Float64Array): ConvexSolution | undefined =>
      solveConvex(this.task.conic, assembly, P, {
        tolerance: terms.tolerance,
        constants,
        prices: elastic ? prices : undefined,
      });
    let solution = hard ? solve(false) : undefined;
    const elastic = !solution?.y.every((y, i) => Math.abs(y) <= prices[i]);
    if (elastic) solution = solve(true);
    if (!solution) return [];

    const flat = flattenCones(assembly.builder, prices, assembly.keys, solution.cones);
    const start = { x: solution.x, y: Float64Array.from([...solution.y, ...(flat?.added ?? [])]) };
    let corrector: ActiveSetSolver | undefined;
    const convex = this.step(solution, solution.cones.z, P, blend, terms, (shifts) => {
      corrector ??= flat && new ActiveSetSolver(P, flat.problem);
      const corrected = corrector?.solve(start, this.shifted(flat!.problem.A.constants, shifts));
      if (typeof corrected === 'object') return corrected;
      return solve(
        elastic,
        this.shifted(
          Float64Array.from(assembly.builder.lines, ({ value }) => value),
          shifts,
        ),
      );
    });
    if (this.tieLooseLifts(convex)) return this.thorough(terms, !elastic);
    const newton =
      flat && blend > 0
        ? this.settle(flat.problem, start, terms.blend === 0 ? BLENDS : blendsNear(terms.blend), terms)
        : undefined;
    return newton ? [newton, convex] : [convex];
  }

  /** By line. */
  private prices(terms: Terms): number[] {
    const prices = this.assembly.builder.lines.map(() => Infinity);
    for (const { line, site, elastic } of this.assembly.members) {
      if (elastic) prices[line] = priceOf(site!, terms);
    }
    return prices;
  }

  private shifted(constants: Float64Array, shifts: Float64Array): Float64Array {
    const moved = constants.slice();
    for (const { line, site } of this.assembly.members)
      if (site) moved[line] += shifts[site.index] / site.family.scale;
    return moved;
  }

  private tieLooseLifts({ values }: Step): boolean {
    const { builder, members } = this.assembly;
    const before = this.tied.size;
    const relaxed: Site[] = [];
    for (const { site, line } of members) {
      if (site?.requirement?.lift === undefined || builder.lines[line].equality) continue;
      if (values[site.index] < -LOOSE_LIFT * site.family.scale) this.tied.add(site);
      else relaxed.push(site);
    }
    if (this.tied.size === before) return false;
    // Tying some has loosened others, and that could go on for long: tie all that have a tangent.
    for (const site of before > 0 ? relaxed : []) {
      const distances = cornerDistances(this.near.rows[site.index].conic!, this.task.nlp.scales);
      if (Math.min(...distances) > ON_CORNER) this.tied.add(site);
    }
    this.assembly = assemble(this.task, this.near, this.frame, this.posing, this.tied);
    return true;
  }

  /** With the first of the blends that is convex on the rows that come to bind. */
  private settle(
    problem: PiecewiseProblem,
    start: PrimalDual,
    blends: readonly number[],
    terms: Terms,
  ): Step | undefined {
    for (const blend of blends) {
      const P = this.curvature.matrix(blend, terms.proximal);
      const solver = new ActiveSetSolver(P, problem);
      const solution = solver.solve(start);
      if (solution === 'nonconvex') continue;
      if (solution === 'unsettled') return undefined;
      return this.step(solution, undefined, P, blend, terms, (shifts) => {
        const corrected = solver.solve(solution, this.shifted(problem.A.constants, shifts));
        return typeof corrected === 'object' ? corrected : undefined;
      });
    }
    return undefined;
  }

  private step(
    { x, y }: PrimalDual,
    coneMultipliers: Float64Array | undefined,
    P: SparseMatrix,
    blend: number,
    terms: Terms,
    resolve: (shifts: Float64Array) => PrimalDual | undefined,
  ): Step {
    const { frame, near } = this;
    const change = frame.step(x);
    const multipliers = new Float64Array(near.rows.length);
    const boundMultipliers = new Float64Array(change.length);
    let strain = 0;
    for (const { line, site, index, side, unit, elastic } of this.assembly.members) {
      if (site) multipliers[site.index] = y[line] * unit;
      else boundMultipliers[index] += side * y[line] * unit;
      if (elastic) strain = Math.max(strain, Math.abs(y[line]) / priceOf(site!, terms));
    }
    let [size, squaredLength] = [0, 0];
    frame.metric.forEach((share, j) => {
      if (share > 0) size = Math.max(size, Math.abs(x[j]));
      squaredLength += share * x[j] ** 2;
    });
    return {
      change,
      size,
      squaredLength,
      multipliers,
      boundMultipliers,
      values: this.predict(x, change),
      strain,
      curvature: dot(x, multiplySymmetric(P, x, new Float64Array(x.length))) - terms.proximal * squaredLength,
      blend,
      optimality: this.firstOrderResidual(y, coneMultipliers, this.prices(terms)),
      correct: (shifts): ReturnType<Step['correct']> => {
        const corrected = resolve(shifts);
        if (!corrected) return undefined;
        const change = frame.step(corrected.x);
        return { change, values: this.predict(corrected.x, change) };
      },
    };
  }

  /** By site. A step that took a cone for its tangent plane believes the plane. */
  private predict(x: Float64Array, change: Float64Array): Float64Array {
    const { rows } = this.near;
    const values = new Float64Array(rows.map((model) => modelValue(model, change)));
    for (const { site, line, elastic } of this.assembly.members) {
      if (!elastic || !rows[site!.index].conic) continue;
      const { value, columns, coefficients } = this.assembly.builder.lines[line];
      const believed = columns.reduce((sum, j, k) => sum + coefficients[k] * x[j], value);
      values[site!.index] = Math.min(values[site!.index], believed * site!.family.scale);
    }
    return values;
  }

  /**
   * How far the multipliers are from proving that no step helps: the size of the Lagrangian's gradient, or the
   * gain from moving the rows that they press on, whichever is more. No curvature or proximal term enters.
   */
  private firstOrderResidual(
    y: Float64Array,
    coneMultipliers: Float64Array | undefined,
    prices: readonly number[],
  ): number {
    const { costs, lines, cones } = this.assembly.builder;
    if (cones.length > 0 && !coneMultipliers) return Infinity;
    const gradient = new Float64Array(costs);
    let gap = 0;
    const add = ({ value, columns, coefficients }: SparseRow, multiplier: number): void => {
      if (multiplier === 0) return;
      gap += value * multiplier;
      for (let k = 0; k < columns.length; k++) gradient[columns[k]] += coefficients[k] * multiplier;
    };
    // How far a row that gave way is violated is a matter for the test of feasibility.
    const gaveWay = (i: number): boolean => Math.abs(y[i]) > 0.99 * prices[i] && y[i] * lines[i].value > 0;
    lines.forEach((line, i) => add(gaveWay(i) ? { ...line, value: 0 } : line, y[i]));
    cones.flatMap(({ rows }) => rows).forEach((row, i) => add(row, coneMultipliers![i]));
    return Math.max(
      gradient.reduce((sum, entry) => sum + Math.abs(entry), 0),
      Math.abs(gap),
    );
  }
}
