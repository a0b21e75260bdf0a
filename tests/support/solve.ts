import { loadClarabel } from '../../src/cli/load-clarabel';
import type { SolveOptions } from '../../src/engine/options';
import { compile } from '../../src/engine/problem';
import type { Files } from '../../src/language/files';
import '../../src/language/load-all';
import type { Result } from '../../src/result/result';
import type { Expectation } from './expectation';

export const conic = loadClarabel();

/** Throws if the text is refused. */
export function compileText(
  source: string,
  files?: Files,
): NonNullable<ReturnType<typeof compile>['problem']> {
  const { problem, diagnostics } = compile(source, files);
  if (problem) return problem;
  throw new Error(diagnostics.map(({ span, message }) => `${span.line}: ${message}`).join('\n'));
}

/** With no error bar unless asked, since that takes a second solve. */
export function solveText(source: string, options: Partial<SolveOptions> = {}): Promise<Result> {
  return compileText(source).solve({ conic, errorBar: false, ...options });
}

/** As the header asks: with `warm from`, the solve starts from another one's result. */
export async function solveAsStated(
  source: string,
  { warmFrom }: Pick<Expectation, 'warmFrom'>,
  options: Partial<SolveOptions> = {},
): Promise<Result> {
  const problem = compileText(source);
  const warmStart = warmFrom && (await problem.solve({ conic, params: { [warmFrom.name]: warmFrom.value } }));
  return problem.solve({ conic, warmStart, ...options });
}
