import { compiledKernels } from '../kernel/compile';
import type { Kernel, KernelSet } from '../kernel/kernel';
import type { Span } from '../model/diagnostic';
import { literalsOf, mapLiterals, type Formula } from '../model/formula';
import { meshOf, nodesIn } from '../model/mesh';
import {
  NO_BOUND,
  nodeIndex,
  parameterSymbols,
  type Constraint,
  type Model,
  type Scope,
} from '../model/model';
import { curvatures, type Curvature, type FixedValue } from '../symbolic/curvature';
import { applyOp } from '../symbolic/evaluate';
import { additiveTerms, isConstant, type Expr } from '../symbolic/expr';
import { piecesOf } from '../symbolic/pieces';
import { radiansPerUnit } from './angles';
import type { Dynamics } from './discretizer';
import { findEpigraphVariables, splitClamps, type EpigraphVariable } from './epigraph';
import { Layout } from './layout';
import { SmoothFunction } from './smooth-function';
import { switchesIn } from './switches';
import { Term, type Role, type TermContext } from './term';

/** One row of the problem, `term <= 0` or `term == 0`, before it is placed on the mesh. */
export interface ConstraintFunction {
  term: Term;
  equality: boolean;
  span: Span;
  label: string;
  /** Absent for rows that no constraint statement gave: bounds, epigraph variables and the direction of time. */
  constraint?: Constraint;
  /** A global row reads z; any other reads a point of its phase. */
  phase?: number;
  nodes: number[];
  /** The first and last node between which it must hold at every instant. */
  window?: [number, number];
  /** It has a window, and may keep the path out of a region, as it is not provably convex. */
  concave?: boolean;
  /** It is state-triggered: it has rows only where `unless`, a formula over these literals, does not hold. */
  trigger?: { literals: Term[]; unless: Formula<number> };
  /** It sets one unknown to a value that the parameters fix. */
  fixesVariable?: boolean;
  /** The epigraph variable that it defines. */
  epigraph?: number;
  /** It is the negative of a phase's length. */
  duration?: boolean;
  /** The largest of its constant terms, at the parameters' written values. It sets the rounding. */
  offset: number;
}

export interface PhaseProgram {
  /** A point here goes on, after its place on the mesh, with the interval's width and a switch for each epigraph variable. */
  dynamics: Dynamics;
  /** The constraint functions with a window, and a kernel from a point to their values and then each lift's mismatch. */
  watched: ConstraintFunction[];
  scan: Kernel;
  /** From a point to its time. */
  clock: Term;
}

/** A model on a mesh, compiled. It serves for any values of the parameters. */
export class Program {
  readonly layout: Layout;
  readonly epigraphs: EpigraphVariable[];
  readonly kernels: KernelSet;
  /** The symbols of a point's components. */
  readonly components: Expr[];
  /** By component; see `radiansPerUnit`. */
  readonly radians: number[];
  readonly functions: ConstraintFunction[] = [];
  readonly phases: PhaseProgram[];
  /** To be minimised; it reads z. */
  readonly objective: Term;
  private readonly place: Expr;
  private readonly instant: TermContext;
  private readonly global: TermContext;
  private readonly fixedValue: FixedValue;
  /** From the model's samples to expressions of z. */
  private readonly samples = new Map<Expr, Expr>();

