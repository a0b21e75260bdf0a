import type { Expr } from '../symbolic/expr';
import { LanguageError } from './errors';
import { checkLimit } from './limits';

export type Shape = readonly number[];

/** An array of scalar expressions, in row-major order. A scalar has the shape []. */
export interface Tensor<E = Expr> {
  readonly shape: Shape;
  readonly elements: readonly E[];
}

export function scalar<E>(element: E): Tensor<E> {
  return { shape: [], elements: [element] };
}

export function vector<E>(elements: readonly E[]): Tensor<E> {
  return { shape: [elements.length], elements };
}

export function matrix<E>(rows: readonly (readonly E[])[]): Tensor<E> {
  return { shape: [rows.length, rows[0].length], elements: rows.flat() };
}

export function sizeOf(shape: Shape): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.length === b.length && a.every((length, axis) => length === b[axis]);
}

export function describeShape(shape: Shape): string {
  if (shape.length === 0) return 'a scalar';
  if (shape.length === 1) return `a vector of ${shape[0]}`;
  return `a ${shape.join('×')} ${shape.length === 2 ? 'matrix' : 'array'}`;
}

export function checkShape(shape: Shape): void {
  checkLimit('axes', shape.length);
  // An empty axis must not hide a huge one.
  checkLimit('array', sizeOf(shape.map((length) => length || 1)));
}

/** Builds an array from its flat indices, once its size is known to be within the limits. */
export function generate<E>(shape: Shape, element: (index: number) => E): Tensor<E> {
  checkShape(shape);
  const elements: E[] = [];
  for (let i = 0, size = sizeOf(shape); i < size; i++) elements.push(element(i));
  return { shape, elements };
}

export function mapElements<E, F>(a: Tensor<E>, f: (element: E) => F): Tensor<F> {
  return { shape: a.shape, elements: a.elements.map((element) => f(element)) };
}

/** How far apart, in the flat elements, neighbours along each axis are. */
export function stridesOf(shape: Shape): number[] {
  return shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
}

/** The position along each axis of a flat index. */
export function unravel(index: number, shape: Shape): number[] {
  return stridesOf(shape).map((stride, axis) => Math.floor(index / stride) % shape[axis]);
}

/** Elements of `a` rearranged: `offset` says how far into `a` a position along an axis of the result moves. */
export function gather<E>(
  a: Tensor<E>,
  shape: Shape,
  offset: (axis: number, position: number) => number,
  base = 0,
): Tensor<E> {
  return generate(shape, (index) => {
    let source = base;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      source += offset(axis, index % shape[axis]);
      index = Math.floor(index / shape[axis]);
    }
    return a.elements[source];
  });
}

export function canBroadcast(from: Shape, to: Shape): boolean {
  const added = to.length - from.length;
  return added >= 0 && from.every((length, axis) => length === 1 || length === to[axis + added]);
}

/** The caller has checked that `a` can broadcast to the shape. */
export function broadcastTo<E>(a: Tensor<E>, shape: Shape): Tensor<E> {
  if (sameShape(a.shape, shape)) return a;
  const added = shape.length - a.shape.length;
  const strides = stridesOf(a.shape);
  const steps = shape.map((_, axis) => (a.shape[axis - added] > 1 ? strides[axis - added] : 0));
  return gather(a, shape, (axis, position) => steps[axis] * position);
}

/** The shape that both broadcast to, by NumPy's rule. */
export function commonShape(a: Shape, b: Shape): Shape {
  if (canBroadcast(b, a)) return a;
  const rank = Math.max(a.length, b.length);
  const shape = Array.from({ length: rank }, (_, axis) => {
    const length = a.at(axis - rank) ?? 1;
    return length === 1 ? (b.at(axis - rank) ?? 1) : length;
  });
  if (canBroadcast(b, shape)) return shape;
  throw new LanguageError(`The shapes do not match: ${describeShape(a)} and ${describeShape(b)}`);
}

export function broadcast<E>(a: Tensor<E>, b: Tensor<E>): [Tensor<E>, Tensor<E>] {
  const shape = commonShape(a.shape, b.shape);
  return [broadcastTo(a, shape), broadcastTo(b, shape)];
}

export function zipElements<E, F>(a: Tensor<E>, b: Tensor<E>, f: (x: E, y: E) => F): Tensor<F> {
  const [left, right] = broadcast(a, b);
  return { shape: left.shape, elements: left.elements.map((x, i) => f(x, right.elements[i])) };
}

/** The array at one position of the first axis. */
export function rowOf<E>(a: Tensor<E>, position: number): Tensor<E> {
  const shape = a.shape.slice(1);
  const size = sizeOf(shape);
  return { shape, elements: a.elements.slice(position * size, (position + 1) * size) };
}

export function rowsOf<E>(a: Tensor<E>): (readonly E[])[] {
  return Array.from({ length: a.shape[0] }, (_, i) => rowOf(a, i).elements);
}

/** Arrays of one shape, along a new first axis. */
export function stack<E>(items: readonly Tensor<E>[]): Tensor<E> {
  const { shape, elements } = items[0];
  const odd = items.find((item) => !sameShape(item.shape, shape));
  if (odd) {
    throw new LanguageError(
      `[a, b] stacks items of one shape, but here are ${describeShape(shape)} and ${describeShape(odd.shape)}; concat(a, b) joins them end to end`,
    );
  }
  const size = elements.length;
  return generate([items.length, ...shape], (i) => items[Math.floor(i / size)].elements[i % size]);
}

/** Arrays end to end along an axis that they all have. */
export function join<E>(parts: readonly Tensor<E>[], axis: number): Tensor<E> {
  const first = parts[0].shape;
  const odd = parts.find(
    ({ shape }) => shape.length !== first.length || !sameShape(shape.with(axis, first[axis]), first),
  );
  if (odd) {
    const direction = axis === 0 ? 'end to end' : 'side by side';
    throw new LanguageError(
      `Cannot join ${describeShape(first)} and ${describeShape(odd.shape)} ${direction}`,
    );
  }
  const shape = first.with(
    axis,
    parts.reduce((length, part) => length + part.shape[axis], 0),
  );
  checkShape(shape);
  const filled = parts.filter((part) => part.elements.length > 0);
  const runs = filled.length === 0 ? 0 : sizeOf(first.slice(0, axis));
  const elements: E[] = [];
  for (let run = 0; run < runs; run++) {
    for (const part of filled) {
      const length = part.elements.length / runs;
      for (let i = 0; i < length; i++) elements.push(part.elements[run * length + i]);
    }
  }
  return { shape, elements };
}
