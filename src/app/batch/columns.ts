import type { CaseRecord } from '../../batch/sweep';
import { componentNames } from '../../formats/csv';
import { flatten } from '../../result/values';
import type { Swept } from './run-sweep';

/** One number of each case. */
export interface Column {
  label: string;
  read(record: CaseRecord): number;
}

/** What varies, in its order; then the objective, the variables and the final values. */
export function columnsOf({ varied, records }: Swept): Column[] {
  const like = records.find(({ status }) => status === 'optimal');
  const group = (key: 'variables' | 'final', labelOf: (name: string) => string): Column[] =>
    Object.entries(like?.[key] ?? {}).flatMap(([name, value]) =>
      componentNames(name, value).map((own, i) => ({
        label: labelOf(own),
        read: (record) => flatten(record[key][name] ?? [])[i],
      })),
    );
  return [
    ...varied.map(({ label, parameter, component, unit }): Column => ({
      label,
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
