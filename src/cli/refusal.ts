import { getSystemErrorMap } from 'node:util';

export const EXIT = { success: 0, notOptimal: 1, badInput: 2 } as const;

/** Bad input. The message is ready for standard error. */
export class Refusal extends Error {}

/** For bad input that has no line: `subject` is a file, or the program. */
export function refusal(subject: string, message: string): Refusal {
  return new Refusal(`${subject}: error: ${message}`);
}

/** The cause in plain words, such as "permission denied". */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno && getSystemErrorMap().get(errno)?.[1]) || error.message;
}
