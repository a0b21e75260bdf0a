import type { Bench, Trial } from '../bench';
import { FAMILIES } from '../families';
import { coldJob, statedJob } from '../problems';
import type { Job } from '../protocol';
import { coldFailure, figure, meanRatio, median, type Report } from '../report';

const FACTOR = 10;
/** The first has its gates at numbered nodes, and the second takes too long. */
const LEFT_OUT = ['drone-race', 'six-dof-descent'];

interface Size {
  /** In a process that has solved others. */
  timed: Trial[];
  alone: Trial;
}

/** Cold solves in Node, on the file's nodes and on ten times as many. */
export function scaling(bench: Bench): Promise<Report> {
  const problems = bench.choices.problems.filter((name) => !LEFT_OUT.includes(name));
  const jobs = problems.flatMap((name) => [coldJob(name), coldJob(name, (nodes) => FACTOR * nodes)]);
  return growing(bench, 'Ten times the nodes', jobs);
}

/** The same, for one problem each with ten times the nodes, the separate states and the obstacles. */
export function tenfold(bench: Bench): Promise<Report> {
  const jobs = Object.entries(FAMILIES).flatMap(([name, text]) =>
    [1, FACTOR].map((factor) => statedJob({ name, source: text(factor) })),
  );
  return growing(bench, 'Ten times the size', jobs);
}

/** The jobs are in pairs, the smaller first. */
async function growing(bench: Bench, title: string, jobs: readonly Job[]): Promise<Report> {
  const problems = jobs.filter((_, i) => i % 2 === 0).map(({ problem }) => problem);
  const sizes: Size[] = [];
  for (const job of jobs) sizes.push({ timed: [], alone: await bench.runAlone('node', job) });
  // The two sizes alternate, each in its own process, so that neither finds the other's kernels.
  for (let round = 0; round < 2 * bench.choices.repeats; round++) {
    for (const [i, job] of jobs.entries()) {
      if (i % 2 === round % 2 && !coldFailure(sizes[i].alone))
        sizes[i].timed.push(await bench.run('node', job));
    }
    await bench.restart();
  }

  const pairs = problems.map((problem, i) => ({ problem, few: sizes[2 * i], many: sizes[2 * i + 1] }));
  const rows = pairs.map(({ problem, few, many }) => [
    problem,
    [few, many].map(({ alone }) => coldFailure(alone) || alone.runs[0].iterations).join(' → '),
    ...[time, growth].flatMap((read) => [
      `${figure(read(few))} → ${figure(read(many))}`,
      figure(read(many) / read(few)),
    ]),
  ]);
  const summary = Object.entries({ time, 'memory added': growth }).map(([name, read]) =>
    meanRatio(
      `${title}: ratio of ${name}`,
      pairs.map(({ few, many }) => read(many) / read(few)),
    ),
  );
  const heading = ['Problem', 'Iterations', 'Time, ms', 'Ratio', 'Memory added, MB', 'Ratio'];
  return { tables: [{ title, rows: [heading, ...rows] }], summary, raw: pairs };
}

function time({ timed }: Size): number {
  return timed.some(coldFailure) ? NaN : median(timed.map(({ runs }) => runs[0].ms));
}

/** What Node itself takes is left out, as it would hide any growth. */
function growth({ alone }: Size): number {
  return coldFailure(alone) ? NaN : alone.peakMb! - alone.idleMb!;
}
