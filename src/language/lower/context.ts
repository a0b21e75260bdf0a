import type { Span } from '../../model/diagnostic';
import type { Model, Unknown } from '../../model/model';
import { topologicalOrder, type Expr } from '../../symbolic/expr';
import type { Call } from '../builtins/builtin';
import { Algebra, requireReal, type Value } from '../complex';
import { ALREADY_REPORTED, LanguageError } from '../errors';
import { isLocalName, type Files } from '../files';
import { checkTotal, Exhausted, LIMITS } from '../limits';
import type { Report, WarningCode } from '../report';
import { didYouMean } from '../suggest';
import type { SuppliedFunctions } from '../supplied';
import type { Expression, UnknownRole } from '../syntax/ast';
import { splitSheetName, textOfSheet } from '../tables/sheets';
import type { Shape } from '../tensor';
import { warnOfRampInTotal } from '../traps/controls';
import type { StrictComparison } from '../traps/strict-comparisons';
import { Units, type Measure } from '../units/units';
import { Derivatives } from './derivatives';
import { checkContinuous } from './discrete';
import { EphemerisDates } from './ephemeris-dates';
import { lowerInteger, lowerValue } from './expressions';
import { Facts, USES, type Role } from './facts';
import { checkKind, CONSTANT } from './kinds';
import { Measures } from './measures';
import { MeteredGraph } from './metered-graph';
import type { Outline } from './outline';
import { probe } from './probe';
import { Sampler } from './sampler';
import type { Scope } from './scope';
import { TimedValues } from './timed-values';
import type { Timeline } from './timeline';

/** A state, control or variable as declared, with its real components: two for each element if it is complex. */
export interface Declared {
  role: UnknownRole;
  shape: Shape;
  isComplex: boolean;
  isAlgebraic: boolean;
  components: Unknown[];
  measure: Measure;
  span: Span;
}

type Draft = Pick<
  Model,
  | 'title'
  | 'epoch'
  | 'parameters'
  | 'variables'
  | 'states'
  | 'controls'
  | 'constraints'
  | 'objective'
  | 'quantities'
  | 'scene'
  | 'robots'
  | 'exports'
  | 'bodyPositions'
  | 'settings'
>;

/** The model under construction, and what its statements share. */
export class Context implements Call {
  readonly facts = new Facts();
  readonly sampler = new Sampler(this);
  readonly ephemerisDates = new EphemerisDates(this);
  readonly derivatives = new Derivatives(this);
  readonly measures = new Measures(this);
  readonly units: Units;
  readonly algebra: Algebra;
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
  /** By the symbol of its state, each component of an algebraic unknown. */
  readonly algebraic = new Map<Expr, { state: Unknown; step: Expr }>();
  /** By symbol: the statement of each output, and of each sensitivity of one. */
  readonly outputs = new Map<Expr, Span>();
  /** By the symbol of an impulse: the nodes of each phase at which it acts. */
  readonly impulses = new Map<Expr, number[][]>();
  /** By its value in SI: the symbol of each element of a parameter that is in another unit, and that unit's factor. */
  readonly scaledParameters = new Map<Expr, { symbol: Expr; factor: Expr }>();
  readonly strictComparisons: StrictComparison[] = [];
  /** For what cannot be judged until the whole text has been read. */
  readonly lastChecks: (() => void)[] = [];
  /** States whose dynamics seem to be there, under a misspelt name. */
  readonly excused = new Set<string>();
  /** The innermost call being lowered. */
  site!: Span;
  /** How deep the expression being lowered is, counting through function calls. */
  depth = 0;
  /** How many branches of `if`, which may never be taken, it is inside. */
  branches = 0;
  passes = 0;
  /** Whether the time span is written in dates, which makes `t` one. */
  timeIsDate = false;
  /** Counts failed attempts, reported or not. */
  failures = 0;
  private readonly timedValues = new TimedValues(this);
  private unknowns = 0;
  private readonly tables = new Map<string, Float64Array>();

  constructor(
    readonly graph: MeteredGraph,
    readonly report: Report,
    readonly outline: Outline,
    readonly timeline: Timeline,
    readonly files: Files,
    readonly supplied: SuppliedFunctions = new Map(),
  ) {
    this.algebra = new Algebra(graph);
    const hasDimensions = outline.units.some(({ powers }) => powers.some(Boolean));
    this.units = new Units(hasDimensions, outline.text, (steps) => graph.charge(steps));
    this.time = this.symbol('t', 'time');
    this.tau = this.symbol('tau', 'tau');
  }

