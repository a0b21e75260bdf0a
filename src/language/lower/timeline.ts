import type { Span } from '../../model/diagnostic';
import type { NodeRef, Phase, Spacing } from '../../model/model';
import type { Expr } from '../../symbolic/expr';
import { ALREADY_REPORTED, LanguageError } from '../errors';

/** An expression, with the statement that gave it. */
export interface Given {
  expr: Expr;
  span: Span;
}

/** What the statements inside one phase, or those outside all phases, have said. Maps are by an unknown's symbol. */
export class Section {
  time?: { start: Expr; end: Expr; span: Span };
  /** From its own `nodes` statement, once that is lowered. */
  writtenNodes?: number;
  spacing?: Spacing;
  algebraic?: Phase['algebraic'];
  readonly dynamics = new Map<Expr, Given>();
  readonly jumps = new Map<Expr, Given>();
  /** In a phase: the jumps that use an impulse, and so act at its nodes and not as the phase begins. */
  readonly impulseJumps = new Map<Expr, Given>();
  readonly guesses = new Map<Expr, Given>();
  private readonly claims = new Map<string, Span>();

  /** With no `knownNodeCount`, the `nodes` statement has an error or is still being worked out. */
  constructor(
    readonly header?: { name: string; span: Span },
    readonly knownNodeCount?: number,
    /** Under `nodes auto`, the count is only that of the first mesh. */
    readonly isAuto = false,
  ) {}

  get nodeCount(): number {
    if (this.knownNodeCount === undefined) throw ALREADY_REPORTED;
    return this.knownNodeCount;
  }

  /** The index from 0 of a node that may count from the end. */
  checkNode(node: number): number {
    const count = this.nodeCount;
    if (this.isAuto && node !== 0 && node !== -1) {
      throw new LanguageError(
        `With \`nodes auto\` the number of nodes changes, so there is no node ${node}; use 0, -1 or \`at time\``,
      );
    }
    if (node >= -count && node < count) return (node + count) % count;
    const where = this.header ? ` in the phase \`${this.header.name}\`` : '';
    throw new LanguageError(
      `There is no node ${node}${where}: the ${count} nodes are numbered from 0 to ${count - 1}`,
    );
  }

  /** Notes something that there is only one of, such as "the objective". */
  claim(what: string, span: Span): void {
    const earlier = this.claims.get(what);
    if (earlier === span) throw new LanguageError(`This loop gives ${what} more than once`);
    if (earlier) throw new LanguageError(`Line ${earlier.line} already gives ${what}`);
    this.claims.set(what, span);
  }

  claimOf(what: string): Span | undefined {
    return this.claims.get(what);
  }

  isClaimed(what: string): boolean {
    return this.claims.has(what);
  }
}

/** The phases, and which of them the statement being lowered is about. */
export class Timeline {
  /** With no `phase` blocks, the one phase is `outside` itself. */
  readonly phases: readonly Section[];
  current: Section;

  constructor(
    readonly outside: Section,
    blocks: readonly Section[],
  ) {
    this.phases = blocks.length > 0 ? blocks : [outside];
    this.current = outside;
  }

  get hasBlocks(): boolean {
    return this.phases[0] !== this.outside;
  }

  /** The indices of the phases in which the current statement holds. */
  get covered(): number[] {
    return this.current === this.outside ? [...this.phases.keys()] : [this.phases.indexOf(this.current)];
  }

  /** Refuses what needs a known number of nodes. */
  checkCounted(consequence: string): void {
    if (this.covered.some((phase) => this.phases[phase].isAuto))
      throw new LanguageError(`With \`nodes auto\` the number of nodes changes, so ${consequence}`);
  }

  /** The value of `N`. */
  get nodeCount(): number {
    this.checkCounted('`N` has no value');
    const counts = new Set(this.covered.map((phase) => this.phases[phase].nodeCount));
    if (counts.size === 1) return [...counts][0];
    throw new LanguageError('The phases have different numbers of nodes, so `N` has a value only inside one');
  }

  /** The last node is always called -1, so that it stays the last if the mesh changes. */
  locate(node: number, covered = this.covered): NodeRef {
    if (node === 0 || node === -1) return { phase: covered.at(node)!, node };
    if (covered.length > 1) {
      throw new LanguageError('Each phase numbers its own nodes, so write this inside a phase');
    }
    const section = this.phases[covered[0]];
    const index = section.checkNode(node);
    return { phase: covered[0], node: index + 1 === section.nodeCount ? -1 : index };
  }

  spacingOf(section: Section): Spacing | undefined {
    return (section.writtenNodes === undefined ? this.outside : section).spacing;
  }

  dynamicsOf(state: Expr, phase: number): Given | undefined {
    return this.phases[phase].dynamics.get(state) ?? this.outside.dynamics.get(state);
  }
}
