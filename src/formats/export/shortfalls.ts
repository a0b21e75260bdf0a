import { START_OF_TEXT } from '../../language/lower/program';
import { RootFinder } from '../../language/space/implicit-root';
import type { Diagnostic, Span } from '../../model/diagnostic';
import type { Model, Timing } from '../../model/model';

export interface Exported {
  /** Only when there is no error. */
  text?: string;
  diagnostics: Diagnostic[];
}

export function isAtTime({ from, to }: Timing): boolean {
  return from !== undefined && from === to;
}

/** What a script cannot express, as errors, and what it expresses more loosely or leaves out, as warnings. */
export class Shortfalls {
  private readonly found = new Map<string, Diagnostic>();

  /** It starts with those that every script has. `script` is such as "CasADi script". */
  constructor(
    private readonly script: string,
    { phases, constraints, origins, settings, ephemerisUses = [] }: Model,
    { takesLasting = false } = {},
  ) {
    for (const { spacing, jumps, dynamics, span } of phases) {
      const mayLast = takesLasting && spacing?.kind === 'adaptive';
      const advice = `give a fixed number${mayLast ? ', or finite bounds in seconds by `lasting`' : ''}`;
      if (spacing && !(mayLast && Number.isFinite(spacing.dilation?.upper)))
        this.refuse(`\`${spacing.kind}\` nodes; ${advice}`, spacing.span);
      if (jumps?.length) this.refuse('impulses', dynamics.find(({ kick }) => kick)?.span ?? span);
    }
    for (const { timing, leadsUp, scope, rows, span, options } of constraints) {
      if (timing && (leadsUp || (timing.holds === 'once' && !isAtTime(timing))))
        this.refuse('`eventually` or `until`', span);
      else if (rows.some(({ among }) => among)) this.refuse('`one_of`', span);
      else if (
        scope.kind === 'continuous' &&
        timing?.holds !== 'once' &&
        rows.some(({ relation }) => relation === '==')
      )
        this.warn(
          'this equality holds only at the nodes: between them, no control is projected onto it',
          span,
        );
      if (Object.keys(options).length > 0) this.warn('`with` options are not used', span);
    }
    for (const [{ callee }, span] of origins)
      if (callee)
        this.refuse(
          callee instanceof RootFinder || callee.name === 'inverse_kinematics'
            ? `\`${callee.name}\` of values that are not constant`
            : `the JavaScript function \`${callee.name}\``,
          span,
        );
    for (const { span } of ephemerisUses)
      this.refuse("a body's position or velocity at a date that is not constant", span);
    const keys = Object.keys(settings);
    if (keys.length > 0)
      this.warn(`these \`solver\` settings are not used: ${keys.join(', ')}`, START_OF_TEXT);
  }

  refuse(what: string, span: Span): void {
    this.note({ severity: 'error', message: `The ${this.script} cannot express ${what}`, span });
  }

  warn(what: string, span: Span): void {
    this.note({ severity: 'warning', code: 'export', message: `In the ${this.script}, ${what}`, span });
  }

  /** With no error, `write` gives the script's lines; it is handed the warnings, as comments. */
  export(write: (comments: string[]) => string[]): Exported {
    const diagnostics = [...this.found.values()].sort((a, b) => a.span.line - b.span.line);
    if (diagnostics.some(({ severity }) => severity === 'error')) return { diagnostics };
    const comments = diagnostics.map(
      ({ message, span }) => `# Line ${span.line} of the problem: ${message}.`,
    );
    return { text: write(comments).join('\n'), diagnostics };
  }

  private note(diagnostic: Diagnostic): void {
    this.found.set(`${diagnostic.span.line} ${diagnostic.message}`, diagnostic);
  }
}
