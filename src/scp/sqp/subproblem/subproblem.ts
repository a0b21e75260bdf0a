import { flattenCones } from '../../../conic/flatten-cones';
import {
  ActiveSetSolver,
  type PiecewiseProblem,
  type PiecewiseSolution,
  type PrimalDual,
} from '../../../conic/piecewise';
import type { Quadratic } from '../../../conic/quadratic';
import type { ConstraintRow } from '../../../discretize/constraint-row';
import type { Multipliers } from '../../../discretize/duals';
import { cornerDistances, modelValue } from '../../../discretize/linear-model';
import { ON_CORNER, type Linearization } from '../../../discretize/linearize';
import { seededRandom } from '../../../math/random';
import { penaltyOf, type Penalties, type SqpTask } from '../context';
import { Convexification } from '../convexification';
import { solveConvex, type ConvexSolution } from './convex-qp';
import { Corrector } from './corrector';
import { FreeVariables } from './free-variables';
import { kktResidual } from './kkt-residual';
import { negativeCurvature, stronglyActive, type SolvedQp } from './negative-curvature';
import { descend, type SlopedSolution } from './nonconvex-qp';
import { qpDataOf, type QpData, type QpOptions } from './qp-data';

export interface QpParameters extends Penalties {
  proximal: number;
  tolerance: number;
  /** The last step's convexification weight. */
  convexification: number;
}

export interface Step extends Multipliers {
  change: Float64Array;
  /** Scaled: the largest entry of `change`, and its squared norm in the proximal term's metric. */
  norm: number;
  squaredNorm: number;
  /** By constraint row: what the models predict. */
  values: Float64Array;
  /** The largest multiplier over its row's penalty, and whether that makes some row elastic. */
  multiplierRatio: number;
  elastic: boolean;
  /** Along the step, scaled, and without the proximal term. */
  curvature: number;
  /** How fast the Lagrangian, with the step's multipliers, falls at its start; scaled. */
  slope: number;
  /** The weights that it was found with. A convexification of 0 gives Newton's step. */
  proximal: number;
  convexification: number;
  /** Whether its rows were left slightly unmet, as when the multipliers are far from those it started with. */
  inexact: boolean;
  /** At the step's start, with these multipliers; scaled. */
  kktResidual: number;
  /** The QP that it solves, with any cones flattened around it. Absent if a cone that cannot be is active. */
  qp?: SolvedQp & { parameters: QpParameters };
  /** The step when each constraint row is moved by its shift. */
  secondOrderCorrection(shifts: Float64Array): Pick<Step, 'change' | 'values'> | undefined;
}

/** The QP's solution when each constraint row is moved by its shift. */
type Resolve = (shifts: Float64Array) => PiecewiseSolution | undefined;

/** The elastic QP at one linearization, and the ways to solve it. */
export class Subproblem {
  private readonly free: FreeVariables;
  private readonly hessian: Convexification;
  private readonly tied = new Set<ConstraintRow>();
  private data: QpData;
  private cached?: { data: QpData; given: Penalties; penalties: number[] };

  constructor(
    private readonly task: SqpTask,
    private readonly linearization: Linearization,
    private readonly qpOptions: QpOptions,
  ) {
    const { nlp, bounds, scaling, options } = task;
    this.free = new FreeVariables(nlp, bounds, linearization.at.z, qpOptions.restoring);
    this.hessian = new Convexification(
      options.convexification,
      this.free,
      linearization.hessian,
      nlp.scales,
      qpOptions.restoring ? 1 : scaling.objective,
    );
    this.data = qpDataOf(task, linearization, this.free, qpOptions, this.tied);
  }

  /** By the active-set method from the last step's active set, if that converges. It takes no cones. */
  warmActiveSet(parameters: QpParameters): Step | undefined {
    const { builder, multipliers, keys } = this.data;
    if (builder.costs.length > this.free.indices.length) return undefined;
    const problem = builder.piecewise(this.penalties(parameters), keys);
    const start = { x: new Float64Array(keys.length), y: multipliers };
    const { convexification: last } = parameters;
    return this.activeSet(
      problem,
      start,
      last === 0 ? [0] : this.hessian.weightsNear(last),
      parameters,
      this.task.options.subproblem.warmSteps,
    );
  }

