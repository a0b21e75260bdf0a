import type { CaseRecord } from '../../batch/sweep';
import { componentNames } from '../../formats/csv';
import { DAY } from '../../model/time-scales';
import { flatten } from '../../result/values';
import type { DatedAxis } from '../charts/plotting';
import { displayIn, displayText } from '../units';
import type { Swept } from './run-sweep';

/** One number of each case. */
export interface Column {
  label: string;
  read(record: CaseRecord): number;
  /** Its numbers are days past J2000. */
  isDate?: boolean;
}

export const isOptimal = ({ status }: CaseRecord): boolean => status === 'optimal';

export function textOf(column: Column, value: number): string {
  return displayText(value, column, 7);
}

export function columnAxis({ isDate }: Column, range: [number, number]): DatedAxis {
  return { range, dates: isDate ? { epoch: 0, factor: DAY } : undefined };
}

/** What varies, in its order; then the objective, the variables and the final values. */
export function columnsOf({ varied, records, sketches }: Swept): Column[] {
  const like = records.find(isOptimal);
  const group = (key: 'variables' | 'final', labelOf: (name: string) => string): Column[] =>
    Object.entries(like?.[key] ?? {}).flatMap(([name, value]) =>
      componentNames(name, value).map((own, i) => {
        const { isDate, size } = displayIn(sketches[0] ?? {}, name);
        return {
          label: labelOf(own),
          read: (record) => flatten(record[key][name] ?? [])[i] / (isDate ? size : 1),
          isDate,
        };
      }),
    );
  return [
    ...varied.map(({ label, parameter, component, unit, isDate }): Column => ({
      label,
      isDate,
      read: ({ params }) => flatten(params[parameter])[component] / unit,
    })),
    { label: 'the objective', read: ({ objective }) => objective },
    ...group('variables', String),
    ...group('final', (name) => `final(${name})`),
  ];
}

/** The cases that lie on one curve along an axis of the grid, for each such curve; nothing if any parameter is drawn. */
export function curvesOf(
  { varied, records }: Swept,
  columns: Column[],
  along: number,
): CaseRecord[][] | undefined {
  if (!varied.every(({ gridded }) => gridded)) return undefined;
  const others = columns.slice(0, varied.length).toSpliced(along < varied.length ? along : 0, 1);
  const curves = new Map<string, CaseRecord[]>();
  for (const record of records) {
    const key = others.map(({ read }) => read(record)).join();
    if (!curves.has(key)) curves.set(key, []);
    curves.get(key)!.push(record);
  }
  return [...curves.values()];
}
