import { useCallback, useMemo, type ReactNode } from 'react';
import { MOST_COMPONENTS } from '../charts/history-figure';
import { Legend } from '../charts/Legend';
import { Plot } from '../charts/Plot';
import { axis, layout, type Figure } from '../charts/plotting';
import { seriesColour } from '../theme/palette';
import { usePalette } from '../theme/theme';
import type { Curves } from '../../analysis/service';

/** Curves that are 0 throughout are left out. */
export function CurvesChart({ label, curves }: { label: string; curves: Curves }): ReactNode {
  const palette = usePalette();
  const traces = useMemo(
    () => curves.traces.filter(({ y }) => y.some(Boolean)).slice(0, MOST_COMPONENTS),
    [curves],
  );
  const figure = useCallback(
    (): Figure => ({
      data: traces.map(({ y }, i) => ({
        type: 'scatter',
        mode: 'lines',
        x: curves.x,
        y,
        line: { color: seriesColour(palette, i), width: 1.6 },
      })),
      layout: layout(palette, { xaxis: axis(palette), yaxis: axis(palette) }),
    }),
    [curves, traces, palette],
  );
  if (traces.length === 0) return <p>It is 0 throughout.</p>;
  return (
    <figure aria-label={label}>
      <figcaption>
        <Legend labels={traces.map((trace) => trace.label)} />
      </figcaption>
      <div className="chart-area">
        <Plot label={label} figure={figure} />
      </div>
    </figure>
  );
}
