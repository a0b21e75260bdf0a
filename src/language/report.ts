import type { Diagnostic, Span } from '../model/diagnostic';
import { LIMITS } from './limits';

/** Collects diagnostics: one for each place however often a loop passes it, and only so many. */
export class Report {
  private readonly found = new Map<string, Diagnostic>();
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

  error(message: string, span: Span): void {
    this.add({ severity: 'error', message, span });
  }

  warn(message: string, span: Span): void {
    this.add({ severity: 'warning', message, span });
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
