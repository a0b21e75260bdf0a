import type { ReactNode } from 'react';
import type { ConstraintReport, Result } from '../../result/result';
import { timeText } from '../dates';
import { cursorAt } from '../series';
import { revealConstraint, tightnessOf, violationText } from '../state/constraints';
import { useWorkbench } from '../state/store';
import { useView } from '../state/view';

const MOST_ROWS = 200;

/** When each constraint binds, on the trajectory's time axis. */
export function Constraints(): ReactNode {
  const result = useWorkbench((state) => state.solved?.result);
  if (!result?.constraints.length) return <p className="empty">No constraints to show.</p>;
  const violatedFirst = result.constraints.toSorted((a, b) => rank(a) - rank(b));
  return (
    <ul className="scrolls constraints" aria-label="Constraints">
      {violatedFirst.slice(0, MOST_ROWS).map((report, i) => (
        <Row key={i} result={result} report={report} />
      ))}
    </ul>
  );
}

/** That an equality binds is no news, so equalities go last. */
function rank(report: ConstraintReport): number {
  if (report.violated) return 0;
  return report.active ? 1 : 2;
}

function Row({ result, report }: { result: Result; report: ConstraintReport }): ReactNode {
  const tightness = tightnessOf([report]);
  const spans = report.active ?? (report.time === null ? [] : [[report.time, report.time]]);
  const percent = (time: number): number => 100 * cursorAt(result.trajectory.time, time);
  return (
    <li className={tightness}>
      <button className="quiet" onClick={() => revealConstraint(result, report)}>
        <small>{report.line}</small>
        <code title={report.label}>{report.label}</code>
        <span className="timeline">
          {spans.slice(0, MOST_ROWS).map(([from, to], i) => (
            <i
              key={i}
              title={`${timeText(result, from)} to ${timeText(result, to)}`}
              style={{ left: `${percent(from)}%`, width: `${percent(to) - percent(from)}%` }}
            />
          ))}
          {tightness === 'violated' && report.time !== null && (
            <i className="worst" style={{ left: `${percent(report.time)}%` }} />
          )}
          <Now />
        </span>
        <span className="tightness">
          {tightness === 'violated' ? `off by ${violationText(report, 2)}` : tightness}
        </span>
      </button>
    </li>
  );
}

function Now(): ReactNode {
  const cursor = useView((view) => view.cursor);
  return cursor !== undefined && <span className="cursor" style={{ left: `${100 * cursor}%` }} />;
}
