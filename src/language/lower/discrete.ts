import { LanguageError } from '../errors';
import type { Context } from './context';

/** Refuses what has no meaning when states step from node to node. */
export function checkContinuous({ outline }: Context, what: string, advice = ''): void {
  if (!outline.firstStep) return;
  throw new LanguageError(
    `${what} needs continuous time, but \`next\` on line ${outline.firstStep.line} makes time discrete${advice}`,
  );
}
