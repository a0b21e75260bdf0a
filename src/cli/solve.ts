import { setImmediate } from 'node:timers/promises';
import { problemTaking } from '../batch/ends';
import type { SolveOptions } from '../engine/options';
import type { Problem } from '../engine/problem';
import { resultToJson } from '../formats/result-json';
import type { IterationRecord, Result } from '../result/result';
import { parseAssignments } from './assignments';
import { TABLE_HEADING, tableRow } from './iteration-table';
import { loadClarabel } from './load-clarabel';
import type { NodeCount } from './nodes-option';
import { prepareOutput } from './output-file';
import { compileFile, refusingBadInput } from './problem-file';
import { EXIT } from './refusal';
import { abortedBySigint } from './sigint';
import { readStart } from './start-file';
import { summarize } from './summary';
import { print } from './terminal';
import { prepareTrajectoryFile, trajectoryFormatOf, type TrajectoryFlags } from './trajectory-file';

export interface SolveFlags extends TrajectoryFlags {
  set?: string[];
  start?: string;
  nodes?: NodeCount;
}

/** Returns the exit code. */
export async function solve(file: string, flags: SolveFlags): Promise<number> {
  const { out } = flags;
  const format = trajectoryFormatOf(flags);
  const writeOutput = out === undefined || format ? undefined : prepareOutput(out);
  const problem = await compileFile(file, flags.out, flags.nodes);
  const writeTrajectory = format && (await prepareTrajectoryFile(file, problem.model, format, flags));
  const warmStart = flags.start === undefined ? undefined : await readStart(flags.start, problem.model);
  const params = parseAssignments(flags.set ?? [], problem.model);

  const show = flags.json ? undefined : tablePrinter(problem.model.title || file);
  const result = await refusingBadInput(file, problem.model.source, () =>
    solveUntilInterrupted(problemTaking(problem, Object.keys(params)), { params, warmStart }, show),
  );

  if (flags.json) process.stdout.write(resultToJson(result));
  else print(`\n${summarize(result)}`);
  writeOutput?.(result);
  await writeTrajectory?.(result);
  return result.status === 'optimal' ? EXIT.success : EXIT.notOptimal;
}

/** The heading waits for the first row, so that refused input prints nothing on standard output. */
function tablePrinter(title: string): (record: IterationRecord) => void {
  let heading = `${title}\n\n${TABLE_HEADING}\n`;
  return (record) => {
    print(heading + tableRow(record));
    heading = '';
  };
}

function solveUntilInterrupted(
  problem: Problem,
  options: Pick<SolveOptions, 'params' | 'warmStart'>,
  show?: (record: IterationRecord) => void,
): Promise<Result> {
  return problem.solve({
    conic: loadClarabel(),
    ...options,
    signal: abortedBySigint(),
    onIterate: async ({ record }) => {
      show?.(record);
      // Signals are delivered only when the event loop turns.
      await setImmediate();
    },
  });
}
