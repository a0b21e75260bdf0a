import { extname } from 'node:path';
import { TRAJECTORY_ENDINGS, TRAJECTORY_FORMATS, type TrajectoryFormat } from '../handoff/formats';
import { prepareExport } from '../handoff/prepare';
import type { Model } from '../model/model';
import type { Result } from '../result/result';
import { refusingBadInput } from './problem-file';
import { refusal } from './refusal';
import { checkWritable, replaceFile } from './replace-file';
import { print, printError } from './terminal';

export interface TrajectoryFlags {
  out?: string;
  format?: TrajectoryFormat;
  rate?: number;
  json?: boolean;
}

const FORMATS = Object.keys(TRAJECTORY_FORMATS) as TrajectoryFormat[];

/** The format that the flags ask for. Nothing, for a file that is made of the result alone. */
export function trajectoryFormatOf({ out, format, rate }: TrajectoryFlags): TrajectoryFormat | undefined {
  const isAsked = format !== undefined || rate !== undefined;
  if (out === undefined) {
    if (isAsked) throw refusal('brachis', `${format ? '--format' : '--rate'} needs --out, the file to write`);
    return undefined;
  }
  const fits = (own: TrajectoryFormat): boolean =>
    TRAJECTORY_FORMATS[own].endings.includes(extname(out).toLowerCase());
  const found = (format ? [format] : FORMATS).find(fits);
  if (found || !isAsked) return found === 'csv' && !isAsked ? undefined : found;
  const [flag, endings] = format
    ? [`--format ${format}`, TRAJECTORY_FORMATS[format].endings]
    : ['--rate', TRAJECTORY_ENDINGS];
  throw refusal(out, `${flag} needs a file that ends in ${endings.join(' or ')}`);
}

/** Refuses now what the text leaves unknown, before a solve is spent on it, and returns the function that writes the file. */
export async function prepareTrajectoryFile(
  file: string,
  model: Model,
  format: TrajectoryFormat,
  { out = '', rate, json }: TrajectoryFlags,
): Promise<(result: Result) => Promise<void>> {
  checkWritable(out);
  const make = await refusingBadInput(file, model.source, () => prepareExport(model, format, rate));
  return async (result) => {
    const { content, summary, warnings } = await refusingBadInput(file, model.source, () => make(result));
    replaceFile(out, (write) => write(content));
    (json ? printError : print)(`${out}: ${summary}`);
    for (const warning of warnings) printError(`${out}: warning: ${warning}`);
  };
}
