// Stored sweeps are resumed and merged by these numbers, so they must never change.

/** A bijection of 32-bit integers in which each input bit moves every output bit. */
function mix(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

function hash(words: readonly number[], lane: number): number {
  return words.reduce((state, word) => mix((mix(state ^ word) + 0x9e3779b9) | 0), mix(lane + 1));
}

/** Strictly between 0 and 1, and a function of the key alone: no draw depends on those made before it. */
export function uniformAt(key: readonly number[]): number {
  return ((hash(key, 0) >>> 12) * 2 ** 32 + hash(key, 1) + 0.5) / 2 ** 52;
}

/** Standard normal, by the Box-Muller transform. */
export function normalAt(key: readonly number[]): number {
  return Math.sqrt(-2 * Math.log(uniformAt([...key, 0]))) * Math.cos(2 * Math.PI * uniformAt([...key, 1]));
}
