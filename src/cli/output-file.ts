import { extname } from 'node:path';
import { arraysOf } from '../formats/arrays';
import { resultToCsv } from '../formats/csv';
import { toMat } from '../formats/mat';
import { toNpz } from '../formats/npz';
import { resultToJson } from '../formats/result-json';
import { TRAJECTORY_ENDINGS } from '../handoff/formats';
import type { Result } from '../result/result';
import { refusal } from './refusal';
import { checkWritable, onFile, replaceFile } from './replace-file';

const FORMATS = new Map<string, (result: Result) => string | Uint8Array>([
  ['.json', resultToJson],
  ['.csv', (result): string => resultToCsv(result, 'trajectory')],
  ['.npz', (result): Uint8Array => toNpz(arraysOf(result))],
  ['.mat', (result): Uint8Array => toMat(arraysOf(result))],
]);

export function prepareOutput(file: string): (result: Result) => void {
  return prepareFile(file, FORMATS, TRAJECTORY_ENDINGS);
}

/** Refuses a bad path now, before a solve is spent on it, and returns the function that writes the file. */
export function prepareFile<T>(
  file: string,
  formats: ReadonlyMap<string, (result: T) => string | Uint8Array>,
  /** Those that the command also takes, for the message. */
  otherEndings: readonly string[] = [],
): (result: T) => void {
  const format = formats.get(extname(file).toLowerCase());
  const endings = new Set([...formats.keys(), ...otherEndings]);
  if (!format) throw refusal(file, `--out needs a file that ends in ${[...endings].join(' or ')}`);

  checkWritable(file);
  return (result) => {
    const content = onFile(file, 'write', () => format(result));
    replaceFile(file, (write) => write(content));
  };
}
