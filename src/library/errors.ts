import { InputError, type Diagnostic } from '../model/diagnostic';

/** A problem's text has errors. The message lists them, and `span` is the place of the first. */
export class CompileError extends InputError {
  /** Errors and warnings, in the order of the text. */
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    const lines = errors.map(({ span, message }) => `${span.line}:${span.column}: ${message}`);
    super(lines.join('\n'), errors[0]?.span);
    this.diagnostics = diagnostics;
  }
}
