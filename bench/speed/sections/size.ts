import { TITLES, type Bench, type Trial } from '../bench';
import { statedJob } from '../problems';
import { coldFailure, figure, type Report } from '../report';
import { SIZE } from '../stated';

/** Problems near the limits, each once, in a new process. */
export async function size(bench: Bench): Promise<Report> {
  const trials: Trial[] = [];
  for (const problem of bench.among(SIZE)) {
    for (const side of bench.oursInNode()) trials.push(await bench.runAlone(side, statedJob(problem)));
  }
  const rows = trials.map((trial) => [
    trial.problem,
    TITLES[trial.side],
    figure((trial.runs[0]?.ms ?? NaN) / 1000),
    figure(trial.peakMb ?? NaN),
    String(trial.runs[0]?.iterations ?? '–'),
    coldFailure(trial) || 'optimal',
  ]);
  const heading = ['Problem', 'Solver', 'Seconds', 'Peak memory, MB', 'Iterations', 'Outcome'];
  return {
    tables: [{ title: 'Problems near the limits', rows: [heading, ...rows] }],
    summary: [],
    raw: trials,
  };
}
