import type { Trial } from './bench';

export interface Table {
  title: string;
  /** The heading first. */
  rows: string[][];
}

/** A row of the summary. */
export interface Measure {
  name: string;
  measured: string;
}

export interface Report {
  tables: Table[];
  summary: Measure[];
  raw: unknown;
}

/** NaN stands for no figure, here and below. */
export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Of the figures that there are. */
export function geometricMean(values: readonly number[]): number {
  const logs = values.filter(Number.isFinite).map(Math.log);
  return Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length);
}

export function least(values: readonly number[]): number {
  return values.filter(Number.isFinite).sort((a, b) => a - b)[0] ?? NaN;
}

export function figure(value: number, unit = ''): string {
  return Number.isFinite(value) ? value.toLocaleString('en', { maximumSignificantDigits: 3 }) + unit : '–';
}

/** Why the cold run does not count; empty if it does. */
export function coldFailure({ crash, runs }: Trial): string {
  return crash ?? runs[0].failure;
}

/** The median of some rounds' cold runs, if every one counts. */
export function coldTime(trials: readonly Trial[]): number {
  return trials.some(coldFailure) ? NaN : median(trials.map(({ runs }) => runs[0].ms));
}

/** The time of a run that fails is in brackets. */
export function timeCell(trials: readonly Trial[]): string {
  const failed = trials.find(coldFailure);
  if (!failed) return figure(coldTime(trials));
  return failed.runs[0] ? `fails (${figure(failed.runs[0].ms)})` : 'fails';
}

/** A geometric mean over problems. It says how many had a figure, as a failure drops out of the mean. */
export function meanRatio(name: string, ratios: readonly number[]): Measure {
  const counted = ratios.filter(Number.isFinite).length;
  return { name, measured: `${figure(geometricMean(ratios))}, on ${counted} of ${ratios.length} problems` };
}

export function markdown({ title, rows }: Table): string {
  const cells = rows.map((row) => row.map((cell) => cell.replaceAll('|', '\\|')));
  const widths = cells[0].map((_, i) => Math.max(3, ...cells.map((row) => row[i].length)));
  const line = (row: string[]): string => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`;
  const [heading, ...body] = cells.map(line);
  return [`### ${title}`, '', heading, line(widths.map((width) => '-'.repeat(width))), ...body].join('\n');
}
