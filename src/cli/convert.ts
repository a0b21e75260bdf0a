import { EXPORTS } from '../formats/export/targets';
import { prepareFile } from './output-file';
import { accepted, compileFile, isOpenscvxFile, placeOf, readProblemText } from './problem-file';
import { refusal } from './refusal';

export interface ConvertFlags {
  to: 'ocp' | keyof typeof EXPORTS;
  out?: string;
}

export async function convert(file: string, { to, out }: ConvertFlags): Promise<void> {
  if (to === 'ocp' && !isOpenscvxFile(file))
    throw refusal(
      file,
      'expected an OpenSCvx file (.yaml, .yml or .json); to export this one, add `--to casadi`, `--to openscvx` or `--to latex`',
    );
  const ending = to === 'ocp' ? '.ocp' : EXPORTS[to].ending;
  const save = out === undefined ? undefined : prepareFile<string>(out, new Map([[ending, String]]));
  const text = await (to === 'ocp' ? readProblemText(file) : exported(file, to));
  if (save) save(text);
  else process.stdout.write(text);
}

async function exported(file: string, to: keyof typeof EXPORTS): Promise<string> {
  const { model } = await compileFile(file);
  const { text, diagnostics } = EXPORTS[to].write(model);
  return accepted(text, placeOf(file), model.source, diagnostics);
}
