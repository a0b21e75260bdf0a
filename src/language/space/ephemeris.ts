import { DAY } from '../../model/time-scales';
import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { ephemerisFile } from './ephemeris-files';

/** The Moon's is from the Earth, and the others are from the Sun. `emb` is the Earth-Moon barycentre. */
export type Series =
  'mercury' | 'venus' | 'emb' | 'moon' | 'mars' | 'jupiter' | 'saturn' | 'uranus' | 'neptune' | 'pluto';

/**
 * A B-spline with even knots, in the J2000 ecliptic, as scripts/fit-ephemerides.py writes it. Unlike separate Chebyshev
 * pieces, it stays smooth when its control points are rounded to whole kilometres.
 */
export interface EphemerisFile {
  /** The first knot, in days past J2000 TDB, and the days between knots. */
  start: number;
  step: number;
  /** How many times the control points were differenced. */
  order: number;
  /** The differences in x, y and z, as base-64 variable-length quantities, like those of a source map. */
  axes: string[];
}

interface Spline {
  /** In seconds. */
  start: number;
  step: number;
  /** Rows of x, y and z in metres. The first and last rows are NaN, so that a date beyond the ends gives NaN. */
  points: Float64Array;
}

const DEGREE = 9;
const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

function decoded(text: string, order: number): number[] {
  const values: number[] = [];
  let [quantity, place] = [0, 1];
  for (const character of text) {
    const digit = DIGITS.indexOf(character);
    quantity += (digit % 32) * place;
    place *= 32;
    if (digit >= 32) continue;
    values.push(quantity % 2 === 0 ? quantity / 2 : (1 - quantity) / 2);
    [quantity, place] = [0, 1];
  }
  for (let pass = 0; pass < order; pass++) for (let k = 1; k < values.length; k++) values[k] += values[k - 1];
  return values;
}

const splines = new Map<Series, Spline>();

function splineOf(series: Series): Spline {
  if (!splines.has(series)) {
    const { start, step, order, axes } = ephemerisFile(series);
    const columns = axes.map((text) => decoded(text, order));
    const points = new Float64Array(3 * (columns[0].length + 2)).fill(NaN);
    columns.forEach((column, axis) => column.forEach((km, k) => (points[3 * (k + 1) + axis] = 1000 * km)));
    splines.set(series, { start: start * DAY, step: step * DAY, points });
  }
  return splines.get(series)!;
}

/** The B-splines of a degree that are not zero in a segment, at a share of the way along it, by Cox and de Boor's recursion. */
function basis(graph: Graph, share: Expr, degree: number): Expr[] {
  let values = [graph.one];
  let factorial = 1;
  for (let d = 1; d <= degree; factorial *= d++) {
    const lower = values;
    values = Array.from({ length: d + 1 }, (_, j) =>
      graph.dot(
        [graph.add(share, graph.constant(d - j)), graph.sub(graph.constant(j + 1), share)],
        [lower[j - 1] ?? graph.zero, lower[j] ?? graph.zero],
      ),
    );
  }
  return values.map((value) => graph.mul(graph.constant(1 / factorial), value));
}

/** The position in metres at a date, or the velocity, which is exactly its derivative. */
export function evaluateSeries(
  graph: Graph,
  series: Series,
  date: Expr,
  what: 'position' | 'velocity',
): Expr[] {
  const { start, step, points } = splineOf(series);
  const place = graph.div(graph.sub(date, graph.constant(start)), graph.constant(step));
  const segment = graph.unary('floor', place);
  const weights = basis(graph, graph.sub(place, segment), what === 'position' ? DEGREE : DEGREE - 1);
  const first = graph.mul(graph.constant(3), segment);
  return [0, 1, 2].map((axis) => {
    const near = Array.from({ length: DEGREE + 1 }, (_, k) =>
      graph.lookup('entry', points, graph.add(first, graph.constant(3 * (k + 1) + axis))),
    );
    if (what === 'position') return graph.dot(weights, near);
    const rises = near.slice(1).map((point, k) => graph.sub(point, near[k]));
    return graph.div(graph.dot(weights, rises), graph.constant(step));
  });
}
