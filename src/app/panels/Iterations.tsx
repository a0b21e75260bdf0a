import { memo, useEffect, useRef, type ReactNode } from 'react';
import type { IterationRecord } from '../../result/result';
import { detailNames, RESIDUALS } from '../charts/Convergence';
import { residual, significant } from '../format';
import { useWorkbench } from '../state/store';
import { pickIterate, useRecords, useView } from '../state/view';

const MOST_ROWS = 300;

export function Iterations(): ReactNode {
  const records = useRecords();
  const id = useWorkbench((state) => state.run?.id);
  const picked = useView(({ picked }) => (picked?.run === id ? picked?.iteration : undefined));
  const details = detailNames(records);
  const scroller = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // In the next frame, where it forces no extra layout.
    const request = requestAnimationFrame(() =>
      scroller.current?.scrollTo({ top: scroller.current.scrollHeight }),
    );
    return (): void => cancelAnimationFrame(request);
  }, [records]);
  return (
    <div className="scrolls" ref={scroller} tabIndex={0}>
      <table className="numbers pickable" aria-label="Iterations">
        <thead>
          <tr>
            <th>#</th>
            <th>objective</th>
            {[...RESIDUALS, ...(details ? details.split(',') : ['proximal'])].map((name) => (
              <th key={name}>{name}</th>
            ))}
            <th className="note">note</th>
          </tr>
        </thead>
        <tbody>
          {records.slice(-MOST_ROWS).map((record, i) => (
            <Row key={i} record={record} details={details} picked={record.iteration === picked} />
          ))}
        </tbody>
      </table>
    </div>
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
    <tr aria-current={picked} onClick={() => pickIterate(picked ? undefined : record.iteration)}>
      <td>{record.iteration}</td>
      <td>{significant(record.objective, 6)}</td>
      {RESIDUALS.map((name) => (
        <td key={name}>{residual(record[name])}</td>
      ))}
      {details ? (
        details.split(',').map((name) => <td key={name}>{residual(record.details?.[name] ?? null)}</td>)
      ) : (
        <td>{residual(record.proximal)}</td>
      )}
      <td className="note">{record.note}</td>
    </tr>
  );
});
