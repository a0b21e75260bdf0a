import { isConstant, type Expr } from '../../symbolic/expr';
import { LanguageError } from '../errors';
import { describeShape, generate, type Tensor } from '../tensor';
import { ANY, inTopic, VECTOR, type Call } from './builtin';

function checkTable(xs: Tensor, ys: Tensor, call: Call): void {
  if (ys.shape[0] !== xs.shape[0]) {
    throw new LanguageError(
      `interp needs a value or a row of \`ys\` for each of the ${xs.shape[0]} \`xs\`, but \`ys\` is ${describeShape(ys.shape)}`,
    );
  }
  if ([...xs.elements, ...ys.elements].some((e) => !Number.isFinite(call.defaultValue(e) ?? 0))) {
    throw new LanguageError('The `xs` and `ys` of interp must be finite');
  }
  let highest = -Infinity;
  for (const knot of xs.elements) {
    const value = call.defaultValue(knot);
    if (value === undefined) continue;
    if (value <= highest)
      throw new LanguageError(`The \`xs\` of interp must increase, but ${value} follows ${highest}`);
    highest = value;
  }
}

/** The function that is linear between the knots and constant outside them. */
function polyline(knots: readonly Expr[], values: readonly Expr[], call: Call): (x: Expr) => Expr {
  const { graph } = call;
  const last = knots.length - 1;
  if (last === 0) return () => values[0];
  const slopes = knots
    .slice(1)
    .map((knot, i) => graph.div(graph.sub(values[i + 1], values[i]), graph.sub(knot, knots[i])));
  const line = (x: Expr, knot: Expr, value: Expr, slope: Expr): Expr => {
    const held = graph.binary('min', graph.binary('max', x, knots[0]), knots[last]);
    return graph.add(value, graph.mul(slope, graph.sub(held, knot)));
  };

  const columns = [knots, values, slopes];
  if (columns.every((column) => column.every((e) => isConstant(e)))) {
    const tables = columns.map((column) => call.table(column.map((e) => e.value)));
    return (x) => {
      const segment = graph.lookup('locate', tables[0], x);
      const [knot, value, slope] = tables.map((table) => graph.lookup('entry', table, segment));
      return line(x, knot, value, slope);
    };
  }

  const between = (x: Expr, low: number, high: number): Expr => {
    if (high - low === 1) return line(x, knots[low], values[low], slopes[low]);
    const middle = (low + high) >> 1;
    return graph.select(graph.sub(x, knots[middle]), between(x, middle, high), between(x, low, middle));
  };
  return (x) => between(x, 0, last);
}

function interp([x, xs, ys]: Tensor[], call: Call): Tensor {
  checkTable(xs, ys, call);
  const width = ys.elements.length / xs.elements.length;
  const curves = Array.from({ length: width }, (_, column) =>
    polyline(
      xs.elements,
      xs.elements.map((_, row) => ys.elements[row * width + column]),
      call,
    ),
  );
  return generate([...x.shape, ...ys.shape.slice(1)], (i) =>
    curves[i % width](x.elements[Math.floor(i / width)]),
  );
}

export const INTERPOLATION = inTopic('Tables', [
  {
    signature: 'interp(x, xs, ys)',
    doc: 'Linear interpolation of ys, which may have rows, over increasing xs; the end values hold outside.',
    shapes: [ANY, VECTOR],
    lower: interp,
  },
]);
