/** Every word of the query is somewhere in the texts, whatever its case. */
export function matches(query: string, ...texts: string[]): boolean {
  const whole = texts.join(' ').toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => whole.includes(word));
}
