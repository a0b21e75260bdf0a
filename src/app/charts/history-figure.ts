import type { Data, ScatterData } from 'plotly.js';
import type { Limit } from '../../../workers/protocol';
import type { Series, Snapshot } from '../../result/result';
import { componentsOf, extent } from '../series';
import type { Overlay } from '../state/view';
import { seriesColour, type Palette } from '../theme/palette';
import { axis, heightOf, layout, rangeAround, type Figure } from './plotting';

export const MOST_COMPONENTS = 12;
const MOST_NODE_MARKERS = 120;
/** A limit farther than this many heights of the data would flatten it, and is left off. */
const LIMIT_REACH = 1.5;

export interface HistoryInputs {
  snapshot: Snapshot;
  limits: readonly Limit[];
  pinned?: Snapshot;
  overlay?: Overlay;
  span: [number, number];
  palette: Palette;
}

/** What gets a chart: controls and `plot`s, which tell the most, then states. */
export function chartedOf({ quantities }: Snapshot): Snapshot['quantities'] {
  return quantities
    .filter(({ kind }) => kind !== 'let')
    .sort((a, b) => Number(a.kind === 'state') - Number(b.kind === 'state'));
}

/** From the first time to the last, widened to hold the overlay. */
export function spanOf({ trajectory: { time } }: Snapshot, overlay?: Overlay): [number, number] {
  const others = [overlay?.bold?.snapshot ?? [], overlay?.faint ?? []]
    .flat()
    .map(({ trajectory }) => trajectory.time);
  const [least, most] = extent([time, ...others].flatMap((times) => [times[0], times[times.length - 1]]));
  return time[0] > time[time.length - 1] ? [most, least] : [least, most];
}

/** The snapshots' histories of one quantity, end to end with a break between each and the next. */
function joined(snapshots: readonly Snapshot[], name: string): Series {
  const parts = snapshots
    .map(({ trajectory }) => trajectory)
    .filter(({ values }) => Object.hasOwn(values, name));
  // Plotly breaks a line at a time that is not a number.
  return {
    time: parts.flatMap(({ time }) => [...time, NaN]),
    values: { [name]: parts.flatMap(({ values }) => [...values[name], values[name][0]]) },
  };
}

/** One quantity against time: its dense curves, its nodes, its limits, the pinned result and the overlay. */
export function historyFigure(
  name: string,
  { snapshot, limits, pinned, overlay, span, palette }: HistoryInputs,
): Figure {
  const traces = (series: Series, style: (colour: string) => Partial<ScatterData>): Data[] =>
    componentsOf(series, name)
      .slice(0, MOST_COMPONENTS)
      .map((y, i) => ({
        type: 'scatter',
        x: series.time,
        y,
        mode: 'lines',
        showlegend: false,
        ...style(seriesColour(palette, i)),
      }));
  const curves = traces(snapshot.trajectory, (color) => ({ line: { color, width: 1.6 } }));
  const nodes =
    snapshot.nodes.time.length > MOST_NODE_MARKERS
      ? []
      : traces(snapshot.nodes, (color) => ({
          mode: 'markers',
          marker: { color, size: 3.5 },
          cliponaxis: false,
        }));
  const earlier = pinned
    ? traces(pinned.trajectory, (color) => ({ line: { color, width: 1.2, dash: 'dot' }, opacity: 0.7 }))
    : [];
  const { faint = [], bold } = overlay ?? {};
  const spread = traces(joined(faint, name), (color) => ({ line: { color, width: 1 }, opacity: 0.25 }));
  const followed = traces(joined(bold ? [bold.snapshot] : [], name), (color) => ({
    line: { color, width: 2, dash: 'dash' },
  }));

  const [least, most] = extent(
    [...curves, ...earlier, ...spread, ...followed].flatMap((trace) => (trace as ScatterData).y as number[]),
  );
  const height = heightOf(least, most);
  const isNear = (level: number): boolean =>
    level >= least - LIMIT_REACH * height && level <= most + LIMIT_REACH * height;
  const levels = [
    ...new Set(limits.filter(({ quantity }) => quantity === name).map(({ value }) => value)),
  ].filter(isNear);
  const bounds: Data = {
    type: 'scatter',
    mode: 'lines',
    name: 'bounds',
    showlegend: false,
    x: levels.flatMap(() => [...span, null]),
    y: levels.flatMap((level) => [level, level, null]),
    line: { color: palette.error, width: 1, dash: '4px,3px' as 'dash' },
    opacity: 0.75,
  };
  return {
    data: [...curves, ...nodes, ...earlier, bounds, ...spread, ...followed],
    layout: layout(palette, {
      xaxis: axis(palette, { range: [...span], fixedrange: false, zeroline: false, nticks: 7 }),
      yaxis: axis(palette, { range: rangeAround([least, most, ...levels]), nticks: 5 }),
    }),
  };
}
