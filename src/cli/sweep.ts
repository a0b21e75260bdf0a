import { dirname, extname } from 'node:path';
import { version as release } from '../../package.json';
import { Sweep, type CaseRecord, type SweepPlan } from '../batch/sweep';
import { caseAt, caseCount, type Shard, type SweepHeader } from '../batch/sweep-format';
import { OutOfMemoryError } from '../engine/out-of-memory';
import type { Model } from '../model/model';
import { parseAssignments } from './assignments';
import { loadClarabel } from './load-clarabel';
import { compileFile, readTables, refusingBadInput } from './problem-file';
import { ProgressBar } from './progress';
import { refusal } from './refusal';
import { checkJob, sbatchScript } from './sbatch';
import { SweepWriter } from './sweep-file';
import { JobFault, solveInJobs } from './sweep-jobs';
import { Tally } from './tally';
import { print } from './terminal';
import { parseVariations } from './variations';

export interface SweepFlags {
  vary: string[];
  out: string;
  set?: string[];
  samples?: number;
  seed: number;
  warm?: boolean;
  nodes?: boolean;
  shard?: Shard;
  sbatch?: number;
  jobs: number;
}

export async function sweep(file: string, flags: SweepFlags): Promise<void> {
  const { out, shard } = flags;
  if (extname(out).toLowerCase() !== '.jsonl')
    throw refusal(out, '--out needs a file that ends in .jsonl; `brachis merge` turns that into CSV');
  if (flags.sbatch) checkJob(out, flags.sbatch);
  const problem = await compileFile(file);
  const plan = planOf(flags, problem.model);
  const { source } = problem.model;
  await refusingBadInput(file, source, async () => {
    const sweep = new Sweep(problem, plan, { conic: loadClarabel() });
    if (flags.sbatch)
      return void process.stdout.write(sbatchScript(argumentsOf(file, flags), out, flags.sbatch, flags.jobs));
    await run(sweep, flags, {
      format: 'brachis-sweep',
      version: 1,
      release,
      cases: sweep.cases.count,
      ...plan,
      source,
      files: await readTables(source, dirname(file)),
      ...(shard && shard[1] > 1 && { shard }),
    });
  });
}

function planOf(
  { vary: options, set = [], samples, seed, warm = false, nodes = false }: SweepFlags,
  model: Model,
): SweepPlan {
  const vary = parseVariations(options, model);
  if (samples === undefined && Object.values(vary).some((variation) => !('values' in variation)))
    throw refusal('brachis', 'a distribution needs --samples, the number of draws');
  // Sorted, so that the order of --set options does not make it another sweep.
  const params = Object.entries(parseAssignments(set, model)).sort(([a], [b]) => (a < b ? -1 : 1));
  return { params: Object.fromEntries(params), vary, samples: samples ?? 1, seed, warm, nodes };
}

/** The file is sound whenever the process ends, so a signal may end it at once. */
async function run(sweep: Sweep, { out, jobs }: SweepFlags, header: SweepHeader): Promise<void> {
  const tally = new Tally();
  const writer = new SweepWriter(out, header, (record) => tally.add(record));
  const total = caseCount(header);
  const progress = new ProgressBar(total, tally.count);
  const indices = casesFrom(header, tally.count);
  const processes = Math.min(jobs, total - tally.count);
  try {
    for await (const record of processes > 1
      ? solveInJobs(header, indices, processes)
      : solveHere(sweep, indices)) {
      writer.add(record);
      tally.add(record);
      progress.update(tally.count);
    }
  } catch (error) {
    if (!(error instanceof OutOfMemoryError || error instanceof JobFault)) throw error;
    const advice = `The cases before it are kept; to go on, run the command again with more memory${processes > 1 ? ' or fewer --jobs' : ''}`;
    throw refusal(out, `case ${caseAt(header, tally.count)} was not finished. ${error.message} ${advice}`);
  }
  writer.close();
  print(tally.summary(out));
}

/** The indices of the file's cases, but for the first `kept`. */
function* casesFrom(header: SweepHeader, kept: number): Generator<number, void, void> {
  for (let k = kept; k < caseCount(header); k++) yield caseAt(header, k);
}

async function* solveHere(sweep: Sweep, indices: Iterable<number>): AsyncGenerator<CaseRecord, void, void> {
  for (const index of indices) yield await sweep.solve(index);
}

function argumentsOf(
  file: string,
  { vary, set = [], samples, seed, warm, nodes, jobs }: SweepFlags,
): string[] {
  return [
    ...vary.map((option) => `--vary=${option}`),
    ...set.map((option) => `--set=${option}`),
    ...(samples === undefined ? [] : [`--samples=${samples}`]),
    `--seed=${seed}`,
    ...(warm ? ['--warm'] : []),
    ...(nodes ? ['--nodes'] : []),
    ...(jobs > 1 ? [`--jobs=${jobs}`] : []),
    '--',
    file,
  ];
}
