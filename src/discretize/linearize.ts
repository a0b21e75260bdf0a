import { addScaled } from './dense';
import type { Probe } from './discretizer';
import {
  cornerDistances,
  isConvexModel,
  type ConicModel,
  type HessianBlock,
  type LinearForm,
  type LocalModel,
} from './linear-model';
import { PEAK_STEP } from './peaks';
import type { Evaluation, Segment, Site } from './site';
import { addChainedHessian, type SmoothFunction } from './smooth-function';
import type { Term } from './term';
import type { Transcription } from './transcription';

/** The problem near an evaluation. */
export interface Linearization {
  at: Evaluation;
  objective: LocalModel;
  /** By site. */
  rows: LocalModel[];
  /** The change of each integral with the other unknowns. */
  integrals: LinearForm[];
  /** They sum to the Lagrangian's Hessian, at the sites' multipliers. */
  hessian: HessianBlock[];
}

export interface LinearizeOptions {
  /** The objective's weight in the Lagrangian; no Hessian is formed without it. */
  objectiveWeight?: number;
  /** How far, in scales, the next step may go. Cones are kept wherever their tangents could mislead within it. */
  reach: number;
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
  private readonly rows: LocalModel[] = [];
  private readonly hessian: HessianBlock[] = [];
  /** The Lagrangian's derivative in each state at an interval's end, then in each integral. */
  private readonly weights: Float64Array;
  private readonly integralGradients: Float64Array[];
  private readonly sensitivity: Float64Array;
  private readonly chained: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly nlp: Transcription,
    private readonly at: Evaluation,
    private readonly options: LinearizeOptions,
  ) {
    const { layout } = nlp;
    this.weights = new Float64Array(nlp.accuracy.scales.length);
    this.integralGradients = Array.from(at.integralSizes, () => new Float64Array(layout.firstIntegral));
    [this.sensitivity, this.chained, this.scratch] = [0, 1, 2].map(
      () => new Float64Array(layout.componentCount * layout.interval.width),
    );
  }

  run(): Linearization {
    const { nlp, at, rows, hessian } = this;
    const { objective: cost } = nlp.program;
    rows.length = nlp.sites.length;
    const objective = this.direct(cost, at.z, cost.unknowns, this.options.objectiveWeight ?? 0, true);
    for (const site of nlp.anchored) {
      const { term, lift } = site.requirement!;
      const relaxable = lift === undefined || site.multiplier >= 0;
      const weight = site.dormant ? 0 : this.weightOf(site);
      rows[site.index] = this.direct(term, nlp.inputOf(site, at.z), nlp.columnsOf(site), weight, relaxable);
    }
    for (const segment of nlp.segments) this.across(segment);
    const columns = Int32Array.from({ length: nlp.layout.firstIntegral }, (_, index) => index);
    const integrals = this.integralGradients.map((coefficients) => ({ value: 0, columns, coefficients }));
    return { at, objective, rows, integrals, hessian };
  }

  private weightOf(site: Site): number {
    return this.options.objectiveWeight === undefined ? 0 : site.multiplier;
  }

  private worthKeeping(conic: ConicModel | undefined): ConicModel | undefined {
    if (!conic || !isConvexModel(conic)) return undefined;
    const near = Math.max(this.options.reach / TANGENT_SHARE, ON_CORNER);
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
      columns.forEach((column, k) => {
        if (column >= firstIntegral)
          this.weights[stateCount + column - firstIntegral] += weight * gradient[k];
      });
      for (const block of independentBlocks(term.curvature(input, weight, conic), columns))
        this.hessian.push(block);
    }
    return { value, columns, coefficients: gradient, conic };
  }

  private across(segment: Segment): void {
    const { nlp, at, weights } = this;
    const { layout } = nlp;
    const { stateCount, width } = layout.interval;
    const { phase, node } = segment;
    const flow = nlp.flows[phase];
    const columns = layout.intervals[phase][node];
    nlp.integrate(segment, at.z, at.grids[segment.index]);
    const derivative = flow.differentiate();
    segment.defects.forEach((site, state) => {
      const own = new Int32Array(width + 1);
      const coefficients = new Float64Array(width + 1);
      own.set(columns);
      own[width] = layout.nodes[phase][node + 1][state];
      addScaled(coefficients, 0, 1, derivative, state * width, width);
      coefficients[width] = -1;
      this.rows[site.index] = { value: at.values[site.index], columns: own, coefficients };
      weights[state] = site.multiplier;
    });
    this.integralGradients.forEach((gradient, j) => {
      for (let c = 0; c < width; c++) gradient[columns[c]] += derivative[(stateCount + j) * width + c];
    });
    const block = { columns, values: new Float64Array(width * width) };
    const probes: Probe[] = [];
    for (const site of segment.interior) this.rows[site.index] = this.between(site, block, probes);
    if (this.options.objectiveWeight === undefined) return;
    flow.addHessian(weights, probes, block.values);
    if (block.values.some((value) => value !== 0)) this.hessian.push(block);
  }

  /** A site between nodes, through the flow's sensitivities. */
  private between(site: Site, block: HessianBlock, probes: Probe[]): LocalModel {
    const { nlp, sensitivity, chained } = this;
    const { stateCount, width } = nlp.layout.interval;
    const { term } = site.requirement!;
    const { columns } = block;
    const flow = nlp.flows[site.phase];
    const moveTo = (s: number): void => {
      flow.pointAt(s, nlp.point);
      flow.sensitivityAt(s, sensitivity);
      term.unknowns.forEach((slot, k) =>
        chained.set(sensitivity.subarray(slot * width, (slot + 1) * width), k * width),
      );
    };
    const express = (gradient: Float64Array): Float64Array => {
      const coefficients = new Float64Array(width);
      gradient.forEach((slope, k) => addScaled(coefficients, 0, slope, chained, k * width, width));
      return coefficients;
    };
    const weight = this.weightOf(site);
    if (weight > 0 && site.sharpness) {
      // A step that tilts the row moves its peak, which then stands higher than the site.
      const [left, tilt] = [-1, 1].map((side) => {
        moveTo(site.s + side * PEAK_STEP);
        return express(term.tangent(nlp.point).gradient);
      });
      addScaled(tilt, 0, -1, left, 0, width);
      const factor = weight / site.sharpness / (2 * PEAK_STEP) ** 2;
      tilt.forEach((entry, i) => addScaled(block.values, i * width, factor * entry, tilt, 0, i + 1));
    }
    moveTo(site.s);
    const { value, gradient } = term.tangent(nlp.point);
    const conic = this.worthKeeping(term.conicModel(nlp.point, columns, express));
    if (weight !== 0) {
      addChainedHessian(
        term.curvature(nlp.point, weight, conic),
        chained,
        0,
        width,
        this.scratch,
        block.values,
      );
      const probe = { s: site.s, gradient: new Float64Array(stateCount) };
      term.unknowns.forEach((slot, k) => {
        if (slot < stateCount) probe.gradient[slot] = weight * gradient[k];
      });
      probes.push(probe);
    }
    return { value, columns, coefficients: express(gradient), conic };
  }
}

/** The last Hessian of `f`, split into blocks that share no unknown, so that a sum over many nodes stays sparse. */
function independentBlocks(f: SmoothFunction, columns: Int32Array): HessianBlock[] {
  if (f.curved.length === 0) return [];
  const { rows: is, columns: js } = f.hessian;
  const parent = Int32Array.from(columns, (_, k) => k);
  const root = (k: number): number => {
    while (parent[k] !== k) k = parent[k] = parent[parent[k]];
    return k;
  };
  is.forEach((i, k) => (parent[root(i)] = root(js[k])));
  const members = new Map<number, number[]>();
  const place = new Int32Array(columns.length);
  for (const k of f.curved) {
    if (!members.has(root(k))) members.set(root(k), []);
    place[k] = members.get(root(k))!.push(columns[k]) - 1;
  }
  const blocks = new Map(
    [...members].map(([key, own]) => [
      key,
      { columns: Int32Array.from(own), values: new Float64Array(own.length ** 2) },
    ]),
  );
  is.forEach((i, k) => {
    const block = blocks.get(root(i))!;
    block.values[place[i] * block.columns.length + place[js[k]]] = f.second.output[k];
  });
  return [...blocks.values()];
}
