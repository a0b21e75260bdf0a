import { loadClarabel } from '../../src/cli/load-clarabel';
import type { SolveOptions } from '../../src/engine/options';
import { compile } from '../../src/engine/problem';
import type { Result } from '../../src/result/result';

export const conic = loadClarabel();

/** Throws if the text is refused. */
export function compileText(source: string): NonNullable<ReturnType<typeof compile>['problem']> {
  const { problem, diagnostics } = compile(source);
  if (problem) return problem;
  throw new Error(diagnostics.map(({ span, message }) => `${span.line}: ${message}`).join('\n'));
}

export function solveText(source: string, options: Partial<SolveOptions> = {}): Promise<Result> {
  return compileText(source).solve({ conic, ...options });
}
