/** As `into.set(from, at)`, which costs several times more for a few entries. */
export function copy(from: Float64Array, into: Float64Array, at = 0): void {
  for (let i = 0; i < from.length; i++) into[at + i] = from[i];
}