  /**
   * The step with the negative curvature removed, by an interior-point method. Before it, if there was any, comes a
   * step that keeps as much as the active rows allow. `elastic` expects that some row will be.
   */
  convexified(parameters: QpParameters, elastic: boolean, curved = true): Step[] {
    const { hessian, data, task } = this;
    const { proximal, tolerance, convexification: last } = parameters;
    const weight = !curved || hessian.isConvex(proximal) ? 0 : 1;
    const P = curved ? hessian.matrix(weight, proximal) : hessian.proximalTerm(proximal);
    const penalties = this.penalties(parameters);
    const { rows } = data.builder;
    const solve = (constants: readonly number[]): ConvexSolution | undefined =>
      solveConvex(task, data, P, { tolerance, constants, penalties, elastic });
    const solution = solve(rows.constants);
    if (!solution) return [];

    const flat = flattenCones(data.builder, penalties, data.keys, solution.cones);
    const start = { x: solution.x, y: flat?.added.length ? [...solution.y, ...flat.added] : solution.y };
    const qp = flat && { problem: flat.problem, solution: start, parameters };
    const correct = qp && this.corrector(qp);
    const resolve: Resolve = (shifts) => correct?.(shifts) ?? solve(this.shifted(rows.constants, shifts));
    const convex = { ...this.step(solution, solution.cones.z, weight, parameters, resolve), qp };
    elastic = convex.elastic;
    if (this.tieLooseEpigraphs(convex)) return this.convexified(parameters, elastic, curved);
    if (!flat || weight === 0) return [convex];
    // An elastic QP is nearly a linear program, on which the active-set method is slow and gains little.
    const weights = hessian.weightsNear(last).filter((own) => own < 1 || !elastic);
    const newton = this.activeSet(flat.problem, start, weights, parameters);
    return newton ? [newton, convex] : [convex];
  }

  /**
   * The step with no curvature but the proximal term's. Its multipliers are the least-squares estimates, and near an
   * optimum it is the projection onto the constraints.
   */
  leastSquares({ penalty, dynamicsFactor }: Penalties): Step | undefined {
    const tolerance = this.task.options.subproblem.minTolerance;
    const parameters = { proximal: 1, tolerance, convexification: 0, penalty, dynamicsFactor };
    return this.convexified(parameters, false, false).at(-1);
  }

  /** The QP of an earlier step again, with no convexification and this proximal weight. */
  exactHessian({ qp }: Step, proximal: number): Step | 'nonconvex' | undefined {
    const start = qp && stronglyActive(qp, this.task.options.secondOrder.weaklyActive);
    return start && this.solveWith([0], qp.problem, start, { ...qp.parameters, proximal });
  }

  /** A change of z whose scaled norm is 1. The search starts in one direction for a `side` of 1, and the opposite for -1. */
  negativeCurvature({ qp }: Step, side: number): Float64Array | undefined {
    const { free, hessian, task } = this;
    const random = seededRandom(0);
    const direction =
      qp && negativeCurvature(hessian, free.metric, qp, () => side * random(), task.options.secondOrder);
    return direction && free.step(direction);
  }

  /** By QP row. */
  private penalties(given: Penalties): number[] {
    const { data, cached } = this;
    if (cached?.data === data && cached.given === given) return cached.penalties;
    const penalties = data.multipliers.map(() => Infinity);
    for (const { place, row, elastic } of data.qpRows) if (elastic) penalties[place] = penaltyOf(row!, given);
    this.cached = { data, given, penalties };
    return penalties;
  }

  private shifted(constants: readonly number[], shifts: Float64Array): number[] {
    const moved = constants.slice();
    for (const { place, row } of this.data.qpRows)
      if (row) moved[place] += shifts[row.index] / row.group.scale;
    return moved;
  }

  private tieLooseEpigraphs({ values }: Step): boolean {
    const { task, linearization, tied } = this;
    const { builder, qpRows } = this.data;
    const before = tied.size;
    const relaxed: ConstraintRow[] = [];
    for (const { row, place } of qpRows) {
      if (row?.fn?.epigraph === undefined || builder.equalities[place]) continue;
      if (values[row.index] < -task.options.subproblem.looseEpigraph * row.group.scale) tied.add(row);
      else relaxed.push(row);
    }
    if (tied.size === before) return false;
    // Tying some has loosened others, and that could go on for long: tie all that have a tangent.
    for (const row of before > 0 ? relaxed : []) {
      const distances = cornerDistances(linearization.models[row.index].conic!, task.nlp.scales);
      if (Math.min(...distances) > ON_CORNER) tied.add(row);
    }
    this.data = qpDataOf(task, linearization, this.free, this.qpOptions, tied);
    return true;
  }

  /** With the first of the convexification weights that makes the reduced Hessian positive definite. */
  private activeSet(
    problem: PiecewiseProblem,
    start: PrimalDual,
    weights: readonly number[],
    parameters: QpParameters,
    maxSteps?: number,
  ): Step | undefined {
    for (let k = 0; k < weights.length; k++) {
      const step = this.solveWith(weights.slice(k), problem, start, parameters, maxSteps);
      if (step !== 'nonconvex') return step;
    }
    return undefined;
  }

