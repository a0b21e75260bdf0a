import {
  violationOf,
  type ConstraintRow,
  type Evaluation,
  type ScaleGroup,
} from '../discretize/constraint-row';
import { hessianSize, spread, type LocalModel } from '../discretize/linear-model';
import type { Linearization } from '../discretize/linearize';
import type { ConstraintFunction } from '../discretize/program';
import type { Transcription } from '../discretize/transcription';
import { pollRarely } from '../interrupt/poll';
import type { Constraint } from '../model/model';
import { unknownsOf, type Bounds } from './bounds';
import { demands, driversOf, inheritedResolution } from './demands';
import { distanceFrom, extents, originWithin, timeSpans, type Extent } from './extents';
import { firstScales, givenScales } from './first-scales';
import { nodeShares } from './node-scales';
import { SCALING } from './scaling-options';

/** Keeps the units in which unknowns, rows and the objective are all about 1. */
export class Scaling {
  /** By component. */
  readonly components: number[];
  readonly first: number[];
  /** About how much the objective changes when every unknown moves by its scale. */
  objective = 0;
  /** The same, when every unknown moves by its actual size. */
  private objectiveRange = 0;
  private largestObjective = 0;
  /** What the last linearization alone says of the objective's scale, which comes down to it only slowly. */
  private measuredObjective = 0;
  private refits = 0;
  private wasWild: boolean;
  /** By component; see `demands`. */
  private demands: number[] = [];
  /** By component; see `inheritedResolution`. */
  private inherited: number[] = [];
  private integralResolutions: number[] = [];
  private readonly caps = new Map<ScaleGroup, number>();
  private readonly given: number[];
  /** By component; see `FirstScales`. */
  private readonly origins: number[];
  private readonly doubtful: boolean;
  /** The last iterate that the scales followed. */
  private previous?: Float64Array;

  constructor(
    private readonly nlp: Transcription,
    private readonly bounds: Bounds,
    guess: Float64Array,
    earlier?: Scaling,
  ) {
    this.given = givenScales(nlp);
    const { scales, origins, doubtful, wild } = earlier
      ? { scales: earlier.components, origins: earlier.origins, doubtful: false, wild: false }
      : firstScales(nlp, bounds, guess);
    [this.components, this.origins] = [[...scales], [...origins]];
    [this.doubtful, this.wasWild] = [doubtful, wild];
    this.first = [...(earlier?.first ?? this.components)];
    this.objective = earlier?.objective ?? 0;
    nlp.setScales(this.components);
  }

  /** Counts the first iterate, which may have been simulated, as part of the guess. */
  rebase(at: Evaluation): void {
    extents(this.nlp, at.z).forEach(({ range }, c) => {
      if (!this.given[c]) this.first[c] = this.components[c] = Math.max(this.components[c], range);
    });
    this.nlp.setScales(this.components);
  }

  /** Returns what puts the scales of the unknowns and the rows back as they are now. */
  checkpoint(): () => void {
    const [components, origins, first] = [[...this.components], [...this.origins], [...this.first]];
    const shares = this.nlp.shares.slice();
    const groups = [...this.nlp.scaleGroups.values()].map((group) => ({ group, scale: group.scale }));
    return () => {
      Object.assign(this.components, components);
      Object.assign(this.origins, origins);
      Object.assign(this.first, first);
      this.nlp.setScales(components, shares);
      for (const { group, scale } of groups) group.scale = scale || group.scale;
    };
  }

  /** For each state, control and variable. */
  checkFloors(): Float64Array {
    const { layout, shares } = this.nlp;
    const floors = this.components.map((scale, c) => {
      const share = layout.indices[c].reduce((least, index) => Math.min(least, shares[index]), 1);
      return Math.max(SCALING.checkFloor * scale, (c < layout.stateCount && this.inherited[c]) || 0) * share;
    });
    const unknowns = unknownsOf(this.nlp);
    return Float64Array.from(floors.filter((_, c) => unknowns[c]));
  }

