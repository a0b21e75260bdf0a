import { nodeIndex, parameterSymbols, type Model, type Motion, type Row } from '../../model/model';
import { symbolsIn, topologicalOrder, type Expr } from '../../symbolic/expr';
import { genericValues } from '../../symbolic/generic';

/** A change in the norm is rounding if it is below this share of the terms that sum to it. */
const ROUNDING = 1e-11;

/** States whose norm never changes, as a ket's or a quaternion's does not. */
export interface Sphere {
  states: Expr[];
  /** A fixed expression. */
  radius: Expr;
}

/** Finds the spheres that a model's dynamics keep to, and whose radius its start gives. */
export class Spheres {
  /** The rows that fix a value at the first node. */
  readonly startingRows = new Set<Row>();
  private readonly starts = new Map<Expr, Expr>();
  private readonly found = new Map<string, Sphere | undefined>();
  /** Each state's place in the model. */
  private readonly indices: Map<Expr, number>;

  constructor(private readonly model: Model) {
    this.indices = new Map(model.states.map(({ symbol }, i) => [symbol, i]));
    const parameters = new Set(parameterSymbols(model));
    const isFixed = (e: Expr): boolean => [...symbolsIn([e])].every((symbol) => parameters.has(symbol));
    const isFirst = (node: number): boolean => nodeIndex(node, model.phases[0].nodes) === 0;
    for (const { scope, rows } of model.constraints) {
      if (scope.kind !== 'nodes' || scope.phase !== 0 || scope.nodes === 'all' || !scope.nodes.some(isFirst))
        continue;
      for (const row of rows) {
        const [subject, value] =
          row.left.op === 'symbol' && !isFixed(row.left) ? [row.left, row.right] : [row.right, row.left];
        if (row.relation !== '==' || !isFixed(value)) continue;
        this.starts.set(subject, value);
        this.startingRows.add(row);
      }
    }
  }

  /** One that takes in the given states: within their own arrays if possible. */
  around(given: ReadonlySet<Expr>): Sphere | undefined {
    const { model, starts, found, indices } = this;
    if (![...given].every((state) => starts.has(state))) return undefined;
    const names = new Set([...given].map((state) => model.states[indices.get(state)!].name));
    for (const isInPool of [(i: number): boolean => names.has(model.states[i].name), (): boolean => true]) {
      const members = coupled(model, indices, given, isInPool);
      const key = members.join();
      if (!found.has(key)) found.set(key, this.sphereOf(members));
      if (found.get(key)) return found.get(key);
    }
    return undefined;
  }

  private sphereOf(members: readonly number[]): Sphere | undefined {
    const { model, starts } = this;
    const states = members.map((i) => model.states[i].symbol);
    if (states.length < 2 || !states.every((state) => starts.has(state)) || !keepNorm(model, members))
      return undefined;
    return { states, radius: model.graph.norm(states.map((state) => starts.get(state)!)) };
  }
}

/** The indices of the given states, and of those in the pool that drive them, however indirectly. */
function coupled(
  { phases }: Model,
  indices: ReadonlyMap<Expr, number>,
  given: ReadonlySet<Expr>,
  isInPool: (state: number) => boolean,
): number[] {
  const found = new Set(given);
  const seen = new Set<Expr>();
  for (const state of found) {
    const laws = phases
      .map(({ dynamics }) => dynamics[indices.get(state)!])
      .flatMap(({ rate, entry, next, jump }) => [rate, entry, next, jump?.to].flatMap((law) => law ?? []));
    for (const e of topologicalOrder(laws, (node) => seen.has(node))) {
      seen.add(e);
      if (indices.has(e) && isInPool(indices.get(e)!)) found.add(e);
    }
  }
  return [...found].map((state) => indices.get(state)!).sort((a, b) => a - b);
}

function keepNorm({ graph, states, phases }: Model, members: readonly number[]): boolean {
  const x = members.map((i) => states[i].symbol);
  const cancel = (terms: Expr[]): boolean => {
    const values = genericValues(terms);
    const size = values.reduce((sum, value) => sum + Math.abs(value), 0);
    return Math.abs(values.reduce((sum, value) => sum + value)) <= ROUNDING * size;
  };
  return phases.every(({ dynamics, algebraic = [] }) => {
    const motions = members.map((i) => dynamics[i]);
    const isKeptBy = (map: (motion: Motion) => Expr | undefined): boolean =>
      cancel(x.flatMap((e, i) => [graph.square(map(motions[i]) ?? e), graph.neg(graph.square(e))]));
    if (algebraic.some(({ state }) => x.includes(state))) return false;
    // The jumps are tested as one map, so they must all happen together.
    if (new Set(motions.flatMap(({ jump }) => jump?.at.join() ?? [])).size > 1) return false;
    if (!isKeptBy(({ jump }) => jump?.to)) return false;
    if (motions[0].next) return isKeptBy(({ next }) => next);
    return isKeptBy(({ entry }) => entry) && cancel(x.map((e, i) => graph.mul(e, motions[i].rate)));
  });
}
