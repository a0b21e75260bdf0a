import type { ReactNode } from 'react';
import { IconButton } from '../shell/IconButton';
import { Prose } from '../shell/Prose';
import { reportsByLine, revealTime } from '../state/constraints';
import { detachFile } from '../state/files';
import { findingsOf, type Finding } from '../state/findings';
import { useWorkbench } from '../state/store';
import { goTo } from '../state/view';

/** Errors, conflicts and warnings, each leading to its place. */
export function Findings(): ReactNode {
  const checked = useWorkbench((state) => state.checked);
  const result = useWorkbench((state) => state.solved?.result);
  const findings = findingsOf(checked, result);
  function reveal({ kind, span }: Finding): void {
    goTo(span);
    if (kind === 'conflict') revealTime(result!, reportsByLine(result!).get(span.line) ?? []);
  }
  return (
    findings.length > 0 && (
      <ul className="findings" aria-label="Findings">
        {findings.map((finding, i) => (
          <li key={i} className={finding.kind}>
            <button className="quiet" onClick={() => reveal(finding)}>
              <b>Line {finding.span.line}</b>{' '}
              <span>
                <Prose text={finding.message} />
              </span>
            </button>
          </li>
        ))}
      </ul>
    )
  );
}

const MOST_LISTED = 100;

export function Attachments(): ReactNode {
  const names = Object.keys(useWorkbench((state) => state.project.files) ?? {});
  return (
    names.length > 0 && (
      <ul className="attachments" aria-label="Attached tables">
        {names.slice(0, MOST_LISTED).map((name) => (
          <li key={name}>
            {name}
            <IconButton icon="close" label={`Remove ${name}`} onClick={() => detachFile(name)} />
          </li>
        ))}
      </ul>
    )
  );
}
