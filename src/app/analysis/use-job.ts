import { useEffect, useState } from 'react';
import { startJob, type Answer, type Interim, type Job } from './job';

export interface Standing<T> {
  interim?: Interim<T>;
  answer?: Answer<T>;
}

/** Runs a job until it is done, replaced or cancelled. What it had reported outlasts a cancellation. */
export function useJob<T>(job: Job<T> | undefined, cancelled: boolean): Standing<T> {
  const [standing, setStanding] = useState<Standing<T> & { job: Job<T> }>();
  useEffect(() => {
    if (!job || cancelled) return undefined;
    return startJob(
      job,
      (answer) => setStanding({ job, answer }),
      (interim) => setStanding({ job, interim }),
    );
  }, [job, cancelled]);
  return job && standing?.job === job ? standing : {};
}
