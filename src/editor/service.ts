import { analyze, type Files } from '../language/analyze';
import { KEYWORDS } from '../language/keywords';
import { LIMITS } from '../language/limits';
import { tokenize } from '../language/syntax/lexer';
import type { Diagnostic, Fix, Span } from '../model/diagnostic';
import type { Measured } from '../model/units';
import type { Value } from '../result/result';
import { nest } from '../result/values';
import { replaced } from './spans';
import { ENTRIES } from './entries';
import { fixesFor } from './fixes';
import { formatText } from './format-text';
import { declarationsIn, holds, type Declaration, type Place } from './names';
import { typeset, type Formula } from '../formats/typeset';
import type { Entry } from './vocabulary';

export interface Description extends Declaration {
  /** Known when the text has no error. */
  shape?: number[];
  /** Of a constant or a parameter. */
  value?: Value;
  measured?: Measured;
}

/** What the editor asks about a text. It runs in a worker of its own, so a solve never holds it up. */
export interface LanguageService {
  entries(): readonly Entry[];
  /** The declarations that can be used at a place, nearest last. */
  visible(source: string, place: Place): Declaration[];
  describe(source: string, place: Place, files?: Files): Description | undefined;
  rename(source: string, place: Place, name: string, files?: Files): { spans: Span[] } | { refusal: string };
  fixes(source: string, diagnostic: Pick<Diagnostic, 'message' | 'span'>, files?: Files): Fix[];
  format(source: string): string;
  typeset(source: string): Formula[];
}

const PROBE = 'hovered_value_';

function declarations(source: string): Declaration[] {
  return source.length > LIMITS.text.most ? [] : declarationsIn(source);
}

function declarationAt(source: string, place: Place): Declaration | undefined {
  return declarations(source).find(({ mentions }) => mentions.some((span) => holds(span, place)));
}

function errorCount(source: string, files?: Files): number {
  return analyze(source, files).diagnostics.filter(({ severity }) => severity === 'error').length;
}

function describe(source: string, place: Place, files?: Files): Description | undefined {
  const declaration = declarationAt(source, place);
  if (declaration?.lastLine !== Infinity || declaration.role === 'fn') return declaration;
  const { name, role } = declaration;
  // Constants are folded out of the model, so the checker is asked for a parameter of the same value.
  const { model } = analyze(role === 'const' ? `${source}\nparam ${PROBE} = ${name}` : source, files);
  const parameter = model?.parameters.find(
    (candidate) => candidate.name === (role === 'const' ? PROBE : name),
  );
  const { shape, unit, shown, date } =
    parameter ?? model?.quantities.find((quantity) => quantity.name === name) ?? {};
  return {
    ...declaration,
    shape,
    ...(unit && { measured: { unit, shown, date } }),
    value: parameter && nest(parameter.value, parameter.shape),
  };
}

function rename(
  source: string,
  place: Place,
  name: string,
  files?: Files,
): { spans: Span[] } | { refusal: string } {
  const declaration = declarationAt(source, place);
  if (!declaration) return { refusal: 'Only a name that the problem declares can be renamed.' };
  const [token] = tokenize(name);
  if (token.kind !== 'name' || token.raw !== name) return { refusal: `"${name}" is not a name.` };
  const tokens = tokenize(source);
  if (!KEYWORDS.includes(name) && tokens.some(({ kind, text }) => kind === 'name' && text === token.text)) {
    return { refusal: `"${name}" is already in use.` };
  }
  const spans = [
    ...new Map(declaration.mentions.map((span) => [`${span.line} ${span.column}`, span])).values(),
  ];
  const renamed = replaced(
    source,
    spans.map((span) => ({ span, text: name })),
  );
  return errorCount(renamed, files) > errorCount(source, files)
    ? { refusal: `"${name}" cannot be used here.` }
    : { spans };
}

export const languageService: LanguageService = {
  entries: () => ENTRIES,
  visible: (source, { line, column }) =>
    declarations(source).filter(
      ({ span, lastLine }) =>
        line <= lastLine && (span.line < line || (span.line === line && span.endColumn < column)),
    ),
  describe,
  rename,
  fixes: fixesFor,
  format: formatText,
  typeset: (source) => (source.length > LIMITS.text.most ? [] : typeset(source)),
};
