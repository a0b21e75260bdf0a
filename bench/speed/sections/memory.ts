import { TITLES, type Bench, type Trial } from '../bench';
import { coldJob } from '../problems';
import { coldFailure, figure, type Report, type Table } from '../report';

/** One cold solve in a process of its own: its peak memory, and its time with nothing warmed up. */
export async function memory(bench: Bench): Promise<Report> {
  // A browser's memory is not one process's.
  const sides = bench.choices.sides.filter((side) => side !== 'chromium');
  const { problems } = bench.choices;
  const trials: Trial[] = [];
  for (const problem of problems) {
    for (const side of sides) trials.push(await bench.ranAlone(side, coldJob(problem)));
  }
  const table = (title: string, read: (trial: Trial) => number): Table => {
    const cell = (trial: Trial): string => {
      if (trial.crash !== undefined) return 'fails';
      return coldFailure(trial) ? `fails (${figure(read(trial))})` : figure(read(trial));
    };
    const rows = problems.map((name) => [
      name,
      ...trials.filter(({ problem }) => problem === name).map(cell),
    ]);
    return { title, rows: [['Problem', ...sides.map((side) => TITLES[side])], ...rows] };
  };
  const tables = [
    table('Peak memory of the process, in MB', ({ peakMb }) => peakMb!),
    table('The first solve of a new process, in ms', ({ runs }) => runs[0].ms),
  ];
  return { tables, targets: [], raw: trials };
}
