import type { KernelSet } from '../kernel/kernel';
import { atomAt, curvatures, hasKink, type Atom, type FixedValue } from '../symbolic/curvature';
import { symbolsIn, topologicalOrder, type Expr } from '../symbolic/expr';
import type { Graph } from '../symbolic/graph';
import { atomValue, argumentValues, type ConicForm, type ConicModel } from './linear-model';
import { SmoothFunction } from './smooth-function';

export interface TermContext {
  graph: Graph;
  kernels: KernelSet;
  /** Each input symbol's place in the vector that the term reads. */
  slots: ReadonlyMap<Expr, number>;
  /** Places below this are differentiated. */
  unknowns: number;
}

/** Whether lower values are always welcome, which is what lets convex atoms become cones. */
export type Role = 'cost' | 'inequality' | 'equality';

/** The symbol that stands in for each atom. */
const atomSymbols = new WeakMap<Expr, Expr>();

/** A scalar function of some entries of a vector: a constraint's row, or the objective. */
export class Term {
  /** The places that it reads, ascending. */
  readonly slots: Int32Array;
  /** The first of `slots`: those that are differentiated. */
  readonly unknowns: Int32Array;
  readonly smooth: SmoothFunction;
  /** The outputs are the term and then each atom's arguments, with the atoms as stand-ins. */
  private readonly split?: SmoothFunction;
  private readonly atoms: Atom[];
  /** It is `c - e`, whose Hessian is taken as that of `e` negated, so that a lower limit shares an upper one's kernel. */
  private readonly isMirrored: boolean;

  constructor(
    readonly expr: Expr,
    role: Role,
    { graph, kernels, slots, unknowns: differentiated }: TermContext,
    fixedValue: FixedValue,
  ) {
    const inputs = [...symbolsIn([expr])]
      .filter((s) => slots.has(s))
      .sort((a, b) => slots.get(a)! - slots.get(b)!);
    this.slots = Int32Array.from(inputs, (symbol) => slots.get(symbol)!);
    this.unknowns = this.slots.filter((slot) => slot < differentiated);
    const unknowns = this.unknowns.length;
    this.isMirrored = expr.op === 'sub' && expr.args[0].op === 'const';
    const curving = this.isMirrored ? [expr.args[1]] : undefined;
    this.smooth = new SmoothFunction(graph, kernels, { outputs: [expr], inputs, unknowns, curving });
    const nodes = role === 'equality' ? [] : conicNodes(expr, role, fixedValue);
    this.atoms = nodes.map((node) => atomAt(node)!);
    if (nodes.length === 0) return;
    for (const node of nodes) if (!atomSymbols.has(node)) atomSymbols.set(node, graph.symbol('atom'));
    const symbols = new Map(nodes.map((node) => [node, atomSymbols.get(node)!]));
    const outputs = graph.substitute([expr, ...this.atoms.flatMap((atom) => atom.args)], symbols);
    const standIns = new Map([...symbols].map(([node, symbol]) => [symbol, node]));
    this.split = new SmoothFunction(graph, kernels, { outputs, inputs, unknowns, standIns });
  }

  value(vector: Float64Array): number {
    const { input, output, run } = this.smooth.values;
    this.gather(vector, input);
    run();
    return output[0];
  }

  /** The value, and the gradient in `unknowns`. */
  tangent(vector: Float64Array): { value: number; gradient: Float64Array } {
    const { first, jacobian } = this.smooth;
    this.gather(vector, first.input);
    first.run();
    const gradient = new Float64Array(this.unknowns.length);
    for (let k = 0; k < jacobian.columns.length; k++) gradient[jacobian.columns[k]] = first.output[1 + k];
    return { value: first.output[0], gradient };
  }

  /** `express` turns a gradient in `unknowns` into coefficients of `columns`. */
  conicModel(
    vector: Float64Array,
    columns: Int32Array,
    express: (gradient: Float64Array) => Float64Array,
  ): ConicModel | undefined {
    if (!this.split) return undefined;
    const { first, jacobian, outputCount, unknowns } = this.split;
    this.gather(vector, first.input);
    first.run();
    const forms: ConicForm[] = [];
    for (let row = 0, k = 0; row < outputCount; row++) {
      const gradient = new Float64Array(unknowns + this.atoms.length);
      for (; jacobian.rows[k] === row; k++) gradient[jacobian.columns[k]] = first.output[outputCount + k];
      const coefficients = express(gradient.subarray(0, unknowns));
      forms.push({
        value: first.output[row],
        columns,
        coefficients,
        atomCoefficients: gradient.subarray(unknowns),
      });
    }
    const outer = forms.shift()!;
    return { outer, atoms: this.atoms.map((atom) => ({ ...atom, args: forms.splice(0, atom.args.length) })) };
  }

