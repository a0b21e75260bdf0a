import type { PrimalDual } from '../conic/active-set';
import { ConicBuilder, type Line } from '../conic/builder';
import type { ConeSolution } from '../conic/flatten-cones';
import type { ConicSolver, SparseMatrix } from '../conic/solver';
import { maxAbs } from '../discretize/dense';
import type { Assembly } from './assembly';

/** `y` is by line. */
export interface ConvexSolution extends PrimalDual {
  cones: ConeSolution;
}

export interface ConvexTerms {
  /** By line: what a unit of violation costs. With none, every line is hard. */
  prices?: readonly number[];
  /** By line: values at x = 0 in place of the lines' own. */
  constants?: Float64Array;
  tolerance: number;
}

/** An interior-point method leaves a trace of a multiplier on every row: less than this share of its slack. */
const TRACE = 1e-2;

/** Solves the assembly under a convex P. Far rows are left out until a solution crosses one. */
export function solveConvex(
  conic: ConicSolver,
  assembly: Assembly,
  P: SparseMatrix,
  terms: ConvexTerms,
): ConvexSolution | undefined {
  const { lines } = assembly.builder;
  const constantOf = (i: number): number => terms.constants?.[i] ?? lines[i].value;
  for (let round = 0; ; round++) {
    const solution = solveWithout(conic, assembly, P, terms);
    if (!solution) return undefined;
    const far = assembly.members.filter((member) => member.far);
    const moves = far.map(({ line }) =>
      lines[line].columns.reduce((sum, j, k) => sum + lines[line].coefficients[k] * solution.x[j], 0),
    );
    if (far.every(({ line }, k) => constantOf(line) + moves[k] <= 0)) return solution;
    far.forEach(
      (member, k) => (member.far = round === 0 && constantOf(member.line) + 2 * Math.abs(moves[k]) < 0),
    );
  }
}

function solveWithout(
  conic: ConicSolver,
  { builder: whole, members }: Assembly,
  P: SparseMatrix,
  { prices, constants, tolerance }: ConvexTerms,
): ConvexSolution | undefined {
  const builder = new ConicBuilder();
  for (const cost of whole.costs) builder.variable(cost);
  for (const block of whole.cones) builder.cones.push(block);
  const lines: (Line | undefined)[] = whole.lines.map((line, i) =>
    constants ? { ...line, value: constants[i] } : line,
  );
  for (const { line: i, far, elastic } of members) {
    if (far) lines[i] = undefined;
    if (far || !prices || !elastic) continue;
    const { value, columns, coefficients, equality } = lines[i]!;
    const signs = equality ? [-1, 1] : [-1];
    const slacks = signs.map(() => builder.variable(prices[i]));
    lines[i] = {
      value,
      equality,
      columns: [...columns, ...slacks],
      coefficients: [...coefficients, ...signs],
    };
  }
  const places = new Int32Array(lines.length).fill(-1);
  for (const equality of [true, false]) {
    lines.forEach((line, i) => line?.equality === equality && (places[i] = builder.lines.push(line) - 1));
  }
  for (let slack = whole.costs.length; slack < builder.costs.length; slack++)
    builder.line({ value: 0, columns: [slack], coefficients: [-1] }, false);

  const solution = conic.solve(builder.build(P), { tolerance });
  const { status, x, z, s } = solution;
  if ((status !== 'solved' && status !== 'almostSolved') || !Number.isFinite(maxAbs(x) + maxAbs(z)))
    return undefined;
  const y = Float64Array.from(places, (at, i) =>
    at < 0 || (!lines[i]!.equality && z[at] < TRACE * s[at]) ? 0 : z[at],
  );
  const cones = { s: s.subarray(builder.lines.length), z: z.subarray(builder.lines.length) };
  return { x: x.slice(0, whole.costs.length), y, cones };
}
