import { LanguageError, plural } from './errors';
import { checkLimit, LIMITS } from './limits';
import { didYouMean } from './suggest';

interface Line {
  number: number;
  cells: string[];
}

const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
/** A line above the data that has such a cell is damaged data, not a heading. */
const LIKE_DATA = /^(?:[-+−.]*\d|(?:nan|n\/?a|null|-?inf)$)/i;
const LIKE_THOUSANDS = /^[-+−]?[1-9]\d{0,2},\d{3}$/;
const UNIT = /^(?:|-|\[.*\]|\(.*\)|[\p{L}°%][^\s]{0,11})$/u;
const SEPARATORS = ['\t', ';', '|', ','];

/** The rows of numbers in a file, or with `column` just the cells under that heading. */
export function readTable(name: string, text: string, column?: string): number[][] {
  checkLimit('file', text.length);
  const refuse = (fault: string): LanguageError => new LanguageError(`In ${name}, ${fault}`);
  const lines = splitLines(text);
  const start = lines.findIndex(({ cells }) =>
    column === undefined ? cells.some((cell) => LIKE_DATA.test(cell)) : cells.includes(column),
  );
  if (start < 0 && column !== undefined) {
    const headings = lines.slice(0, 5).flatMap(({ cells }) => cells);
    throw refuse(`no column is headed \`${column}\`${didYouMean(column, headings)}`);
  }
  const below = column === undefined ? 0 : isUnits(lines[start + 1]) ? 2 : 1;
  const data = start < 0 ? [] : lines.slice(start + below);
  if (data.length === 0) throw refuse('there are no numbers');

  const width = lines[start].cells.length;
  const ragged = data.find(({ cells }) =>
    column === undefined ? cells.length !== width : cells.length > width,
  );
  if (ragged) {
    throw refuse(
      `line ${ragged.number} has ${plural(ragged.cells.length, 'value')}, but line ${lines[start].number} has ${width}`,
    );
  }
  const columns = [...lines[start].cells.keys()].filter(
    (i) => column === undefined || lines[start].cells[i] === column,
  );
  if (column !== undefined && columns.length > 1) throw refuse(`several columns are headed \`${column}\``);
  checkLimit('array', data.length * columns.length);

  // A comma is a decimal mark only where nothing suggests that it groups thousands.
  const used = data.flatMap(({ cells }) => columns.map((i) => cells[i] ?? ''));
  const hasDecimalComma =
    !used.some((cell) => cell.includes('.')) &&
    used.some((cell) => cell.includes(',') && !LIKE_THOUSANDS.test(cell));
  return data.map(({ number, cells }) =>
    columns.map((i) => {
      const cell = cells[i] ?? '';
      const plain = (hasDecimalComma ? cell.replace(',', '.') : cell).replaceAll('−', '-');
      if (NUMBER.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
      const hint = cell.includes(',') ? '; write a decimal point, and do not group thousands' : '';
      const fault = cell === '' ? 'is empty' : `holds \`${cell.slice(0, 40)}\`, which is not a number${hint}`;
      throw refuse(`line ${number}, column ${i + 1} ${fault}`);
    }),
  );
}

/** Loggers put a line of units under the headings. It has nothing that could be data, damaged or not. */
function isUnits(line?: Line): boolean {
  const cells = line?.cells ?? [];
  // One mark in every column is a row of missing values.
  const isVaried = new Set(cells.filter(Boolean)).size > 1;
  return isVaried && cells.every((cell) => UNIT.test(cell) && !LIKE_DATA.test(cell));
}

/** Leaves out comments, empty lines and empty cells at the end of a line. */
function splitLines(text: string): Line[] {
  const lines: { line: string; number: number }[] = [];
  for (const [i, line] of text
    .replace(/^\uFEFF/, '')
    .split(/\r\n?|\n/)
    .entries()) {
    if (/[^\s,;|"]/.test(line) && !/^(?:\s*#(?![A-Z/]+[!?A0])|sep=.$)/.test(line))
      checkLimit('array', lines.push({ line, number: i + 1 }));
  }
  const ends = [...lines.slice(0, 3), ...lines.slice(-3)].map(({ line }) => line.replace(/"[^"]*"/g, '"'));
  const isIn =
    (some: string[]) =>
    (mark: string): boolean =>
      some.some((line) => line.trim().includes(mark));
  const separator =
    SEPARATORS.find(isIn(ends.slice(-2))) ??
    (/\S\s+\S/.test(ends.at(-1) ?? '') ? ' ' : (SEPARATORS.find(isIn(ends)) ?? ','));
  return lines.map(({ line, number }) => {
    const cells = splitCells(separator === ' ' ? line.trim().replace(/\s+/g, ' ') : line, separator);
    while (cells.at(-1) === '') cells.pop();
    return { number, cells };
  });
}

function splitCells(line: string, separator: string): string[] {
  const cells = [''];
  line.split('"').forEach((piece, i) => {
    const [first, ...rest] = i % 2 === 1 ? [piece] : piece.split(separator, LIMITS.array.most + 1);
    cells[cells.length - 1] += first;
    checkLimit('array', cells.length + rest.length);
    for (const cell of rest) cells.push(cell);
  });
  return cells.map((cell) => cell.trim().normalize());
}
