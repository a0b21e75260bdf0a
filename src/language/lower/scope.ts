import type { Span } from '../../model/diagnostic';
import type { Value } from '../complex';
import { LanguageError } from '../errors';
import type { Robot } from '../robots';
import type { Name, StatementOf } from '../syntax/ast';

export type Meaning =
  | { kind: 'value'; value: Value }
  /** `captured` holds what the body's names meant at the definition. */
  | { kind: 'function'; definition: StatementOf<'fn'>; captured: Scope }
  | { kind: 'robot'; robot: Robot }
  /** Its declaration had an error. */
  | { kind: 'failed' };

export type Binding = Meaning & { span: Span };

/** The user's names. Built-in ones are looked for only when no scope has the name. */
export class Scope {
  private readonly bindings = new Map<string, Binding>();
  /** From the phases that have ended. A name that several declared has no one meaning. */
  private readonly bequests = new Map<string, Binding | undefined>();

  /** Only a block has a `parent`. In a loop, `pass` tells this pass from the others, as in `k = 2`. */
  constructor(
    readonly parent?: Scope,
    readonly pass?: string,
  ) {}

  find(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.parent?.find(name);
  }

  /** The scope outside all blocks. */
  get top(): Scope {
    return this.parent?.top ?? this;
  }

  /** What a name meant in the one phase that declared it, if that has a meaning outside the phase. */
  inherited(name: string): Binding | undefined {
    return this.top.bequests.get(name);
  }

  bequeath(name: string, binding: Binding | undefined): void {
    this.bequests.set(name, this.bequests.has(name) ? undefined : binding);
  }

  ownNames(): Iterable<string> {
    return this.bindings.keys();
  }

  checkFree({ name, span }: Name): void {
    const earlier = this.bindings.get(name);
    if (earlier)
      throw new LanguageError(`\`${name}\` is already declared, on line ${earlier.span.line}`, span);
  }

  bind({ name, span }: Name, meaning: Meaning): void {
    this.bindings.set(name, { ...meaning, span });
  }

  /** Binds the name even if `define` throws, so that its uses raise no further errors. */
  declare(target: Name, define: () => Meaning): void {
    this.checkFree(target);
    let meaning: Meaning = { kind: 'failed' };
    try {
      meaning = define();
    } finally {
      this.bind(target, meaning);
    }
  }

  *names(kind: Meaning['kind']): Generator<string> {
    for (const [name, binding] of this.bindings) if (binding.kind === kind) yield name;
    if (this.parent) yield* this.parent.names(kind);
  }
}
