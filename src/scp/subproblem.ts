import { ConicBuilder } from '../conic/builder';
import type { ConicProblem, ConicSolution } from '../conic/solver';
import { maxAbs } from '../discretize/dense';
import { modelValue, spread, valueAfter, type LocalModel } from '../discretize/linear-model';
import type { Linearization } from '../discretize/linearize';
import { violationOf, type Group, type Site } from '../discretize/site';
import type { Task } from './algorithm';
import { Convexifier, type Quadratic, type Spring } from './convexify';
import { Frame, rowValue, type ScaledRow } from './frame';

export interface Posing {
  /** Only the violation counts, and the pins give way too. */
  restoring: boolean;
  /** How far, in scales, the step is likely to go. */
  reach: number;
}

export interface Terms {
  proximal: number;
  /** The price of a scaled unit of violation; infinite for hard constraints. */
  penalty: number;
  /** Whether the equalities and active rows are expected to hold after the step. */
  springs: boolean;
  tolerance: number;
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
  /** The largest multiplier, as a scaled price. */
  price: number;
  /** Along the step, scaled, and without the proximal term. */
  curvature: number;
  blend: number;
  /** The residual of the first-order conditions at the step's start, with these multipliers; scaled. */
  optimality: number;
}

/** A site's row, or one side of a bound. */
interface Member {
  site?: Site;
  /** Of a bound: the index in z, and 1 for upper or -1 for lower. */
  index: number;
  side: number;
  model: LocalModel;
  scale: number;
  equality: boolean;
  /** Left out until a step would cross it. */
  far: boolean;
  spring: number;
}

const T = (globalThis as any).TUNE ?? {};
/** In restoration a gap in the dynamics costs this many times more, so that the violation lands on the constraints. */
const DYNAMICS_PRICE = 30;
/** A row that no unknown can change is left out if it holds this well. */
const NEGLIGIBLE = 1e-7;
/** A relaxed lift that stands this far, scaled, above its expression is tied to its tangent instead. */
const LOOSE_LIFT = 1e-5;
const MAX_ROUNDS = 4;

/** The price of a scaled unit of the site's violation. */
export function priceOf(site: Site, penalty: number, restoring: boolean): number {
  return restoring && !site.requirement ? DYNAMICS_PRICE * penalty : penalty;
}

/** The convex problem for one step from a linearization. It can be solved again on other terms. */
export class Subproblem {
  private readonly frame: Frame;
  private readonly members: Member[] = [];
  private readonly springs: Spring[] = [];
  private readonly convexifier: Convexifier;
  private readonly objectiveScale: number;
  private last?: { proximal: number; springs: boolean; quadratic: Quadratic };

  constructor(
    private readonly task: Task,
    private readonly near: Linearization,
    private readonly posing: Posing,
  ) {
    const { nlp, bounds, scaling } = task;
    const frame = (this.frame = new Frame(nlp, bounds, near.at.z, posing.restoring));
    this.objectiveScale = posing.restoring ? 1 : scaling.objective;
    for (const site of nlp.sites) {
      const model = near.rows[site.index];
      const { scale } = site.family;
      const moot = !frame.moves(model) && violationOf(site, model.value) <= NEGLIGIBLE * scale;
      if (site.dormant || moot || model.value === -Infinity) continue;
      const equality = site.equality || (site.requirement!.lift !== undefined && !model.conic);
      this.enrol({ site, index: -1, side: 0, model, scale, equality }, site.multiplier);
    }
    for (const index of frame.indices) {
      if (index >= nlp.layout.firstIntegral) break;
      const c = nlp.layout.component[index];
      for (const side of [1, -1]) {
        const value = side * (near.at.z[index] - (side > 0 ? bounds.upper[c] : bounds.lower[c]));
        if (value === -Infinity) continue;
        const model = { value, columns: Int32Array.of(index), coefficients: Float64Array.of(side) };
        const about = { index, side, model, scale: nlp.scales[index], equality: false };
        this.enrol(about, side * bounds.multipliers[index]);
      }
    }
    this.convexifier = new Convexifier(frame, near.hessian, nlp.scales, this.objectiveScale, this.springs);
  }

  /** Undefined if there is no solution. `shifts`, by site, are added to the rows. */
  solve(terms: Terms, shifts?: Float64Array): Step | undefined {
    const { proximal, springs } = terms;
    if (this.last?.proximal !== proximal || this.last.springs !== springs)
      this.last = { proximal, springs, quadratic: this.convexifier.quadratic(proximal, springs) };
    for (let round = 1; ; round++) {
      const step = this.solveOnce(terms, this.last.quadratic, shifts);
      if (!step || round === MAX_ROUNDS || !this.revise(step, round, shifts)) return step;
    }
  }

  private enrol(about: Omit<Member, 'far' | 'spring'>, multiplier: number): void {
    const { model, scale, equality } = about;
    const { scales, layout } = this.task.nlp;
    const { reach } = this.posing;
    const active = equality || multiplier > 0;
    const far = !active && !model.conic && -model.value > (3 * reach + 0.05) * spread(model, scales);
    const sparse = model.columns.length <= 4 * layout.interval.width;
    let spring = -1;
    if (active && sparse && !model.conic && !model.columns.some((index) => index >= layout.firstIntegral)) {
      // An inequality can still leave: by a step like the last, its spring has only used up its multiplier.
      const stiffness = equality
        ? Infinity
        : ((T.kappa ?? 1) * multiplier * scale) / this.objectiveScale / reach;
      spring = this.springs.push({ row: this.frame.row(model, 1 / scale), stiffness }) - 1;
    }
    this.members.push({ ...about, far, spring });
  }

