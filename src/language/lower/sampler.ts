import type { Integral, Sample, Unknown } from '../../model/model';
import { symbolsIn, type Expr } from '../../symbolic/expr';
import type { Context } from './context';
import { USES, VARYING } from './facts';

/** Makes the symbols that stand for values at nodes and for integrals; equal ones are one symbol. */
export class Sampler {
  /** The hidden variable for each sample or integral that is used along the trajectory. */
  readonly standIns = new Map<Expr, Unknown>();
  private readonly samples = new Map<string, Sample>();
  private readonly integrals = new Map<Expr, Integral>();

  constructor(private readonly context: Context) {}

  sample(e: Expr, written: number): Expr {
    const { context } = this;
    // The last node stays the last if the mesh changes.
    const index = written === 0 || written === -1 ? written : context.checkNode(written);
    const node = index + 1 === context.knownNodeCount ? -1 : index;
    const uses = context.facts.uses([e]);
    if (!(uses & VARYING)) return e;
    if (uses & USES.sample)
      return context.replaceSymbols([e], VARYING, (symbol) => this.sample(symbol, node))[0];

    const key = `${e.id}@${node}`;
    if (!this.samples.has(key)) {
      const inner = e.name ?? '…';
      const name =
        node === 0 ? `initial(${inner})` : node === -1 ? `final(${inner})` : `node(${inner}, ${node})`;
      this.samples.set(key, { symbol: context.symbol(name, 'sample'), expr: e, phase: 0, node });
    }
    return this.samples.get(key)!.symbol;
  }

  integral(e: Expr): Expr {
    const { context } = this;
    if (e === context.graph.zero) return e;
    if (!this.integrals.has(e)) {
      const [integrand] = this.asInstant([e]);
      const symbol = context.symbol(`integral(${e.name ?? '…'})`, 'sample');
      this.integrals.set(e, { symbol, integrand, phases: [0], span: context.site });
    }
    return this.integrals.get(e)!.symbol;
  }

  /** An instant cannot see other times, so each sample or integral becomes a variable that is held equal to it. */
  asInstant(elements: readonly Expr[]): readonly Expr[] {
    const { context } = this;
    if (!(context.facts.uses(elements) & USES.sample)) return elements;
    return context.replaceSymbols(elements, USES.sample, (sample) => this.standIn(sample).symbol);
  }

  /** The samples and integrals that the expressions use. */
  usedBy(roots: readonly Expr[]): { samples: Sample[]; integrals: Integral[] } {
    const used = symbolsIn(roots.filter((root) => this.context.facts.uses([root]) & USES.sample));
    return {
      samples: [...this.samples.values()].filter(({ symbol }) => used.has(symbol)),
      integrals: [...this.integrals.values()].filter(({ symbol }) => used.has(symbol)),
    };
  }

  private standIn(sample: Expr): Unknown {
    const existing = this.standIns.get(sample);
    if (existing) return existing;
    const { context } = this;
    const { graph, draft } = context;
    context.countUnknowns(1);
    const name = `$${this.standIns.size + 1}`;
    const span = context.facts.origins.get(sample) ?? context.site;
    const symbol = context.symbol(name, 'variable');
    const variable = {
      name,
      label: name,
      symbol,
      lower: graph.constant(-Infinity),
      upper: graph.constant(Infinity),
      span,
    };
    this.standIns.set(sample, variable);
    draft.variables.push(variable);
    draft.constraints.push({
      label: sample.name!,
      span,
      scope: { kind: 'global' },
      rows: [{ left: symbol, relation: '==', right: sample }],
      options: {},
    });
    return variable;
  }
}
