import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { LanguageError } from '../errors';
import { LIMITS, limitMessage, type Limit } from '../limits';

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const LONGEST_QUOTE = 100;
const EXPAND_XACRO = 'expand it first, with `xacro robot.urdf.xacro > robot.urdf`';

/** Text from a file, short enough for a message. */
export function quote(text: string): string {
  const plain = text.replace(/[`\p{Cc}]/gu, ' ');
  return `\`${plain.length > LONGEST_QUOTE ? `${plain.slice(0, LONGEST_QUOTE)}…` : plain}\``;
}

/** An XML file whose errors name their line. No entity is expanded but XML's own five, and nothing is fetched. */
export class XmlFile {
  readonly root: XmlElement;
  private readonly text: string;
  private readonly lineEnds: number[];

  constructor(
    readonly name: string,
    written: string,
  ) {
    this.checkLimit('urdf', written.length);
    this.text = withoutComments(written.replace(/\r\n?/g, '\n'));
    this.lineEnds = Array.from(this.text.matchAll(/\n/g), ({ index }) => index);
    this.checkMarkup();
    try {
      this.root = parseXml(this.text, { includeOffsets: true }).root!;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const cause = error.message.split(' (line ')[0].slice(0, 2 * LONGEST_QUOTE);
      throw new LanguageError(`${quote(name)}, line ${error.line}: this is not valid XML (${cause})`);
    }
  }

  /** The start of a message about an element. */
  place({ start }: { start: number }): string {
    let [low, high] = [0, this.lineEnds.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.lineEnds[middle] < start) low = middle + 1;
      else high = middle;
    }
    return `${quote(this.name)}, line ${low + 1}`;
  }

  error(at: { start: number }, message: string): LanguageError {
    return new LanguageError(`${this.place(at)}: ${message}`);
  }

  checkLimit(limit: Limit, amount: number): void {
    if (amount > LIMITS[limit].most)
      throw new LanguageError(limitMessage(limit).replace('This', () => quote(this.name)));
  }

  /** The one child of a name, if there is one. */
  child(parent: XmlElement | undefined, name: string): XmlElement | undefined {
    const [first, second] = childrenOf(parent, name);
    if (second)
      throw this.error(second, `this is a second <${name}> in one <${parent!.name}>; keep only one`);
    return first;
  }

  attribute(element: XmlElement, name: string): string {
    const value = (element.attributes[name] as string | undefined)?.trim();
    if (!value) throw this.error(element, `<${element.name}> has no \`${name}\`; add ${name}="…"`);
    if (/\$[{(]/.test(value))
      throw this.error(element, `${name}=${quote(value)} is xacro, not URDF; ${EXPAND_XACRO}`);
    return value;
  }

  /** An attribute's numbers, which spaces separate. With no fallback it is required. */
  numbers(element: XmlElement | undefined, name: string, count: number, fallback?: number[]): number[] {
    if (fallback && !element?.attributes[name]?.trim()) return fallback;
    const written = this.attribute(element!, name);
    const words = written.split(/\s+/);
    if (words.length === count && words.every((word) => DECIMAL.test(word) && Number.isFinite(Number(word))))
      return words.map(Number);
    const wanted = count === 1 ? 'a number' : `${count} numbers with spaces between them`;
    throw this.error(
      element!,
      `the \`${name}\` of <${element!.name}> is ${quote(written)}, but must be ${wanted}${written.includes(',') ? ', with a point for decimals and no comma' : ''}`,
    );
  }

  number(element: XmlElement | undefined, name: string, fallback?: number): number {
    return this.numbers(element, name, 1, fallback === undefined ? undefined : [fallback])[0];
  }

  /** The parser recurses, so depth is counted before it runs. */
  private checkMarkup(): void {
    let [depth, count] = [0, 0];
    const tags = /<([^\s<>/"']*)(?:"[^<"]*"|'[^<']*'|[^<>"'])*/g;
    for (const { 0: tag, 1: name, index: start } of this.text.matchAll(tags)) {
      if (name === '!ENTITY')
        throw this.error({ start }, '<!ENTITY> is never expanded; write its text out where it is used');
      if (name.startsWith('xacro:'))
        throw this.error({ start }, `${quote(`<${name}>`)} is xacro, not URDF; ${EXPAND_XACRO}`);
      if (tag.startsWith('</')) depth--;
      else if (!/^[!?]/.test(name) && !tag.endsWith('/')) depth++;
      this.checkLimit('xmlNesting', depth);
      this.checkLimit('xmlTags', ++count);
    }
  }
}

export function childrenOf(parent: XmlElement | undefined, name?: string): XmlElement[] {
  const elements = (parent?.children ?? []).filter((node) => node instanceof XmlElement);
  return name === undefined ? elements : elements.filter((element) => element.name === name);
}

/**
 * Blanks comments, declarations and CDATA, and keeps every line in its place. ROS reads files that have `--` in a
 * comment, or a licence above the declaration, which strict XML forbids.
 */
function withoutComments(text: string): string {
  return text.replace(
    /^\uFEFF|<!--[^]*?(-->|$)|<\?[^]*?(\?>|$)|<!\[CDATA\[[^]*?(\]\]>|$)/g,
    (found, ...ends) => (ends.slice(0, 3).includes('') ? found : found.replace(/[^\n]/g, ' ')),
  );
}
