import { poll, pollRarely } from '../interrupt/poll';
import { Pool } from '../math/dense';
import type { Evaluation, Segment, ConstraintRow } from './constraint-row';
import { blocksOf } from './dense-derivatives';
import { addDifferencedHessians, addIndependentBlocks, IntervalHessian } from './hessian-blocks';
import {
  cornerDistances,
  isConvexModel,
  type ConicModel,
  type HessianBlock,
  type LinearForm,
  type LocalModel,
} from './linear-model';
import { PathModels } from './path-models';
import { placesOf } from './subsystem-places';
import type { Term } from './term';
import type { Transcription } from './transcription';

/** The problem near an evaluation. */
export interface Linearization {
  at: Evaluation;
  objective: LocalModel;
  /** By row. */
  models: LocalModel[];
  /** The change of each integral with the other unknowns. */
  integrals: LinearForm[];
  /** They sum to the Lagrangian's Hessian, at the rows' multipliers. */
  hessian: HessianBlock[];
}

export interface LinearizeOptions {
  /** The objective's weight in the Lagrangian; no Hessian is formed without it. */
  objectiveWeight?: number;
  /** How far, in scales, the next step may go. Cones are kept wherever their tangents could mislead within it. */
  stepNorm: number;
}

/** A step longer than this bends round a smooth atom too far for a tangent. */
const SMOOTH_ATOM_DISTANCE = 0.3;
/** A tangent and its curvature are trusted for this share of the way to a corner. */
const TANGENT_SHARE = 0.2;
/** Nearer a corner than this, a point is on it but for the subproblem's tolerance. */
export const ON_CORNER = 1e-3;

export function linearize(nlp: Transcription, at: Evaluation, options: LinearizeOptions): Linearization {
  return new Linearizer(nlp, at, options).run();
}

class Linearizer {
  private readonly models: LocalModel[] = [];
  private readonly hessian: HessianBlock[] = [];
  /** The Lagrangian's derivative in each state at an interval's end, then in each integral. */
  private readonly weights: Float64Array;
  private readonly integralGradients: Float64Array[];
  private readonly between: PathModels;
  private readonly pool = new Pool();

  constructor(
    private readonly nlp: Transcription,
    private readonly at: Evaluation,
    private readonly options: LinearizeOptions,
  ) {
    const { layout } = nlp;
    this.weights = new Float64Array(nlp.accuracy.scales.length);
    this.integralGradients = Array.from(at.integralSizes, () => new Float64Array(layout.firstIntegral));
    this.between = new PathModels(nlp, at, this.pool, (conic) => this.worthKeeping(conic));
  }

  run(): Linearization {
    const { nlp, at, models, hessian } = this;
    const { objective: cost } = nlp.program;
    models.length = nlp.rows.length;
    const objective = this.direct(cost, at.z, cost.unknowns, this.options.objectiveWeight ?? 0, true);
    for (const row of nlp.nodeRows) {
      pollRarely();
      const { term, epigraph } = row.fn!;
      const relaxable = epigraph === undefined || row.multiplier >= 0;
      const weight = row.dormant ? 0 : this.weightOf(row);
      models[row.index] = this.direct(term, nlp.inputOf(row, at.z), nlp.columnsOf(row), weight, relaxable);
    }
    for (const segment of nlp.segments) {
      poll();
      this.across(segment);
    }
    const columns = new Int32Array(nlp.layout.firstIntegral);
    for (let index = 0; index < columns.length; index++) columns[index] = index;
    const integrals = this.integralGradients.map((coefficients) => ({ value: 0, columns, coefficients }));
    return { at, objective, models, integrals, hessian };
  }

  private weightOf(row: ConstraintRow): number {
    return this.options.objectiveWeight === undefined ? 0 : row.multiplier;
  }

  private worthKeeping(conic: ConicModel | undefined): ConicModel | undefined {
    if (!conic || !isConvexModel(conic)) return undefined;
    const near = Math.max(this.options.stepNorm / TANGENT_SHARE, ON_CORNER);
    return Math.min(...cornerDistances(conic, this.nlp.scales), SMOOTH_ATOM_DISTANCE) < near
      ? conic
      : undefined;
  }

  /** A term whose unknowns are entries of z. */
  private direct(
    term: Term,
    input: Float64Array,
    columns: Int32Array,
    weight: number,
    relaxable: boolean,
  ): LocalModel {
    const { firstIntegral, stateCount } = this.nlp.layout;
    const { value, gradient } = term.tangent(input);
    const conic = relaxable ? this.worthKeeping(term.conicModel(input, columns, (own) => own)) : undefined;
    if (weight !== 0) {
      for (let k = 0; k < columns.length; k++)
        if (columns[k] >= firstIntegral)
          this.weights[stateCount + columns[k] - firstIntegral] += weight * gradient[k];
      addIndependentBlocks(term.curvature(input, weight, conic), columns, this.hessian);
    }
    return { value, columns, coefficients: gradient, conic };
  }

  private across(segment: Segment): void {
    const { nlp, at, weights } = this;
    const { stateCount } = nlp.layout;
    const flow = nlp.flows[segment.phase];
    const derivatives = blocksOf(flow, nlp.program.phases[segment.phase].dynamics);
    const { subsystems } = derivatives;
    const places = placesOf(nlp.layout, subsystems, segment);
    nlp.retrace(segment, at);
    const derivative = derivatives.differentiate();
    for (let k = 0, from = 0; k < subsystems.length; k++) {
      const { outputs } = subsystems[k];
      const { columns, defects } = places[k];
      const width = columns.length;
      for (let row = 0; row < defects.length; row++) {
        const { index, multiplier } = segment.defects[outputs[row]];
        const coefficients = this.pool.take(width + 1);
        for (let c = 0; c < width; c++) coefficients[c] = derivative[from++];
        coefficients[width] = -1;
        this.models[index] = {
          value: at.values[index],
          columns: defects[row],
          coefficients,
          conic: undefined,
        };
        weights[outputs[row]] = multiplier;
      }
      for (let row = defects.length; row < outputs.length; row++) {
        const gradient = this.integralGradients[outputs[row] - stateCount];
        for (let c = 0; c < width; c++) gradient[columns[c]] += derivative[from++];
      }
    }
    const curvature = new IntervalHessian(
      nlp.layout.intervals[segment.phase][segment.node],
      places,
      this.pool,
    );
    for (const row of segment.pathPoints)
      this.models[row.index] = this.between.model(row, this.weightOf(row), derivatives, curvature);
    if (this.options.objectiveWeight === undefined) return;
    const { jumpCount } = flow;
    const squares = derivatives.hessians(
      jumpCount ? new Float64Array(weights.length) : weights,
      curvature.probes,
    );
    if (squares) curvature.addSquares(squares);
    if (jumpCount) addDifferencedHessians(nlp, at.z, segment, weights, derivatives, curvature);
    curvature.addBlocksTo(this.hessian);
  }
}
