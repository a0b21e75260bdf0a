import type { Span } from '../../model/diagnostic';
import type { Expr } from '../../symbolic/expr';
import { LanguageError } from '../errors';
import type { Context } from './context';
import { USES } from './facts';

/** Works out the initial value of each sensitivity from the equalities at the first node. */
export class SensitivityStarts {
  /** By state: the value that an equality such as `x == 2 * p` gives it. */
  private readonly values = new Map<Expr, Expr>();
  /** The other equalities on the initial state. */
  private readonly tangled: { symbols: Set<Expr>; span: Span }[] = [];

  /** The constraints and samples must be resolved. */
  constructor(private readonly context: Context) {
    const { facts, sampler, draft } = context;
    const isState = (e: Expr): boolean => e.op === 'symbol' && facts.uses([e]) === USES.state;
    const isSettled = (e: Expr): boolean => !(facts.uses([e]) & (USES.state | USES.sample));
    for (const { scope, rows, span } of draft.constraints) {
      const isFirst =
        scope.kind === 'nodes' && scope.phase === 0 && scope.nodes !== 'all' && scope.nodes.includes(0);
      if (!isFirst && scope.kind !== 'global') continue;
      for (const { left, relation, right } of rows) {
        if (relation !== '==') continue;
        const sides = context.replaceSymbols(
          [left, right],
          USES.sample,
          (symbol) => sampler.atStart(symbol) ?? symbol,
        );
        const [state, value] = isState(sides[0]) ? sides : sides.toReversed();
        if (isState(state) && isSettled(value) && !this.values.has(state)) this.values.set(state, value);
        else if (facts.uses(sides) & USES.state)
          this.tangled.push({ symbols: new Set(context.symbolsIn(sides)), span });
      }
    }
  }

  /** A state that nothing fixes is held, so its sensitivity starts at 0. */
  startOf(state: Expr): Expr {
    const { derivatives, graph, timeline } = this.context;
    const sensitivity = derivatives.sensitivities.get(state);
    if (!sensitivity) return this.values.get(state) ?? graph.zero;
    const { of, by, span } = sensitivity;
    const moves = (e: Expr): boolean => this.context.symbolsIn([e]).includes(by);
    const moved = timeline.phases.map(({ time }) => time!).find(({ start }) => moves(start));
    if (moved) {
      throw new LanguageError(
        `There is no sensitivity to \`${by.name}\`, because the start time on line ${moved.span.line} depends on it`,
        span,
      );
    }
    const tangle = this.tangled.find(
      ({ symbols }) => symbols.has(of) && [...symbols].some((s) => moves(this.values.get(s) ?? s)),
    );
    if (tangle) {
      throw new LanguageError(
        `For a sensitivity to \`${by.name}\`, write line ${tangle.span.line} in the form \`state == value\`, with no state in the value`,
        span,
      );
    }
    return derivatives.differentiate({ ...sensitivity, of: this.startOf(of) }, 0);
  }
}
