/** Tables that no map is using. What they hold does not matter. */
const spareTables: Int32Array[] = [];

/** A map from the nodes of one graph, through a table by their ids. Walks of large graphs spend most of their time on look-ups. */
export class NodeMap<Node extends { readonly id: number }, T> {
  /** In the order of their adding. */
  readonly nodes: Node[] = [];
  readonly values: T[] = [];
  /** By id: a place in `nodes`, which counts only if that node is there. */
  private places = spareTables.pop() ?? new Int32Array(1024);

  has(e: Node): boolean {
    return this.placeOf(e) >= 0;
  }

  get(e: Node): T | undefined {
    const place = this.placeOf(e);
    return place < 0 ? undefined : this.values[place];
  }

  /** A node that it already has gets the new value, and is listed twice. */
  add(e: Node, value: T): void {
    if (e.id >= this.places.length) {
      const longer = new Int32Array(2 * e.id);
      longer.set(this.places);
      this.places = longer;
    }
    this.places[e.id] = this.nodes.push(e) - 1;
    this.values.push(value);
  }

  /** The nodes, by rising id. */
  sorted(): Node[] {
    const { nodes, places } = this;
    const ids = new Int32Array(nodes.length);
    for (let k = 0; k < nodes.length; k++) ids[k] = nodes[k].id;
    ids.sort();
    const sorted = nodes.slice();
    for (let k = 0; k < ids.length; k++) sorted[k] = nodes[places[ids[k]]];
    return sorted;
  }

  /** Gives its table to the next map. It must not be used again. */
  release(): void {
    spareTables.push(this.places);
  }

  private placeOf(e: Node): number {
    const { nodes, places } = this;
    const place = e.id < places.length ? places[e.id] : 0;
    return place < nodes.length && nodes[place] === e ? place : -1;
  }
}
