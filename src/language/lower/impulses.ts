import type { Span } from '../../model/diagnostic';
import { insertNodes } from '../../model/mesh';
import type { Constraint, Control, Model, Row, Scope } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import { LanguageError } from '../errors';
import type { Context } from './context';
import { USES } from './facts';
import { alwaysHolds } from './logic';
import { impulseJumpOf } from './phases';
import type { Section } from './timeline';

/*
 * A node at which an impulse acts is doubled, and the interval between the two has no length. An impulse is a held
 * control that is zero on every other interval. So is each jumping state's kick, which is its change across one.
 */

/** Settles what each `jump` outside the phases means. With no impulse to mark its nodes, it leads into each phase. */
export function settleJumps(context: Context): void {
  const { timeline, impulses } = context;
  const { outside, phases } = timeline;
  const refuseImpulseIn = (expr: Expr, span: Span, advice: string): void => {
    const found = context.symbolsIn([expr]).find((symbol) => impulses.has(symbol));
    if (found) throw new LanguageError(`\`${found.name}\` is an impulse, ${advice}`, span);
  };
  if (impulses.size === 0) {
    for (const [state, jump] of outside.jumps) {
      if (phases.length === 1) {
        throw new LanguageError(
          'Nothing says when this `jump` happens; declare a control such as `control dv impulse at [0, -1]`, or use phases',
          jump.span,
        );
      }
      for (const { jumps } of phases.slice(1)) if (!jumps.has(state)) jumps.set(state, jump);
    }
    return outside.jumps.clear();
  }
  for (const section of new Set([outside, ...phases])) {
    for (const { expr, span } of section.dynamics.values())
      refuseImpulseIn(expr, span, 'which lasts no time, so it does nothing in dynamics; use it in a `jump`');
  }
  for (const { integrand, span } of context.sampler.allIntegrals())
    refuseImpulseIn(integrand, span, 'so its integral is 0; add up its values with initial, final or node');
  placeImpulses(context);
}

/** An impulse that only the jumps of some phases use acts in those phases alone. */
function placeImpulses(context: Context): void {
  const { timeline, impulses, report } = context;
  const usedBy = (jumps: Section['jumps']): Set<Expr> =>
    new Set(context.symbolsIn([...jumps.values()].map(({ expr }) => expr)));
  const everywhere = usedBy(timeline.outside.jumps);
  const byPhase = timeline.phases.map(({ impulseJumps }) => usedBy(impulseJumps));
  for (const [name, { components, span }] of context.declared) {
    const nodes = impulses.get(components[0].symbol);
    if (!nodes) continue;
    const isIn = (used: Set<Expr>): boolean => components.some(({ symbol }) => used.has(symbol));
    if (isIn(everywhere)) {
      if (byPhase.length > 1) {
        report.warn(
          'Each phase numbers its own nodes, so this acts in every phase; for one phase alone, write the `jump` inside it',
          span,
        );
      }
    } else if (byPhase.some(isIn)) {
      const own = nodes.map((listed, phase) => (isIn(byPhase[phase]) ? listed : []));
      for (const { symbol } of components) impulses.set(symbol, own);
    } else report.warn(`No \`jump\` uses the impulse \`${name}\`, so it changes no state`, span);
  }
}

/** The last step of lowering, since it numbers the nodes anew. */
export function withImpulses(context: Context, written: Model): Model {
  if (context.impulses.size === 0) return written;
  const builder = new ImpulseBuilder(context, written);
  written.phases.forEach((_, phase) => builder.addPhase(phase));
  return builder.finish();
}

class ImpulseBuilder {
  /** By the symbol of a state that jumps. */
  private readonly kicks = new Map<Expr, Control>();
  /** By phase: the nodes, as the text numbers them, at which some impulse acts. */
  private readonly doubled: number[][] = [];

  constructor(
    private readonly context: Context,
    private model: Model,
  ) {
    for (const { name, label, symbol } of model.states) {
      const jump = model.phases.map((_, phase) => impulseJumpOf(context, symbol, phase)).find(Boolean);
      if (!jump) continue;
      const kick = context.unknown(`$jump ${name}`, `the jump of ${label}`, 'control', jump.span);
      this.kicks.set(symbol, { ...kick, hold: 'constant' });
    }
  }

