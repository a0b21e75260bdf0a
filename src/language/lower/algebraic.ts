import type { Span } from '../../model/diagnostic';
import type { Row, Unknown } from '../../model/model';
import { jacobian } from '../../symbolic/differentiate';
import type { Expr } from '../../symbolic/expr';
import { solveLinear } from '../builtins/elimination';
import { LanguageError, located, plural } from '../errors';
import type { Context } from './context';
import { VARYING } from './facts';
import { alwaysHolds } from './logic';

/*
 * An algebraic unknown is the sum of a state and a hidden control with a constant hold. The state's rate keeps the
 * equations true between nodes. The control lets them be met afresh at each node, so nothing drifts, and the unknown
 * steps where a held control does.
 */

/** An equation's slopes repeat those of others if less than this share of them is new. */
const DEPENDENT = 1e-14;

/** The expression that stands for a state declared `algebraic`. */
export function makeAlgebraic(context: Context, state: Unknown): Expr {
  const step = context.unknown(`$${state.name}`, `the step in ${state.label}`, 'control', state.span);
  context.draft.controls.push({ ...step, hold: 'constant' });
  context.algebraic.set(state.symbol, { state, step: step.symbol });
  return context.graph.add(state.symbol, step.symbol);
}

/** Gives each algebraic unknown its dynamics in each phase, and its bounds. */
export function settleAlgebraic(context: Context): void {
  const { graph, draft, timeline, algebraic } = context;
  if (algebraic.size === 0) return;
  const unknowns = [...algebraic.values()];
  timeline.phases.forEach((section, phase) => {
    const { equations, span } = findEquations(context, phase);
    const rates = located(span, () => ratesOf(context, equations, phase, span));
    context.facts.stamp(rates, span);
    unknowns.forEach(({ state }, i) => section.dynamics.set(state.symbol, { expr: rates[i], span }));
    section.algebraic = unknowns.map(({ state, step }, i) => ({
      state: state.symbol,
      step,
      residual: equations[i],
    }));
  });

  for (const { state, step } of unknowns) {
    const { name, symbol, lower, upper, span } = state;
    const value = graph.add(symbol, step);
    const sides: Row[] = [
      { left: lower, relation: '<=', right: value },
      { left: value, relation: '<=', right: upper },
    ];
    const rows = sides.filter((row) => !alwaysHolds(row));
    for (const phase of rows.length > 0 ? timeline.phases.keys() : []) {
      draft.constraints.push({
        label: `bounds of ${name}`,
        span,
        scope: { kind: 'continuous', phase, from: 0, to: -1 },
        rows,
        options: {},
      });
    }
    if (rows.length > 0 && !timeline.outside.guesses.has(symbol))
      timeline.outside.guesses.set(symbol, { expr: inside(context, state), span });
    [state.lower, state.upper] = [-Infinity, Infinity].map((bound) => graph.constant(bound));
    context.pinAtStart(step, graph.zero, span);
  }
}

/** Near 0, but clear of the bounds. */
function inside({ graph }: Context, { lower, upper }: Unknown): Expr {
  const margin = graph.binary('min', graph.one, graph.div(graph.sub(upper, lower), graph.constant(2)));
  return graph.binary(
    'min',
    graph.binary('max', graph.zero, graph.add(lower, margin)),
    graph.sub(upper, margin),
  );
}