  /** Scales grow with the iterates. They shrink only for one that is `settled`, near to obeying the dynamics. */
  update(at: Evaluation, settled: boolean): void {
    const { nlp, components } = this;
    const { layout, program } = nlp;
    const { previous } = this;
    const step = previous && at.z.map((value, i) => value - previous[i]);
    if (
      this.infeasibility(at).defect < SCALING.settledDefect &&
      step?.some((change, i) => change !== 0 && i < layout.firstIntegral)
    )
      this.fitToRanges(at, step);
    this.previous = at.z;
    const spans = timeSpans(nlp, at.z);
    this.forEachAutomatic(at.z, (extent, c) => {
      if (spans[c]) this.origins[c] = originWithin(spans[c], extent);
      const distance = Math.max(distanceFrom(this.origins[c], extent), spans[c] / SCALING.farOrigin);
      const size =
        c < layout.stateCount
          ? Math.max(extent.range, Math.min(distance / SCALING.farOrigin, this.first[c]))
          : distance / 2;
      if (size > 2 * components[c]) components[c] = size;
      else if (SCALING.oversize * size < components[c]) {
        // A variable that keeps halving is on its way to a smaller value; one that is zero gets there at once.
        const dwindling = c >= layout.movingCount && SCALING.dwindling * size > components[c];
        const least = dwindling ? 0 : Math.min(components[c], SCALING.leastShare * this.first[c]);
        if (settled || dwindling) components[c] = Math.max(components[c] / 2, least);
      }
      components[c] = Math.max(
        components[c],
        SCALING.resolution * distanceFrom(0, extent),
        Math.min(
          this.inherited[c] ?? 0,
          c < layout.stateCount ? Infinity : SCALING.wildScale * this.first[c],
        ),
      );
      components[c] = Math.min(components[c], 1 / program.radians[c]);
      const growth = components[c] / this.first[c];
      this.wasWild ||= growth > SCALING.wildGrowth || (spans[c] > 0 && growth < 1 / SCALING.wildGrowth);
    });
    nlp.setScales(components);
    const firstEpigraph = layout.movingCount - program.epigraphs.length;
    for (const [fn, group] of nlp.scaleGroups) {
      const hasRows = fn.nodes.length > 0 && fn.epigraph === undefined;
      if (fn.phase === undefined || (hasRows && group.scale > 0)) continue;
      const own = fn.epigraph === undefined ? -1 : firstEpigraph + fn.epigraph;
      group.scale = steady(group.scale, this.measure(fn, at.z, own));
      if (own >= 0) components[own] = group.scale;
    }
    nlp.setScales(components);
    at.integralSizes.forEach((size, j) => {
      // An integral that has been driven to zero is all rounding, which no steps can resolve.
      const floor = this.objective > 0 ? SCALING.integralFloor * nlp.scales[layout.firstIntegral + j] : 0;
      nlp.accuracy.setScale(layout.stateCount + j, Math.max(size, floor, this.integralResolutions[j] ?? 0));
    });
  }

  /**
   * A guess can be so far off that the first scales and origins are too. Once an unknown's range is steady under the
   * `step`, and it and what its neighbours demand are both far below the distance to its origin, or below its scale after a wild guess, the origin is moved near
   * and the scale comes down. At a point that `isFinal`, a scale that is grossly too large comes down in any case. Returns whether any scale fell.
   */
  fitToRanges({ z }: Evaluation, step: Float64Array, isFinal = false): boolean {
    const { nlp, components, origins, first } = this;
    const { farOrigin, room, resolution, steadyRange } = SCALING;
    const moves = extents(nlp, step);
    let fell = false;
    this.forEachAutomatic(z, (extent, c) => {
      const size = Math.max(
        extent.range,
        this.demands[c] ?? Infinity,
        this.inherited[c] ?? 0,
        resolution * distanceFrom(0, extent),
      );
      const isFar = (this.wasWild || this.doubtful) && distanceFrom(origins[c], extent) > farOrigin * size;
      const isOversize = this.wasWild && components[c] > farOrigin * size;
      const isSteady = size > steadyRange * distanceFrom(0, moves[c]);
      // The range of an unknown that stays at zero, or at any one value, is only noise.
      const distance = distanceFrom(0, extent);
      const isOffset = distance > farOrigin * size && extent.range > farOrigin * resolution * distance;
      const isGross =
        isFinal && (this.wasWild || isOffset) && size > 0 && components[c] > SCALING.grossScale * size;
      if (!(isGross || (isSteady && (isFar || isOversize)))) return;
      if (isFar || isGross) origins[c] = originWithin(size, extent);
      first[c] = Math.min(first[c], room * size);
      if (components[c] > room * size) [components[c], fell] = [size, true];
    });
    if (!fell) return false;
    nlp.setScales(components);
    for (const group of nlp.scaleGroups.values()) group.scale = 0;
    return true;
  }

  /**
   * Scales from a wild guess can be so large that a plainly violated row passes for noise. If so, this takes them again
   * from the iterate, and returns true.
   */
  refit({ z, values }: Evaluation): boolean {
    const { nlp } = this;
    const sizes = extents(nlp, z).map((extent) => distanceFrom(0, extent));
    const isHidden = (row: ConstraintRow): boolean =>
      violationOf(row, values[row.index]) > SCALING.plainViolation * (row.fn!.offset || Infinity) &&
      nlp
        .columnsOf(row)
        .every((index) => nlp.scales[index] > SCALING.wildScale * sizes[nlp.layout.component[index]]);
    if (this.refits === SCALING.maxRefits || !nlp.nodeRows.some(isHidden)) return false;
    this.refits++;
    const { scales, origins } = firstScales(nlp, this.bounds, z);
    for (const own of [this.components, this.first]) Object.assign(own, scales);
    Object.assign(this.origins, origins);
    for (const group of nlp.scaleGroups.values()) group.scale = 0;
    nlp.setScales(scales);
    this.objective = this.largestObjective = 0;
    return true;
  }

