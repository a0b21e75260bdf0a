import { topologicalOrder, type Expr } from './expr';

/** What the rules of disciplined convex programming can prove of an expression. Affine is both convex and concave. */
export interface Curvature {
  convex: boolean;
  concave: boolean;
  nonnegative: boolean;
  nonpositive: boolean;
}

/** A function of one or more arguments that is convex (`bend` 1) or concave (-1), and that cones can state. */
export interface Atom {
  kind: 'norm' | 'max' | 'min' | 'square' | 'power' | 'exp' | 'log' | 'logsumexp' | 'huber';
  bend: 1 | -1;
  /** The norm's p, the power's exponent or Huber's threshold. */
  order: number;
  args: readonly Expr[];
}

/** The value of a node that no unknown reaches, or undefined for one that varies. NaN stands for a value of unknown sign. */
export type FixedValue = (e: Expr) => number | undefined;

/** The atom at the top of `e`, if there is one. A power is convex or concave only where its base is not negative. */
export function atomAt(e: Expr): Atom | undefined {
  const [first, second] = e.args;
  const order = second?.op === 'const' ? second.value : NaN;
  switch (e.op) {
    case 'abs':
      return { kind: 'norm', bend: 1, order: 2, args: e.args };
    case 'norm':
      return { kind: 'norm', bend: 1, order: e.value, args: e.args };
    case 'max':
    case 'square':
    case 'exp':
    case 'logsumexp':
      return { kind: e.op, bend: 1, order: 0, args: e.args };
    case 'min':
    case 'log':
      return { kind: e.op, bend: -1, order: 0, args: e.args };
    case 'sqrt':
      return { kind: 'power', bend: -1, order: 0.5, args: e.args };
    case 'pow':
      return order > 0 ? { kind: 'power', bend: order > 1 ? 1 : -1, order, args: [first] } : undefined;
    case 'huber':
      return order > 0 ? { kind: 'huber', bend: 1, order, args: [first] } : undefined;
    default:
      return undefined;
  }
}

/** Whether the atom has a corner, where a linear model says nothing useful. */
export function hasKink(atom: Pick<Atom, 'kind'>): boolean {
  return atom.kind === 'norm' || atom.kind === 'max' || atom.kind === 'min';
}

/** Whether the atom is even in each argument, and so rises only where the argument is not negative. */
export function isEven(atom: Pick<Atom, 'kind' | 'bend'>): boolean {
  return ['norm', 'square', 'huber'].includes(atom.kind) || (atom.kind === 'power' && atom.bend === 1);
}

const UNKNOWN: Curvature = { convex: false, concave: false, nonnegative: false, nonpositive: false };

function negated(c: Curvature): Curvature {
  return { convex: c.concave, concave: c.convex, nonnegative: c.nonpositive, nonpositive: c.nonnegative };
}

function summed(a: Curvature, b: Curvature): Curvature {
  return {
    convex: a.convex && b.convex,
    concave: a.concave && b.concave,
    nonnegative: a.nonnegative && b.nonnegative,
    nonpositive: a.nonpositive && b.nonpositive,
  };
}

function scaled(c: Curvature, factor: number): Curvature {
  if (factor >= 0) return c;
  if (factor < 0) return negated(c);
  return c.convex && c.concave ? { ...UNKNOWN, convex: true, concave: true } : UNKNOWN;
}

function composed(atom: Atom, args: Curvature[]): Curvature {
  const even = isEven(atom);
  // An odd power bends the other way below zero.
  const inDomain = atom.kind !== 'power' || atom.bend < 0 || atom.order % 2 === 0 || args[0].nonnegative;
  const keepsBend = (arg: Curvature): boolean => {
    if (arg.convex && arg.concave) return true;
    if (even) return arg.convex && arg.nonnegative;
    return atom.bend > 0 ? arg.convex : arg.concave;
  };
  const proven = inDomain && args.every(keepsBend);
  const positive = (arg: Curvature): boolean => arg.nonnegative;
  const nonnegative =
    atom.kind === 'min'
      ? args.every(positive)
      : atom.kind === 'max' || atom.kind === 'logsumexp'
        ? args.some(positive)
        : atom.kind !== 'log' && inDomain;
  return {
    convex: proven && atom.bend > 0,
    concave: proven && atom.bend < 0,
    nonnegative,
    nonpositive: atom.kind === 'min' && args.some((arg) => arg.nonpositive),
  };
}

/** The curvature of every node under `root`, in the symbols for which `fixedValue` has no value. */
export function curvatures(root: Expr, fixedValue: FixedValue): Map<Expr, Curvature> {
  const known = new Map<Expr, Curvature>();
  const infer = (e: Expr): Curvature => {
    const value = fixedValue(e);
    if (value !== undefined) {
      return { convex: true, concave: true, nonnegative: value >= 0, nonpositive: value <= 0 };
    }
    const [a, b] = e.args.map((arg) => known.get(arg)!);
    const [left, right] = e.args.map(fixedValue);
    switch (e.op) {
      case 'symbol':
        return { ...UNKNOWN, convex: true, concave: true };
      case 'neg':
        return negated(a);
      case 'add':
        return summed(a, b);
      case 'sub':
        return summed(a, negated(b));
      case 'mul':
        if (left !== undefined) return scaled(b, left);
        return right === undefined ? UNKNOWN : scaled(a, right);
      case 'div':
        return right === undefined ? UNKNOWN : scaled(a, right);
    }
    const atom = atomAt(e);
    return atom
      ? composed(
          atom,
          atom.args.map((arg) => known.get(arg)!),
        )
      : UNKNOWN;
  };
  for (const e of topologicalOrder([root], (node) => fixedValue(node) !== undefined)) known.set(e, infer(e));
  return known;
}
