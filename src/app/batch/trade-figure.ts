import type { Data } from 'plotly.js';
import type { CaseRecord } from '../../batch/sweep';
import { axis, layout, rangeAround, type Figure } from '../charts/plotting';
import type { Palette } from '../theme/palette';
import { curvesOf, type Column } from './columns';
import type { Swept } from './run-sweep';

/** More markers than this take the page too long to draw. */
const MOST_MARKERS = 500;

export const isOptimal = ({ status }: CaseRecord): boolean => status === 'optimal';

/**
 * One column against another. A case with no optimum breaks its curve, and is a cross along the bottom if its place on
 * the axis is known. Each point's `customdata` is its case's number.
 */
export function tradeFigure(swept: Swept, columns: Column[], [x, y]: number[], palette: Palette): Figure {
  const curves = curvesOf(swept, columns, x);
  const points = curves?.flatMap((curve) => [...curve, undefined]) ?? swept.records.slice(0, MOST_MARKERS);
  const read = (column: number): (number | null)[] =>
    points.map((record) => (record && isOptimal(record) ? columns[column].read(record) : null));
  const [xs, ys] = [read(x), read(y)];
  const unsolved =
    x < swept.varied.length ? swept.records.filter((one) => !isOptimal(one)).slice(0, MOST_MARKERS) : [];
  const range = rangeAround(ys.map((value) => value ?? NaN));
  const data: Data[] = [
    {
      type: 'scatter',
      mode: !curves ? 'markers' : points.length > MOST_MARKERS ? 'lines' : 'lines+markers',
      x: xs,
      y: ys,
      customdata: points.map((record) => record?.case ?? null),
      hovertemplate: '%{x:.5~g}, %{y:.7~g}<extra></extra>',
      line: { color: palette.accent, width: 1.6 },
      marker: { color: palette.accent, size: 5 },
    },
    {
      type: 'scatter',
      mode: 'markers',
      x: unsolved.map(columns[x].read),
      y: unsolved.map(() => range[0]),
      cliponaxis: false,
      customdata: unsolved.map((record) => record.case),
      text: unsolved.map(({ status }) => status),
      hovertemplate: '%{x:.5~g}, %{text}<extra></extra>',
      marker: { color: palette.error, size: 7, symbol: 'x' },
    },
  ];
  const hover = { hovermode: 'closest', dragmode: false } as const;
  return {
    data,
    layout: layout(palette, { xaxis: axis(palette), yaxis: axis(palette, { range }), ...hover }),
  };
}

export function histogramFigure(values: number[], palette: Palette): Figure {
  return {
    data: [{ type: 'histogram', x: values, marker: { color: palette.accent } }],
    layout: layout(palette, { xaxis: axis(palette), yaxis: axis(palette, { nticks: 4 }), bargap: 0.08 }),
  };
}
