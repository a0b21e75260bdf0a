import type { Data } from 'plotly.js';
import { axis, layout, MARGIN, rangeAround, type Figure } from '../charts/plotting';
import type { Palette } from '../theme/palette';
import { columnAxis, curvesOf, isOptimal, textOf, type Column } from './columns';
import type { Swept } from './run-sweep';

/** More markers than this take the page too long to draw. */
const MOST_MARKERS = 500;

/** Dates are far from 0, so their size says nothing of how flat they are. */
function rangeAroundDates(days: number[]): [number, number] {
  const origin = days.find(Number.isFinite) ?? 0;
  const [low, high] = rangeAround(days.map((day) => day - origin));
  return [origin + low, origin + high];
}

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
  const rangeOf = (column: number, values: number[]): [number, number] =>
    (columns[column].isDate ? rangeAroundDates : rangeAround)(values);
  const range = rangeOf(
    y,
    ys.map((value) => value ?? NaN),
  );
  const across = rangeOf(x, [...xs.map((value) => value ?? NaN), ...unsolved.map(columns[x].read)]);
  const data: Data[] = [
    {
      type: 'scatter',
      mode: !curves ? 'markers' : points.length > MOST_MARKERS ? 'lines' : 'lines+markers',
      x: xs,
      y: ys,
      customdata: points.map((record) => record?.case ?? null),
      text: xs.map((value, i) => `${textOf(columns[x], value ?? NaN)}, ${textOf(columns[y], ys[i] ?? NaN)}`),
      hovertemplate: '%{text}<extra></extra>',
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
      text: unsolved.map((record) => `${textOf(columns[x], columns[x].read(record))}, ${record.status}`),
      hovertemplate: '%{text}<extra></extra>',
      marker: { color: palette.error, size: 7, symbol: 'x' },
    },
  ];
  const hover = { hovermode: 'closest', dragmode: false } as const;
  return {
    data,
    layout: layout(palette, {
      xaxis: axis(palette, columns[x].isDate ? columnAxis(columns[x], across) : {}),
      yaxis: axis(palette, columnAxis(columns[y], range)),
      ...(columns[y].isDate && { margin: { ...MARGIN, l: 58 } }),
      ...hover,
    }),
  };
}

export function histogramFigure(values: number[], palette: Palette): Figure {
  return {
    data: [{ type: 'histogram', x: values, marker: { color: palette.accent } }],
    layout: layout(palette, { xaxis: axis(palette), yaxis: axis(palette, { nticks: 4 }), bargap: 0.08 }),
  };
}