  /**
   * Evaluates the Hessian of `weight` times the term, and returns the function whose `second` kernel holds it.
   * With a conic model the cones carry the atoms' own curvature, so that is left out.
   */
  curvature(vector: Float64Array, weight: number, conic?: ConicModel): SmoothFunction {
    const f = conic ? this.split! : this.smooth;
    if (f.curved.length === 0) return f;
    this.gather(vector, f.second.input);
    if (conic) f.second.input.set(outputWeights(conic, weight), f.inputCount);
    else f.second.input[f.inputCount] = this.isMirrored ? -weight : weight;
    f.second.run();
    return f;
  }

  private gather(vector: Float64Array, input: Float64Array): void {
    for (let k = 0; k < this.slots.length; k++) input[k] = vector[this.slots[k]];
  }
}

/** The chain rule's weight on the outer form and on each argument. Smooth atoms have affine arguments, so need none. */
function outputWeights({ outer, atoms }: ConicModel, weight: number): number[] {
  const onAtom = outer.atomCoefficients.map((c) => c * weight);
  const onArguments: number[][] = [];
  for (let j = atoms.length - 1; j >= 0; j--) {
    const atom = atoms[j];
    const values = argumentValues(atom);
    const value = atomValue(atom, values);
    const slopes = values.map((x) => {
      if (atom.kind === 'norm')
        return value === 0 ? 0 : Math.sign(x) * Math.abs(x / value) ** (atom.order - 1);
      if (!hasKink(atom)) return 0;
      const tied = Math.abs(values[0] - values[1]) <= 1e-4 * Math.abs(value);
      return tied ? 0.5 : Number(x === value);
    });
    onArguments[j] = slopes.map((slope) => slope * onAtom[j]);
    atom.args.forEach((arg, i) =>
      arg.atomCoefficients.forEach((c, k) => (onAtom[k] += c * onArguments[j][i])),
    );
  }
  return [weight, ...onArguments.flat()];
}

/**
 * The nodes to keep whole, inner ones first: every atom of a provably convex expression, or else the corners
 * that may bend the right way. A quadratic cost needs no cone, as its Hessian is exact.
 */
function conicNodes(root: Expr, role: Role, fixedValue: FixedValue): Expr[] {
  const varying = topologicalOrder([root], (e) => fixedValue(e) !== undefined).filter(
    (e) => fixedValue(e) === undefined,
  );
  const known = curvatures(root, fixedValue);
  if (known.get(root)!.convex) {
    const atoms = varying.filter((e) => atomAt(e));
    const isQuadratic = (e: Expr): boolean => e.op === 'square' && known.get(e.args[0])!.concave;
    return role === 'cost' && atoms.every(isQuadratic) ? [] : atoms;
  }
  // 1 where the root rises with the node, -1 where it falls, 0 where that depends on the point.
  const polarity = new Map<Expr, number>([[root, 1]]);
  const corners: Expr[] = [];
  for (const e of varying.reverse()) {
    const own = polarity.get(e);
    if (own === undefined) continue;
    const atom = atomAt(e);
    if (atom && hasKink(atom) && own * atom.bend >= 0) corners.unshift(e);
    // A square smooths the corner of what it squares, and a norm is not monotone.
    if (e.op === 'square' || atom?.kind === 'norm') continue;
    e.args.forEach((arg, i) => {
      const sign = own * slopeSign(e, i, fixedValue);
      polarity.set(arg, (polarity.get(arg) ?? sign) === sign ? sign : 0);
    });
  }
  return corners;
}

function slopeSign(e: Expr, argument: number, fixedValue: FixedValue): number {
  if (e.op === 'neg' || (e.op === 'sub' && argument === 1)) return -1;
  if (e.op === 'mul' || (e.op === 'div' && argument === 0))
    return Math.sign(fixedValue(e.args[1 - argument]) || 0);
  return ['add', 'sub', 'min', 'max', 'sqrt', 'exp', 'log'].includes(e.op) ? 1 : 0;
}
