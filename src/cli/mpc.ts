import { setImmediate } from 'node:timers/promises';
import { ClosedLoop } from '../batch/mpc';
import { MpcLog, runLoop, type MpcRecord } from '../batch/mpc-record';
import type { MpcStep } from '../batch/mpc-types';
import { resultToCsv } from '../formats/csv';
import { warningCodes } from '../result/assessment';
import { constantValue, parseAssignments } from './assignments';
import { loadClarabel } from './load-clarabel';
import { prepareFile } from './output-file';
import { compileFile, refusingBadInput } from './problem-file';
import { EXIT, refusal } from './refusal';
import { abortedBySigint } from './sigint';
import { formatValue } from './summary';
import { alignColumns, formatNumber, print } from './terminal';

export interface MpcFlags {
  steps: number;
  period?: string;
  shrink?: boolean;
  set?: string[];
  plant?: string[];
  json?: boolean;
  out?: string;
}

const toJson = (record: MpcRecord): string => `${JSON.stringify(record)}\n`;

const FORMATS = new Map([
  ['.json', toJson],
  ['.csv', (record): string => resultToCsv(record, 'trajectory')],
]);

/** Returns the exit code. */
export async function mpc(file: string, flags: MpcFlags): Promise<number> {
  const writeOutput = flags.out === undefined ? undefined : prepareFile(flags.out, FORMATS);
  const { model } = await compileFile(file, flags.out);
  const params = parseAssignments(flags.set ?? [], model);
  const plantParams = parseAssignments(flags.plant ?? [], model, '--plant');
  const options = {
    steps: flags.steps,
    period: parsePeriod(flags.period),
    shrink: flags.shrink,
    params,
    plantParams,
  };

  const signal = abortedBySigint();
  // Signals are delivered only when the event loop turns.
  const solving = {
    conic: loadClarabel(),
    signal,
    onIterate: (): Promise<void> => setImmediate(),
  };
  const log = new MpcLog();
  const ending = await refusingBadInput(file, model.source, () =>
    runLoop(new ClosedLoop(model, options, solving), signal, (step) => {
      if (!flags.json) print(log.steps.length === 0 ? `${HEADING}\n${row(step)}` : row(step));
      log.add(step);
    }),
  );

  const record: MpcRecord = {
    format: 'brachis-mpc',
    version: 1,
    ...ending,
    steps: log.steps,
    trajectory: log.trajectory(),
    inputs: { source: model.source, params, plantParams },
  };
  if (flags.json) process.stdout.write(toJson(record));
  else print(`\n${summarize(record)}`);
  writeOutput?.(record);
  const isClean = record.ending !== 'stopped' && log.steps.every(({ status }) => status === 'optimal');
  return isClean ? EXIT.success : EXIT.notOptimal;
}

function parsePeriod(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const refuse = (reason: string): Error => refusal('brachis', `--period ${text}: ${reason}`);
  const period = constantValue(text, refuse);
  if (typeof period !== 'number' || !(period > 0)) throw refuse('expected one positive number');
  return period;
}

const WIDTHS = [12, 10, 14, 10];
const cells = (...texts: string[]): string => texts.map((text, i) => text.padStart(WIDTHS[i])).join(' ');
const HEADING = cells('time', 'status', 'objective', 'iterations');

function row({ time, result, move }: MpcStep): string {
  const { status, objective, iterations } = result;
  const note = move && move.plan !== result ? '  keeps to an earlier plan' : '';
  const codes = warningCodes(result).map((code) => `  [${code}]`);
  return (
    cells(formatNumber(time, 6), status, formatNumber(objective), String(iterations)) + note + codes.join('')
  );
}

function summarize({ ending, message, trajectory: { time, values } }: MpcRecord): string {
  const last = Object.entries(values).map(([name, history]) => [name, formatValue(history.at(-1)!)]);
  const end = time.length === 0 ? [] : [`\nAt t = ${formatNumber(time.at(-1)!)}`, ...alignColumns(last)];
  return [`${ending}: ${message}`, ...end].join('\n');
}
