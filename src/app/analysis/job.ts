import { wrap, type Remote } from 'comlink';
import type { StudyService } from '../../../workers/study-service';
import { messageOf } from '../message-of';

export type Service = Remote<StudyService>;

/** What a job has come to so far. */
export interface Interim<T> {
  value: T;
  done: number;
  total: number;
}

export interface JobTools<T> {
  /** Starts one more worker, which ends with the job. */
  anotherService(): Service;
  report(interim: Interim<T>): void;
}

export type Job<T> = (service: Service, tools: JobTools<T>) => Promise<T>;
export type Answer<T> = { value: T } | { error: string };

/** Runs a job in workers of its own, which end with it. Gives the function that cancels it, after which nothing is told. */
export function startJob<T>(
  job: Job<T>,
  onEnd: (answer: Answer<T>) => void,
  onInterim?: (interim: Interim<T>) => void,
): () => void {
  const workers: Worker[] = [];
  let ended = false;
  function end(answer?: Answer<T>): void {
    if (ended) return;
    ended = true;
    for (const worker of workers) worker.terminate();
    if (answer) onEnd(answer);
  }
  function anotherService(): Service {
    const worker = new Worker(new URL('../../../workers/analysis.worker.ts', import.meta.url), {
      type: 'module',
    });
    worker.addEventListener('error', () => end({ error: 'Its worker broke down, or could not be started.' }));
    workers.push(worker);
    if (ended) worker.terminate();
    return wrap<StudyService>(worker);
  }
  job(anotherService(), { anotherService, report: (interim) => void (ended || onInterim?.(interim)) }).then(
    (value) => end({ value }),
    (error: unknown) => end({ error: messageOf(error) }),
  );
  return () => end();
}
