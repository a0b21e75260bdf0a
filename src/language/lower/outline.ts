import type { Span } from '../../model/diagnostic';
import type { Statement, StatementOf } from '../syntax/ast';

type Block = 'loop' | 'phase';

/** What is known of the whole text before any of it is lowered. Most of it serves to word or hold back errors. */
export interface Outline {
  /** Where each name is first declared, and in what sort of block. */
  declarations: Map<string, { span: Span; block?: Block }>;
  broken: StatementOf<'broken'>[];
  /** The words of the broken statements: any of them may have been meant as a declaration. */
  doubtful: Set<string>;
  /** The first `next` statement, which makes time discrete. */
  firstStep?: Span;
}

const DECLARING = new Set<Statement['kind']>(['const', 'let', 'param', 'fn', 'unknown', 'output', 'for']);

export function outlineOf(statements: readonly Statement[]): Outline {
  const outline: Outline = { declarations: new Map(), broken: [], doubtful: new Set() };
  const visit = (statement: Statement, block?: Block): void => {
    if (statement.kind === 'next') outline.firstStep ??= statement.span;
    if (statement.kind === 'broken') {
      outline.broken.push(statement);
      for (const word of statement.words) outline.doubtful.add(word);
    } else if ('target' in statement && DECLARING.has(statement.kind)) {
      const { name, span } = statement.target;
      if (!outline.declarations.has(name)) {
        outline.declarations.set(name, { span, block: statement.kind === 'for' ? 'loop' : block });
      }
    }
    if (statement.kind !== 'for' && statement.kind !== 'phase') return;
    for (const inner of statement.body) visit(inner, statement.kind === 'for' ? 'loop' : 'phase');
  };
  for (const statement of statements) visit(statement);
  return outline;
}
