import { useMemo, useState, type ReactNode } from 'react';
import type { Subject } from '../../analysis/service';
import { Prose } from '../shell/Prose';
import { isOutOfDate } from '../state/status';
import { useWorkbench } from '../state/store';
import type { Job } from './job';
import { useJob } from './use-job';

/** The result, if it answers the text on screen. */
export function useSubject(): Subject | undefined {
  const solved = useWorkbench((state) => (isOutOfDate(state) ? undefined : state.solved));
  return useMemo(() => solved && { ...solved.project, result: solved.result }, [solved]);
}

interface Props<T> {
  title: string;
  /** Backticks mark code. */
  about: string;
  /** The form's fields. */
  children?: ReactNode;
  /** Whether it outlasts an edit, as what takes long should. Otherwise a new result withdraws it. */
  lasting?: boolean;
  /** What the problem lacks for this study, which then has no form. */
  lack?: string | false;
  jobFor(subject: Subject, field: (name: string) => string): Job<T>;
  show(value: T, running: boolean): ReactNode;
}

/** A form that runs one analysis of the result, and its answer. */
export function Study<T>({ title, about, children, lasting, lack, jobFor, show }: Props<T>): ReactNode {
  const subject = useSubject();
  const [latest, setAsked] = useState<{ subject: Subject; job: Job<T>; cancelled: boolean }>();
  const asked = lasting || latest?.subject === subject ? latest : undefined;
  const { interim, answer } = useJob(asked?.job, asked?.cancelled ?? false);
  const running = asked !== undefined && !asked.cancelled && !answer;
  const known = answer ?? interim;
  return (
    <form
      className="study"
      aria-label={title}
      onSubmit={(event) => {
        event.preventDefault();
        if (!subject) return;
        const fields = new FormData(event.currentTarget);
        setAsked({ subject, job: jobFor(subject, (name) => String(fields.get(name))), cancelled: false });
      }}
    >
      <h2>{title}</h2>
      <p>
        <Prose text={lack ? `${about} ${lack}` : about} />
      </p>
      {!lack && (
        <div className="fields">
          {children}
          {running ? (
            <button key="cancel" type="button" onClick={() => setAsked({ ...asked, cancelled: true })}>
              Cancel
            </button>
          ) : (
            <button disabled={!subject} title={subject ? undefined : 'It needs a result of this text'}>
              Run
            </button>
          )}
        </div>
      )}
      {running && (
        <div className="progress">
          <progress aria-label={`Progress of ${title}`} value={interim?.done} max={interim?.total} />
          {interim && `${interim.done} of ${interim.total}`}
        </div>
      )}
      {known && asked!.subject.source !== subject?.source && (
        <p className="caution">This is of an earlier text.</p>
      )}
      {known &&
        ('error' in known ? (
          <p className="caution" role="alert">
            <Prose text={known.error} />
          </p>
        ) : (
          show(known.value, running)
        ))}
      {known && !running && (
        <button type="button" onClick={() => setAsked(undefined)}>
          Clear
        </button>
      )}
    </form>
  );
}
