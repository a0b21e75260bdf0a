import { Composer, CST, Lexer, LineCounter, Parser, type ErrorCode } from 'yaml';
import { InputError, type Span } from '../../model/diagnostic';
import { quote } from './item';

const MOST_CHARACTERS = 1_000_000;
export const MOST_VALUES = 200_000;
export const MOST_DEPTH = 32;

export const START: Span = { line: 1, column: 1, endLine: 1, endColumn: 1 };

const overLimit = (most: number, of: string, span: Span): InputError =>
  new InputError(`This is over the limit of ${most.toLocaleString('en-US')} ${of}`, span);
export const tooMany = (span: Span): InputError =>
  overLimit(MOST_VALUES, 'values, with aliases written out', span);
export const tooDeep = (span: Span): InputError => overLimit(MOST_DEPTH, 'levels of nesting', span);

/** Parsing takes seconds and hundreds of megabytes on text that is plainly over a limit, as its tokens alone show. */
function checkTokens(text: string): void {
  let [values, items, brackets, dashes, line] = [0, 0, 0, 0, 1];
  let isScalarText = false;
  for (const token of new Lexer().lex(text)) {
    const type: string | null = isScalarText ? 'text' : CST.tokenType(token);
    isScalarText = type === 'scalar';
    if (type === 'newline') dashes = 0;
    else if (type === 'seq-item-ind' || type === 'explicit-key-ind') dashes++;
    else if (type === 'flow-seq-start' || type === 'flow-map-start') brackets++;
    else if (type === 'flow-seq-end' || type === 'flow-map-end') brackets--;
    if (/scalar$|-start$|^alias$/.test(type ?? '')) values++;
    if (type === 'seq-item-ind' || type === 'comma' || type === 'map-value-ind') items++;
    const count = Math.max(values, items);
    if (count > MOST_VALUES || brackets + dashes > MOST_DEPTH + 1) {
      const span = { ...START, line, endLine: line };
      throw count > MOST_VALUES ? tooMany(span) : tooDeep(span);
    }
    for (let at = token.indexOf('\n'); at >= 0; at = token.indexOf('\n', at + 1)) line++;
  }
}

/** Lines of which the library's own message does not name the cause. */
const STRAY_LINES: [pattern: RegExp, cause: string][] = [
  [/^ *```/, "remove Markdown's code fence"],
  [/^\s*\/[/*]/, 'a comment must start with `#`'],
];

/** Where the library says that a fault is. */
type Place = number | readonly number[] | { offset: number };

/** The library's tree of the text, and the place of a range in it. Throws an `InputError` at the first fault. */
export function parseYaml(written: string): { root: unknown; spanOf: (range: readonly number[]) => Span } {
  if (written.length > MOST_CHARACTERS) throw overLimit(MOST_CHARACTERS, 'characters', START);
  // Text that is copied from a web page has no-break spaces, which YAML does not take for spaces.
  const text = written.replace(/\r\n?/g, '\n').replace(/[\u00A0\u202F]/g, ' ');
  checkTokens(text);
  const lines = new LineCounter();
  const spanOf = ([start, end = start + 1]: readonly number[]): Span => {
    const [from, to] = [lines.linePos(start), lines.linePos(end)];
    return { line: from.line, column: from.col, endLine: to.line, endColumn: to.col };
  };
  let first: InputError | undefined;
  const refuse = (place: Place, code: ErrorCode, message: string): never => {
    const span = spanOf(typeof place === 'number' ? [place] : 'offset' in place ? [place.offset] : place);
    const line = text.slice(lines.lineStarts[span.line - 1]);
    const [, cause = quote(message)] = STRAY_LINES.find(([pattern]) => pattern.test(line)) ?? [];
    first ??=
      code === 'RESOURCE_EXHAUSTION'
        ? tooDeep(span)
        : new InputError(`This is not valid YAML or JSON: ${cause}`, span);
    throw first;
  };
  function* tokens(): Generator<CST.Token> {
    for (const token of new Parser(lines.addNewLine).parse(text))
      yield token.type === 'error' ? refuse(token, 'UNEXPECTED_TOKEN', token.message) : token;
  }
  // The library's own test for repeated keys takes quadratic time, and its own handler hoards an error for every token.
  const composer = Object.assign(new Composer({ uniqueKeys: false, schema: 'core' }), {
    onError: refuse,
  } as object);
  try {
    const [document, another] = composer.compose(tokens(), true, text.length);
    for (const { pos, code, message } of [...document.errors, ...document.warnings])
      refuse(pos, code, message);
    if (another) refuse(another.range, 'MULTIPLE_DOCS', 'There is more than one document');
    return { root: document.contents, spanOf };
  } catch (error) {
    // Deep blocks overflow the stack.
    throw error instanceof RangeError ? tooDeep(START) : error;
  }
}
