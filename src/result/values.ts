import type { Value } from './result';

/** The row-major numbers from `offset` on, in the given shape. */
export function nest(flat: ArrayLike<number>, shape: readonly number[], offset = 0): Value {
  if (shape.length === 0) return flat[offset];
  const items: Value[] = [];
  if (shape.length === 1) for (let i = 0; i < shape[0]; i++) items.push(flat[offset + i]);
  else {
    const inner = shape.slice(1);
    const stride = inner.reduce((a, b) => a * b);
    for (let i = 0; i < shape[0]; i++) items.push(nest(flat, inner, offset + i * stride));
  }
  return items;
}

/** The numbers in row-major order. */
export function flatten(value: Value): number[] {
  const numbers: number[] = [];
  addNumbers(value, numbers);
  return numbers;
}

function addNumbers(value: Value, numbers: number[]): void {
  if (!Array.isArray(value)) numbers.push(value);
  else for (const item of value) addNumbers(item, numbers);
}

/** Such as `[1,0]`; empty for a scalar. */
export function subscriptOf(shape: readonly number[], component: number): string {
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((a, b) => a * b, 1));
  return shape.length === 0
    ? ''
    : `[${shape.map((size, axis) => Math.floor(component / strides[axis]) % size).join()}]`;
}
