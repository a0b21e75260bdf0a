import type { Expr } from '../../symbolic/expr';
import type { Context } from './context';
import { USES } from './facts';
import { byPhase, phaseTimes } from './phases';
import type { Given } from './timeline';

/** Gives each unknown its one guess, from those written outside and inside the phases. */
export function settleGuesses(context: Context): void {
  const { timeline, draft, facts, report } = context;
  const { outside, phases } = timeline;
  for (const variable of draft.variables) variable.guess = outside.guesses.get(variable.symbol)?.expr;
  const times = context.replaceSymbols(
    phaseTimes(context),
    USES.variable,
    (symbol) => outside.guesses.get(symbol)?.expr ?? symbol,
  );
  const unguessed = facts.findSymbol(times, USES.variable)?.symbol.name;

  for (const unknown of [...draft.states, ...draft.controls]) {
    const general = outside.guesses.get(unknown.symbol);
    const own = phases.map(({ guesses }) => guesses.get(unknown.symbol));
    const special = own.find((given) => given !== undefined);
    const first = special ?? general;
    unknown.guess = first?.expr;
    if (!first || phases.length === 1 || !(special || facts.uses([first.expr]) & USES.tau)) continue;
    if (unguessed === undefined) {
      context.site = first.span;
      unknown.guess = byPhase(context, piecesOf(context, own, general), times);
    } else if (special) {
      report.error(
        `A guess inside a phase needs to know when the phase is, so give \`${unguessed}\` a guess too`,
        first.span,
      );
    } else {
      report.warn(
        `Until \`${unguessed}\` has a guess, \`tau\` here runs from 0 to 1 in each phase, not once through all`,
        first.span,
        { code: 'guess' },
      );
    }
  }
  const isLaw = (guess?: Expr): boolean =>
    !!guess && (facts.uses([guess]) & (USES.state | USES.variable)) !== 0;
  for (const control of draft.controls)
    if (isLaw(control.guess)) [control.feedback, control.guess] = [control.guess, undefined];
}

/** The guess in each phase, in that phase's own `tau`. With none written for it, the nearest guess's end value holds. */
function piecesOf(context: Context, own: readonly (Given | undefined)[], general?: Given): Expr[] {
  const { graph, timeline, tau } = context;
  const withTau = ({ expr }: Given, value: Expr): Expr =>
    context.replaceSymbols([expr], USES.tau, () => value)[0];
  const intervals = timeline.phases.map(({ nodeCount }) => nodeCount - 1);
  const before = (phase: number): number => intervals.slice(0, phase).reduce((sum, count) => sum + count, 0);
  const share = (count: number): Expr => graph.constant(count / before(intervals.length));
  return own.map((given, phase) => {
    if (given) return given.expr;
    if (general)
      return withTau(general, graph.add(share(before(phase)), graph.mul(share(intervals[phase]), tau)));
    const earlier = own.slice(0, phase).findLast(Boolean);
    return earlier ? withTau(earlier, graph.one) : withTau(own.find(Boolean)!, graph.zero);
  });
}
