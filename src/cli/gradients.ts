import { checkGradients, GRADIENT_TOLERANCE } from '../engine/gradients';
import type { Problem } from '../engine/problem';
import { refusingBadInput } from './problem-file';
import { EXIT } from './refusal';
import { alignColumns, formatNumber, print } from './terminal';

/** Returns the exit code. */
export async function reportGradients(file: string, { model }: Problem): Promise<number> {
  const findings = await refusingBadInput(file, model.source, async () => checkGradients(model));
  const rows = findings.map(({ line, subject, error, unknown }) => [
    String(line ?? ''),
    subject,
    formatNumber(error, 2),
    error > GRADIENT_TOLERANCE ? `differs, in ${unknown}` : '',
  ]);
  print(alignColumns([['line', 'derivatives of', 'error'], ...rows]).join('\n'));
  const agree = findings.every(({ error }) => error <= GRADIENT_TOLERANCE);
  print(
    agree
      ? 'Near the guess, every derivative agrees with finite differences.'
      : 'Some derivatives differ from finite differences. Look for a corner, or a very fast change, near the guess.',
  );
  return agree ? EXIT.success : EXIT.notOptimal;
}
