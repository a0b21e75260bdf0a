import { LanguageError } from '../errors';
import { STATEMENT_KEYWORDS, type StatementKeyword } from '../keywords';
import { didYouMean } from '../suggest';
import type { Condition, FigureOption, Option, Placement, Statement, StatementOf } from './ast';
import type { Cursor } from './cursor';
import { spanOf } from './lexer';
import {
  parseBounds,
  parseDefinition,
  parseFunction,
  parseParameter,
  parseUnknown,
} from './parse-declaration';
import { parseExpression, parseSequence, parseWritten } from './parse-expression';

/** Parses what follows a keyword, which is the token at `start`. */
type Rule = (cursor: Cursor, start: number) => Statement[];

const RULES: Record<Exclude<StatementKeyword, 'for' | 'phase'>, Rule> = {
  title: (cursor, start) => [{ kind: 'title', title: cursor.string(), span: cursor.spanFrom(start) }],
  const: each((cursor) => parseDefinition(cursor, 'const')),
  let: each((cursor) => parseDefinition(cursor, 'let')),
  guess: each((cursor) => parseDefinition(cursor, 'guess')),
  jump: each((cursor) => parseDefinition(cursor, 'jump')),
  next: each((cursor) => parseDefinition(cursor, 'next')),
  output: each((cursor) => parseDefinition(cursor, 'output')),
  param: each(parseParameter),
  fn: parseFunction,
  state: each((cursor) => parseUnknown(cursor, 'state')),
  control: each((cursor) => parseUnknown(cursor, 'control')),
  variable: each((cursor) => parseUnknown(cursor, 'variable')),
  algebraic: each((cursor) => ({ ...parseUnknown(cursor, 'state'), isAlgebraic: true })),
  time: parseTime,
  epoch: parseEpoch,
  nodes: parseNodes,
  minimize: objective('minimize'),
  maximize: objective('maximize'),
  initial: constraints(() => ({ kind: 'initial' })),
  final: constraints(() => ({ kind: 'final' })),
  always: constraints(() => ({ kind: 'always' })),
  require: constraints(() => ({ kind: 'require' })),
  at: constraints(parseAt),
  over: constraints(parseOver),
  during: constraints(parseDuring),
  eventually: constraints(parseEventually),
  plot: each(parsePlot),
  show: each((cursor) => parseWithOptions(cursor, 'show')),
  export: each((cursor) => parseWithOptions(cursor, 'export')),
  solver: each((cursor) => {
    const start = cursor.position;
    return { kind: 'solver', option: parseOption(cursor), span: cursor.spanFrom(start) };
  }),
};

/** Any statement but a block. */
export function parseSimpleStatement(cursor: Cursor): Statement[] {
  const start = cursor.position;
  const head = cursor.name('a statement');
  if (cursor.accept("'")) {
    if (cursor.at("'")) throw cursor.error('Dynamics are of first order; add a state for the rate');
    if (cursor.at('[')) throw wholeStateError(cursor, head.name);
    cursor.expect('=');
    return [{ kind: 'dynamics', target: head, value: parseExpression(cursor), span: cursor.spanFrom(start) }];
  }
  if (Object.hasOwn(RULES, head.name)) return RULES[head.name as keyof typeof RULES](cursor, start);
  if (cursor.at('=')) {
    throw new LanguageError(
      `A statement cannot begin \`${head.name} =\`; write \`let ${head.name} =\` to name a value, or \`${head.name}' =\` for dynamics`,
      head.span,
    );
  }
  if (cursor.at('[') && cursor.at("'", 3)) throw wholeStateError(cursor, head.name);
  const hint = cursor.declared.has(head.name)
    ? '; a constraint begins with `always:`, `initial:`, `final:` or `require:`'
    : didYouMean(head.name, STATEMENT_KEYWORDS);
  throw new LanguageError(`\`${head.name}\` does not begin a statement${hint}`, head.span);
}

function wholeStateError(cursor: Cursor, name: string): LanguageError {
  return cursor.error(`Give the dynamics of the whole state at once: \`${name}' = [a, b]\``);
}

function each(item: (cursor: Cursor) => Statement): Rule {
  return (cursor) => cursor.separated(() => item(cursor));
}

function parsePlot(cursor: Cursor): Statement {
  const item = parseWritten(cursor);
  return { kind: 'plot', item, span: item.span };
}

function parseWithOptions(cursor: Cursor, kind: 'show' | 'export'): Statement {
  const start = cursor.position;
  const item = parseWritten(cursor);
  const options: FigureOption[] = [];
  // After a comma, a call is the next figure; anything else is another option.
  for (let more = cursor.accept('with'); more; more = !cursor.at('(', 2) && cursor.accept(',')) {
    const key = cursor.name('the name of an option');
    options.push({ key, value: cursor.accept('=') ? parseWritten(cursor) : undefined });
  }
  return { kind, item, options, span: cursor.spanFrom(start) };
}

