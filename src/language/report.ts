import type { Diagnostic, Fix, Hint, Span } from '../model/diagnostic';
import { LIMITS } from './limits';

/** `reading` is for text that is valid, but probably does not mean what its writer thinks. */
export type WarningCode =
  'reading' | 'range' | 'constant' | 'duplicate' | 'guess' | 'quantum' | 'switch' | 'robot';

/** Collects diagnostics: one for each place however often a loop passes it, and only so many. */
export class Report {
  private readonly found = new Map<string, Diagnostic>();
  private readonly noted = new Map<string, Hint>();
  private readonly counts = { error: 0, warning: 0 };

  get hasErrors(): boolean {
    return this.counts.error > 0;
  }

  get warningCount(): number {
    return this.counts.warning;
  }

  get isFull(): boolean {
    return this.counts.error >= LIMITS.errors.most;
  }

  error(message: string, span: Span, fixes?: Fix[]): void {
    this.add({ severity: 'error', message, span, ...(fixes?.length && { fixes }) });
  }

  warn(
    message: string,
    span: Span,
    { code = 'reading', fixes }: { code?: WarningCode; fixes?: Fix[] } = {},
  ): void {
    this.add({ severity: 'warning', code, message, span, ...(fixes?.length && { fixes }) });
  }

  /** A place that a loop gives several hints gets none, as no one of them is true of it. */
  hint(message: string, span: Span): void {
    const key = `${span.line},${span.column}`;
    const isOwn = (this.noted.get(key)?.message ?? message) === message;
    this.noted.set(key, { message: isOwn ? message : '', span });
  }

  hints(): Hint[] {
    return [...this.noted.values()].filter(({ message }) => message).slice(0, LIMITS.errors.most);
  }

  has(diagnostic: Diagnostic): boolean {
    return [...this.found.values()].includes(diagnostic);
  }

  /** Takes back the errors that start on some lines, to give a better one. */
  withdraw(firstLine: number, lastLine: number): void {
    for (const [key, { severity, span }] of this.found) {
      if (severity !== 'error' || span.line < firstLine || span.line > lastLine) continue;
      this.found.delete(key);
      this.counts.error--;
    }
  }

  /** In the order of the text. */
  diagnostics(): Diagnostic[] {
    return [...this.found.values()].sort(
      (a, b) => a.span.line - b.span.line || a.span.column - b.span.column,
    );
  }

  private add(diagnostic: Diagnostic): void {
    const { severity, span } = diagnostic;
    const key = [severity, span.line, span.column, span.endLine, span.endColumn].join();
    if (this.found.has(key) || this.counts[severity] >= LIMITS.errors.most) return;
    this.counts[severity]++;
    this.found.set(key, diagnostic);
  }
}