/** The equalities that hold all through a phase and use an algebraic unknown, as expressions that are 0. */
function findEquations(context: Context, phase: number): { equations: Expr[]; span: Span } {
  const { graph, draft, algebraic, derivatives, timeline } = context;
  const { header, nodeCount } = timeline.phases[phase];
  const used = new Set<Expr>();
  const found = draft.constraints.flatMap(({ scope, rows, span, timing }) => {
    const isThroughout =
      !timing &&
      scope.kind === 'continuous' &&
      scope.phase === phase &&
      scope.from % nodeCount === 0 &&
      (scope.to + 1) % nodeCount === 0;
    return rows.flatMap(({ left, relation, right }) => {
      if (!isThroughout || relation !== '==') return [];
      const [expr] = derivatives.resolve([graph.sub(left, right)], phase);
      const own = context.symbolsIn([expr]).filter((symbol) => algebraic.has(symbol));
      for (const symbol of own) used.add(symbol);
      return own.length > 0 ? { expr, span } : [];
    });
  });
  const where = header ? ` in the phase \`${header.name}\`` : '';
  const free = [...algebraic.values()].find(({ state }) => !used.has(state.symbol))?.state;
  if (free) {
    throw new LanguageError(
      `No \`always:\` equality${where} uses \`${free.label}\`. If one fixes it only through the dynamics, its index is above 1: differentiate that one until \`${free.name}\` appears`,
      free.span,
    );
  }
  const { span } = found.at(-1)!;
  if (found.length < algebraic.size) {
    throw new LanguageError(
      `There must be an \`always:\` equality for each algebraic unknown, but here ${plural(found.length, 'equation')} would fix ${plural(algebraic.size, 'unknown')}${where}`,
      span,
    );
  }
  const equations = independent(
    context,
    found.map(({ expr }) => expr),
  );
  if (equations.length === algebraic.size) return { equations, span };
  throw new LanguageError(
    'These equalities do not determine the algebraic unknowns, so the index is above 1: their Jacobian in those unknowns is singular',
    span,
  );
}

/** Those that fix something which the ones before them leave free. The rest are ordinary constraints. */
function independent(context: Context, equations: readonly Expr[]): Expr[] {
  const { graph, algebraic } = context;
  graph.charge((equations.length * algebraic.size ** 2) / 100 + equations.length * algebraic.size);
  const { rows, columns, entries } = jacobian(graph, equations, [...algebraic.keys()]);
  const slopes = equations.map(() => new Float64Array(algebraic.size));
  context.probe(entries).forEach((value, k) => (slopes[rows[k]][columns[k]] = value));
  const basis: Float64Array[] = [];
  return equations.filter((_, i) => {
    // The point is arbitrary, so a slope that is not a number there says nothing but that it is not 0.
    const row = slopes[i].map((value, j) => (Number.isFinite(value) ? value : Math.cos(i + j * j)));
    const size = Math.hypot(...row);
    for (const unit of basis) {
      const along = unit.reduce((sum, value, j) => sum + value * row[j], 0);
      unit.forEach((value, j) => (row[j] -= along * value));
    }
    const rest = Math.hypot(...row);
    if (basis.length === algebraic.size || !(rest > DEPENDENT * size)) return false;
    basis.push(row.map((value) => value / rest));
    return true;
  });
}

/** The rates at which the algebraic unknowns must change for the equations' own rates to be 0. */
function ratesOf(context: Context, equations: Expr[], phase: number, span: Span): Expr[] {
  const held = context.heldControls();
  return implicitChanges(
    context,
    equations,
    (symbol) => (context.facts.uses([symbol]) & VARYING) !== 0 && !held.has(symbol),
    (symbol) => context.derivatives.changeInTime(symbol, phase, span),
  );
}

/** How the algebraic unknowns must change to keep the equations true, as the other symbols change. */
export function implicitChanges(
  context: Context,
  equations: Expr[],
  mayChange: (symbol: Expr) => boolean,
  changeOf: (symbol: Expr) => Expr,
): Expr[] {
  const { graph, algebra, algebraic } = context;
  const others = context.symbolsIn(equations).filter((s) => mayChange(s) && !algebraic.has(s));
  const n = equations.length;
  graph.charge(n * n);
  const { rows, columns, entries } = jacobian(graph, equations, [...algebraic.keys(), ...others]);
  const slopes = equations.map(() => equations.map(() => graph.zero));
  const drifts = equations.map(() => [graph.zero]);
  entries.forEach((entry, k) => {
    const [i, j] = [rows[k], columns[k]];
    if (j < n) slopes[i][j] = entry;
    else drifts[i][0] = graph.sub(drifts[i][0], graph.mul(entry, changeOf(others[j - n])));
  });

  return solveLinear(algebra, slopes, drifts).map(([rate]) => algebra.re(rate));
}
