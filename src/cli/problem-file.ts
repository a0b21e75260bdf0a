import { createReadStream, existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { isDiscrete } from '../analysis/declared';
import { compile, type Problem } from '../engine/problem';
import { decodeText } from '../formats/text';
import { analyze, tableNames, type Files } from '../language/analyze';
import { loadFor } from '../language/on-demand';
import { isWorkbook } from '../language/tables/sheets';
import { InputError, type Diagnostic } from '../model/diagnostic';
import { formatDiagnostic } from './diagnostics';
import { withNodes, type NodeCount } from './nodes-option';
import { causeOf, refusal, Refusal } from './refusal';
import { printError } from './terminal';

const LIMIT_MEGABYTES = 16;
const LIMIT_BYTES = LIMIT_MEGABYTES * 2 ** 20;

/** Prints the warnings of a good file, and throws all the diagnostics of a bad one. Nothing that it reads may be `out`. */
export async function compileFile(file: string, out?: string, nodes?: NodeCount): Promise<Problem> {
  const written = await readProblemText(file);
  const source = nodes === undefined ? written : withNodes(written, nodes);
  const tables = await readTables(source, dirname(file));
  const inputs = [file, ...Object.keys(tables).map((name) => join(dirname(file), name))];
  if (out !== undefined && inputs.some((input) => isSameFile(input, out)))
    throw refusal(out, 'the problem is read from this file, so --out may not replace it');
  const { problem, diagnostics } = compile(source, tables);
  if (problem && typeof nodes === 'number') checkNodesAreFree(file, problem, tables);
  // A conversion has already reported these, at their places in the original.
  return problem && isOpenscvxFile(file) ? problem : accepted(problem, file, source, diagnostics);
}

/** More nodes refine a problem only if their number means nothing in it. What `nodes auto` refuses does. */
function checkNodesAreFree(file: string, { model }: Problem, tables: Files): void {
  if (isDiscrete(model))
    throw refusal(file, 'in discrete time the nodes are the steps, so --nodes would change the problem');
  const { diagnostics } = analyze(withNodes(model.source, 'auto'), tables);
  const counting = diagnostics.find(({ severity }) => severity === 'error');
  if (counting) {
    const message = 'this depends on how the nodes are numbered, so --nodes may change its meaning';
    printError(formatDiagnostic(placeOf(file), model.source, { ...counting, severity: 'warning', message }));
  }
}

/** By identity, since links and file systems that ignore case give one file several paths. */
function isSameFile(...paths: [string, string]): boolean {
  const [a, b] = paths.map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}

export function isOpenscvxFile(file: string): boolean {
  return /\.(ya?ml|json)$/i.test(file);
}

/** What to call a problem's text beside a line number, which after a conversion is not the file's own. */
export function placeOf(file: string): string {
  return isOpenscvxFile(file) ? `${file} (converted)` : file;
}

/** The text of an .ocp file, or the conversion of an OpenSCvx one. */
export async function readProblemText(file: string): Promise<string> {
  const text = await readText(file);
  if (!isOpenscvxFile(file)) return text;
  const { source, diagnostics } = (await import('../formats/openscvx/convert')).convertOpenscvx(text);
  return accepted(source, file, text, diagnostics);
}

/** Prints the diagnostics, or throws them if nothing was made. */
export function accepted<T>(made: T | undefined, file: string, text: string, diagnostics: Diagnostic[]): T {
  const report = diagnostics.map((diagnostic) => formatDiagnostic(file, text, diagnostic)).join('\n');
  if (made === undefined) throw new Refusal(report);
  if (report) printError(report);
  return made;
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
    throw new Refusal(formatDiagnostic(placeOf(file), source, { severity: 'error', message, span }));
  }
}

/** Also loads the code that the text needs. A missing file is left out, so that the error names the line that asks for it. */
export async function readTables(source: string, folder: string): Promise<Files> {
  const tables: [name: string, text: string][] = [];
  for (const name of tableNames(source)) {
    if (existsSync(join(folder, name))) tables.push([name, await readTable(join(folder, name))]);
  }
  const files = Object.fromEntries(tables);
  await loadFor(source);
  if (!tables.some(([, text]) => text.includes('<mesh'))) return files;
  return { ...(await (await import('./robot-files')).readMeshes(files, folder)), ...files };
}

async function readTable(file: string): Promise<string> {
  if (!isWorkbook(file)) return readText(file);
  const [{ workbookText }, bytes] = await Promise.all([import('../formats/workbook'), readBytes(file)]);
  return workbookText(bytes).catch((error: unknown) => {
    throw refusal(file, causeOf(error));
  });
}

export async function readText(file: string): Promise<string> {
  return decodeText(await readBytes(file));
}

async function readBytes(file: string): Promise<Uint8Array> {
  // A pipe has no size to ask for, so read one byte past the limit.
  const bytes = await buffer(createReadStream(file, { end: LIMIT_BYTES })).catch((error: unknown) => {
    throw refusal(file, `cannot read the file: ${causeOf(error)}`);
  });
  if (bytes.length > LIMIT_BYTES)
    throw refusal(file, `the file is larger than the limit of ${LIMIT_MEGABYTES} MB`);
  return bytes;
}