  /** After `observe`: the integrals, the rows and the objective. */
  updateFromGradients(linearization: Linearization): void {
    const { nlp } = this;
    const { scales, layout } = nlp;
    const spans = extents(nlp, linearization.at.z);
    linearization.integrals.forEach((form, j) => {
      scales[layout.firstIntegral + j] = spread(form, scales) || linearization.at.integralSizes[j] || 1;
    });
    const magnitudes = linearization.at.z.map((value) => SCALING.resolution * Math.abs(value));
    this.integralResolutions = linearization.integrals.map((form) => finiteSize(spread(form, magnitudes)));
    this.updateRows(linearization);
    const curvature = hessianSize(linearization.hessian, scales);
    const slope = this.variation(linearization.objective);
    const floor =
      this.objective === 0
        ? curvature
        : Math.max(
            this.objective / SCALING.objectiveFall,
            Math.min(this.objective, SCALING.curvatureShare * curvature),
            SCALING.pastShare * this.largestObjective,
          );
    const constant = linearization.objective.columns.length === 0;
    this.objective = constant ? 1 : Math.max(slope, floor) || this.largestObjective || 1;
    this.largestObjective = Math.max(this.largestObjective, this.objective);
    this.measuredObjective = constant ? 0 : Math.max(slope, SCALING.curvatureShare * curvature);
    this.objectiveRange = this.rangeOf(linearization, spans);
  }

  /**
   * At a KKT point, whose `residual` is in tolerances: brings the objective's scale down at once, if it is so large that
   * the point would not pass in the right one. Returns whether it was.
   */
  fitObjective(residual: number): boolean {
    const least = Math.max(this.measuredObjective, SCALING.pastShare * this.largestObjective);
    if (!(this.measuredObjective > 0 && this.objective > SCALING.grossScale * least)) return false;
    if (residual * this.objective <= least) return false;
    this.objective = least;
    return true;
  }

  /** What a share of the objective is taken of. No shift raises it, and nor do scales that are too large. */
  objectiveSize({ objective }: Evaluation): number {
    return Math.min(Math.abs(objective), this.objective, this.objectiveRange || Infinity);
  }

  /** When the check finds a feature that the integrator stepped over, scales that shrank without it mean nothing. */
  widenToFirst(): void {
    this.first.forEach((scale, c) => (this.components[c] = Math.max(this.components[c], scale)));
  }

  /** The largest scaled gap in the dynamics, and the largest scaled violation of any other row. */
  infeasibility({ values }: Evaluation): { defect: number; violation: number } {
    let defect = 0;
    let violation = 0;
    for (const row of this.nlp.rows) {
      const miss = Math.max(violationOf(row, values[row.index]) - row.group.rounding, 0) / row.group.scale;
      if (row.fn) violation = Math.max(violation, miss || 0);
      else defect = Math.max(defect, miss);
    }
    return { defect, violation };
  }

  largestViolation(at: Evaluation): number {
    const { defect, violation } = this.infeasibility(at);
    return Math.max(defect, violation);
  }

  /** After a failed check: a scale far above what its unknown came to may have hidden the fault. */
  deflate(at: Evaluation): void {
    const { components, origins } = this;
    this.forEachAutomatic(at.z, (extent, c) => {
      const distance = distanceFrom(origins[c], extent);
      const wanted = Math.max(distance, SCALING.leastShare * components[c]);
      if (distance > 0 && SCALING.oversize ** 2 * wanted < components[c]) components[c] = wanted;
    });
  }

  /**
   * For both phases: the scales at the nodes, the demands, the scales of any rows that have none, and how much of each row's value is the rounding
   * of the unknowns and of its own constant terms.
   */
  observe(linearization: Linearization): void {
    const { at, models } = linearization;
    const { rows } = this.nlp;
    this.nlp.setScales(this.components, nodeShares(this.nlp, linearization, this.components));
    const ranges = extents(this.nlp, at.z).map(({ range }) => range);
    const drivers = driversOf(this.nlp, linearization);
    this.demands = demands(this.nlp, linearization, drivers, ranges, this.components);
    this.inherited = inheritedResolution(this.nlp, drivers, this.components);
    if (rows.some(({ group }) => group.scale === 0)) this.updateRows(linearization);
    for (const { group } of rows) group.rounding = 0;
    for (const { fn, group, index } of rows) {
      pollRarely();
      const { columns, coefficients, value } = models[index];
      if (fn && !fn.equality && value < -group.scale) continue;
      let magnitude = fn?.offset ?? 0;
      for (let k = 0; k < columns.length; k++) magnitude += Math.abs(coefficients[k] * at.z[columns[k]]);
      group.rounding = Math.max(group.rounding, Number.EPSILON * finiteSize(magnitude));
    }
  }

