import { createReadStream, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { compile, type Problem } from '../engine/problem';
import { decodeText } from '../formats/text';
import { tableNames, type Files } from '../language/analyze';
import { InputError } from '../model/diagnostic';
import { formatDiagnostic } from './diagnostics';
import { causeOf, refusal, Refusal } from './refusal';
import { printError } from './terminal';

const LIMIT_MEGABYTES = 16;
const LIMIT_BYTES = LIMIT_MEGABYTES * 2 ** 20;

/** Prints the warnings of a good file, and throws all the diagnostics of a bad one. */
export async function compileFile(file: string): Promise<Problem> {
  const source = await readText(file);
  const { problem, diagnostics } = compile(source, await readTables(source, dirname(file)));
  const report = diagnostics.map((diagnostic) => formatDiagnostic(file, source, diagnostic)).join('\n');
  if (!problem) throw new Refusal(report);
  if (report) printError(report);
  return problem;
}

/** Gives an `InputError` from the action its place in the file. */
export async function refusingBadInput<T>(
  file: string,
  source: string,
  action: () => Promise<T>,
): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { message, span } = error;
    if (!span) throw refusal(file, message);
    throw new Refusal(formatDiagnostic(file, source, { severity: 'error', message, span }));
  }
}

/** A missing table is left out, so that the error names the line that asks for it. */
export async function readTables(source: string, folder: string): Promise<Files> {
  const tables: [name: string, text: string][] = [];
  for (const name of tableNames(source)) {
    if (existsSync(join(folder, name))) tables.push([name, await readText(join(folder, name))]);
  }
  return Object.fromEntries(tables);
}

async function readText(file: string): Promise<string> {
  // A pipe has no size to ask for, so read one byte past the limit.
  const bytes = await buffer(createReadStream(file, { end: LIMIT_BYTES })).catch((error: unknown) => {
    throw refusal(file, `cannot read the file: ${causeOf(error)}`);
  });
  if (bytes.length > LIMIT_BYTES)
    throw refusal(file, `the file is larger than the limit of ${LIMIT_MEGABYTES} MB`);
  return decodeText(bytes);
}
