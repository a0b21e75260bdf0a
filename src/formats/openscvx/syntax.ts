import { LIMITS, limitMessage } from '../../language/limits';
import { InputError } from '../../model/diagnostic';
import { quote } from './item';

/** An expression in OpenSCvx's notation. */
export type Term =
  | { kind: 'number'; value: number }
  | { kind: 'name' | 'string'; text: string }
  | { kind: 'negate'; operand: Term }
  | { kind: 'binary'; operator: string; left: Term; right: Term }
  | { kind: 'list'; items: Term[] }
  /** Each axis is an index, or the two or three parts of a slice. */
  | { kind: 'index'; base: Term; axes: (Term | undefined)[][] }
  | { kind: 'vmap'; bindings: Map<string, string>; axis?: Term; body: Term }
  | Call;

/** The name is in lower case. A method's begins with a point, and its object is the first argument. */
export interface Call {
  kind: 'call';
  name: string;
  written: string;
  args: Term[];
  named: Map<string, Term>;
}

const TOKEN =
  /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|'[^']*'|"[^"]*"|\*\*|->|[<>=]=|\S/gu;
const PASTED: Record<string, string> = { '−': '-', '≤': '<=', '≥': '>=' };
const NAME = /^[\p{L}_]/u;
const METHODS = ['at', 'over', 'convex'];

const LEVELS = [['<=', '>=', '=='], ['+', '-'], ['*', '/', '@'], ['**']];
/** OpenSCvx's minus sign binds more tightly than its power. */
const UNARY = LEVELS.length;

export function parseTerm(text: string): Term {
  return new Parser(text.replace(/[−≤≥]/g, (sign) => PASTED[sign]).match(TOKEN) ?? []).whole();
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: string[]) {}

  whole(): Term {
    const term = this.term();
    if (this.at < this.tokens.length) this.unexpected('an operator');
    return term;
  }

  private peek(ahead: number = 0): string {
    return this.tokens[this.at + ahead] ?? '';
  }

  private take(token: string): boolean {
    const found = this.peek() === token;
    if (found) this.at++;
    return found;
  }

  private expect(token: string): void {
    if (!this.take(token)) this.unexpected(`\`${token}\``);
  }

  private unexpected(wanted: string): never {
    const before = this.tokens.slice(Math.max(0, this.at - 5), this.at).join('');
    const found = this.peek() ? quote(this.peek()) : 'the end';
    throw new InputError(`Expected ${wanted}${before && ` after ${quote(before)}`}, not ${found}`);
  }

  private name(): string {
    return NAME.test(this.peek()) ? this.tokens[this.at++] : this.unexpected('a name');
  }

  private until<T>(closer: string, element: () => T): T[] {
    const elements: T[] = [];
    if (this.take(closer)) return elements;
    do elements.push(element());
    while (this.take(','));
    this.expect(closer);
    return elements;
  }

  private term(least: number = 0): Term {
    if (++this.depth > LIMITS.nesting.most) throw new InputError(limitMessage('nesting'));
    let left = this.take('-') ? { kind: 'negate' as const, operand: this.term(UNARY) } : this.postfix();
    for (;;) {
      const operator = this.peek();
      const level = LEVELS.findIndex((operators) => operators.includes(operator));
      if (level < least) break;
      this.at++;
      left = { kind: 'binary', operator, left, right: this.term(operator === '**' ? level : level + 1) };
    }
    this.depth--;
    return left;
  }

  private postfix(): Term {
    let base = this.primary();
    for (;;) {
      if (this.take('[')) base = { kind: 'index', base, axes: this.until(']', () => this.axis()) };
      else if (!this.take('.')) return base;
      else if (this.take('T'))
        base = { kind: 'call', name: 'transpose', written: '.T', args: [base], named: new Map() };
      else if (METHODS.includes(this.peek())) base = this.call(`.${this.name()}`, [base]);
      else this.unexpected('`T`, `at`, `over` or `convex`');
    }
  }

  private axis(): (Term | undefined)[] {
    const parts = [this.peek() === ':' ? undefined : this.term()];
    while (this.take(':')) parts.push([':', ',', ']'].includes(this.peek()) ? undefined : this.term());
    return parts;
  }

  private primary(): Term {
    const token = this.peek();
    if (this.take('[')) return { kind: 'list', items: this.until(']', () => this.term()) };
    if (this.take('(')) {
      const inner = this.term();
      this.expect(')');
      return inner;
    }
    if (!/^(\.?\d|['"][^]|[\p{L}_])/u.test(token)) this.unexpected('a value');
    this.at++;
    if (/^['"]/.test(token)) return { kind: 'string', text: token.slice(1, -1) };
    if (!NAME.test(token)) return { kind: 'number', value: Number(token) };
    if (this.peek() !== '(') return { kind: 'name', text: token };
    return token.toLowerCase() === 'vmap' ? this.vmap() : this.call(token, []);
  }

  private call(written: string, args: Term[]): Call {
    const named = new Map<string, Term>();
    this.expect('(');
    this.until(')', () => {
      if (this.peek(1) !== '=') return args.push(this.term());
      const key = this.name();
      this.expect('=');
      return named.set(key, this.term());
    });
    return { kind: 'call', name: written.toLowerCase(), written, args, named };
  }

  private vmap(): Term {
    const bindings = new Map<string, string>();
    let axis: Term | undefined;
    this.expect('(');
    this.until('->', () => {
      const name = this.name();
      if (name === 'axis' && this.take('=')) return (axis = this.term());
      this.expect(':');
      return bindings.set(name, this.name());
    });
    const body = this.term();
    this.expect(')');
    return { kind: 'vmap', bindings, axis, body };
  }
}

export function integerOf(term: Term): number {
  const [sign, size] = term.kind === 'negate' ? [-1, term.operand] : [1, term];
  if (size.kind !== 'number' || !Number.isSafeInteger(size.value))
    throw new InputError('An index, an axis or a node must be a whole number');
  return sign * size.value;
}

/** Refuses a call with too few or too many arguments, or with a named one that is not listed. */
export function checkArguments(call: Call, least: number, most: number, named: readonly string[] = []): void {
  const { length } = call.args;
  if (length < least || length > most)
    throw new InputError(`${quote(call.written)} has too ${length < least ? 'few' : 'many'} arguments`);
  const stray = [...call.named.keys()].find((key) => !named.includes(key));
  if (stray) throw new InputError(`Brachis cannot express ${quote(stray)} of ${quote(call.written)}`);
}
