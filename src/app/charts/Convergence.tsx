import { useCallback, type ReactNode } from 'react';
import type { IterationRecord } from '../../result/result';
import { seriesColour } from '../theme/palette';
import { usePalette } from '../theme/theme';
import { Plot } from './Plot';
import { axis, layout, MARGIN, type Figure } from './plotting';

/** In the order of the series' colours. The table's headings are the legend. */
export const RESIDUALS = ['defect', 'violation', 'optimality', 'step'] as const;

/** Below this a scaled residual is rounding. */
const FLOOR = 1e-12;

export function Convergence({ records }: { records: IterationRecord[] }): ReactNode {
  const palette = usePalette();
  const figure = useCallback(
    (): Figure => ({
      data: RESIDUALS.map((name, i) => ({
        type: 'scatter',
        mode: records.length > 30 ? 'lines' : 'lines+markers',
        name,
        x: records.map(({ iteration }) => iteration),
        y: records.map((record) => (record[name] ? Math.max(FLOOR, record[name]) : null)),
        line: { color: seriesColour(palette, i), width: 1.5 },
        marker: { size: 3.5 },
      })),
      layout: layout(palette, {
        margin: { ...MARGIN, l: 38, t: 10, r: 8, b: 22 },
        xaxis: axis(palette, { zeroline: false, ...(records.length < 7 ? { dtick: 1 } : { nticks: 6 }) }),
        yaxis: axis(palette, { type: 'log', tickformat: '.0e', nticks: 6 }),
      }),
    }),
    [records, palette],
  );
  return (
    <div className="convergence">
      {records.length > 0 && <Plot label="Residuals against the iteration" figure={figure} />}
    </div>
  );
}
