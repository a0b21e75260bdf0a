import type { Span } from '../../model/diagnostic';
import { SourceText } from '../source-text';
import type { Expression, Statement, StatementOf, WrittenUnit } from '../syntax/ast';
import type { Parsed } from '../syntax/parser';
import { objectiveTerms } from '../units/objective-terms';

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
  hasTimeSpan: boolean;
  text: SourceText;
  /** Every unit, but `deg` alone. */
  units: readonly WrittenUnit[];
  /** Whether there is any, `deg` and dates included. */
  hasUnits: boolean;
  /** The expressions whose sums may add unlike terms. */
  objectiveTerms: ReadonlySet<Expression>;
}

const DECLARING = new Set<Statement['kind']>(['const', 'let', 'param', 'fn', 'unknown', 'output', 'for']);

export function outlineOf(source: string, { statements, units, words }: Parsed): Outline {
  const outline: Outline = {
    declarations: new Map(),
    broken: [],
    doubtful: new Set(),
    hasTimeSpan: statements.some(({ kind }) => kind === 'time'),
    text: new SourceText(source),
    units,
    hasUnits: units.length > 0 || words.has('deg') || words.has('date'),
    objectiveTerms: units.length > 0 ? objectiveTerms(statements, (name) => words.get(name)!) : new Set(),
  };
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
