/**
 * An order of a square matrix's rows and columns that keeps its entries near the diagonal: Cuthill and McKee's, or the
 * given one if that is as narrow.
 */
export function bandOrder(size: number, rows: ArrayLike<number>, columns: ArrayLike<number>): Int32Array {
  const neighbours = Array.from({ length: size }, (): number[] => []);
  for (let k = 0; k < rows.length; k++) {
    neighbours[rows[k]].push(columns[k]);
    neighbours[columns[k]].push(rows[k]);
  }
  for (const own of neighbours) own.sort((a, b) => neighbours[a].length - neighbours[b].length);
  const breadthFirst = (start: number): number[] => {
    const reached = new Set([start]);
    for (const next of reached) for (const other of neighbours[next]) reached.add(other);
    return [...reached];
  };
  const placed = new Set<number>();
  for (let k = 0; k < size; k++) {
    // What a search reaches last is at an edge, and a search from there has the narrowest fronts.
    if (!placed.has(k)) for (const member of breadthFirst(breadthFirst(k).at(-1)!)) placed.add(member);
  }
  const [given, found] = [Int32Array.from(neighbours.keys()), Int32Array.from(placed)];
  return bandwidth(found, rows, columns) < bandwidth(given, rows, columns) ? found : given;
}

/** How far from the diagonal the entries reach, in that order. */
export function bandwidth(order: Int32Array, rows: ArrayLike<number>, columns: ArrayLike<number>): number {
  const places = inverseOf(order);
  let reach = 0;
  for (let k = 0; k < rows.length; k++)
    reach = Math.max(reach, Math.abs(places[rows[k]] - places[columns[k]]));
  return reach;
}

/** Each number's place in the order. */
export function inverseOf(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  order.forEach((member, place) => (places[member] = place));
  return places;
}
