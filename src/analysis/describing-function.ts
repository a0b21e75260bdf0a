import { analyze, type Files } from '../language/analyze';
import { parameterSymbols } from '../model/model';
import { evaluate } from '../symbolic/evaluate';
import type { Curves } from './responses';

const AMPLITUDES = 60;
/** Over half a period. A jump in the function costs up to about one part in this many. */
const ANGLES = 600;
const PROBE = 'describing_probe_';

/**
 * The gain N(A) from A sin θ to the first harmonic of `name(A sin θ)`, for amplitudes up to `largest`.
 * A function without memory shifts no phase, so the gain is real.
 */
export function describingFunction(
  source: string,
  files: Files | undefined,
  name: string,
  largest: number,
): Curves {
  if (!(largest > 0 && largest < Infinity)) throw new Error('The amplitude must be above 0.');
  // The language expands a function where it is called, so the text is checked again with one more call.
  const { model } = analyze(`${source}\nparam ${PROBE}in = 1\nplot ${name}(${PROBE}in)`, files);
  const outputs = model?.quantities.findLast(({ kind }) => kind === 'plot')?.elements;
  if (!model || outputs?.length !== 1) throw new Error(`${name} must take one number and give one.`);
  const defaults = model.parameters.flatMap(({ value }) => value);
  const values = new Map(parameterSymbols(model).map((symbol, i) => [symbol, defaults[i]]));
  const [input] = model.parameters.at(-1)!.symbols;
  const at = (x: number): number => evaluate(outputs, values.set(input, x))[0];
  try {
    at(1);
  } catch (cause) {
    throw new Error(`${name} is not static: it depends on the trajectory.`, { cause });
  }
  const sines = Array.from({ length: ANGLES }, (_, k) => Math.sin(Math.PI * ((k + 0.5) / ANGLES - 0.5)));
  const x = Array.from({ length: AMPLITUDES }, (_, k) => (largest * (k + 1)) / AMPLITUDES);
  const y = x.map(
    (amplitude) =>
      (2 * sines.reduce((sum, sine) => sum + sine * at(amplitude * sine), 0)) / (ANGLES * amplitude),
  );
  return { x, traces: [{ label: `gain of ${name}`, y }] };
}
