import { exportCasadi } from '../formats/export/casadi';
import { prepareFile } from './output-file';
import { accepted, compileFile, isOpenscvxFile, placeOf, readProblemText } from './problem-file';
import { refusal } from './refusal';

export interface ConvertFlags {
  to: 'ocp' | 'casadi';
  out?: string;
}

const ENDINGS = { ocp: '.ocp', casadi: '.py' };

export async function convert(file: string, { to, out }: ConvertFlags): Promise<void> {
  if (to === 'ocp' && !isOpenscvxFile(file))
    throw refusal(
      file,
      'expected an OpenSCvx file (.yaml, .yml or .json); to export this one, add `--to casadi`',
    );
  const save = out === undefined ? undefined : prepareFile<string>(out, new Map([[ENDINGS[to], String]]));
  const text = await (to === 'ocp' ? readProblemText(file) : casadiScript(file));
  if (save) save(text);
  else process.stdout.write(text);
}

async function casadiScript(file: string): Promise<string> {
  const { model } = await compileFile(file);
  const { text, diagnostics } = exportCasadi(model);
  return accepted(text, placeOf(file), model.source, diagnostics);
}
