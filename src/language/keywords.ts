/** The words that begin a statement. */
export const STATEMENT_KEYWORDS = [
  'title',
  'const',
  'param',
  'let',
  'fn',
  'state',
  'control',
  'variable',
  'algebraic',
  'output',
  'next',
  'guess',
  'time',
  'epoch',
  'nodes',
  'minimize',
  'maximize',
  'initial',
  'final',
  'always',
  'at',
  'over',
  'during',
  'eventually',
  'require',
  'for',
  'phase',
  'jump',
  'plot',
  'show',
  'export',
  'solver',
] as const;

export type StatementKeyword = (typeof STATEMENT_KEYWORDS)[number];

/** The words that follow a name or an expression inside a statement. */
export const CLAUSE_KEYWORDS: readonly string[] = [
  'in',
  'guess',
  'scale',
  'hold',
  'complex',
  'impulse',
  'adaptive',
  'lasting',
  'to',
  'as',
  'with',
  'deg',
  'unit',
];

/** Loosest first. */
export const LOGIC_KEYWORDS = ['implies', 'until', 'or', 'and'] as const;

/** Every keyword of this version. Each is a keyword only where one can stand, and a name elsewhere. */
export const KEYWORDS: readonly string[] = [
  ...new Set([
    ...STATEMENT_KEYWORDS,
    ...CLAUSE_KEYWORDS,
    'linear',
    'constant',
    'if',
    'then',
    'else',
    'not',
    'and',
    'or',
    'implies',
    'until',
    'auto',
  ]),
];
