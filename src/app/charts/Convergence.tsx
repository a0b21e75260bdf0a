import { useCallback, useMemo, type ReactNode } from 'react';
import type { IterationRecord } from '../../result/result';
import { useWorkbench } from '../state/store';
import { useRecords } from '../state/view';
import { seriesColour } from '../theme/palette';
import { usePalette } from '../theme/theme';
import { Legend } from './Legend';
import { Plot } from './Plot';
import { axis, layout, rangeAround, type Figure } from './plotting';

export const RESIDUALS = ['defect', 'violation', 'optimality', 'step'] as const;

/** Below this a scaled residual is rounding. */
const FLOOR = 1e-12;
const MOST_MARKED = 30;

/** A figure of each iteration. */
interface Track {
  name: string;
  read(record: IterationRecord): number | null | undefined;
}

const RESIDUAL_TRACKS = RESIDUALS.map((name): Track => ({ name, read: (record) => record[name] }));
const OBJECTIVE_TRACKS: Track[] = [{ name: 'objective', read: ({ objective }) => objective }];

/** The names of the algorithm's own figures, joined by commas so that equal lists are equal values. */
export function detailNames(records: readonly IterationRecord[]): string {
  return Object.keys(records.findLast(({ details }) => details)?.details ?? {}).join();
}

/** The residuals and the objective by iteration and, where the algorithm reports them, its costs and its weights. */
export function Convergence(): ReactNode {
  const details = detailNames(useRecords());
  const [costs, weights] = useMemo(
    () =>
      ['J_', 'lam_'].map((prefix) =>
        details
          .split(',')
          .filter((name) => name.startsWith(prefix))
          .map((name): Track => ({ name, read: (record) => record.details?.[name] })),
      ),
    [details],
  );
  return (
    <div className="scrolls convergence" tabIndex={0}>
      <Chart label="Residuals" tracks={RESIDUAL_TRACKS} logarithmic />
      {costs.length > 0 && <Chart label="Costs" tracks={costs} logarithmic />}
      <Chart label="Objective" tracks={OBJECTIVE_TRACKS} />
      {weights.length > 0 && <Chart label="Weights" tracks={weights} logarithmic />}
    </div>
  );
}

function Chart({
  label,
  tracks,
  logarithmic,
}: {
  label: string;
  tracks: Track[];
  logarithmic?: boolean;
}): ReactNode {
  const records = useRecords();
  // A drag's solves pass too quickly to be read.
  const dragging = useWorkbench((state) => state.dragging);
  const palette = usePalette();
  const figure = useCallback((): Figure => {
    const drawn = (value: number | null = null): number | null =>
      logarithmic ? (value ? Math.max(FLOOR, Math.abs(value)) : null) : value;
    return {
      data: tracks.map(({ read }, i) => ({
        type: 'scatter',
        mode: records.length > MOST_MARKED ? 'lines' : 'lines+markers',
        x: records.map(({ iteration }) => iteration),
        y: records.map((record) => drawn(read(record))),
        line: { color: seriesColour(palette, i), width: 1.5 },
        marker: { size: 3.5 },
      })),
      layout: layout(palette, {
        xaxis: axis(palette, { zeroline: false, ...(records.length < 7 ? { dtick: 1 } : { nticks: 7 }) }),
        yaxis: axis(
          palette,
          logarithmic
            ? { type: 'log', exponentformat: 'e', nticks: 6 }
            : {
                nticks: 5,
                range: rangeAround(
                  records.flatMap((record) => tracks.map(({ read }) => read(record) ?? NaN)),
                ),
              },
        ),
      }),
    };
  }, [records, tracks, logarithmic, palette]);
  return (
    <figure className="chart" aria-label={label}>
      <figcaption>
        <Legend labels={tracks.map(({ name }) => name)} />
      </figcaption>
      <div className="chart-area">
        {records.length > 0 && (
          <Plot label={`${label} against the iteration`} figure={figure} held={dragging} />
        )}
      </div>
    </figure>
  );
}