  /** With the first weight. If that is not 0, the step is then improved on the exact model, with any of them. */
  private solveWith(
    weights: readonly number[],
    problem: PiecewiseProblem,
    start: PrimalDual,
    parameters: QpParameters,
    maxSteps?: number,
  ): Step | 'nonconvex' | undefined {
    const { hessian, free, task, qpOptions } = this;
    const { nonconvex } = task.options;
    const matrix = (weight: number): Quadratic => hessian.matrix(weight, parameters.proximal);
    const solver = new ActiveSetSolver(matrix(weights[0]), problem);
    const first = solver.solve(start, { maxSteps });
    if (typeof first === 'string') return first === 'nonconvex' ? first : undefined;
    const wanted = nonconvex.radius * Math.max(qpOptions.stepNorm, free.norm(first.x));
    const reach = (x: Float64Array): number => free.norm(x) / Math.min(wanted, nonconvex.maxRadius);
    const solution =
      weights[0] > 0 ? descend({ problem, matrix, weights, solver, reach }, first, nonconvex) : first;
    const qp = { problem, solution, parameters };
    return { ...this.step(solution, undefined, weights[0], parameters, this.corrector(qp)), qp };
  }

  private corrector(qp: NonNullable<Step['qp']>): Resolve {
    const { lineSearch, relaxation, subproblem } = this.task.options;
    const { correctionProximal, correctionSteps } = lineSearch;
    const elastic = qp.problem.most.some(
      (most, i) => Math.abs(qp.solution.y[i]) > relaxation.elasticRatio * most,
    );
    // With elastic rows, a rough correction could trade one violation for another that no later step can undo.
    const budget = elastic
      ? { maxSteps: subproblem.warmSteps }
      : { maxSteps: correctionSteps, keepsLast: true };
    const proximal = Math.max(qp.parameters.proximal, correctionProximal);
    const corrector = new Corrector(qp, () => this.hessian.matrix(1, proximal), budget);
    return (shifts) => corrector.solve(this.shifted(qp.problem.rows.constants, shifts));
  }

  private step(
    { x, y, curvature, slope = curvature, inexact = false }: SlopedSolution,
    coneMultipliers: Float64Array | undefined,
    convexification: number,
    parameters: QpParameters,
    resolve: Resolve,
  ): Step {
    const { free, data } = this;
    const { elasticRatio } = this.task.options.relaxation;
    const change = free.step(x);
    const multipliers = new Float64Array(this.linearization.models.length);
    const boundMultipliers = new Float64Array(change.length);
    const penalties = this.penalties(parameters);
    let multiplierRatio = 0;
    for (const { place, row, index, side, unit, elastic } of data.qpRows) {
      if (row) multipliers[row.index] = y[place] * unit;
      else boundMultipliers[index] += side * y[place] * unit;
      if (elastic) multiplierRatio = Math.max(multiplierRatio, Math.abs(y[place]) / penalties[place]);
    }
    let squaredNorm = 0;
    for (let j = 0; j < free.metric.length; j++) squaredNorm += free.metric[j] * x[j] * x[j];
    const isElastic = (place: number): boolean => Math.abs(y[place]) > elasticRatio * penalties[place];
    return {
      change,
      norm: free.norm(x),
      squaredNorm,
      multipliers,
      boundMultipliers,
      values: this.predict(x, change),
      multiplierRatio,
      elastic: multiplierRatio > elasticRatio,
      curvature: curvature - parameters.proximal * squaredNorm,
      slope,
      proximal: parameters.proximal,
      convexification,
      inexact,
      qp: undefined,
      kktResidual: kktResidual(data.builder, y, coneMultipliers, isElastic),
      secondOrderCorrection: (shifts): ReturnType<Step['secondOrderCorrection']> => {
        const corrected = resolve(shifts);
        if (!corrected) return undefined;
        const change = free.step(corrected.x);
        return { change, values: this.predict(corrected.x, change) };
      },
    };
  }

  /** By constraint row. A step that took a cone for its tangent plane believes the plane. */
  private predict(x: Float64Array, change: Float64Array): Float64Array {
    const { models } = this.linearization;
    const { rows } = this.data.builder;
    const values = new Float64Array(models.length);
    for (let i = 0; i < models.length; i++) values[i] = modelValue(models[i], change);
    for (const { row, place, elastic } of this.data.qpRows) {
      if (!elastic || !models[row!.index].conic) continue;
      const believed = rows.constants[place] + rows.change(place, x);
      values[row!.index] = Math.min(values[row!.index], believed * row!.group.scale);
    }
    return values;
  }
}
