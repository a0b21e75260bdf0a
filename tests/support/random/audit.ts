import type { Result } from '../../../src/result/result';
import { call, named, type Formula, type Point } from './formula';
import type { RandomProblem } from './problem';
import { crossInterval, extent, integral } from './simulate';

// What `optimal` and `feasible` promise. A scale is a magnitude along the trajectory, and at least 1.
const DEFECT = 1e-6;
const VIOLATION = 1e-4;

export type Claim = Pick<Result, 'status' | 'objective' | 'nodes'>;

/** Why the result's claim to be feasible is false; empty if it holds or there is none. */
export function falseClaim(problem: RandomProblem, claim: Claim): string {
  if (claim.status !== 'optimal' && claim.status !== 'feasible') return '';
  const broken = brokenPromise(problem, claim);
  return problem.feasible ? broken : `the problem is infeasible${broken && `: ${broken}`}`;
}

/** Integrates from each node to the next, and names the first thing that does not hold. */
export function brokenPromise(problem: RandomProblem, { nodes, objective }: Claim): string {
  const { system, units, witness } = problem;
  const points = nodes.time.map((t, k): Point => ({
    t,
    ...Object.fromEntries(
      Object.entries(units).map(([name, unit]) => [name, Number(nodes.values[name][k]) / unit]),
    ),
  }));
  const intervals = points.slice(1).map((to, k) => crossInterval(system, points[k], to));
  const size = (f: Formula): number => Math.max(1, extent(call('abs', f), intervals).most);
  const [first, last] = [points[0], points.at(-1)!];
  const checks: [what: string, excess: number, allowed: number][] = [
    [
      'the time',
      Math.max(Math.abs(first.t), witness.shortest - last.t, last.t - witness.longest),
      VIOLATION * last.t,
    ],
  ];
  for (const name of system.states) {
    const scale = size(named(name));
    const misses = intervals.map((path, k) => Math.abs(path.at(-1)![name] - points[k + 1][name]));
    checks.push([`the dynamics of ${name}`, Math.max(...misses), DEFECT * scale]);
    checks.push([`the start of ${name}`, Math.abs(first[name] - problem.initial[name]), VIOLATION * scale]);
    if (!(name in problem.final)) continue;
    checks.push([`the end of ${name}`, Math.abs(last[name] - problem.final[name]), VIOLATION * scale]);
  }
  for (const name of system.controls) {
    checks.push([`the bound of ${name}`, size(named(name)) - witness.reach, VIOLATION * witness.reach]);
  }
  for (const { scope, f, relation, bound } of problem.limits) {
    const total = integral(f, intervals);
    const { least, most } = scope === 'always' ? extent(f, intervals) : { least: total, most: total };
    const scale = Math.max(1, Math.abs(least), Math.abs(most), Math.abs(bound));
    checks.push([
      `${f.text} ${relation} ${bound}`,
      relation === '<=' ? most - bound : bound - least,
      VIOLATION * scale,
    ]);
  }
  const cost = integral(problem.cost, intervals);
  checks.push(['the objective', Math.abs(objective - cost), VIOLATION * Math.max(1, Math.abs(cost))]);
  const failed = checks.find(([, excess, allowed]) => !(excess <= allowed));
  return failed
    ? `${failed[0]} is out by ${failed[1].toExponential(2)}, over ${failed[2].toExponential(1)}`
    : '';
}
