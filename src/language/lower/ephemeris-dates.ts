import { outsideEphemeris } from '../../model/dates';
import type { Span } from '../../model/diagnostic';
import { NO_BOUND, type EphemerisUse, type Model, type Scope, type Unknown } from '../../model/model';
import { sidesOf } from '../../model/rows';
import { topologicalOrder, type Expr } from '../../symbolic/expr';
import { LanguageError } from '../errors';
import type { Context } from './context';
import { atDefaults } from './expressions';
import { USES } from './facts';

/** Keeps the dates at which the text asks for a body inside the years that the ephemeris covers. */
export class EphemerisDates {
  private readonly noted: { date: Expr; value: readonly Expr[]; span: Span }[] = [];

  constructor(private readonly context: Context) {}

  note(date: Expr, value: readonly Expr[]): void {
    const { context } = this;
    if (context.branches === 0) this.refuseIfOutside(date);
    if (date.op !== 'const') this.noted.push({ date, value, span: context.site });
  }

  /** Once the time span and the guesses are known: an error for a date that the solver starts at, and a warning for one that it may reach. */
  settle(model: Model): EphemerisUse[] | undefined {
    const { context } = this;
    if (this.noted.length === 0) return undefined;
    const ends = [model.phases[0].start, model.phases.at(-1)!.end];
    const usedAt = [0, -1].map((end) => new Set(topologicalOrder(rootsAt(model, end))));
    const variables = new Map(model.variables.map((variable) => [variable.symbol, variable]));
    const samples = new Map(
      [...model.samples, ...model.afterwards.samples].map((sample) => [sample.symbol, sample]),
    );
    const atTime = (e: Expr, time: Expr): Expr => context.replaceSymbols([e], USES.time, () => time)[0];
    const sampled = (symbol: Expr): Expr => {
      const { expr, phase, node } = samples.get(symbol) ?? {};
      if (node !== 0 && node !== -1) return symbol;
      return atTime(expr!, model.phases[phase!][node === 0 ? 'start' : 'end']);
    };

    return this.noted.map(({ date, value, span }) => {
      if (date === model.time && model.epoch && model.epoch !== context.graph.zero)
        context.report.warn(
          '`t` counts from the epoch, so as a date it lies near the year 2000; add the epoch to it',
          span,
        );
      const [plain] = context.replaceSymbols([date], USES.sample, sampled);
      const reached = ends.flatMap((end, i) =>
        value.some((e) => usedAt[i].has(e)) ? atTime(plain, end) : [],
      );
      const datesAt = (choose: (variable: Unknown) => Expr | undefined): Expr[] =>
        context
          .replaceSymbols(
            reached,
            USES.variable,
            (symbol) => (variables.has(symbol) && choose(variables.get(symbol)!)) || symbol,
          )
          .filter((e) => context.defaultValue(e) !== undefined);
      const dates = [...new Set(datesAt((variable) => this.startOf(variable)))];
      context.attempt(span, () => dates.forEach((e) => this.refuseIfOutside(e)));
      const fault = (['lower', 'upper'] as const)
        .flatMap((side) => datesAt((variable) => this.bound(variable[side]) ?? this.startOf(variable)))
        .map((e) => outsideEphemeris(context.defaultValue(e)!))
        .find(Boolean);
      if (fault && !context.report.hasErrors)
        context.report.warn(`The variables' bounds allow a date that is out of range. ${fault}`, span, {
          code: 'range',
        });
      return { span, dates };
    });
  }

  private refuseIfOutside(date: Expr): void {
    const value = this.context.defaultValue(date);
    const fault = value === undefined ? undefined : outsideEphemeris(value);
    if (fault) throw new LanguageError(fault + atDefaults(this.context, [date]));
  }

  private bound(e: Expr): Expr | undefined {
    return Math.abs(this.context.defaultValue(e)!) < NO_BOUND ? e : undefined;
  }

  private startOf({ guess, lower, upper }: Unknown): Expr | undefined {
    const { graph } = this.context;
    const [low, high] = [this.bound(lower), this.bound(upper)];
    return guess ?? (low && high ? graph.mul(graph.constant(0.5), graph.add(low, high)) : (low ?? high));
  }
}

/** The expressions that the solver evaluates at the very first node (0), or at the very last (-1). */
function rootsAt(model: Model, end: number): Expr[] {
  const phase = end === 0 ? 0 : model.phases.length - 1;
  const covers = (scope: Scope): boolean =>
    scope.kind === 'global' ||
    (scope.phase === phase &&
      (scope.kind === 'continuous'
        ? [scope.from, scope.to].includes(end)
        : scope.nodes === 'all' || scope.nodes.includes(end)));
  return [
    ...model.phases[phase].dynamics.map(({ rate }) => rate),
    ...model.constraints.flatMap(({ scope, rows, timing }) =>
      covers(scope) && !timing ? sidesOf(rows) : [],
    ),
    ...model.samples.flatMap((sample) => (sample.phase === phase && sample.node === end ? sample.expr : [])),
    ...model.integrals.flatMap(({ integrand, phases }) => (phases.includes(phase) ? integrand : [])),
    ...(model.objective ? [model.objective.expr] : []),
  ];
}
