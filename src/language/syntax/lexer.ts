import type { Span } from '../../model/diagnostic';
import { LIMITS, limitMessage } from '../limits';

export interface Token {
  kind: 'name' | 'number' | 'imaginary' | 'string' | 'symbol' | 'newline' | 'end' | 'invalid';
  /** The plain spelling of a name, number or symbol; a string's contents; an invalid token's error message. */
  text: string;
  /** As written. */
  raw: string;
  line: number;
  column: number;
  /** Set by `joinLines` on an opening bracket that nothing closes. */
  unclosed?: boolean;
}

const NEWLINE = /\r\n?|\n/y;
const SKIPPED = /(?:[^\S\r\n]|[\u200b\u2060])+|#[^\r\n]*/y;
const NAME_PART = String.raw`[\p{L}\p{Nl}\p{M}\p{Nd}_₀-₉]`;
const NAME = new RegExp(String.raw`[\p{L}\p{Nl}_]${NAME_PART}*`, 'uy');
// A point that begins `..` belongs to a range, not to the number before it.
const NUMBER = new RegExp(
  String.raw`(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+−]?\d+)?(?:i(?!${NAME_PART}))?`,
  'uy',
);
const STRING = /"(?:\\["\\]|\\(?!["\\])|[^"\\\r\n])*"|[“”„][^"“”\r\n]*["“”]/y;
const OPEN_STRING = /["“”„][^\r\n]*/y;
const SYMBOL = /\*\*|\.\.|[<>=]=|[-+*/@^<>=,:.'()[\]{}−–′’‘≤≥⩽⩾×·⋅∗÷]/y;
const STRAY = /!=|[^]/uy;

const PLAIN_SYMBOLS = new Map(
  Object.entries({
    '-': ['−', '–'],
    "'": ['′', '’', '‘'],
    '<=': ['<', '≤', '⩽'],
    '>=': ['>', '≥', '⩾'],
    '*': ['×', '·', '⋅', '∗'],
    '/': ['÷'],
    '^': ['**'],
  }).flatMap(([plain, spellings]) => spellings.map((spelling) => [spelling, plain] as const)),
);

const STRAY_HINTS = new Map([
  [';', 'write one statement a line, and a matrix as [[1, 2], [3, 4]]'],
  ['%', 'a comment starts with #'],
  ['!=', 'a constraint uses <=, >= or =='],
  ['&', 'put commas between constraints'],
  ['|', 'write abs(x) or norm(x)'],
  ['²', 'write ^2'],
  ['³', 'write ^3'],
  ['°', 'write deg'],
  ['∞', 'write inf'],
  ['\\', 'a line goes on inside brackets, or after a trailing operator or comma'],
]);

/** Never fails: text that is no token becomes an `invalid` one. The last token is `end`. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  let line = 1;
  let lineStart = 0;
  let raw = '';

  const matches = (pattern: RegExp): boolean => {
    pattern.lastIndex = offset;
    if (!pattern.test(source)) return false;
    raw = source.slice(offset, pattern.lastIndex);
    return true;
  };
  const emit = (kind: Token['kind'], text: string): void => {
    tokens.push({ kind, text, raw, line, column: offset - lineStart + 1, unclosed: false });
  };

  for (; offset < source.length; offset += raw.length) {
    if (matches(SKIPPED)) continue;
    if (matches(NUMBER)) {
      emit(raw.endsWith('i') ? 'imaginary' : 'number', raw.replace('−', '-'));
    } else if (matches(SYMBOL)) {
      emit('symbol', PLAIN_SYMBOLS.get(raw) ?? raw);
    } else if (matches(NAME)) {
      if (raw.length > LIMITS.name.most) emit('invalid', limitMessage('name'));
      else emit('name', raw.normalize());
    } else if (matches(NEWLINE)) {
      if (tokens.at(-1)?.kind !== 'newline') emit('newline', '');
      line++;
      lineStart = offset + raw.length;
    } else if (matches(STRING)) {
      emit('string', raw.slice(1, -1).replace(/\\(["\\])/g, '$1'));
    } else if (matches(OPEN_STRING)) {
      emit('invalid', 'This text has no closing quote');
    } else if (matches(STRAY)) {
      emit('invalid', strayMessage(raw));
    }
  }
  raw = '';
  emit('end', '');
  return tokens;
}

function strayMessage(text: string): string {
  const code = text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  const hint = STRAY_HINTS.get(text);
  return `Unexpected ${/[\p{C}\p{M}]/u.test(text) ? `character U+${code}` : `\`${text}\``}${hint ? `; ${hint}` : ''}`;
}

/** From the start of one token to the end of another. */
export function spanOf(first: Token, last: Token = first): Span {
  const width = last.kind === 'newline' ? 0 : last.raw.length;
  return { line: first.line, column: first.column, endLine: last.line, endColumn: last.column + width };
}

export function isSymbol(token: Token | undefined, text: string): boolean {
  return token?.kind === 'symbol' && token.text === text;
}
