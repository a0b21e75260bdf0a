// The user's own words in TeX. Nothing that they write can become a command.

const GREEK_NAMES =
  `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega
  Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega`.split(/\s+/);
/** By letter, and by name. */
const GREEK = new Map(
  [...'αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ'].flatMap((letter, i) =>
    [letter, GREEK_NAMES[i]].map((key) => [key, `\\${GREEK_NAMES[i]} `] as const),
  ),
);
const SPECIAL_NAMES = new Map([
  ['inf', '\\infty'],
  ['tf', 't_f'],
]);
const SPELLED = new Map(
  Object.entries({
    '\\': '\\textbackslash{}',
    '^': '\\textasciicircum{}',
    '~': '\\textasciitilde{}',
    '<': '\\textless{}',
    '>': '\\textgreater{}',
    '|': '\\textbar{}',
  }),
);

/** For text mode. */
export function escapedText(text: string): string {
  return [...text.replace(/[\p{C}\p{Z}]/gu, ' ')]
    .map((c) => SPELLED.get(c) ?? (GREEK.has(c) ? `$${GREEK.get(c)!}$` : c.replace(/[{}$&#_%]/, '\\$&')))
    .join('');
}

export function upright(name: string): string {
  return `\\mathrm{${[...name].map((c) => GREEK.get(c) ?? c.replace('_', '\\_')).join('')}}`;
}

export function nameTex(written: string): string {
  const name = written.replace(/_?([₀-₉]+)$/, (_, digits: string) => `_${digits.normalize('NFKC')}`);
  const word = (text: string): string =>
    GREEK.get(text) ?? (/^[^_]$|^\d+$/u.test(text) ? text : upright(text));
  const [, stem, index] = /^([^_]+)_([^_]+)$/.exec(name) ?? /^(\p{L})(\d+)$/u.exec(name) ?? [];
  return SPECIAL_NAMES.get(name) ?? (stem ? `{${word(stem)}}_{${word(index)}}` : word(name));
}
