import type { ReactNode } from 'react';
import { timeText } from '../dates';
import { significant } from '../format';
import { between, blend, timeAt } from '../series';
import { useWorkbench } from '../state/store';
import { useShown, useView } from '../state/view';
import { displayed, displayIn, displayText } from '../units';

const MOST_ROWS = 200;

/** The variables, then everything that varies, at the cursor. */
export function Variables(): ReactNode {
  const snapshot = useShown();
  const cursor = useView((view) => view.cursor ?? 1);
  if (!snapshot?.trajectory.time.length) return <p className="empty">No values yet.</p>;
  const { time, values } = snapshot.trajectory;
  const now = timeAt(time, cursor);
  const rows = [
    ...Object.entries(snapshot.variables).map(([name, value]) => [name, value, name] as const),
    ...Object.entries(values)
      .slice(0, MOST_ROWS)
      .map(
        ([name, samples]) =>
          [`${name} at t = ${timeText(snapshot, now)}`, blend(samples, between(time, now)), name] as const,
      ),
  ];
  return (
    <table className="numbers values" aria-label="Values">
      <tbody>
        {rows.slice(0, MOST_ROWS).map(([label, value, name], i) => (
          <tr key={i}>
            <td>{label}</td>
            <td>
              {displayText(displayed(value, displayIn(snapshot, name)), displayIn(snapshot, name), 6) +
                displayIn(snapshot, name).suffix}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** After `solver starts = n`. */
export function Optima(): ReactNode {
  const optima = useWorkbench((state) => state.solved?.result.optima);
  return (
    optima && (
      <table className="numbers values" aria-label="Distinct optima">
        <thead>
          <tr>
            <th>distinct optimum</th>
            <th>starts that reached it</th>
          </tr>
        </thead>
        <tbody>
          {optima.map(({ objective, count }, i) => (
            <tr key={i}>
              <td>{significant(objective, 7)}</td>
              <td>{count}</td>
            </tr>
          ))}
        </tbody>
      </table>
    )
  );
}
