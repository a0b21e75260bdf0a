import { BUILTINS, VALUE_DOCS } from '../../language/builtins';
import { KEYWORDS } from '../../language/keywords';
import { FIGURES } from '../../language/lower/scene';
import { FIGURE_TOPIC, STATEMENTS, type Entry } from './vocabulary';

/** Everything that the language has a name for. Functions and figures come from the checker's own tables. */
export const ENTRIES: readonly Entry[] = [
  ...STATEMENTS.filter(({ name }) => KEYWORDS.includes(name)),
  ...Object.entries({ ...VALUE_DOCS, deg: 'After a number: degrees.' }).map(([name, doc]) => ({
    name,
    signature: name,
    doc,
    topic: 'Values',
  })),
  ...Object.entries(FIGURES).map(([name, { signature }]) => ({
    name,
    signature,
    doc: 'A figure for `show`.',
    topic: FIGURE_TOPIC,
  })),
  ...BUILTINS.map(({ name, signature, doc, topic }) => ({ name, signature, doc, topic })),
];
