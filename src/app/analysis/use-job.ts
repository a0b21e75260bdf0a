import { wrap, type Remote } from 'comlink';
import { useEffect, useState } from 'react';
import { messageOf } from '../message-of';
import type { AnalysisService } from '../../analysis/service';

export type Job<T> = (service: Remote<AnalysisService>) => Promise<T>;
export type Answer<T> = { value: T } | { error: string };

/** Runs a job in a worker of its own, which ends when the job is done, replaced or withdrawn. Gives nothing until then. */
export function useJob<T>(job: Job<T> | undefined): Answer<T> | undefined {
  const [done, setDone] = useState<{ job: Job<T>; answer: Answer<T> }>();
  useEffect(() => {
    if (!job) return undefined;
    const worker = new Worker(new URL('../../../workers/analysis.worker.ts', import.meta.url), {
      type: 'module',
    });
    const finish = (answer: Answer<T>): void => {
      worker.terminate();
      setDone({ job, answer });
    };
    worker.addEventListener('error', () => finish({ error: 'The analysis could not be started.' }));
    job(wrap<AnalysisService>(worker)).then(
      (value) => finish({ value }),
      (error: unknown) => finish({ error: messageOf(error) }),
    );
    return (): void => worker.terminate();
  }, [job]);
  return job && done?.job === job ? done.answer : undefined;
}