  constructor(
    readonly model: Model,
    meshes: readonly Float64Array[] = model.phases.map(meshOf),
  ) {
    const { graph } = model;
    const epigraphs = (this.epigraphs = findEpigraphVariables(model));
    const holds = [...model.controls, ...epigraphs].map(({ hold }) => hold);
    const layout = (this.layout = new Layout(model, holds, meshes));
    const kernels = (this.kernels = compiledKernels(parameterSymbols(model)));
    this.components = [...model.states, ...model.controls, ...epigraphs, ...model.variables].map(
      ({ symbol }) => symbol,
    );
    const radians = radiansPerUnit(model);
    this.radians = this.components.map((_, c) => radians[c - layout.stateCount] ?? 0);
    this.place = graph.symbol('place');
    const pointSlots = new Map(
      [...this.components, model.tau, this.place].map((symbol, slot) => [symbol, slot]),
    );
    this.instant = { graph, kernels, slots: pointSlots, unknowns: layout.componentCount };
    this.global = { graph, kernels, slots: this.bindSamples(), unknowns: layout.size };
    this.fixedValue = this.foldParameters();

    for (const constraint of model.constraints) {
      for (const { left, relation, right, unless } of constraint.rows) {
        const { span, label, scope } = constraint;
        if (relation === '<=' && (isConstant(right, Infinity) || isConstant(left, -Infinity))) continue;
        const [row, equality] = [graph.sub(left, right), relation === '=='];
        for (const piece of equality ? [row] : piecesOf(graph, row))
          this.require(piece, scope, { equality, span, label, constraint }, unless);
      }
    }
    this.phases = model.phases.map((_, phase) => this.compilePhase(phase));
    const goal = model.objective?.expr ?? graph.zero;
    this.objective = this.globalTerm(model.objective?.sense === 'maximize' ? graph.neg(goal) : goal, 'cost');
    kernels.link();
  }

  /** Whether the dynamics are linear and each row provably convex, at the parameters' written values. */
  hasConvexConstraints(): boolean {
    const { model, layout } = this;
    const bend = (e: Expr): Curvature => curvatures(e, this.fixedValue).get(e)!;
    const isAffine = (e: Expr): boolean => bend(e).convex && bend(e).concave;
    return (
      model.phases.every(({ start, end }) => [start, end].every((e) => this.fixedValue(e) !== undefined)) &&
      model.phases.every(({ dynamics }, phase) =>
        this.inPhase(
          phase,
          dynamics.map(({ rate }) => rate),
        ).every(isAffine),
      ) &&
      this.functions.every(({ term, equality, phase, epigraph, trigger }) => {
        if (trigger) return false;
        const hasIntegral =
          phase === undefined && term.unknowns.some((index) => index >= layout.firstIntegral);
        return (
          epigraph !== undefined ||
          (!hasIntegral && (equality ? isAffine(term.expr) : bend(term.expr).convex))
        );
      })
    );
  }

  /** The time in a phase at a place on its mesh. */
  private timeAt(phase: number, place: Expr): Expr {
    const { graph, phases } = this.model;
    const { start, end } = phases[phase];
    return isConstant(place, 1) ? end : graph.add(start, graph.mul(place, graph.sub(end, start)));
  }

  private inPhase(phase: number, roots: readonly Expr[]): Expr[] {
    return this.model.graph.substitute(roots, new Map([[this.model.time, this.timeAt(phase, this.place)]]));
  }

  private globalTerm(expr: Expr, role: Role): Term {
    return new Term(this.model.graph.substitute([expr], this.samples)[0], role, this.global, this.fixedValue);
  }

  private bindSamples(): Map<Expr, number> {
    const { model, layout } = this;
    const { graph } = model;
    const symbols = new Map<number, Expr>();
    model.variables.forEach(({ symbol }, j) => symbols.set(layout.firstVariable + j, symbol));
    model.integrals.forEach(({ symbol }, j) => symbols.set(layout.firstIntegral + j, symbol));
    for (const sample of model.samples) {
      const mesh = layout.meshes[sample.phase];
      const node = nodeIndex(sample.node, mesh.length);
      const atNode = new Map([
        [model.time, this.timeAt(sample.phase, graph.constant(mesh[node]))],
        [model.tau, graph.constant(node / (mesh.length - 1))],
      ]);
      layout.nodes[sample.phase][node].forEach((index, c) => {
        if (!symbols.has(index)) symbols.set(index, graph.symbol(`z${index}`));
        atNode.set(this.components[c], symbols.get(index)!);
      });
      this.samples.set(sample.symbol, graph.substitute([sample.expr], atNode)[0]);
    }
    return new Map([...symbols].map(([index, symbol]) => [symbol, index]));
  }

