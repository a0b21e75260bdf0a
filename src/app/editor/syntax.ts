import { CLAUSE_KEYWORDS, LOGIC_KEYWORDS, STATEMENT_KEYWORDS } from '../../language/keywords';
import type { Span } from '../../model/diagnostic';
import { PALETTES, type ThemeName } from '../theme/palette';
import { editor, languages, Range } from './monaco';

export const LANGUAGE = 'ocp';

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;
const anyOf = (words: readonly string[]): string => String.raw`(?:${words.join('|')})(?![\p{L}\p{N}_])`;
const pattern = (source: string): RegExp => new RegExp(source, 'u');

export function rangeOf({ line, column, endLine, endColumn }: Span): Range {
  return new Range(line, column, endLine, endColumn);
}

export function registerSyntax(): void {
  languages.register({ id: LANGUAGE });
  languages.setLanguageConfiguration(LANGUAGE, {
    comments: { lineComment: '#' },
    brackets: [
      ['(', ')'],
      ['[', ']'],
      ['{', '}'],
    ],
    autoClosingPairs: ['()', '[]', '{}', '""'].map(([open, close]) => ({
      open,
      close,
      notIn: ['string', 'comment'],
    })),
    wordPattern: new RegExp(String.raw`\d*\.?\d+(?:[eE][-+]?\d+)?|${NAME}`, 'gu'),
  });
  languages.setMonarchTokensProvider(LANGUAGE, {
    unicode: true,
    tokenizer: {
      root: [
        [/#.*/, 'comment'],
        [/"(?:\\.|[^"\\])*"?/, 'string'],
        [pattern(String.raw`^\s*${anyOf(STATEMENT_KEYWORDS)}(?!')`), 'keyword'],
        [/deg\b/, 'number'],
        [pattern(anyOf([...CLAUSE_KEYWORDS, ...LOGIC_KEYWORDS, 'if', 'then', 'else', 'not'])), 'keyword'],
        [pattern(String.raw`${NAME}(?=\()`), 'builtin'],
        [pattern(NAME), ''],
        [/(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?i?/, 'number'],
        [/\.\.|[-+*/@^<>=,:]/, 'operator'],
      ],
    },
  });
  for (const name of Object.keys(PALETTES) as ThemeName[]) defineTheme(name);
}

function defineTheme(name: ThemeName): void {
  const palette = PALETTES[name];
  const { keyword, builtin, number, string, muted, text } = palette;
  const tokens = { '': text, keyword, builtin, number, string, comment: muted, operator: muted };
  editor.defineTheme(name, {
    base: name === 'dark' ? 'vs-dark' : 'vs',
    inherit: true,
    rules: Object.entries(tokens).map(([token, foreground]) => ({ token, foreground })),
    colors: {
      'editor.background': palette.panel,
      'editor.foreground': text,
      'editor.lineHighlightBackground': `${palette.raised}99`,
      'editor.lineHighlightBorder': '#00000000',
      'editorLineNumber.foreground': muted,
      'editorLineNumber.dimmedForeground': muted,
      'editorLineNumber.activeForeground': text,
      'editorWidget.background': palette.raised,
      'editorWidget.border': palette.axis,
      'editorError.foreground': palette.error,
      'editorWarning.foreground': palette.warning,
      'scrollbar.shadow': '#00000000',
      ...Object.fromEntries(
        [1, 2, 3, 4, 5, 6].map((depth) => [`editorBracketHighlight.foreground${depth}`, muted]),
      ),
    },
  });
}
