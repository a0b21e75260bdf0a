import {
  OURS,
  peersAmong,
  rotated,
  SLOW_MS,
  TITLES,
  type Bench,
  type Checked,
  type Side,
  type Trial,
} from '../bench';
import { warmJob } from '../problems';
import { coldFailure, figure, geometricMean, least, meanRatio, median } from '../report';
import type { Measure, Report, Table } from '../report';

type Start = 'Cold' | 'Warm';

const STARTS: readonly Start[] = ['Cold', 'Warm'];
const LABELS: Record<Start, string> = { Cold: 'First solve after a warm-up', Warm: 'Re-solve' };

/** Cold and warm solves of each problem by each side, in turn. */
export async function compare(bench: Bench): Promise<Report> {
  const { sides, problems, repeats } = bench.choices;
  const results = new Results(sides, problems);
  for (let round = 0; round < repeats; round++) {
    for (const problem of rotated(problems, 3 * round)) {
      for (const side of rotated(sides, round)) {
        const [first] = results.of(problem, side);
        if (first && !OURS.includes(side) && (coldFailure(first) || first.runs[0].ms > SLOW_MS)) continue;
        results.trials.push(await bench.run(side, warmJob(problem)));
      }
    }
    await bench.restart();
  }
  const ours = sides.filter((side) => OURS.includes(side));
  return {
    tables: [...STARTS.map((start) => timeTable(results, start)), answerTable(results)],
    summary: ours.flatMap((side) => [
      ...speedUps(results, side),
      ...(side === ours[0] ? [worstShortfall(results, side)] : []),
      compileShare(results, side),
    ]),
    raw: results.trials,
  };
}

class Results {
  readonly trials: Trial[] = [];

  constructor(
    readonly sides: readonly Side[],
    readonly problems: readonly string[],
  ) {}

  of(problem: string, side: Side): Trial[] {
    return this.trials.filter((trial) => trial.problem === problem && trial.side === side);
  }

  runs(problem: string, side: Side, start: Start): Checked[] {
    return this.of(problem, side).flatMap(({ runs }) =>
      start === 'Cold' ? runs.slice(0, 1) : runs.slice(1),
    );
  }

  /** The median, if every run counts. */
  time(problem: string, side: Side, start: Start): number {
    const runs = this.runs(problem, side, start);
    const failed = runs.some(({ failure }) => failure) || this.of(problem, side).some(({ crash }) => crash);
    return failed ? NaN : median(runs.map(({ ms }) => ms));
  }

  /** How many times faster than the fastest of the rivals. */
  speedUp(problem: string, side: Side, rivals: readonly Side[], start: Start): number {
    return least(rivals.map((rival) => this.time(problem, rival, start))) / this.time(problem, side, start);
  }

  /** In percent: how far the objective is from the best of the cold answers that pass. */
  shortfall(problem: string, side: Side): number {
    const passing = (sides: readonly Side[]): Checked[] =>
      sides
        .flatMap((each) => this.runs(problem, each, 'Cold'))
        .filter(({ passed }) => passed)
        .sort((a, b) => a.cost! - b.cost!);
    const [best, own] = [passing(this.sides)[0], passing([side]).at(-1)];
    return own ? 100 * Math.abs(own.objective! / best.objective! - 1) : NaN;
  }
}

function timeTable(results: Results, start: Start): Table {
  const { sides, problems } = results;
  const ours = sides.find((side) => OURS.includes(side));
  const rivals = ours ? peersAmong(sides) : [];
  const cell = (problem: string, side: Side): string => {
    const time = results.time(problem, side, start);
    const spent = median(results.runs(problem, side, start).map(({ ms }) => ms));
    return Number.isFinite(time)
      ? figure(time)
      : Number.isFinite(spent)
        ? `fails (${figure(spent)})`
        : 'fails';
  };
  const ratios = rivals.map((rival) =>
    problems.map((name) => results.speedUp(name, ours!, rival.sides, start)),
  );
  return {
    title: `${LABELS[start]}, in ms`,
    rows: [
      [
        'Problem',
        ...sides.map((side) => TITLES[side]),
        ...rivals.map(({ name }) => `${name} ÷ ${TITLES[ours!]}`),
      ],
      ...problems.map((problem, i) => [
        problem,
        ...sides.map((side) => cell(problem, side)),
        ...ratios.map((column) => figure(column[i])),
      ]),
      ['Geometric mean', ...sides.map(() => ''), ...ratios.map((column) => figure(geometricMean(column)))],
    ],
  };
}

function answerTable(results: Results): Table {
  const small = (value?: number | null): string =>
    typeof value !== 'number' ? '–' : value < 1e-12 ? '0' : value.toExponential(0);
  // These two repeat the answers of the sides before them.
  const twins: Partial<Record<Side, Side>> = { chromium: 'node', 'ipopt-map': 'ipopt' };
  const sides = results.sides.filter((side) => !results.sides.includes(twins[side]!));
  const rows = results.problems.flatMap((problem) =>
    sides.map((side, i) => {
      const [trial] = results.of(problem, side);
      const [cold, ...warm] = trial.runs;
      const label = [i === 0 ? problem : '', TITLES[side]];
      if (!cold) return [...label, ...Array<string>(5).fill('–'), coldFailure(trial)];
      const shortfall = results.shortfall(problem, side);
      const warmFailure = warm.find(({ failure }) => failure)?.failure;
      return [
        ...label,
        `${cold.iterations} / ${figure(median(warm.map(({ iterations }) => iterations)))}`,
        cold.objective?.toPrecision(7) ?? '–',
        Number.isFinite(shortfall) ? `${shortfall.toFixed(3)}%` : '–',
        small(cold.defect),
        small(cold.violation),
        cold.failure || (warmFailure ? `re-solve: ${warmFailure}` : ''),
      ];
    }),
  );
  const heading = ['Problem', 'Solver', 'Iterations, first / re-solve', 'Objective', 'Gap to the best'];
  return {
    title: 'Answers, by the common check',
    rows: [[...heading, 'Defect', 'Violation', 'Failure'], ...rows],
  };
}

function speedUps(results: Results, side: Side): Measure[] {
  return STARTS.flatMap((start) =>
    peersAmong(results.sides).map((peer) =>
      meanRatio(
        `${LABELS[start]}: ${peer.name} ÷ ${TITLES[side]}`,
        results.problems.map((problem) => results.speedUp(problem, side, peer.sides, start)),
      ),
    ),
  );
}

function worstShortfall(results: Results, side: Side): Measure {
  const shortfalls = results.problems.map((problem) => results.shortfall(problem, side));
  const worst = Math.max(...shortfalls);
  const problem = results.problems[shortfalls.findIndex((value) => Object.is(value, worst))];
  return {
    name: 'Largest gap to the best objective that passes',
    measured: `${figure(worst, '%')}, on ${problem}`,
  };
}

function compileShare(results: Results, side: Side): Measure {
  const shares = results.problems.map((problem) =>
    median(results.runs(problem, side, 'Cold').map(({ compileMs, ms }) => (100 * compileMs!) / ms)),
  );
  return {
    name: `Parsing and compiling, in a first solve after a warm-up: ${TITLES[side]}`,
    measured: `${figure(geometricMean(shares), '%')}, at most ${figure(Math.max(...shares), '%')}`,
  };
}
