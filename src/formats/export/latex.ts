import { START_OF_TEXT } from '../../language/lower/program';
import { Report } from '../../language/report';
import type { Statement } from '../../language/syntax/ast';
import { parse } from '../../language/syntax/parser';
import type { Diagnostic } from '../../model/diagnostic';
import type { Model } from '../../model/model';
import { escapedText } from '../tex-text';
import { HEADINGS, SECTIONS, typeset } from '../typeset';
import type { Exported } from './shortfalls';

/** A LaTeX document that states the problem as its text does. */
export function exportLatex({ source, title, origins }: Model): Exported {
  const formulas = typeset(source);
  const body = [
    ...(title ? [`\\section*{${escapedText(title)}}`] : []),
    ...SECTIONS.flatMap((section) => {
      const own = formulas.filter((formula) => formula.section === section);
      const lines = own.map(({ tex }) => `$\\displaystyle ${tex}$\\par`);
      return own.length > 0 ? [`\n\\subsection*{${HEADINGS[section]}}`, ...lines] : [];
    }),
  ].join('\n');

  const omitted = new Set([
    ...parse(source, new Report()).flatMap(omissionsOf),
    ...[...origins.keys()].flatMap(({ callee }) => (callee ? `the definition of \`${callee.name}\`` : [])),
  ]);
  const messages = [
    ...(omitted.size > 0 ? [`The LaTeX leaves out ${[...omitted].join(', ')}`] : []),
    ...(/[\u0100-\u{10ffff}]/u.test(body)
      ? ['The LaTeX has characters that may need LuaLaTeX, and a font that has them']
      : []),
  ];
  const text = [
    '% Written by Brachis.',
    ...messages.map((message) => `% ${message}.`),
    '\\documentclass{article}',
    '\\usepackage{amsmath,amssymb}',
    '\\setcounter{MaxMatrixCols}{100}',
    '\\setlength{\\parskip}{1.5ex}',
    '\\begin{document}',
    '\\raggedright',
    body,
    '\\end{document}\n',
  ].join('\n');
  const diagnostics = messages.map((message): Diagnostic => ({
    severity: 'warning',
    code: 'export',
    message,
    span: START_OF_TEXT,
  }));
  return { text, diagnostics };
}

/** The keywords that say how to solve or draw the problem, and have no formula. */
function omissionsOf(statement: Statement): string[] {
  switch (statement.kind) {
    case 'for':
    case 'phase':
      return statement.body.flatMap(omissionsOf);
    case 'unknown':
      return (['guess', 'scale'] as const).flatMap((clause) => (statement[clause] ? `\`${clause}\`` : []));
    case 'constraints':
      return statement.conditions.some(({ options }) => options.length > 0) ? ['`with`'] : [];
    case 'guess':
    case 'plot':
    case 'show':
    case 'export':
    case 'solver':
      return [`\`${statement.kind}\``];
    default:
      return [];
  }
}