  /** Curvature is judged at the parameters' written values; each use of a conic model checks its signs again. */
  private foldParameters(): FixedValue {
    const known = new Map<Expr, number | undefined>([
      [this.model.tau, NaN],
      [this.place, NaN],
    ]);
    for (const { symbols, value } of this.model.parameters) symbols.forEach((s, i) => known.set(s, value[i]));
    return (root) => {
      for (const pending = [root]; pending.length > 0;) {
        const e = pending.at(-1)!;
        const missing = known.has(e) ? [] : e.args.filter((arg) => !known.has(arg));
        for (const arg of missing) pending.push(arg);
        if (missing.length > 0 || known.has(pending.pop()!)) continue;
        const args = e.args.map((arg) => known.get(arg));
        known.set(
          e,
          e.op === 'symbol' || args.includes(undefined) ? undefined : applyOp(e, args as number[]),
        );
      }
      return known.get(root);
    };
  }

  private require(
    expr: Expr,
    scope: Scope,
    about: Pick<ConstraintFunction, 'equality' | 'span' | 'label' | 'constraint' | 'epigraph'>,
    unless?: Formula,
  ): ConstraintFunction {
    const role = about.equality || unless ? 'equality' : 'inequality';
    let placing: Pick<ConstraintFunction, 'term' | 'phase' | 'nodes' | 'window' | 'concave'>;
    if (scope.kind === 'global') {
      placing = { term: this.globalTerm(expr, role), nodes: [] };
    } else {
      const { phase } = scope;
      const count = this.layout.meshes[phase].length;
      const term = new Term(this.inPhase(phase, [expr])[0], role, this.instant, this.fixedValue);
      const nodes = nodesIn(scope, count);
      let window: ConstraintFunction['window'];
      if (unless) window = [nodes[0], nodes.splice(0).at(-1)!];
      else if (scope.kind === 'continuous') {
        if (!about.equality && !this.holdsBetweenNodes(term)) window = [nodes[0], nodes.at(-1)!];
        const { holds, stateCount } = this.layout;
        if (scope.endsOpen && term.slots.some((slot) => holds[slot - stateCount] === 'constant')) nodes.pop();
      }
      const concave = window && !unless && !curvatures(term.expr, this.fixedValue).get(term.expr)!.convex;
      placing = { term, phase, nodes, window, concave };
    }
    // Spelt out, not spread: objects of one shape keep the solver's compiled loops valid for the next problem.
    const { term, phase, nodes, window, concave } = placing;
    const { equality, span, label, constraint, epigraph } = about;
    const fn: ConstraintFunction = {
      term,
      equality,
      span,
      label,
      constraint,
      phase,
      nodes,
      window,
      concave,
      epigraph,
      trigger: unless && this.triggerOf(unless, phase!),
      fixesVariable: false,
      duration: false,
      offset: additiveTerms(term.expr).reduce(
        (most, e) => Math.max(most, Math.abs(this.fixedValue(e) || 0)),
        0,
      ),
    };
    if (about.equality && term.unknowns.length === 1 && term.smooth.curved.length === 0) {
      const { convex, concave } = curvatures(term.expr, this.fixedValue).get(term.expr)!;
      fn.fixesVariable =
        convex &&
        concave &&
        term.unknowns[0] < (scope.kind === 'global' ? this.layout.firstIntegral : Infinity);
    }
    this.functions.push(fn);
    return fn;
  }

  private triggerOf(unless: Formula, phase: number): ConstraintFunction['trigger'] {
    const literals = literalsOf(unless);
    return {
      literals: this.inPhase(phase, literals).map(
        (e) => new Term(e, 'equality', this.instant, this.fixedValue),
      ),
      unless: mapLiterals(unless, (literal) => literals.indexOf(literal)),
    };
  }

