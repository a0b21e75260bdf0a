import type { Diagnostic } from '../model/diagnostic';

/** How much of a long line to show on each side of the column. */
const CONTEXT = 80;

/** The text of a line, counted from 1. */
export function sourceLine(source: string, line: number): string {
  return source.split(/\r\n|\r|\n/, line)[line - 1] ?? '';
}

/** `FILE:LINE:COLUMN: error: message`, then the line with the place underlined. */
export function formatDiagnostic(
  file: string,
  source: string,
  { severity, message, span }: Diagnostic,
): string {
  const heading = `${file}:${span.line}:${span.column}: ${severity}: ${message}`;
  const line = sourceLine(source, span.line).replaceAll('\t', ' ');
  if (line.trim() === '') return heading;

  const start = span.column - 1;
  const end = span.endLine === span.line ? span.endColumn - 1 : line.length;
  const shownFrom = Math.max(0, start - CONTEXT);
  const underline = ' '.repeat(start - shownFrom) + '^'.repeat(Math.max(1, Math.min(end - start, CONTEXT)));
  return `${heading}\n    ${line.slice(shownFrom, start + CONTEXT)}\n    ${underline}`;
}
