import { Report } from '../language/report';
import type { Name, Statement } from '../language/syntax/ast';
import { parse } from '../language/syntax/parser';
import type { Span } from '../model/diagnostic';

export interface Place {
  line: number;
  column: number;
}

export interface Declaration extends Name {
  /** The keyword that declares it, or `argument`. */
  role: string;
  /** A function's arguments. */
  parameters?: string[];
  /** The last line on which it can be used. */
  lastLine: number;
  /** Every mention, the declaration first. */
  mentions: Span[];
}

type Scope = Map<string, Declaration>;

const DECLARING = new Set(['const', 'let', 'param', 'fn', 'unknown', 'output']);

export function holds({ line, column, endColumn }: Span, place: Place): boolean {
  return place.line === line && place.column >= column && place.column <= endColumn;
}

function isName(node: object): node is Name {
  return 'name' in node && typeof node.name === 'string' && 'span' in node;
}

function lastLineOf(statement: Statement): number {
  const inner =
    'body' in statement && Array.isArray(statement.body) ? (statement.body as Statement[]).at(-1) : undefined;
  return inner ? lastLineOf(inner) + 1 : statement.span.endLine;
}

/** Every declared name, with its mentions. Lines that do not parse are passed over. */
export function declarationsIn(source: string): Declaration[] {
  const declarations: Declaration[] = [];

  function declare({ name, span }: Name, role: string, scope: Scope, lastLine: number): Declaration {
    const declaration = { name, span, role, lastLine, mentions: [span] };
    declarations.push(declaration);
    scope.set(name, declaration);
    return declaration;
  }

  /** Walks any part of the tree. An option's key is no mention, whatever it is spelt like. */
  function mention(node: unknown, scopes: readonly Scope[]): void {
    if (typeof node !== 'object' || node === null) return;
    if (isName(node))
      return void scopes
        .findLast((scope) => scope.has(node.name))
        ?.get(node.name)!
        .mentions.push(node.span);
    for (const [key, child] of Object.entries(node))
      if (key !== 'key' && key !== 'span') mention(child, scopes);
  }

  function visit(statement: Statement, scopes: readonly Scope[], lastLine: number): void {
    const inner: Scope = new Map();
    const { target, body, ...rest } = statement as Statement & { target?: Name; body?: unknown };
    if (statement.kind === 'fn') {
      for (const parameter of statement.parameters)
        declare(parameter, 'argument', inner, statement.span.endLine);
      mention(body, [...scopes, inner]);
      declare(statement.target, 'fn', scopes.at(-1)!, lastLine).parameters = statement.parameters.map(
        ({ name }) => name,
      );
    } else if (Array.isArray(body)) {
      if (statement.kind === 'for') {
        mention(rest, scopes);
        declare(statement.target, 'for', inner, lastLineOf(statement));
      }
      for (const child of body as Statement[]) visit(child, [...scopes, inner], lastLineOf(statement));
    } else if (
      (statement.kind === 'show' || statement.kind === 'export') &&
      statement.item.value.kind === 'call'
    ) {
      mention([statement.item.value.args, statement.options], scopes);
    } else if (target && DECLARING.has(statement.kind)) {
      mention(rest, scopes);
      declare(
        target,
        statement.kind === 'unknown' ? statement.role : statement.kind,
        scopes.at(-1)!,
        lastLine,
      );
    } else {
      mention(statement, scopes);
    }
  }

  const outermost: Scope = new Map();
  for (const statement of parse(source, new Report())) visit(statement, [outermost], Infinity);
  return declarations;
}
