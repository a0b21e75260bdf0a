import type { Span } from '../../model/diagnostic';
import type { Model, Phase, Unknown } from '../../model/model';
import { topologicalOrder, type Expr } from '../../symbolic/expr';
import type { Call } from '../builtins/builtin';
import { ALREADY_REPORTED, LanguageError } from '../errors';
import { checkTotal, Exhausted } from '../limits';
import type { Report } from '../report';
import type { UnknownRole } from '../syntax/ast';
import type { Shape, Tensor } from '../tensor';
import { Facts, type Role } from './facts';
import { checkKind, CONSTANT } from './kinds';
import { MeteredGraph } from './metered-graph';
import type { Outline } from './outline';
import { Sampler } from './sampler';

/** A state, control or variable as declared, with its scalar components. */
export interface Declared {
  role: UnknownRole;
  shape: Shape;
  components: Unknown[];
  span: Span;
  dynamics?: Phase['dynamics'];
}

type Draft = Pick<
  Model,
  | 'title'
  | 'parameters'
  | 'variables'
  | 'states'
  | 'controls'
  | 'constraints'
  | 'objective'
  | 'quantities'
  | 'scene'
  | 'settings'
>;

/** The model under construction, and what its statements share. */
export class Context implements Call {
  readonly facts = new Facts();
  readonly sampler = new Sampler(this);
  readonly time: Expr;
  readonly tau: Expr;
  readonly draft: Draft = {
    title: '',
    parameters: [],
    variables: [],
    states: [],
    controls: [],
    constraints: [],
    quantities: [],
    scene: [],
    settings: {},
  };
  readonly declared = new Map<string, Declared>();
  /** States whose dynamics seem to be there, under a misspelt name. */
  readonly excused = new Set<string>();
  timeSpan?: { start: Expr; end: Expr; span: Span };
  /** The innermost call being lowered. */
  site!: Span;
  /** How deep the expression being lowered is, counting through function calls. */
  depth = 0;
  passes = 0;
  /** Counts failed attempts, reported or not. */
  failures = 0;
  private readonly claims = new Map<string, Span>();
  private readonly tables = new Map<string, Float64Array>();

  /** With no `knownNodeCount`, the `nodes` statement has an error or is still being worked out. */
  constructor(
    readonly graph: MeteredGraph,
    readonly report: Report,
    readonly outline: Outline,
    readonly knownNodeCount?: number,
  ) {
    this.time = this.symbol('t', 'time');
    this.tau = this.symbol('tau', 'tau');
  }

  get nodeCount(): number {
    if (this.knownNodeCount === undefined) throw ALREADY_REPORTED;
    return this.knownNodeCount;
  }

  /** Reports an error in `action` and carries on, unless the error ends the analysis. */
  attempt(span: Span, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (error instanceof LanguageError) error.span ??= span;
      else if (error !== ALREADY_REPORTED) throw error;
      if (error instanceof Exhausted) throw error;
      if (error instanceof LanguageError) this.report.error(error.message, error.span!);
      this.failures++;
      this.depth = 0;
    }
  }

  /** Notes something that a problem has only one of, such as "the objective". */
  claim(what: string, span: Span): void {
    const earlier = this.claims.get(what);
    if (earlier === span) throw new LanguageError(`This loop gives ${what} more than once`);
    if (earlier) throw new LanguageError(`Line ${earlier.line} already gives ${what}`);
    this.claims.set(what, span);
  }

  isClaimed(what: string): boolean {
    return this.claims.has(what);
  }

  symbol(name: string, role: Role, value?: number): Expr {
    this.graph.charge(1);
    const symbol = this.graph.symbol(name);
    this.facts.addSymbol(symbol, role, value);
    return symbol;
  }

  countUnknowns(added: number): void {
    const { states, controls, variables } = this.draft;
    checkTotal('unknowns', states.length + controls.length + variables.length + added);
  }

  /** Replaces the symbols of the given sorts. A rebuilt node keeps the origin of the one that it stands for. */
  replaceSymbols(roots: readonly Expr[], sorts: number, replace: (symbol: Expr) => Expr): Expr[] {
    const isUntouched = (e: Expr): boolean => (this.facts.uses([e]) & sorts) === 0;
    const image = new Map<Expr, Expr>();
    for (const e of topologicalOrder(roots, isUntouched)) {
      this.graph.charge(2 + e.args.length);
      if (isUntouched(e)) continue;
      const rebuilt =
        e.op === 'symbol'
          ? replace(e)
          : this.graph.rebuild(
              e,
              e.args.map((arg) => image.get(arg) ?? arg),
            );
      this.facts.stamp([rebuilt], this.facts.origins.get(e) ?? this.site);
      image.set(e, rebuilt);
    }
    return roots.map((root) => image.get(root) ?? root);
  }

  /** The index from 0 of a node that may count from the end. */
  checkNode(node: number): number {
    const count = this.nodeCount;
    if (node >= -count && node < count) return (node + count) % count;
    throw new LanguageError(
      `There is no node ${node}: the ${count} nodes are numbered from 0 to ${count - 1}`,
    );
  }

  constants(argument: Tensor, what: string): number[] {
    checkKind(this.facts, argument.elements, CONSTANT, what);
    return argument.elements.map((e) => e.value);
  }

  integers(argument: Tensor, what: string): number[] {
    return this.constants(argument, what).map((value) => {
      // Forgives the rounding in a product such as 0.1 * 30.
      const whole = Math.round(value);
      if (Math.abs(value - whole) <= 1e-9) return whole || 0;
      throw new LanguageError(`${what} must be a whole number, but this is ${value}`);
    });
  }

  defaultValue(e: Expr): number | undefined {
    return this.facts.defaultValue(e);
  }

  table(values: readonly number[]): Float64Array {
    const key = values.join();
    if (!this.tables.has(key)) this.tables.set(key, Float64Array.from(values));
    return this.tables.get(key)!;
  }

  sample(e: Expr, node: number): Expr {
    return this.sampler.sample(e, node);
  }

  integral(e: Expr): Expr {
    return this.sampler.integral(e);
  }
}
