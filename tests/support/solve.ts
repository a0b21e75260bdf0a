import { loadClarabel } from '../../src/cli/load-clarabel';
import type { SolveOptions } from '../../src/engine/options';
import { compile } from '../../src/engine/problem';
import type { Result } from '../../src/result/result';

export const conic = loadClarabel();

/** Throws if the text is refused. */
export function solveText(source: string, options: Partial<SolveOptions> = {}): Promise<Result> {
  const { problem, diagnostics } = compile(source);
  if (!problem)
    throw new Error(diagnostics.map(({ span, message }) => `${span.line}: ${message}`).join('\n'));
  return problem.solve({ conic, ...options });
}