  /** Brings in the rows that the step crosses, and ties loose lifts. Returns whether there were any. */
  private revise({ change, values }: Step, round: number, shifts?: Float64Array): boolean {
    let revised = false;
    for (const member of this.members) {
      const { site, model, scale } = member;
      if (member.far && valueAfter(model, change) + (site && shifts ? shifts[site.index] : 0) > 0)
        revised = true;
      if (
        site?.requirement?.lift !== undefined &&
        !member.equality &&
        values[site.index] < -LOOSE_LIFT * scale
      ) {
        member.model = { ...model, conic: undefined };
        member.equality = revised = true;
      }
    }
    if (!revised) return false;
    for (const member of this.members) {
      const after = valueAfter(member.model, change);
      if (round > 1 || after > member.model.value / 2) member.far = false;
    }
    return true;
  }

  private solveOnce(terms: Terms, quadratic: Quadratic, shifts?: Float64Array): Step | undefined {
    const { frame, near, task, posing } = this;
    const builder = new ConicBuilder();
    frame.indices.forEach(() => builder.variable());
    const addRow = (kind: 'zero' | 'nonnegative', { value, columns, coefficients }: ScaledRow): number => {
      const at = builder.row(kind, -value);
      for (let k = 0; k < columns.length; k++) builder.entry(columns[k], -coefficients[k]);
      return at;
    };
    const addCost = ({ columns, coefficients }: ScaledRow, weight: number): void =>
      columns.forEach((column, k) => (builder.costs[column] += weight * coefficients[k]));

    if (!posing.restoring) addCost(frame.conicRow(builder, near.objective, 1 / this.objectiveScale), 1);
    const members = this.members.filter((member) => !member.far);
    const rows = members.map(({ site, model, scale, spring }) => {
      const row = spring >= 0 ? this.springs[spring].row : frame.conicRow(builder, model, 1 / scale);
      return site && shifts ? { ...row, value: row.value + shifts[site.index] / scale } : row;
    });
    near.integrals.forEach((form, j) => {
      const index = task.nlp.layout.firstIntegral + j;
      addRow('zero', frame.row(form, 1 / task.nlp.scales[index]));
      builder.entry(frame.columns[index], 1);
    });
    const slacks: number[] = [];
    const shared = new Map<Group, number>();
    const places: number[] = [];
    for (const kind of ['zero', 'nonnegative'] as const) {
      members.forEach(({ site, equality }, m) => {
        if (equality !== (kind === 'zero')) return;
        places[m] = addRow(kind, rows[m]);
        if (!site || terms.penalty === Infinity || site.requirement?.lift !== undefined) return;
        const slack = (): number => {
          slacks.push(builder.variable(priceOf(site, terms.penalty, posing.restoring)));
          return slacks.at(-1)!;
        };
        if (!shared.has(site.group)) shared.set(site.group, slack());
        builder.entry(shared.get(site.group)!, 1);
        if (equality) builder.entry(slack(), -1);
      });
    }
    for (const slack of slacks) addRow('nonnegative', { value: 0, columns: [slack], coefficients: [-1] });
    const plainCosts = Float64Array.from(builder.costs);
    const stiffness = members.map(({ spring }) => quadratic.stiffness[spring] ?? 0);
    rows.forEach((row, m) => stiffness[m] && addCost(row, stiffness[m] * row.value));

    const problem = builder.build(quadratic.P);
    const solution = task.conic.solve(problem, { tolerance: terms.tolerance });
    T.log?.(solution, problem);
    if (!isUsable(solution)) return undefined;
    const { x, z, s } = solution;
    const change = frame.step(x);
    const multipliers = new Float64Array(near.rows.length);
    const boundMultipliers = new Float64Array(change.length);
    let price = 0;
    members.forEach(({ site, index, side, scale, equality }, m) => {
      const at = places[m];
      z[at] += stiffness[m] * rowValue(rows[m], x);
      if (!equality) z[at] = Math.max(z[at], 0);
      // An interior-point method leaves a trace of a multiplier on every row.
      if (!equality && z[at] < 1e-3 * s[at]) return;
      const multiplier = (z[at] * this.objectiveScale) / scale;
      if (site) multipliers[site.index] = multiplier;
      else boundMultipliers[index] += side * multiplier;
      if (site) price = Math.max(price, Math.abs(z[at]));
    });
    const own = x.subarray(0, frame.indices.length);
    return {
      change,
      size: maxAbs(own.filter((_, j) => frame.metric[j] > 0)),
      squaredLength: own.reduce((sum, value, j) => sum + frame.metric[j] * value * value, 0),
      multipliers,
      boundMultipliers,
      values: Float64Array.from(near.rows, (model) => modelValue(model, change)),
      price,
      curvature: quadratic.curvature(own),
      blend: quadratic.blend,
      optimality: firstOrderResidual(problem, plainCosts, z, new Set(slacks)),
    };
  }
}

function isUsable({ status, x, z }: ConicSolution): boolean {
  return (status === 'solved' || status === 'almostSolved') && Number.isFinite(maxAbs(x) + maxAbs(z));
}

/**
 * How far the multipliers are from proving that no step helps: the size of the Lagrangian's gradient, or the
 * gain from moving the rows that they press on, whichever is more. No curvature or proximal term enters.
 */
function firstOrderResidual(
  { A, b }: ConicProblem,
  costs: Float64Array,
  z: Float64Array,
  slacks: Set<number>,
): number {
  let gradient = 0;
  for (let j = 0; j < costs.length; j++) {
    let sum = costs[j];
    for (let k = A.columnStarts[j]; k < A.columnStarts[j + 1]; k++) sum += A.values[k] * z[A.rowIndices[k]];
    if (!slacks.has(j)) gradient += Math.abs(sum);
  }
  return Math.max(gradient, Math.abs(b.reduce((sum, value, i) => sum + value * z[i], 0)));
}
