import type { Result } from '../src/result/result';
import { shortfall, type Expectation } from '../tests/support/expectation';

/** One solve, judged. There is no result if the solver threw. */
export interface Trial {
  name: string;
  result?: Result;
  milliseconds: number;
  /** Empty if it passed. */
  failure: string;
}

export async function attempt(
  name: string,
  solve: () => Promise<Result>,
  judge: (result: Result) => string,
): Promise<Trial> {
  const start = performance.now();
  try {
    const result = await solve();
    return { name, result, milliseconds: performance.now() - start, failure: judge(result) };
  } catch (error) {
    const failure = `threw ${error instanceof Error ? error.stack : String(error)}`;
    return { name, milliseconds: performance.now() - start, failure };
  }
}

/** Solves, judges and prints one line. */
export async function runCase(
  name: string,
  solve: () => Promise<Result>,
  expected: Expectation,
): Promise<Trial> {
  const trial = await attempt(name, solve, (result) => shortfall(result, expected));
  printTrial(trial, describe(expected));
  return trial;
}

export function printHeading(section: string): void {
  console.log(`\n${row('', section, 'status', 'objective', 'expected', 'iter', 'ms')}`);
}

export function printTrial({ name, result, milliseconds, failure }: Trial, expected: string): void {
  const line = row(
    failure ? 'FAIL' : 'ok',
    name,
    result?.status ?? '',
    result?.objective.toPrecision(8) ?? '',
    expected,
    String(result?.iterations ?? ''),
    milliseconds.toFixed(0),
  );
  console.log(failure ? `${line}  ${failure}. ${result?.message ?? ''}` : line);
}

export function printSummary(section: string, trials: readonly Trial[]): void {
  if (trials.length === 0) return console.log(`${section}: no problem matches`);
  const iterations = trials.flatMap(({ result }) => result?.iterations ?? []);
  const times = trials.map(({ milliseconds }) => Math.round(milliseconds));
  const spread = (values: number[]): string => `median ${median(values)}, max ${Math.max(...values)}`;
  const passed = trials.filter(({ failure }) => !failure).length;
  console.log(
    `${section}: ${share(passed, trials.length)} pass; iterations ${spread(iterations)}; ms ${spread(times)}`,
  );
}

export function share(count: number, total: number): string {
  return `${count} of ${total} (${((100 * count) / Math.max(total, 1)).toFixed(1)}%)`;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function describe(expected: Expectation): string {
  switch (expected.kind) {
    case 'optimum':
      return expected.values[0].toPrecision(8);
    case 'at most':
      return `<= ${expected.value.toPrecision(4)}`;
    case 'status':
      return expected.status;
    case 'error':
      return 'refused';
  }
}

function row(mark: string, name: string, status: string, ...figures: string[]): string {
  const widths = [15, 15, 5, 7];
  const columns = figures.map((text, i) => text.padStart(widths[i]));
  return `${mark.padEnd(5)}${name.padEnd(42)}${status.padEnd(11)}${columns.join('')}`;
}
