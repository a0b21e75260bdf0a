import { useCallback, useMemo, useState, type ReactNode } from 'react';
import { sweepTable } from '../../batch/sweep-format';
import { Choice } from '../analysis/fields';
import { SaveButton, tallyOf, useOverlay } from '../analysis/outcome';
import { Plot } from '../charts/Plot';
import { compact, plural } from '../format';
import { extent } from '../series';
import { release } from '../state/documents';
import { scheduler } from '../state/session';
import { usePalette } from '../theme/theme';
import { columnsOf, isOptimal, textOf, type Column } from './columns';
import { contourFigure, isMap } from './contour-figure';
import type { Swept } from './run-sweep';
import { histogramFigure, tradeFigure } from './trade-figure';

function csvOf({ records }: Swept): string {
  const { heading, row } = sweepTable(records.find(isOptimal) ?? records[0]);
  return heading + records.map(row).join('');
}

export function SweepOutcome({ swept, running }: { swept: Swept; running: boolean }): ReactNode {
  const { varied, total, records, sketches } = swept;
  const palette = usePalette();
  useOverlay(useMemo(() => ({ faint: sketches }), [sketches]));

  const columns = useMemo(() => columnsOf(swept), [swept]);
  const labels = columns.map(({ label }) => label);
  const [picked, setPicked] = useState({ x: '', y: '' });
  const both = isMap(swept) ? [`${labels[0]} and ${labels[1]}`] : [];
  const isMapped = both.length > 0 && !labels.includes(picked.x);
  const x = Math.max(0, labels.indexOf(picked.x));
  const y = labels.includes(picked.y) ? labels.indexOf(picked.y) : varied.length;
  const values = useMemo(() => records.filter(isOptimal).map(columns[y].read), [records, columns, y]);
  const trade = useCallback(
    () =>
      isMapped ? contourFigure(swept, columns, y, palette) : tradeFigure(swept, columns, [x, y], palette),
    [swept, columns, isMapped, x, y, palette],
  );
  const histogram = useCallback(() => histogramFigure(values, palette), [values, palette]);
  const adopt = useCallback(
    (index: number) => {
      const { params } = records.find((record) => record.case === index)!;
      for (const [name, value] of Object.entries(params)) scheduler.drag(name, value);
      release();
    },
    [records],
  );

  return (
    <>
      <p className="summary">
        {records.length < total ? `${records.length} of ` : ''}
        {plural(total, 'case')}: {tallyOf(records)}
      </p>
      <div className="fields">
        <Choice
          label="Up"
          options={labels}
          value={labels[y]}
          onChange={(to) => setPicked({ ...picked, y: to })}
        />
        against
        <Choice
          label="Across"
          options={[...both, ...labels]}
          value={isMapped ? both[0] : labels[x]}
          onChange={(to) => setPicked({ ...picked, x: to })}
        />
      </div>
      <div className={`chart-area ${isMapped ? 'map' : 'tall'}`}>
        <Plot label={isMapped ? 'Contour map' : 'Trade curve'} figure={trade} onPick={adopt} />
      </div>
      {isMapped && values.length > 0 && <Extremes swept={swept} columns={columns} column={columns[y]} />}
      <p>Click a case to put its values in the text.</p>
      {varied.some(({ gridded }) => !gridded) && values.length > 1 && (
        <>
          <Statistics label={labels[y]} values={values} />
          <div className="chart-area short">
            <Plot label="Histogram" figure={histogram} />
          </div>
        </>
      )}
      {!running && <SaveButton label="Save as CSV" ending="-sweep.csv" text={() => csvOf(swept)} />}
    </>
  );
}

/** The levels may stop short of these. */
function Extremes({
  swept,
  columns,
  column,
}: {
  swept: Swept;
  columns: Column[];
  column: Column;
}): ReactNode {
  const ranked = swept.records.filter(isOptimal).sort((a, b) => column.read(a) - column.read(b));
  const [least, greatest] = [ranked[0], ranked.at(-1)!].map((record) => {
    const [value, ...place] = [column, ...columns.slice(0, 2)].map((own) => textOf(own, own.read(record)));
    return `${value}, at ${place.join(' and ')}`;
  });
  return (
    <p>
      The least is {least}. The greatest is {greatest}.
    </p>
  );
}

function Statistics({ label, values }: { label: string; values: number[] }): ReactNode {
  const [least, greatest] = extent(values);
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const figures = { least, mean, greatest, deviation: Math.sqrt(squares / (values.length - 1)) };
  return (
    <table className="numbers" aria-label={`Spread of ${label}`}>
      <thead>
        <tr>
          {Object.keys(figures).map((name) => (
            <th key={name}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        <tr>
          {Object.entries(figures).map(([name, value]) => (
            <td key={name}>{compact(value, 6)}</td>
          ))}
        </tr>
      </tbody>
    </table>
  );
}
