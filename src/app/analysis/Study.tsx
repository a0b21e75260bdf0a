import { useState, type ReactNode } from 'react';
import type { Subject } from '../../analysis/service';
import { useJob, type Job } from './use-job';

interface Props<T> {
  title: string;
  about: string;
  subject: Subject | undefined;
  /** The form's fields. */
  children?: ReactNode;
  /** With none, the problem gives this study nothing to work on. */
  jobFor?(subject: Subject, field: (name: string) => string): Job<T>;
  show(value: T): ReactNode;
}

/** A form that runs one analysis of the result, and its answer. A new result withdraws both. */
export function Study<T>({ title, about, subject, children, jobFor, show }: Props<T>): ReactNode {
  const [asked, setAsked] = useState<{ subject: Subject; job: Job<T> }>();
  const job = asked && asked.subject === subject ? asked.job : undefined;
  const answer = useJob(job);
  const running = job !== undefined && !answer;
  return (
    <form
      className="study"
      aria-label={title}
      onSubmit={(event) => {
        event.preventDefault();
        const fields = new FormData(event.currentTarget);
        setAsked(
          running
            ? undefined
            : { subject: subject!, job: jobFor!(subject!, (name) => String(fields.get(name))) },
        );
      }}
    >
      <h2>{title}</h2>
      <p>{about}</p>
      {jobFor && (
        <div className="fields">
          {children}
          <button disabled={!subject}>{running ? 'Cancel' : 'Run'}</button>
        </div>
      )}
      {answer &&
        ('error' in answer ? (
          <p className="caution" role="alert">
            {answer.error}
          </p>
        ) : (
          show(answer.value)
        ))}
    </form>
  );
}
