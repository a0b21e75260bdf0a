import { BUILTINS } from '../../language/builtins';
import { FIGURES } from '../../language/lower/scene';
import { FIGURE_TOPIC, STATEMENTS, VALUES, type Entry } from './vocabulary';

/** Everything that the language has a name for. Functions and figures come from the checker's own tables. */
export const ENTRIES: readonly Entry[] = [
  ...STATEMENTS,
  ...VALUES,
  ...Object.entries(FIGURES).map(([name, { signature }]) => ({
    name,
    signature,
    doc: 'A figure for `show`.',
    topic: FIGURE_TOPIC,
  })),
  ...BUILTINS.map(({ name, signature, doc, topic }) => ({ name, signature, doc, topic })),
];
