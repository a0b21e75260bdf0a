import type { Expr } from '../symbolic/expr';
import type { Graph } from '../symbolic/graph';
import { LanguageError } from './errors';
import type { Tensor } from './tensor';

/** Its imaginary part is never identically zero: such a number is a plain `Expr`. */
export interface Complex {
  readonly re: Expr;
  readonly im: Expr;
}

export type Scalar = Expr | Complex;

/** What an expression of the language stands for. */
export type Value = Tensor<Scalar>;

export function isComplex(z: Scalar): z is Complex {
  return 'im' in z;
}

export function isReal(value: Value): value is Tensor {
  return !value.elements.some(isComplex);
}

/** `what` is the subject of the message, such as "The objective". */
export function requireReal(value: Value, what: string): Tensor {
  if (isReal(value)) return value;
  throw new LanguageError(`${what} must be real, but this is complex; take real(…), imag(…) or abs(…)`);
}

/** Every real expression in the value. */
export function partsOf(value: Value): readonly Expr[] {
  return isReal(value) ? value.elements : value.elements.flatMap((z) => (isComplex(z) ? [z.re, z.im] : z));
}

/** Beyond this, a whole power goes by the logarithm. */
const MOST_FACTORS = 1024;

/** Arithmetic on scalars. On real ones it builds just what the graph would. */
export class Algebra {
  constructor(readonly graph: Graph) {}

  of(re: Expr, im: Expr): Scalar {
    return im === this.graph.zero ? re : { re, im };
  }

  re(z: Scalar): Expr {
    return isComplex(z) ? z.re : z;
  }

  im(z: Scalar): Expr {
    return isComplex(z) ? z.im : this.graph.zero;
  }

  /** The value with a last axis of 2: the real part, then the imaginary. */
  pairs({ shape, elements }: Value): Tensor {
    return { shape: [...shape, 2], elements: elements.flatMap((z) => [this.re(z), this.im(z)]) };
  }

  /** Applies a linear map of real expressions. */
  linear(z: Scalar, f: (part: Expr) => Expr): Scalar {
    return isComplex(z) ? this.of(f(z.re), f(z.im)) : f(z);
  }

  neg(z: Scalar): Scalar {
    return this.linear(z, (part) => this.graph.neg(part));
  }

  conj(z: Scalar): Scalar {
    return this.of(this.re(z), this.graph.neg(this.im(z)));
  }

  timesI(z: Scalar): Scalar {
    return this.of(this.graph.neg(this.im(z)), this.re(z));
  }

  add(a: Scalar, b: Scalar): Scalar {
    return this.partwise(a, b, (x, y) => this.graph.add(x, y));
  }

  sub(a: Scalar, b: Scalar): Scalar {
    return this.partwise(a, b, (x, y) => this.graph.sub(x, y));
  }

  select(condition: Expr, a: Scalar, b: Scalar): Scalar {
    return this.partwise(a, b, (x, y) => this.graph.select(condition, x, y));
  }

  mul(a: Scalar, b: Scalar): Scalar {
    const { graph } = this;
    if (!isComplex(a)) return this.linear(b, (part) => graph.mul(a, part));
    if (!isComplex(b)) return this.mul(b, a);
    return this.of(
      graph.sub(graph.mul(a.re, b.re), graph.mul(a.im, b.im)),
      graph.add(graph.mul(a.re, b.im), graph.mul(a.im, b.re)),
    );
  }

  /** A `ratio` is 0 where `b` is. */
  div(a: Scalar, b: Scalar, op: 'div' | 'ratio' = 'div'): Scalar {
    if (isComplex(b)) return this.div(this.mul(a, this.conj(b)), this.squaredNorm([b]), op);
    return this.linear(a, (part) => this.graph.binary(op, part, b));
  }

  sum(terms: readonly Scalar[]): Scalar {
    const re = this.graph.sum(terms.map((z) => this.re(z)));
    return this.of(re, this.graph.sum(terms.filter(isComplex).map((z) => z.im)));
  }

  /** Without conjugation. */
  dot(a: readonly Scalar[], b: readonly Scalar[]): Scalar {
    return this.sum(a.map((x, i) => this.mul(x, b[i])));
  }

  squaredNorm(elements: readonly Scalar[]): Expr {
    return this.graph.sum(partsOf({ shape: [elements.length], elements }).map((e) => this.graph.square(e)));
  }

  abs(z: Scalar): Expr {
    return isComplex(z) ? this.graph.norm([z.re, z.im]) : this.graph.abs(z);
  }

  exp(z: Scalar): Scalar {
    const { graph } = this;
    const size = graph.unary('exp', this.re(z));
    return isComplex(z) ? this.mul(size, this.of(graph.unary('cos', z.im), graph.unary('sin', z.im))) : size;
  }

  /** The principal value. */
  log(z: Scalar): Scalar {
    return isComplex(z) ? this.complexLog(z) : this.graph.unary('log', z);
  }

  pow(a: Scalar, b: Scalar): Scalar {
    if (!isComplex(a) && !isComplex(b)) return this.graph.binary('pow', a, b);
    if (!isComplex(b) && b.op === 'const' && Number.isInteger(b.value) && Math.abs(b.value) <= MOST_FACTORS) {
      const power = this.wholePower(a, Math.abs(b.value));
      return b.value < 0 ? this.div(this.graph.one, power) : power;
    }
    return this.exp(this.mul(b, this.complexLog(a)));
  }

  private complexLog(z: Scalar): Scalar {
    return this.of(this.graph.unary('log', this.abs(z)), this.graph.binary('atan2', this.im(z), this.re(z)));
  }

  private wholePower(z: Scalar, n: number): Scalar {
    if (n === 0) return this.graph.one;
    const half = this.wholePower(z, n >> 1);
    const even = this.mul(half, half);
    return n % 2 === 0 ? even : this.mul(even, z);
  }

  private partwise(a: Scalar, b: Scalar, f: (x: Expr, y: Expr) => Expr): Scalar {
    if (!isComplex(a) && !isComplex(b)) return f(a, b);
    return this.of(f(this.re(a), this.re(b)), f(this.im(a), this.im(b)));
  }
}
