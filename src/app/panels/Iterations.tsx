import { memo, useEffect, useRef, type ReactNode } from 'react';
import type { IterationRecord } from '../../result/result';
import { Convergence, RESIDUALS } from '../charts/Convergence';
import { residual, significant } from '../format';
import { useWorkbench } from '../state/store';
import { pickIterate, useView } from '../state/view';
import { seriesColour } from '../theme/palette';
import { usePalette } from '../theme/theme';

const MOST_ROWS = 300;
const NONE: IterationRecord[] = [];

export function Iterations(): ReactNode {
  const records = useWorkbench((state) => state.run?.records ?? NONE);
  const id = useWorkbench((state) => state.run?.id);
  const picked = useView(({ picked }) => (picked?.run === id ? picked?.iteration : undefined));
  const palette = usePalette();
  const details = Object.keys(records.at(-1)?.details ?? {});
  const scroller = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // In the next frame, where it forces no extra layout.
    const request = requestAnimationFrame(() =>
      scroller.current?.scrollTo({ top: scroller.current.scrollHeight }),
    );
    return (): void => cancelAnimationFrame(request);
  }, [records]);
  return (
    <>
      <Convergence records={records} />
      <div className="scrolls" ref={scroller} tabIndex={0}>
        <table className="numbers pickable" aria-label="Iterations">
          <thead>
            <tr>
              <th>#</th>
              <th>objective</th>
              {RESIDUALS.map((name, i) => (
                <th key={name} style={{ boxShadow: `inset 0 -2px ${seriesColour(palette, i)}` }}>
                  {name}
                </th>
              ))}
              {details.map((name) => (
                <th key={name}>{name}</th>
              ))}
              <th className="note">note</th>
            </tr>
          </thead>
          <tbody>
            {records.slice(-MOST_ROWS).map((record, i) => (
              <Row key={i} record={record} details={details.join()} picked={record.iteration === picked} />
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

interface RowProps {
  record: IterationRecord;
  /** The names of the algorithm's own columns, joined by commas so that equal lists are equal props. */
  details: string;
  picked: boolean;
}

const Row = memo(function Row({ record, details, picked }: RowProps): ReactNode {
  return (
    <tr
      aria-current={picked}
      title={record.note}
      onClick={() => pickIterate(picked ? undefined : record.iteration)}
    >
      <td>{record.iteration}</td>
      <td>{significant(record.objective, 6)}</td>
      {RESIDUALS.map((name) => (
        <td key={name}>{residual(record[name])}</td>
      ))}
      {details &&
        details.split(',').map((name) => <td key={name}>{residual(record.details?.[name] ?? null)}</td>)}
      <td className="note">{record.note}</td>
    </tr>
  );
});