  /** Reports an error in `action` and carries on, unless the error ends the analysis. */
  attempt(span: Span, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (error instanceof LanguageError) error.span ??= span;
      else if (error !== ALREADY_REPORTED) throw error;
      if (error instanceof Exhausted) throw error;
      if (error instanceof LanguageError) this.report.error(error.message, error.span!, error.fixes);
      this.failures++;
      this.depth = this.branches = 0;
    }
  }

  /** Calls, subscripts and conditions recurse through this, which keeps their imports free of cycles. */
  lower(scope: Scope, e: Expression): Value {
    return lowerValue(this, scope, e);
  }

  lowerInteger(scope: Scope, e: Expression, what: string): number {
    return lowerInteger(this, scope, e, what);
  }

  symbol(name: string, role: Role, value?: number): Expr {
    this.graph.charge(1);
    const symbol = this.graph.symbol(name);
    this.facts.addSymbol(symbol, role, value);
    return symbol;
  }

  /** An unknown with no bounds, which the caller adds to the draft. */
  unknown(name: string, label: string, role: UnknownRole, span: Span): Unknown {
    const [lower, upper] = [-Infinity, Infinity].map((bound) => this.graph.constant(bound));
    checkTotal('unknowns', ++this.unknowns);
    return { name, label, symbol: this.symbol(label, role), lower, upper, span };
  }

  heldControls(): Set<Expr> {
    this.graph.charge(this.draft.controls.length);
    return new Set(this.draft.controls.flatMap(({ symbol, hold }) => (hold === 'constant' ? symbol : [])));
  }

  /** Fixes a hidden unknown at the very first node. */
  pinAtStart(symbol: Expr, value: Expr, span: Span): void {
    this.draft.constraints.push({
      label: `the start of ${symbol.name}`,
      span,
      scope: { kind: 'nodes', phase: 0, nodes: [0] },
      rows: [{ left: symbol, relation: '==', right: value }],
      options: {},
    });
  }

  /** The search counts against the limit on work. */
  symbolsIn(roots: readonly Expr[]): Expr[] {
    const nodes = topologicalOrder(roots);
    this.graph.charge(nodes.length);
    return nodes.filter(({ op }) => op === 'symbol');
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

  constants(argument: Value, what: string): number[] {
    const { elements } = requireReal(argument, what);
    checkKind(this.facts, elements, CONSTANT, what);
    return elements.map((e) => e.value);
  }

  integers(argument: Value, what: string): number[] {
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

  isSteered(e: Expr): boolean {
    return (this.facts.uses([e]) & (USES.control | USES.state | USES.derivative)) === USES.control;
  }

  table(values: readonly number[]): Float64Array {
    this.graph.charge(values.length);
    const key = values.join();
    if (!this.tables.has(key)) this.tables.set(key, Float64Array.from(values));
    return this.tables.get(key)!;
  }

  sample(e: Expr, node: number): Expr {
    return this.sampler.sample(e, this.timeline.locate(node));
  }

  atTime(e: Expr, time: Expr): Expr {
    return this.timedValues.at(e, time);
  }

  integral(e: Expr): Expr {
    checkContinuous(this, 'An integral', '; total(e) sums over the steps');
    return this.sampler.integral(e, this.timeline.covered);
  }

  total(e: Expr): Expr {
    const { covered, phases } = this.timeline;
    this.timeline.checkCounted('there are no steps to total; use integral(e)');
    const steps = covered.flatMap((phase) =>
      Array.from({ length: phases[phase].nodeCount - 1 }, (_, node) => ({ phase, node })),
    );
    this.graph.charge(steps.length);
    warnOfRampInTotal(this, e);
    return this.graph.sum(steps.map((at) => this.sampler.sample(e, at)));
  }

  sensitivity(e: Expr, parameter: Expr): Expr {
    const { symbol, factor } = this.scaledParameters.get(parameter) ?? {
      symbol: parameter,
      factor: this.graph.one,
    };
    return this.graph.div(this.derivatives.sensitivity(e, symbol, this.site), factor);
  }

  fileText(name: string): string {
    const { file, sheet } = splitSheetName(name);
    if (!isLocalName(file)) {
      throw new LanguageError(
        'A file must be in the problem\'s folder or below it, named as in "data/drag.csv"',
      );
    }
    if (!Object.hasOwn(this.files, file)) {
      const hint =
        didYouMean(file, Object.keys(this.files)) || '; put it beside the problem, or attach it in the IDE';
      throw new LanguageError(`There is no file \`${file}\`${hint}`);
    }
    this.graph.charge(Math.min(this.files[file].length, LIMITS.file.most) / 20);
    return textOfSheet(file, this.files[file], sheet);
  }

  noteBodyPosition(centre: string, position: readonly Expr[]): void {
    (this.draft.bodyPositions ??= []).push({ centre, position });
  }

  noteEphemerisDate(date: Expr, value: readonly Expr[]): void {
    this.ephemerisDates.note(date, value);
  }

  probe(elements: readonly Expr[]): number[] {
    return probe(this.graph, elements, (symbol) => this.defaultValue(symbol));
  }

  warn(message: string, code?: WarningCode): void {
    this.report.warn(message, this.site, { code });
  }
}
