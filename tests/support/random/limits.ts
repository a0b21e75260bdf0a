import { rounded, type Draw } from './draw';
import { bell, call, named, norm, product, sum, sumOfSquares, type Formula, type Point } from './formula';
import { extent, integral } from './simulate';

/** `f` is at most, or at least, the bound: at every instant, or in its integral. */
export interface Limit {
  scope: 'always' | 'integral';
  f: Formula;
  relation: '<=' | '>=';
  bound: number;
}

/** A trajectory that obeys the dynamics, around which a problem is built. */
export interface Witness {
  x: Formula[];
  u: Formula[];
  rates: Formula[];
  intervals: Point[][];
  /** A state that is fixed at both ends, and those values. */
  traveller: { index: number; from: number; to: number };
  /** The range of the final time. */
  shortest: number;
  longest: number;
  /** No control's magnitude may pass this. */
  reach: number;
}

type Recipe = (witness: Witness, draw: Draw) => Limit;

function above(f: Formula, { intervals }: Witness, room: number): Limit {
  return { scope: 'always', f, relation: '<=', bound: rounded(extent(f, intervals).most + room) };
}

/** Limits that the witness keeps, with a little room. */
export const KEPT: Record<string, Recipe> = {
  plane: (witness, draw) =>
    above(sum(...witness.x.map((x) => product(draw.between(-1, 1), x))), witness, draw.between(0.02, 0.2)),
  mixed: (witness, draw) =>
    above(
      product(draw.signed(0.5, 1), draw.oneOf(witness.x), draw.oneOf(witness.u)),
      witness,
      draw.between(0.02, 0.2),
    ),
  ball: (witness, draw) => above(norm(witness.x), witness, draw.between(0.02, 0.2)),
  disc: ({ x, intervals }, draw) => {
    const [first, last] = [intervals[0][0], intervals.at(-1)!.at(-1)!];
    const along = draw.between(0.3, 0.7);
    const centre = (e: Formula): number => (1 - along) * e.value(first) + along * e.value(last);
    const f = norm(x.slice(0, 2).map((e) => sum(e, -rounded(centre(e) + draw.between(-0.2, 0.2)))));
    return {
      scope: 'always',
      f,
      relation: '>=',
      bound: rounded(extent(f, intervals).least * draw.between(0.7, 0.97)),
    };
  },
  budget: ({ u, intervals }, draw) => {
    const f = sumOfSquares(u);
    return {
      scope: 'integral',
      f,
      relation: '<=',
      bound: rounded(integral(f, intervals) * draw.between(1.03, 1.5)),
    };
  },
};

/** Limits that no trajectory can keep. All but the budget can often be kept at the nodes alone. */
export const IMPOSSIBLE: Record<string, Recipe> = {
  // By the mean value theorem.
  speed: ({ rates, traveller: { index, from, to }, longest }, draw) => ({
    scope: 'always',
    f: call('abs', rates[index]),
    relation: '<=',
    bound: rounded((Math.abs(to - from) / longest) * draw.between(0.7, 0.98)),
  }),
  // By the Cauchy-Schwarz inequality.
  energy: ({ rates, traveller: { index, from, to }, longest }, draw) => ({
    scope: 'integral',
    f: sumOfSquares([rates[index]]),
    relation: '<=',
    bound: rounded(((to - from) ** 2 / longest) * draw.between(0.7, 0.98)),
  }),
  // By the intermediate value theorem, as is the next.
  wall: ({ x, traveller: { index, from, to } }, draw) => ({
    scope: 'always',
    f: call('abs', sum(x[index], -rounded(from + draw.between(0.2, 0.8) * (to - from)))),
    relation: '>=',
    bound: draw.between(0.003, 0.03),
  }),
  ridge: ({ x, traveller: { index, from, to } }, draw) => ({
    scope: 'always',
    f: bell(x[index], rounded(from + draw.between(0.2, 0.8) * (to - from)), draw.between(0.001, 0.02)),
    relation: '<=',
    bound: draw.between(0.5, 0.98),
  }),
  // For a moment it asks more of a control than its bound allows.
  pulse: ({ u, reach, shortest }, draw) => {
    const moment = bell(named('t'), draw.between(0.1 * shortest, 0.9 * shortest), draw.between(0.001, 0.02));
    const f = sum(u[0], product(-rounded(2 * reach * draw.between(1.01, 1.2)), moment));
    return { scope: 'always', f, relation: '>=', bound: -reach };
  },
};
