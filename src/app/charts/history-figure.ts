import type { Data, ScatterData } from 'plotly.js';
import type { Limit } from '../../../workers/protocol';
import { factorOf } from '../../model/units';
import type { Series, Snapshot } from '../../result/result';
import { measuredIn, scaledValue } from '../../result/units';
import { componentsOf, extent, subscriptOf } from '../series';
import type { Overlay } from '../state/view';
import { seriesColour, type Palette } from '../theme/palette';
import { displayIn } from '../units';
import { axis, heightOf, inert, layout, rangeAround, type Figure } from './plotting';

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

/** Of those that are drawn. A `plot` that is an expression gets brackets. */
export function componentNames(name: string, shape: readonly number[]): string[] {
  const length = Math.min(
    MOST_COMPONENTS,
    shape.reduce((a, b) => a * b, 1),
  );
  const stem = shape.length === 0 || /^[\p{L}\p{N}_]+$/u.test(name) ? name : `(${name})`;
  return Array.from({ length }, (_, i) => stem + subscriptOf(shape, i));
}

/** In pixels. */
const DASH = { drawn: 4, period: 7 };

/** Dashed in its component's colour. Components that share a level take its dashes in turn. */
function boundTraces(
  limits: readonly Limit[],
  names: readonly string[],
  span: number[],
  palette: Palette,
): Data[] {
  return limits.map(({ component, value }) => {
    const fellows = limits.filter((other) => other.value === value);
    const turn = fellows.findIndex((other) => other.component === component);
    const dashes = [0, turn * DASH.period, DASH.drawn, (fellows.length - turn) * DASH.period - DASH.drawn];
    return {
      type: 'scatter',
      mode: 'lines',
      name: inert(`bound of ${names[component]}`),
      showlegend: false,
      x: [...span],
      y: [value, value],
      line: {
        color: seriesColour(palette, component),
        width: 1.1,
        dash: dashes.map((length) => `${length}px`).join() as 'dash',
      },
    };
  });
}

/** From the first time to the last, widened to hold the overlay. */
export function spanOf({ trajectory: { time } }: Snapshot, overlay?: Overlay): [number, number] {
  const others = [overlay?.bold?.snapshot ?? [], overlay?.faint ?? []]
    .flat()
    .map(({ trajectory }) => trajectory.time);
  const [least, most] = extent([time, ...others].flatMap((times) => [times[0], times[times.length - 1]]));
  return time[0] > time[time.length - 1] ? [most, least] : [least, most];
}

/** One quantity's history in the unit of its chart, which is that of the snapshot `shown`. */
export function historyOf(name: string, own: Snapshot, series: Series, shown = own): Series {
  const { unit } = displayIn(shown, name);
  const scale = unit ? factorOf(measuredIn(own, name)) / unit.factor : 1;
  if (scale === 1 || !Object.hasOwn(series.values, name)) return series;
  return {
    time: series.time,
    values: { [name]: series.values[name].map((value) => scaledValue(value, scale)) },
  };
}

/** The snapshots' histories of one quantity, end to end with a break between each and the next. */
function joined(snapshots: readonly Snapshot[], name: string, shown: Snapshot): Series {
  const parts = snapshots
    .map((own) => historyOf(name, own, own.trajectory, shown))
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
  const shape = snapshot.quantities.find((quantity) => quantity.name === name)?.shape ?? [];
  const names = componentNames(name, shape);
  const traces = (series: Series, style: (colour: string) => Partial<ScatterData>): Data[] =>
    componentsOf(series, name)
      .slice(0, MOST_COMPONENTS)
      .map((y, i) => ({
        type: 'scatter',
        x: series.time,
        y,
        name: inert(names[i] ?? name),
        mode: 'lines',
        showlegend: false,
        ...style(seriesColour(palette, i)),
      }));
  const curves = traces(historyOf(name, snapshot, snapshot.trajectory), (color) => ({
    line: { color, width: 1.6 },
  }));
  const nodes =
    snapshot.nodes.time.length > MOST_NODE_MARKERS
      ? []
      : traces(historyOf(name, snapshot, snapshot.nodes), (color) => ({
          mode: 'markers',
          marker: { color, size: 3.5 },
          cliponaxis: false,
        }));
  const earlier = pinned
    ? traces(historyOf(name, pinned, pinned.trajectory, snapshot), (color) => ({
        line: { color, width: 1.2, dash: 'dot' },
        opacity: 0.7,
      }))
    : [];
  const { faint = [], bold } = overlay ?? {};
  const spread = traces(joined(faint, name, snapshot), (color) => ({
    line: { color, width: 1 },
    opacity: 0.25,
  }));
  const followed = traces(joined(bold ? [bold.snapshot] : [], name, snapshot), (color) => ({
    line: { color, width: 2, dash: 'dash' },
  }));

  const [least, most] = extent(
    [...curves, ...earlier, ...spread, ...followed].flatMap((trace) => (trace as ScatterData).y as number[]),
  );
  const height = heightOf(least, most);
  const isNear = (level: number): boolean =>
    level >= least - LIMIT_REACH * height && level <= most + LIMIT_REACH * height;
  const near = limits
    .map((limit) => ({ ...limit, value: limit.value / displayIn(snapshot, name).size }))
    .filter(
      ({ quantity, component, value }) => quantity === name && component < names.length && isNear(value),
    );
  const levels = near.map(({ value }) => value);
  const bounds = boundTraces(near, names, span, palette);
  return {
    data: [...curves, ...nodes, ...earlier, ...bounds, ...spread, ...followed],
    layout: layout(palette, {
      xaxis: axis(palette, {
        range: [...span],
        fixedrange: false,
        zeroline: false,
        nticks: 7,
        dates: snapshot.epoch === undefined ? undefined : { epoch: snapshot.epoch, factor: 1 },
      }),
      yaxis: axis(palette, { range: rangeAround([least, most, ...levels]), nticks: 5 }),
    }),
  };
}
