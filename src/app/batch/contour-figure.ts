import type { Data } from 'plotly.js';
import type { CaseRecord } from '../../batch/sweep';
import { axis, inert, layout, type Figure } from '../charts/plotting';
import { compact } from '../format';
import type { Palette } from '../theme/palette';
import { columnAxis, isOptimal, textOf, type Column } from './columns';
import type { Swept } from './run-sweep';

const LEVELS = 10;
const MOST_CROSSES = 500;

/** Whether the cases fill a grid of two parameters. */
export function isMap({ varied }: Swept): boolean {
  return varied.length === 2 && varied.every(({ gridded }) => gridded);
}

/**
 * Round levels across the values. Those over three times as far from the median as the other end is are left beyond the last
 * level: a ridge, as in a porkchop plot, would otherwise take all the levels and flatten the valleys.
 */
export function levelsOf(values: readonly number[]): { start: number; end: number; size: number } {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [least, median, most] = [0, 0.5, 1].map(
    (share) => sorted[Math.round(share * (sorted.length - 1))] ?? 0,
  );
  const reach = Math.min(median - least, most - median) || Infinity;
  const [low, high] = [least, most].map((end) =>
    Math.abs(end - median) > 3 * reach ? median + Math.sign(end - median) * reach : end,
  );
  const rough = Math.max(high - low, 1e-6 * Math.abs(high)) / LEVELS || 1;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const size = decade * [1, 2, 2.5, 5, 10].find((factor) => factor * decade >= 0.7 * rough)!;
  const start = size * Math.ceil(low / size);
  return { start, end: Math.max(start + size, size * Math.floor(high / size)), size };
}

/** One column over the grid of the first two. A case with no optimum is a gap, with a cross. `customdata` is a case's number. */
export function contourFigure({ records }: Swept, columns: Column[], z: number, palette: Palette): Figure {
  const [across, up, value] = [columns[0], columns[1], columns[z]];
  const [xs, ys] = [across, up].map(({ read }) => [...new Set(records.map(read))].sort((a, b) => a - b));
  const byPlace = new Map(records.map((record) => [`${across.read(record)} ${up.read(record)}`, record]));
  const grid = <T>(of: (record: CaseRecord) => T): (T | null)[][] =>
    ys.map((y) =>
      xs
        .map((x) => byPlace.get(`${x} ${y}`))
        .map((record) => (record && isOptimal(record) ? of(record) : null)),
    );
  const describe = (record: CaseRecord): string =>
    [across, up]
      .map((column) => `${inert(column.label)}: ${textOf(column, column.read(record))}<br>`)
      .join('') +
    (isOptimal(record) ? `${inert(value.label)}: ${textOf(value, value.read(record))}` : record.status);
  const unsolved = records.filter((record) => !isOptimal(record)).slice(0, MOST_CROSSES);
  const levels = levelsOf(records.filter(isOptimal).map(value.read));
  const marks = Array.from(
    { length: Math.round((levels.end - levels.start) / levels.size) + 1 },
    (_, i) => levels.start + i * levels.size,
  );

  const map = {
    type: 'contour',
    x: xs,
    y: ys,
    z: grid(value.read),
    customdata: grid((record) => record.case),
    text: grid(describe),
    hovertemplate: '%{text}<extra></extra>',
    hoverongaps: false,
    autocontour: false,
    contours: { ...levels, showlabels: !value.isDate, labelfont: { size: 9, color: '#101010' } },
    colorscale: ['#fdf3a0', '#9bdc8c', '#3cb8b0', '#4f86c9', '#7a5fb8'].map((colour, i) => [i / 4, colour]),
    line: { width: 0.6, color: '#10101080' },
    colorbar: {
      thickness: 9,
      outlinewidth: 0,
      xpad: 4,
      ypad: 0,
      tickvals: marks,
      ticktext: marks.map((mark) =>
        value.isDate ? textOf(value, mark).slice(0, 10) : compact(mark, 7, 1e-6 * levels.size),
      ),
    },
  };
  const crosses: Data = {
    type: 'scatter',
    mode: 'markers',
    x: unsolved.map(across.read),
    y: unsolved.map(up.read),
    cliponaxis: false,
    customdata: unsolved.map((record) => record.case),
    text: unsolved.map(describe),
    hovertemplate: '%{text}<extra></extra>',
    marker: { color: palette.error, size: 6, symbol: 'x' },
  };
  const [xaxis, yaxis] = [xs, ys].map((places, i) =>
    axis(palette, {
      ...columnAxis(columns[i], [places[0], places.at(-1)!]),
      title: { text: inert(columns[i].label), standoff: 4 },
      zeroline: false,
      ticks: 'outside',
      ticklen: 3,
    }),
  );
  return {
    data: [
      ...(xs.length > 1 && ys.length > 1 && records.some(isOptimal) ? [map as unknown as Data] : []),
      crosses,
    ],
    layout: layout(palette, {
      xaxis,
      yaxis,
      margin: { l: up.isDate ? 76 : 58, r: 14, t: 6, b: 38 },
      hovermode: 'closest',
      dragmode: false,
    }),
  };
}
