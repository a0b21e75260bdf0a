import { LIMITS } from './limits';
import { isSymbol, tokenize } from './syntax/lexer';
import { joinLines } from './syntax/lines';
import { splitSheetName } from './tables/sheets';

const READERS = ['table', 'grid', 'grid_axis', 'robot'];

/** The text of the files kept with a problem, by the names that it calls them. */
export type Files = Readonly<Record<string, string>>;

/** Whether a name stays in or below the problem's folder, so that a stranger's problem can read nothing else. */
export function isLocalName(name: string): boolean {
  return !/[\\:\p{Cc}]/u.test(name) && name.split('/').every((part) => /^[^.\s]/.test(part));
}

/** The files that a text asks for with `table("…")` and its like, each once. It need not be free of mistakes. */
export function tableNames(source: string): string[] {
  if (source.length > LIMITS.text.most) return [];
  const names = joinLines(tokenize(source)).flatMap(({ kind, text }, i, tokens) => {
    const callee = tokens[i - 2];
    const isAsked = kind === 'string' && isSymbol(tokens[i - 1], '(') && READERS.includes(callee?.raw);
    if (!isAsked) return [];
    const { file } = splitSheetName(text);
    return isLocalName(file) ? file : [];
  });
  return [...new Set(names)];
}
