import type { Result, Value } from '../../../src/result/result';
import type { Job, Run } from '../protocol';

export type Solve = (options: {
  params?: Record<string, Value>;
  warmStart?: Result;
  errorBar?: boolean;
}) => Promise<Result>;

/** Compiles a job's text, and gives the name of its first parameter with the function that solves it. */
export type Compile = (job: Job) => { name?: string; solve: Solve };

/** A run's time includes our own check and the dense trajectory, as a user's does. */
export async function runJob(job: Job, compile: Compile): Promise<Run[]> {
  const runOf = ({ status, objective, iterations, nodes, timing }: Result): Run => ({
    ms: performance.now() - began,
    status,
    solved: status === 'optimal',
    iterations,
    objective,
    compileMs: timing.compileMs,
    ...(job.parameter !== undefined && {
      answer: { duration: nodes.time.at(-1)! - nodes.time[0], values: nodes.values },
    }),
  });
  let began = performance.now();
  const { name, solve } = compile(job);
  let warmStart = await solve(job.skipsErrorBar ? { errorBar: false } : {});
  const runs = [runOf(warmStart)];
  for (const value of runs[0].solved ? job.moves : []) {
    began = performance.now();
    const result = await solve({ params: { [name!]: value }, warmStart, errorBar: false });
    runs.push(runOf(result));
    if (job.chained) warmStart = result;
  }
  return runs;
}