function parseTime(cursor: Cursor, keyword: number): Statement[] {
  if (!cursor.declared.has('for') && cursor.accept('for'))
    return [{ kind: 'time', end: parseExpression(cursor), span: cursor.spanFrom(keyword) }];
  const start = parseExpression(cursor);
  cursor.expect('to', 'and the final time');
  return [{ kind: 'time', start, end: parseExpression(cursor), span: cursor.spanFrom(keyword) }];
}

function parseEpoch(cursor: Cursor, start: number): Statement[] {
  if (cursor.at('='))
    throw cursor.error('Write `epoch date("2026-11-01")`, or `const epoch = …` to name a value');
  return [{ kind: 'epoch', value: parseExpression(cursor), span: cursor.spanFrom(start) }];
}

function parseNodes(cursor: Cursor, start: number): Statement[] {
  if (!cursor.declared.has('auto') && cursor.accept('auto')) {
    if (cursor.at('adaptive'))
      throw cursor.error('`nodes auto` places its own nodes, so it cannot be `adaptive`');
    return [{ kind: 'nodes', span: cursor.spanFrom(start) }];
  }
  if (cursor.at('adaptive') && !cursor.declared.has('adaptive'))
    throw cursor.error('Give the number of nodes first, as in `nodes 30 adaptive`');
  const count = parseExpression(cursor);
  const adaptive: StatementOf<'nodes'>['adaptive'] = cursor.accept('adaptive') ? {} : undefined;
  while (adaptive) {
    if (!adaptive.bounds && cursor.accept('in')) adaptive.bounds = parseBounds(cursor);
    else if (!adaptive.lasting && cursor.accept('lasting')) adaptive.lasting = parseBounds(cursor);
    else if (!adaptive.guess && cursor.accept('guess')) adaptive.guess = parseExpression(cursor);
    else break;
  }
  return [{ kind: 'nodes', count, adaptive, span: cursor.spanFrom(start) }];
}

function objective(sense: 'minimize' | 'maximize'): Rule {
  return (cursor, start) => [
    { kind: 'objective', sense, value: parseExpression(cursor), span: cursor.spanFrom(start) },
  ];
}

function parseAt(cursor: Cursor): Placement {
  if (cursor.at('nodes') && (cursor.at(':', 1) || !cursor.declared.has('nodes'))) {
    cursor.next();
    return { kind: 'nodes' };
  }
  const operandFollows = cursor.peek(1).kind !== 'symbol';
  if (cursor.at('time') && (operandFollows || !cursor.declared.has('time'))) {
    cursor.next();
    return { kind: 'time', time: parseExpression(cursor) };
  }
  return { kind: 'at', nodes: parseSequence(cursor) };
}

function parseOver(cursor: Cursor): Placement {
  return { kind: 'over', nodes: parseSequence(cursor) };
}

function parseDuring(cursor: Cursor): Placement {
  return { kind: 'during', window: parseBounds(cursor, '`during` takes two times, [from, to]') };
}

function parseEventually(cursor: Cursor): Placement {
  if (cursor.accept('over')) return { kind: 'eventually', within: parseOver(cursor) };
  return { kind: 'eventually', within: cursor.accept('during') ? parseDuring(cursor) : { kind: 'always' } };
}

function constraints(parsePlacement: (cursor: Cursor) => Placement): Rule {
  return (cursor, start) => {
    const placement = parsePlacement(cursor);
    if ((placement.kind === 'initial' || placement.kind === 'final') && cursor.at('('))
      throw cursor.error(`Write \`${placement.kind}: x == 0\`, or \`require: ${placement.kind}(x) == 0\``);
    cursor.expect(':');
    const conditions = cursor.separated(() => parseCondition(cursor));
    return [{ kind: 'constraints', placement, conditions, span: cursor.spanFrom(start) }];
  };
}

function parseCondition(cursor: Cursor): Condition {
  const condition: Condition = { ...parseWritten(cursor), options: [] };
  if (cursor.at('=')) throw cursor.error('A constraint compares with `==`, not `=`');
  if (cursor.at('in')) throw cursor.error('In a constraint, a range is written `lower <= x <= upper`');
  for (;;) {
    if (condition.label === undefined && cursor.accept('as')) {
      condition.label = cursor.string();
    } else if (condition.options.length === 0 && cursor.accept('with')) {
      // After a comma, `name =` is another option; anything else is the next constraint.
      do condition.options.push(parseOption(cursor));
      while (cursor.at('=', 2) && cursor.accept(','));
    } else {
      return condition;
    }
  }
}

function parseOption(cursor: Cursor): Option {
  const key = cursor.name('the name of a setting');
  let target: Option['target'];
  if (cursor.accept('.')) {
    const token = cursor.peek();
    target = token.kind === 'string' ? { name: cursor.string(), span: spanOf(token) } : cursor.name();
  }
  cursor.expect('=');
  return { key, target, value: parseExpression(cursor) };
}
