/** Writes a function's outputs. It must depend on nothing but its input, and leave that as it is. */
export type Evaluate = (input: Float64Array, output: Float64Array) => void;

/** A vector function that is known only by its values. */
export interface Sampled {
  evaluate: Evaluate;
  /** For each output: the inputs that it depends on, ascending. A Jacobian lists its entries in this order. */
  uses: readonly (readonly number[])[];
  /** For each input: the size below which it counts as near zero. */
  scales: readonly number[];
  /** The relative error of its values. */
  noise: number;
}

/** Groups of columns in which no two share a row, so that one difference serves a whole group. */
export function colourColumns(uses: Sampled['uses']): number[][] {
  const rowsOf = new Map<number, number[]>();
  uses.forEach((columns, row) => {
    for (const column of columns) if (!rowsOf.get(column)?.push(row)) rowsOf.set(column, [row]);
  });
  const groups: { columns: number[]; rows: Set<number> }[] = [];
  // Greedy colouring needs fewest groups when the fullest columns go first.
  for (const [column, rows] of [...rowsOf].sort((a, b) => b[1].length - a[1].length || a[0] - b[0])) {
    let group = groups.find((candidate) => !rows.some((row) => candidate.rows.has(row)));
    if (!group) groups.push((group = { columns: [], rows: new Set() }));
    group.columns.push(column);
    for (const row of rows) group.rows.add(row);
  }
  return groups.map(({ columns }) => columns);
}

/** The step of a central difference that balances truncation against the function's noise. */
export function stepFor({ scales, noise }: Sampled, input: Float64Array, column: number): number {
  return Math.cbrt(noise) * Math.max(Math.abs(input[column]), scales[column]);
}

/** The Jacobian's entries by central differences; one-sided at the edge of the function's domain. */
export function differenced(f: Sampled): Evaluate {
  const entries = f.uses.flatMap((columns, row) => columns.map((column) => ({ row, column })));
  const groups = colourColumns(f.uses).map((columns) => {
    const moved = new Set(columns);
    return { columns, slots: [...entries.keys()].filter((slot) => moved.has(entries[slot].column)) };
  });
  const [high, low] = [0, 1].map(() => new Float64Array(f.scales.length));
  const [above, below, centre] = [0, 1, 2].map(() => new Float64Array(f.uses.length));
  return (input, jacobian) => {
    let hasCentre = false;
    for (const { columns, slots } of groups) {
      high.set(input);
      low.set(input);
      for (const column of columns) {
        const step = stepFor(f, input, column);
        high[column] += step;
        low[column] -= step;
      }
      f.evaluate(high, above);
      f.evaluate(low, below);
      for (const slot of slots) {
        const { row, column } = entries[slot];
        jacobian[slot] = (above[row] - below[row]) / (high[column] - low[column]);
        if (Number.isFinite(jacobian[slot])) continue;
        if (!hasCentre) f.evaluate(input, centre);
        hasCentre = true;
        const [point, values] = Number.isFinite(above[row]) ? [high, above] : [low, below];
        jacobian[slot] = (values[row] - centre[row]) / (point[column] - input[column]);
      }
    }
  };
}
