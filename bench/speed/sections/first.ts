import { peersAmong, TITLES, type Bench, type Side, type Trial } from '../bench';
import { coldJob } from '../problems';
import {
  coldFailure,
  coldTime,
  figure,
  geometricMean,
  least,
  meanRatio,
  median,
  timeCell,
  type Report,
} from '../report';

const FIRST_SOLVE = 'First solve in a new process';

/** One cold solve in a process of its own: its time with nothing warmed up, and its peak memory. */
export async function first(bench: Bench): Promise<Report> {
  const { problems, repeats } = bench.choices;
  // A browser's first solve is the section `link`.
  const sides = bench.choices.sides.filter((side) => side !== 'chromium');
  const trials: Trial[] = [];
  for (const problem of problems) {
    for (const side of sides) trials.push(...(await bench.repeatAlone(side, coldJob(problem), repeats)));
  }
  const of = (problem: string, side: Side): Trial[] =>
    trials.filter((trial) => trial.problem === problem && trial.side === side);
  const withStart = (own: Trial[]): number => coldTime(own) + median(own.map(({ startMs }) => startMs!));
  const peers = sides.includes('node') ? peersAmong(sides) : [];
  const ratiosOf = (time: (own: Trial[]) => number): number[][] =>
    peers.map((peer) =>
      problems.map((name) => least(peer.sides.map((side) => time(of(name, side)))) / time(of(name, 'node'))),
    );
  const [ratios, whole] = [ratiosOf(coldTime), ratiosOf(withStart)];
  const heading = ['Problem', ...sides.map((side) => TITLES[side])];
  const peak = ([trial]: Trial[]): string => (coldFailure(trial) ? 'fails' : figure(trial.peakMb!));
  const times = [
    [...heading, ...peers.map(({ name }) => `${name} ÷ Brachis`)],
    ...problems.map((name, i) => [
      name,
      ...sides.map((side) => timeCell(of(name, side))),
      ...ratios.map((column) => figure(column[i])),
    ]),
    ['Geometric mean', ...sides.map(() => ''), ...ratios.map((column) => figure(geometricMean(column)))],
  ];
  const peaks = problems.map((name) => [name, ...sides.map((side) => peak(of(name, side)))]);
  return {
    tables: [
      { title: `${FIRST_SOLVE}, in ms`, rows: times },
      { title: 'Peak memory of the process, in MB', rows: [heading, ...peaks] },
    ],
    summary: peers.flatMap(({ name }, k) => [
      meanRatio(`${FIRST_SOLVE}: ${name} ÷ ${TITLES.node}`, ratios[k]),
      meanRatio(`The same, with the process's start and imports: ${name} ÷ ${TITLES.node}`, whole[k]),
    ]),
    raw: trials,
  };
}
