import type { Value } from '../result/result';

/** Each scalar of a value under its own name, such as `A[0,1]`, in row-major order. */
export function namedComponents(
  name: string,
  value: Value,
  index: readonly number[] = [],
): [string, number][] {
  if (Array.isArray(value)) return value.flatMap((item, i) => namedComponents(name, item, [...index, i]));
  return [[index.length === 0 ? name : `${name}[${index.join()}]`, value]];
}
