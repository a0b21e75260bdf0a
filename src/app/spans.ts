import type { Span } from '../model/diagnostic';

/** The span's ends as offsets into a text whose lines end in "\n". */
export function offsetsOf(source: string, span: Span): [number, number] {
  const lines = source.split('\n');
  const offset = (line: number, column: number): number =>
    lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
  return [offset(span.line, span.column), offset(span.endLine, span.endColumn)];
}

/** A line, without the blanks at its ends. */
export function lineSpan(source: string, line: number): Span {
  const text = (source.split('\n')[line - 1] ?? '').trimEnd();
  return {
    line,
    column: text.length - text.trimStart().length + 1,
    endLine: line,
    endColumn: text.length + 1,
  };
}