  /** Whether a row is the same all along each interval, or is convex, whatever the parameters, in controls that ramp. */
  private holdsBetweenNodes({ expr, slots }: Term): boolean {
    const { stateCount, holds, componentCount } = this.layout;
    if (slots.some((slot) => slot < stateCount || slot >= componentCount)) return false;
    const kinds = new Set(Array.from(slots, (slot) => holds[slot - stateCount]));
    if (!kinds.has('linear')) return true;
    const anySign: FixedValue = (e) =>
      isConstant(e) ? e.value : this.fixedValue(e) === undefined ? undefined : NaN;
    return !kinds.has('constant') && curvatures(expr, anySign).get(expr)!.convex;
  }

  private compilePhase(phase: number): PhaseProgram {
    const { model, layout, epigraphs, kernels } = this;
    const { graph } = model;
    const { start, end, span, dynamics } = model.phases[phase];
    for (const { symbol, lower, upper, span, name } of model.states) {
      const sides = [graph.sub(lower, symbol), graph.sub(symbol, upper)];
      [lower, upper].forEach((bound, side) => {
        if (isConstant(bound) && Math.abs(bound.value) >= NO_BOUND) return;
        const about = { equality: false, span, label: `bounds of ${name}` };
        // At the nodes the bounds of z hold it.
        this.require(sides[side], { kind: 'continuous', phase, from: 0, to: -1 }, about).nodes = [];
      });
    }
    epigraphs.forEach(({ expr, symbol, bend, span }, epigraph) => {
      const row = bend > 0 ? graph.sub(expr, symbol) : graph.sub(symbol, expr);
      this.require(
        row,
        { kind: 'nodes', phase, nodes: 'all' },
        { equality: false, span, label: 'lift', epigraph },
      );
    });
    const duration = graph.sub(end, start);
    if (this.fixedValue(duration) === undefined) {
      this.require(
        graph.neg(duration),
        { kind: 'global' },
        { equality: false, span, label: 'time runs forwards' },
      ).duration = true;
    }

    const width = graph.symbol('width');
    const switches = epigraphs.map(() => graph.symbol('lifted'));
    const lifted = new Map(
      epigraphs.map(({ expr, symbol }, j) => [expr, graph.select(switches[j], symbol, expr)]),
    );
    const integrands = model.integrals.map(({ integrand, phases }) =>
      phases.includes(phase) ? integrand : graph.zero,
    );
    const rates = this.inPhase(
      phase,
      graph.substitute(splitClamps(model, [...dynamics.map(({ rate }) => rate), ...integrands]), lifted),
    );
    const length = graph.mul(width, duration);
    const inputs = [...this.instant.slots.keys(), width, ...switches];
    const outputs = rates.map((rate, i) =>
      graph.add(graph.mul(length, rate), dynamics[i]?.kick ?? graph.zero),
    );
    const watched = this.functions.filter((fn) => fn.phase === phase && fn.window);
    const mismatches = this.inPhase(
      phase,
      epigraphs.map(({ expr, symbol }) => graph.sub(expr, symbol)),
    );
    const spec = { outputs, inputs, unknowns: layout.componentCount };
    const found = switchesIn(spec, new Set(this.instant.slots.keys()));
    return {
      dynamics: {
        stateCount: layout.stateCount,
        width: layout.interval.width,
        startColumn: layout.interval.startColumn,
        endColumn: layout.interval.endColumn,
        rates: new SmoothFunction(graph, kernels, { ...spec, room: found?.room, batched: true }),
        switches: found && {
          guards: new SmoothFunction(graph, kernels, { ...spec, outputs: found.guards }),
          byRate: found.byRate,
        },
      },
      watched,
      scan: kernels.add(inputs, [...watched.map(({ term }) => term.expr), ...mismatches]),
      clock: new Term(this.timeAt(phase, this.place), 'equality', this.instant, this.fixedValue),
    };
  }
}
