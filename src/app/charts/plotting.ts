import type { Config, Data, Layout, LayoutAxis } from 'plotly.js';
import { extent } from '../series';
import { useWorkbench } from '../state/store';
import type { Palette } from '../theme/palette';
import { dateTicks } from './date-ticks';

export type Plotly = typeof import('plotly.js');

/** Plotly reads markup in its strings, so a user's text goes into a figure only through `inert`. */
export interface Figure {
  data: Data[];
  layout: Partial<Layout>;
}

export const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  showAxisDragHandles: false,
  doubleClick: false,
} as Partial<Config>;

export const MARGIN = { l: 42, r: 14, t: 4, b: 18 };

export async function loadPlotly(): Promise<Plotly> {
  return (await import('plotly.js-cartesian-dist-min')).default;
}

export function inert(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function axis(palette: Palette, own: DatedAxis = {}): DatedAxis {
  // Plotly's types lag behind it, and lack this key.
  const standoff = { ticklabelstandoff: 3 };
  return {
    gridcolor: palette.grid,
    zerolinecolor: palette.border,
    fixedrange: true,
    exponentformat: 'SI',
    // Otherwise Plotly measures each label, which forces a layout, and keeps the measurement for good.
    tickangle: 0,
    ticklabeloverflow: 'allow',
    ...standoff,
    ...own,
  };
}

const PADDING = 0.08;
/** The least height of a chart, as a share of its values: a constant should not look like its own rounding. */
const FLAT = 4e-3;

export function heightOf(least: number, most: number): number {
  return Math.max(most - least, FLAT * Math.abs(most)) || 1;
}

/** An axis's range, with some room about the values. */
export function rangeAround(values: Iterable<number>): [number, number] {
  const [low, high] = extent(values);
  const padding = PADDING * (high - low) + (heightOf(low, high) - (high - low)) / 2;
  return low > high ? [0, 1] : [low - padding, high + padding];
}

export function layout(palette: Palette, own: Partial<Layout>): Partial<Layout> {
  return {
    margin: { ...MARGIN },
    paper_bgcolor: 'transparent',
    plot_bgcolor: 'transparent',
    font: { family: '"Inter Variable", sans-serif', size: 10, color: palette.muted },
    showlegend: false,
    hovermode: false,
    ...own,
  };
}

const PIXELS_PER_TICK = 36;
/** Plotly rounds the spacing up, so asking for fewer can leave a single number on the axis. */
const FEWEST_TICKS = 5;

const PIXELS_PER_DATE = { across: 62, up: 34 };

/** An axis whose values are dates: `epoch` at 0, and `factor` seconds more for each 1. It must have a range. */
export type DatedAxis = Partial<LayoutAxis> & { dates?: { epoch: number; factor: number } };

/** With ticks at round dates, if it has dates. The values stay numbers, so zooming and the cursor need know nothing of them. */
export function withDateTicks({ dates, ...own }: DatedAxis = {}, most: number): Partial<LayoutAxis> {
  if (!dates) return own;
  const [from, to] = extent((own.range as number[]).map((value) => dates.epoch + dates.factor * value));
  const ticks = dateTicks(from, to, Math.max(2, most));
  if (!ticks) return own;
  const tickvals = ticks.map(({ date }) => (date - dates.epoch) / dates.factor);
  return { ...own, tickmode: 'array', tickvals, ticktext: ticks.map(({ text }) => text) };
}

/** The layout at a size, with no more ticks than have room. */
export function sized(given: Partial<Layout>, size: { width: number; height: number }): Partial<Layout> {
  const { l = 0, r = 0, t = 0, b = 0 } = given.margin ?? {};
  const xaxis = withDateTicks(given.xaxis, (size.width - l - r) / PIXELS_PER_DATE.across);
  const own = {
    ...given,
    xaxis,
    yaxis: withDateTicks(given.yaxis, (size.height - t - b) / PIXELS_PER_DATE.up),
  };
  if (!xaxis.nticks) return { ...own, ...size };
  const most = Math.max(FEWEST_TICKS, Math.floor((size.width - MARGIN.l - MARGIN.r) / PIXELS_PER_TICK));
  return { ...own, ...size, xaxis: { ...xaxis, nticks: Math.min(xaxis.nticks, most) } };
}

/** After each drawing the page rests so many times as long. A drag needs the page for the pointer and the scene. */
const RESTS = { usual: { factor: 2, longestMs: 60 }, dragging: { factor: 5, longestMs: 500 } };

const jobs = new Map<object, () => void>();
let resting = false;

/** Runs one drawing a task, in turn. A newer job for the same owner replaces the one that waits. */
export function scheduleDrawing(owner: object, job: (() => void) | undefined): void {
  if (job) jobs.set(owner, job);
  else jobs.delete(owner);
  if (!resting) rest(0);
}

function rest(ms: number): void {
  resting = true;
  setTimeout(() => {
    resting = false;
    const [next] = jobs;
    if (!next) return;
    jobs.delete(next[0]);
    const began = performance.now();
    try {
      next[1]();
    } finally {
      const { factor, longestMs } = RESTS[useWorkbench.getState().dragging ? 'dragging' : 'usual'];
      rest(Math.min(longestMs, factor * (performance.now() - began)));
    }
  }, ms);
}
