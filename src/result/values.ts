import type { Value } from './result';

/** The row-major numbers from `offset` on, in the given shape. */
export function nest(flat: ArrayLike<number>, shape: readonly number[], offset = 0): Value {
  let next = offset;
  const build = (depth: number): Value => {
    if (depth === shape.length) return flat[next++];
    const items: Value[] = [];
    for (let i = 0; i < shape[depth]; i++) items.push(build(depth + 1));
    return items;
  };
  return build(0);
}

/** The numbers in row-major order. */
export function flatten(value: Value): number[] {
  return Array.isArray(value) ? value.flatMap(flatten) : [value];
}

/** Such as `[1,0]`; empty for a scalar. */
export function subscriptOf(shape: readonly number[], component: number): string {
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((a, b) => a * b, 1));
  return shape.length === 0
    ? ''
    : `[${shape.map((size, axis) => Math.floor(component / strides[axis]) % size).join()}]`;
}
