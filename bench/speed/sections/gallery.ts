import { dirname } from 'node:path';
import { readTables } from '../../../src/cli/problem-file';
import { analyze } from '../../../src/language/analyze';
import { nest } from '../../../src/result/values';
import type { Bench, Trial } from '../bench';
import { figure, median, type Measure, type Report } from '../report';
import { GALLERY } from '../stated';

const CHANGE = 1.01;
const LABELS = ['First answer', 'Re-solve'];

/**
 * Each example as the page's worker solves it, with no error bar: its first answer before any warm-up, and a re-solve
 * with its first parameter 1% larger.
 */
export async function gallery(bench: Bench): Promise<Report> {
  const examples: { name: string; trials: Trial[] }[] = [];
  for (const { name, path, source } of bench.among(GALLERY)) {
    const files = { ...(await readTables(source, dirname(path))) };
    const [parameter] = analyze(source, files).model!.parameters;
    const moves = parameter
      ? [
          nest(
            parameter.value.map((value) => CHANGE * value),
            parameter.shape,
          ),
        ]
      : [];
    const job = { problem: name, source, files, moves, chained: false, skipsErrorBar: true };
    examples.push({ name, trials: await bench.repeatAlone('node', job, bench.choices.repeats) });
  }

  const columns = LABELS.map((_, k) =>
    examples.map(({ name, trials }) => {
      const runs = trials.flatMap(({ runs }) => runs[k] ?? []);
      const failure = (k === 0 && trials[0].crash) || runs.find(({ failure }) => failure)?.failure;
      return { name, ms: median(runs.map(({ ms }) => ms)), failure };
    }),
  );
  const summary = columns.map((column, k): Measure => {
    const timed = column.filter(({ ms, failure }) => !failure && ms > 0).sort((a, b) => b.ms - a.ms);
    const slowest = timed.slice(0, 3).map(({ name, ms }) => `${name} ${figure(ms)}`);
    const middle = figure(median(timed.map(({ ms }) => ms)), ' ms');
    const failures = column.filter(({ failure }) => failure).length;
    return {
      name: `The gallery: ${LABELS[k].toLowerCase()}`,
      measured: `median ${middle} of ${timed.length}; slowest ${slowest.join(', ')}; ${failures} failed`,
    };
  });
  const rows = examples.map(({ name }, i) => [
    name,
    ...columns
      .map((column) => column[i])
      .map(({ ms, failure }) => (failure ? `${failure} (${figure(ms)})` : figure(ms))),
  ]);
  return {
    tables: [{ title: 'The gallery, in ms', rows: [['Example', ...LABELS], ...rows] }],
    summary,
    raw: examples,
  };
}