  addPhase(phase: number): void {
    const { context } = this;
    const { graph, impulses } = context;
    const last = this.model.phases[phase].nodes - 1;
    const nodesOf = (symbols: Iterable<Expr>): number[] =>
      [...new Set([...symbols].flatMap((symbol) => impulses.get(symbol)?.[phase] ?? []))].sort(
        (a, b) => a - b,
      );
    const doubled = (this.doubled[phase] = nodesOf(impulses.keys()));
    const shares = Array.from({ length: last }, (): number[] => []);
    for (const node of doubled) shares[Math.min(node, last - 1)].push(Number(node === last));
    const { model, indices } = insertNodes(this.model, phase, shares, { isListed: false });
    this.model = model;
    // The node that keeps the number is the one before the jump, except at the end.
    const before = (node: number): number => indices[node] - Number(node === last);
    const own = model.phases[phase];
    own.jumps = doubled.map(before);
    own.dynamics = own.dynamics.map((given, i) => ({
      ...given,
      kick: this.kicks.get(model.states[i].symbol)?.symbol,
    }));
    for (const { scope } of model.constraints)
      if (scope.kind === 'nodes' && scope.phase === phase && scope.nodes === 'all')
        scope.except = own.unlisted;

    const at = (nodes: number[]): Scope => ({ kind: 'nodes', phase, nodes: nodes.map(before) });
    const zeroElsewhere = ({ symbol, name, span }: Control, nodes: number[]): void => {
      const except = [...nodes.map(before), own.nodes - 1];
      const row: Row = { left: symbol, relation: '==', right: graph.zero };
      this.add(
        `${name.replace('$', '')} is 0 at other nodes`,
        span,
        { kind: 'nodes', phase, nodes: 'all', except },
        row,
      );
    };
    for (const [i, { name, symbol }] of model.states.entries()) {
      const kick = this.kicks.get(symbol);
      if (!kick) continue;
      const jump = impulseJumpOf(context, symbol, phase);
      if (!jump || doubled.length === 0) {
        zeroElsewhere(kick, []);
        continue;
      }
      const used = nodesOf(context.symbolsIn([jump.written]));
      const nodes = used.length > 0 ? used : doubled;
      own.dynamics[i].jump = { to: jump.expr, at: doubled.map((node) => nodes.includes(node)) };
      const left = graph.add(symbol, kick.symbol);
      this.add(`jump ${name}`, jump.span, at(nodes), { left, relation: '==', right: jump.expr });
      zeroElsewhere(kick, nodes);
    }
    for (const control of model.controls) {
      const { name, symbol, lower, upper, span } = control;
      if (!impulses.has(symbol)) {
        if (!name.startsWith('$')) this.carryOver(control, phase);
        continue;
      }
      zeroElsewhere(control, nodesOf([symbol]));
      for (const [left, right] of [
        [lower, symbol],
        [symbol, upper],
      ]) {
        const [low, high] = [left, right].map((side) => (side === symbol ? graph.zero : side));
        if (nodesOf([symbol]).length > 0 && !alwaysHolds({ left: low, relation: '<=', right: high }))
          this.add(`bounds of ${name}`, span, at(nodesOf([symbol])), { left, relation: '<=', right });
      }
    }
  }

  finish(): Model {
    const { context, model } = this;
    const { graph, impulses } = context;
    const controls = model.controls.map((control) => {
      if (!impulses.has(control.symbol)) return control;
      const lower = graph.binary('min', control.lower, graph.zero);
      const nodes = impulses.get(control.symbol)!;
      const acts = this.doubled.map((all, phase) => all.map((node) => nodes[phase].includes(node)));
      return { ...control, acts, lower, upper: graph.binary('max', control.upper, graph.zero) };
    });
    const tau = this.writtenTau();
    for (const unknown of [...model.states, ...controls]) {
      if (unknown.guess) [unknown.guess] = context.replaceSymbols([unknown.guess], USES.tau, () => tau);
    }
    return { ...model, controls: [...controls, ...this.kicks.values()] };
  }

  /** `tau` as if no node were doubled. Across phases that differ it is left a little uneven, as it is only a guess. */
  private writtenTau(): Expr {
    const { graph, tau } = this.context;
    const [{ nodes, jumps }, ...others] = this.model.phases;
    if (others.some((phase) => phase.nodes !== nodes)) return tau;
    const index = graph.mul(tau, graph.constant(nodes - 1));
    const passed = jumps!.map((node) => {
      const beyond = graph.binary('max', graph.sub(index, graph.constant(node)), graph.zero);
      return graph.binary('min', beyond, graph.one);
    });
    return graph.div(graph.sub(index, graph.sum(passed)), graph.constant(nodes - 1 - jumps!.length));
  }

  /** An ordinary control has one value at a doubled node. */
  private carryOver({ name, symbol, hold, span }: Control, phase: number): void {
    const { nodes, jumps } = this.model.phases[phase];
    for (const jump of jumps!) {
      const other = hold === 'constant' && jump === nodes - 2 ? jump - 1 : jump + 1;
      const [left, right] = [jump, other].map((node) => {
        const sample = { symbol: this.context.symbol(name, 'sample'), expr: symbol, phase, node };
        this.model.samples.push(sample);
        return sample.symbol;
      });
      this.add(`${name} carries over the jumps`, span, { kind: 'global' }, { left, relation: '==', right });
    }
  }

  /** The components of one name share a constraint. */
  private add(label: string, span: Span, scope: Scope, row: Row): void {
    const { constraints } = this.model;
    const key = JSON.stringify(scope);
    const isSame = (c: Constraint): boolean =>
      c.label === label && c.span === span && JSON.stringify(c.scope) === key;
    this.context.graph.charge(constraints.length / 20);
    this.context.facts.stamp([row.left, row.right], span);
    const same = constraints.findLast(isSame);
    if (same) same.rows.push(row);
    else constraints.push({ label, span, scope, rows: [row], options: {} });
  }
}
