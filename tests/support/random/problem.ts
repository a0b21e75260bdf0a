import { Draw, rounded } from './draw';
import { call, formula, named, product, sum, sumOfSquares, type Formula, type Point } from './formula';
import { IMPOSSIBLE, KEPT, type Limit, type Witness } from './limits';
import { PLANTS } from './plants';
import { crossInterval, type System } from './simulate';

/** A problem that is feasible or infeasible by construction. All its numbers but the text's are in natural units. */
export interface RandomProblem {
  name: string;
  source: string;
  feasible: boolean;
  system: System;
  /** For each state and control: its number in the text for each natural one. */
  units: Record<string, number>;
  /** The states that are fixed at each end. */
  initial: Point;
  final: Point;
  limits: Limit[];
  witness: Witness;
  /** The objective is its integral. */
  cost: Formula;
}

/** Far enough that no tolerance can excuse an impossible limit. */
const LEAST_TRAVEL = 0.5;

/** Three seeds in five give a feasible problem. Every 150 seeds pair each plant with each flaw. */
function kindOf(seed: number): { plant: string; flaw: string } {
  const [plants, flaws] = [Object.keys(PLANTS), Object.keys(IMPOSSIBLE)];
  const flaw = seed % 5 < 3 ? 'feasible' : flaws[(seed + Math.floor(seed / 5)) % flaws.length];
  return { plant: plants[seed % plants.length], flaw };
}

export function randomName(seed: number): string {
  const { plant, flaw } = kindOf(seed);
  return `${String(seed).padStart(3, '0')}-${plant}-${flaw}`;
}

export function randomProblem(seed: number): RandomProblem {
  const draw = new Draw(seed);
  const { plant, flaw } = kindOf(seed);
  const feasible = flaw === 'feasible';
  const names = (letter: string, length: number): string[] => Array.from({ length }, (_, i) => letter + i);
  const [states, controls] = [names('x', PLANTS[plant].states), names('u', PLANTS[plant].controls)];
  const decades = draw.oneOf([0, 0, 4]);
  const units = Object.fromEntries(
    [...states, ...controls].map((name) => [name, Number(`1e${draw.integer(-decades, decades)}`)]),
  );
  const [x, u] = [states, controls].map((own) => own.map((name) => named(name, units[name])));
  const hold = draw.oneOf(['linear', 'linear', 'constant'] as const);
  const system = { states, controls, hold, rates: PLANTS[plant].rates(x, u, named('t'), draw) };

  const witness = drawWitness(system, x, u, draw);
  const [first, last] = [witness.intervals[0][0], witness.intervals.at(-1)!.at(-1)!];
  const initial = Object.fromEntries(states.map((name) => [name, first[name]]));
  const ends = states.filter((_, i) => i === witness.traveller.index || draw.chance(0.7));
  const final = Object.fromEntries(ends.map((name) => [name, last[name]]));
  const limits = Object.values(KEPT).flatMap((recipe) => (draw.chance(0.35) ? recipe(witness, draw) : []));
  if (!feasible) limits.push(IMPOSSIBLE[flaw](witness, draw));
  const cost = draw.oneOf([
    sumOfSquares(u),
    sumOfSquares([...x, ...u]),
    sum(...u.map((e) => call('abs', e))),
    sum(x[0], product(0.1, sumOfSquares(u))),
    witness.shortest < witness.longest ? formula(1) : sumOfSquares(x),
  ]);
  const problem = { feasible, system, units, initial, final, limits, witness, cost };
  return { ...problem, name: randomName(seed), source: textOf(problem) };
}

/** Simulates smooth random controls, until they take some state far enough. */
function drawWitness(system: System, x: Formula[], u: Formula[], draw: Draw): Witness {
  const { states, controls, rates } = system;
  const [duration, count, reach] = [draw.between(1.5, 4), draw.integer(7, 24), draw.between(1, 2.5)];
  const waves = controls.map(() => [
    draw.between(-0.45, 0.45),
    draw.between(-0.45, 0.45),
    draw.between(2, 8),
  ]);
  const node = (k: number): Point => ({
    t: (duration * k) / count,
    ...Object.fromEntries(
      waves.map(([mean, swing, turn], j) => [
        controls[j],
        reach * (mean + swing * Math.cos((turn * k) / count)),
      ]),
    ),
  });
  const first = Object.fromEntries(states.map((name) => [name, draw.chance(0.4) ? 0 : draw.between(-1, 1)]));
  const intervals: Point[][] = [];
  let last = first;
  for (let k = 0; k < count; k++) {
    intervals.push(crossInterval(system, { ...last, ...node(k) }, node(k + 1)));
    last = intervals[k].at(-1)!;
  }
  const travels = states.map((name) => Math.abs(last[name] - first[name]));
  const index = travels.indexOf(Math.max(...travels));
  if (travels[index] < LEAST_TRAVEL) return drawWitness(system, x, u, draw);
  const traveller = { index, from: first[states[index]], to: last[states[index]] };
  const [shortest, longest] = (draw.chance(0.4) ? [0.3, 1.5] : [1, 1]).map((share) =>
    rounded(share * duration),
  );
  return { x, u, rates, intervals, traveller, shortest, longest, reach };
}

function textOf(problem: Omit<RandomProblem, 'name' | 'source'>): string {
  const { system, units, limits, witness, cost } = problem;
  const { shortest, longest, reach } = witness;
  const inUnits = (name: string, value: number): number => Number((value * units[name]).toPrecision(14));
  const pins = (point: Point): string =>
    Object.entries(point)
      .map(([name, value]) => `${name} == ${inUnits(name, value)}`)
      .join(', ');
  return [
    ...(shortest < longest
      ? [`variable tf in [${shortest}, ${longest}]`, 'time 0 to tf']
      : [`time 0 to ${longest}`]),
    `nodes ${witness.intervals.length + 1}`,
    `state ${system.states.join(', ')}`,
    ...system.controls.map(
      (name) => `control ${name} in [${inUnits(name, -reach)}, ${inUnits(name, reach)}] hold ${system.hold}`,
    ),
    ...system.states.map(
      (name, i) =>
        `${name}' = ${(units[name] === 1 ? system.rates[i] : product(units[name], system.rates[i])).text}`,
    ),
    `initial: ${pins(problem.initial)}`,
    `final: ${pins(problem.final)}`,
    ...limits.map(({ scope, f, relation, bound }) =>
      scope === 'always'
        ? `always: ${f.text} ${relation} ${bound}`
        : `require: integral(${f.text}) ${relation} ${bound}`,
    ),
    `minimize integral(${cost.text})\n`,
  ].join('\n');
}
