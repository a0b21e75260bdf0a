import { isConstant, type Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { isComplex, partsOf, requireReal, type Value } from '../complex';
import { LanguageError } from '../errors';
import { checkLimit } from '../limits';
import {
  broadcastTo,
  commonShape,
  describeShape,
  generate,
  scalar,
  sizeOf,
  stridesOf,
  type Tensor,
} from '../tensor';
import { ANY, inTopic, SCALAR, type Call, type Definition } from './builtin';

/** Over the elements of a lone array, or element by element across several. */
function across(
  name: string,
  doc: string,
  combine: (graph: Graph, terms: readonly Expr[]) => Expr,
): Definition {
  return {
    signature: `${name}(x, ...)`,
    doc: `${doc} of one array's elements, or of several arguments element by element.`,
    lower: (args, { graph }): Tensor => {
      if (args.length === 1) {
        if (args[0].elements.length === 0) throw new LanguageError(`The array given to ${name} is empty`);
        return scalar(combine(graph, args[0].elements));
      }
      const shape = args.map((arg) => arg.shape).reduce(commonShape);
      checkLimit('array', sizeOf(shape) * args.length);
      const spread = args.map((arg) => broadcastTo(arg, shape).elements);
      return generate(shape, (i) =>
        combine(
          graph,
          spread.map((elements) => elements[i]),
        ),
      );
    },
  };
}

/** In halves, so that a long list is a shallow tree. */
function extreme(graph: Graph, op: 'min' | 'max', terms: readonly Expr[]): Expr {
  if (terms.length === 1) return terms[0];
  const half = terms.length >> 1;
  return graph.binary(op, extreme(graph, op, terms.slice(0, half)), extreme(graph, op, terms.slice(half)));
}

function sum([x, along]: Value[], call: Call): Value {
  if (!along) return scalar(call.algebra.sum(x.elements));
  const [written] = call.integers(along, 'The axis');
  const axis = written < 0 ? written + x.shape.length : written;
  if (axis < 0 || axis >= x.shape.length) {
    throw new LanguageError(`There is no axis ${written} in ${describeShape(x.shape)}`);
  }
  const length = x.shape[axis];
  const stride = stridesOf(x.shape)[axis];
  return generate(x.shape.toSpliced(axis, 1), (i) => {
    const first = Math.floor(i / stride) * stride * length + (i % stride);
    return call.algebra.sum(Array.from({ length }, (_, k) => x.elements[first + k * stride]));
  });
}

function norm([x, order]: Value[], call: Call): Tensor {
  const { graph, algebra } = call;
  const [p] = requireReal(order, 'The `p` of norm').elements;
  if (!isConstant(p, 2) && x.shape.filter((length) => length > 1).length > 1) {
    throw new LanguageError(
      'A matrix has only the Frobenius norm; for a p-norm of its elements write norm(reshape(A, -1), p)',
    );
  }
  const sizes = isConstant(p, 2) ? partsOf(x) : x.elements.map((z) => (isComplex(z) ? algebra.abs(z) : z));
  if (isConstant(p) && p.value >= 1) return scalar(graph.norm(sizes, p.value));
  const value = call.defaultValue(p) ?? 1;
  if (!(value > 0 && value < Infinity)) {
    throw new LanguageError('The `p` of norm must be above 0, and only a constant may be inf');
  }
  const powers = sizes.map((e) => graph.pow(graph.abs(e), p));
  return scalar(graph.pow(graph.sum(powers), graph.div(graph.one, p)));
}

export const REDUCTIONS = inTopic('Sums, norms and extremes', [
  across('min', 'The least', (graph, terms) => extreme(graph, 'min', terms)),
  across('max', 'The greatest', (graph, terms) => extreme(graph, 'max', terms)),
  across('logsumexp', 'The smooth maximum, log(sum(exp(x))),', (graph, terms) => graph.logsumexp(terms)),
  {
    signature: 'sum(x, axis?)',
    doc: 'The sum of all elements, or the sums along one axis.',
    shapes: [ANY, SCALAR],
    lowerComplex: sum,
  },
  {
    signature: 'sumsq(x)',
    doc: 'The sum of the squared magnitudes of all elements.',
    lowerComplex: ([x], { algebra }): Value => scalar(algebra.squaredNorm(x.elements)),
  },
  {
    signature: 'norm(x, p = 2)',
    doc: 'The p-norm of a vector, for any p above 0 and for inf; the Frobenius norm of a matrix.',
    shapes: [ANY, SCALAR],
    lowerComplex: norm,
  },
]);