  /** The check found the constraint violated for its own `scale`, so it is measured by no more than that. */
  cap(constraint: Constraint, scale: number): void {
    for (const [fn, group] of this.nlp.scaleGroups) {
      if (fn.constraint !== constraint || !(scale > 0)) continue;
      group.scale = Math.min(group.scale, Math.max(scale, group.scale / 1e3));
      this.caps.set(group, group.scale);
    }
  }

  /** The states, controls and variables whose scales the user did not give. */
  private forEachAutomatic(z: Float64Array, visit: (extent: Extent, component: number) => void): void {
    const unknowns = unknownsOf(this.nlp);
    extents(this.nlp, z).forEach((extent, c) => unknowns[c] && !this.given[c] && visit(extent, c));
  }

  private rangeOf({ objective, integrals }: Linearization, spans: readonly Extent[]): number {
    const { component, stateCount, size, firstIntegral } = this.nlp.layout;
    const byComponent = spans.map((extent, c) =>
      c < stateCount ? extent.range : distanceFrom(this.origins[c], extent),
    );
    const sizes = new Float64Array(size);
    for (let i = 0; i < firstIntegral; i++) sizes[i] = byComponent[component[i]];
    integrals.forEach((form, j) => (sizes[firstIntegral + j] = spread(form, sizes)));
    return spread(objective, sizes);
  }

  /** A row is measured where it comes near to binding: far away it may be steeper by many orders. */
  private updateRows(linearization: Linearization): void {
    const sizes = new Map<ScaleGroup, { binding: number; any: number }>();
    for (const { fn, group, index, equality } of this.nlp.rows) {
      pollRarely();
      const model = linearization.models[index];
      if (!fn || fn.epigraph !== undefined || !Number.isFinite(model.value)) continue;
      if (fn.phase !== undefined && fn.nodes.length === 0) continue;
      const variation = finiteSize(this.variation(model));
      const size = Math.max(variation, Math.abs(model.value));
      const seen = sizes.get(group) ?? { binding: 0, any: Infinity };
      if (equality || model.value > -SCALING.nearlyActive * variation)
        seen.binding = Math.max(seen.binding, size);
      sizes.set(group, seen);
      seen.any = Math.min(seen.any, size || Infinity);
    }
    for (const [group, { binding, any }] of sizes)
      group.scale = Math.min(
        steady(group.scale, binding || finiteSize(any)),
        this.caps.get(group) ?? Infinity,
      );
  }

  /** At a corner the tangent may be level though the function is not. */
  private variation(model: LocalModel): number {
    const { scales } = this.nlp;
    if (!model.conic) return spread(model, scales);
    const corners = model.conic.atoms.map((atom, j) =>
      atom.kind === 'norm'
        ? Math.abs(model.conic!.outer.atomCoefficients[j]) *
          Math.max(...atom.args.map((arg) => spread(arg, scales)))
        : 0,
    );
    return Math.max(spread(model, scales), ...corners);
  }

  /** The row's steepest change for a step of one scale, or its nearest approach to zero if that is more. */
  private measure({ term, phase, nodes }: ConstraintFunction, z: Float64Array, skipped: number): number {
    pollRarely(term.unknowns.length);
    const { layout, point } = this.nlp;
    const count = nodes.length || layout.nodes[phase!].length;
    let [steepest, nearest] = [0, Infinity];
    for (let k = 0; k < count; k += Math.ceil(count / SCALING.sampledNodes)) {
      const { value, gradient } = term.tangent(layout.readPoint(z, phase!, nodes[k] ?? k, point, term.slots));
      let change = 0;
      term.unknowns.forEach(
        (c, j) => (change += c === skipped ? 0 : Math.abs(gradient[j]) * this.components[c]),
      );
      steepest = Math.max(steepest, finiteSize(change));
      nearest = Math.min(nearest, finiteSize(value));
    }
    return Math.max(steepest, finiteSize(nearest));
  }
}

function finiteSize(value: number): number {
  return Number.isFinite(value) ? Math.abs(value) : 0;
}

function steady(scale: number, measured: number): number {
  if (scale === 0) return measured || 1;
  if (measured > SCALING.hysteresis * scale) return measured;
  return measured > 0 && measured < scale / SCALING.hysteresis ? Math.max(measured, scale / 10) : scale;
}
