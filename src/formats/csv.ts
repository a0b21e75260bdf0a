import type { Snapshot, Value } from '../result/result';
import { namedComponents } from './components';

/** A `time` column, then one column for each component. Every number reads back exactly. */
export function resultToCsv(
  result: Pick<Snapshot, 'nodes' | 'trajectory'>,
  series: 'nodes' | 'trajectory',
): string {
  const { time, values } = result[series];
  const quantities = time.length === 0 ? [] : Object.entries(values);
  const names = quantities.flatMap(([name, history]) =>
    namedComponents(name, history[0]).map(([label]) => label),
  );
  const rows = time.map((t, k) => numberCells([t, ...quantities.map(([, history]) => history[k])]));
  return [['time', ...names].map(textCell), ...rows].map((cells) => `${cells.join()}\n`).join('');
}

function numberCells(value: Value): string[] {
  // NumPy, pandas, R and MATLAB all read `Inf` and `NaN`.
  return Array.isArray(value) ? value.flatMap(numberCells) : [String(value).replace('Infinity', 'Inf')];
}

function textCell(text: string): string {
  // A plot such as `-x` is named by its text, which a spreadsheet would run as a formula.
  const inert = /^\s*[=+\-@]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
