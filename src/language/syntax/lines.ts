import { CLAUSE_KEYWORDS, LOGIC_KEYWORDS, STATEMENT_KEYWORDS } from '../keywords';
import { isSymbol, type Token } from './lexer';

const CONTINUING = new Set(['+', '-', '*', '/', '@', '^', '<=', '>=', '==', '=', ',', ':', '..']);
const OPENER_OF = new Map([
  [')', '('],
  [']', '['],
]);
const STATEMENT_WORDS = new Set<string>(STATEMENT_KEYWORDS);
const FOLLOWING_WORDS = new Set([...CLAUSE_KEYWORDS, ...LOGIC_KEYWORDS, 'then', 'else']);

/**
 * Drops the line breaks inside brackets and after a trailing operator or comma, and marks unclosed brackets.
 * A line that can only be a statement is never joined to the one above, which keeps a mistake on its own line.
 */
export function joinLines(tokens: readonly Token[]): Token[] {
  const joined: Token[] = [];
  const open: Token[] = [];
  const openCount = new Map<string, number>();
  const count = (bracket: string, change: number): void => {
    openCount.set(bracket, (openCount.get(bracket) ?? 0) + change);
  };
  /** Closes the innermost `bracket`, or with none everything; those passed on the way are unclosed. */
  const close = (bracket?: string): void => {
    for (let opener = open.pop(); opener; opener = open.pop()) {
      count(opener.text, -1);
      if (opener.text === bracket) return;
      opener.unclosed = true;
    }
  };

  tokens.forEach((token, index) => {
    if (token.kind === 'newline') {
      const last = joined.at(-1);
      const goesOn = open.length > 0 || (last?.kind === 'symbol' && CONTINUING.has(last.text));
      if (goesOn && !startsStatement(tokens, index + 1)) return;
      close();
    } else if (token.kind === 'end') {
      close();
    } else if (isSymbol(token, '(') || isSymbol(token, '[')) {
      open.push(token);
      count(token.text, 1);
    } else if (token.kind === 'symbol') {
      const opener = OPENER_OF.get(token.text);
      if (opener && openCount.get(opener)) close(opener);
    }
    joined.push(token);
  });
  return joined;
}

function startsStatement(tokens: readonly Token[], index: number): boolean {
  const [first, second, third] = tokens.slice(index, index + 3);
  if (first.kind !== 'name') return first.kind === 'end' || isSymbol(first, '}');
  if (isSymbol(second, "'")) return isSymbol(third, '=');
  if (!STATEMENT_WORDS.has(first.text)) return false;
  if (second.kind === 'name') return !FOLLOWING_WORDS.has(second.text);
  return second.kind === 'number' || second.kind === 'string' || isSymbol(second, ':');
}
