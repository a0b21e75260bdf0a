import { fork, type ChildProcess } from 'node:child_process';
import type { CaseRecord } from '../batch/sweep';
import type { SweepHeader } from '../batch/sweep-format';
import { packagePath } from './package-path';

/** For each job: how many finished cases may wait in memory for an earlier, slower one. */
const LOOK_AHEAD = 64;

/** The header comes first, and then the index of one case at a time. */
export type JobRequest = SweepHeader | number;
export type JobReply = { record: CaseRecord } | { fault: string };

/** A process ran out of memory, or was killed. */
export class JobFault extends Error {}

/** A process that solves cases of one sweep. */
class Job {
  private readonly child: ChildProcess;
  private settle?: (reply: JobReply) => void;
  private ending?: JobReply;

  constructor(header: SweepHeader) {
    const end = (cause: string): void =>
      this.settle?.((this.ending ??= { fault: `The process that was solving it ended: ${cause}.` }));
    // JSON would turn NaN into null.
    this.child = fork(packagePath('lib', 'node', 'sweep-job.js'), { serialization: 'advanced' })
      .on('message', (reply: JobReply) => this.settle?.(reply))
      .on('error', (error) => end(error.message))
      .on('exit', (code, signal) => end(signal ?? `exit code ${code}`));
    this.child.send(header);
  }

  solve(index: number): Promise<JobReply> {
    if (this.ending) return Promise.resolve(this.ending);
    return new Promise((resolve) => {
      this.settle = resolve;
      this.child.send(index);
    });
  }

  stop(): void {
    this.child.kill();
  }
}

/**
 * Solves the cases in `count` processes, and yields their records in order. At the first case that a process could not
 * finish it throws a `JobFault`, so all the cases before it are kept.
 */
export async function* solveInJobs(
  header: SweepHeader,
  indices: Iterator<number>,
  count: number,
): AsyncGenerator<CaseRecord, void, void> {
  const jobs = Array.from({ length: count }, () => new Job(header));
  const idle = [...jobs];
  const pending: Promise<JobReply>[] = [];
  let hasFailed = false;
  const assign = (): void => {
    while (idle.length > 0 && pending.length < LOOK_AHEAD * count && !hasFailed) {
      const { done, value } = indices.next();
      if (done) return;
      const job = idle.pop()!;
      pending.push(
        job.solve(value).then((reply) => {
          hasFailed ||= 'fault' in reply;
          idle.push(job);
          assign();
          return reply;
        }),
      );
    }
  };
  const stop = (): void => jobs.forEach((job) => job.stop());
  const endBy = (signal: NodeJS.Signals): void => {
    stop();
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', endBy).once('SIGTERM', endBy);
  try {
    for (assign(); pending.length > 0; assign()) {
      const reply = await pending.shift()!;
      if ('fault' in reply) throw new JobFault(reply.fault);
      yield reply.record;
    }
  } finally {
    hasFailed = true;
    process.off('SIGINT', endBy).off('SIGTERM', endBy);
    stop();
  }
}
