import { describe, expect, test } from 'vitest';
import { jacobian } from '../../symbolic/differentiate';
import { analyze, tableNames } from '../analyze';
import { readTable } from '../csv';
import { BASE, messageAt, modelOf, valuesAt } from './support';

describe('a table reads the same however it was saved', () => {
  test.each([
    ['plain', '0,1.5\n10,-2e3'],
    ['with headings', 'h [m],"drag, total"\n0,1.5\n10,-2e3\n'],
    ['with a title, comments and gaps', 'Wind tunnel\n\n# run 2\nh,drag\n0, 1.5\n,\n10, -2000\n\n'],
    ['by Windows', '\uFEFFh,drag\r\n0,1.5\r\n10,-2E+03\r\n'],
    ['with quotes and trailing commas', '"0","1.5",\n"10","−2000",'],
    ['with semicolons and decimal commas', 'sep=;\nh;drag\n0;1,5\n10;-2000'],
    ['with tabs', 'h\tdrag\n0\t1.5\n10\t-2000.'],
    ['with spaces', '  h   drag\n  0    1.5\n 10  -2000'],
  ])('%s', (_, text) =>
    expect(readTable('a.csv', text)).toEqual([
      [0, 1.5],
      [10, -2000],
    ]),
  );

  test('one column is found by its heading, whatever the others hold', () => {
    expect(readTable('a.csv', 'Log 7\ndate,v,note\n2020-01-02,3,calm\n2020-01-03,4,', 'v')).toEqual([
      [3],
      [4],
    ]);
  });

  test('a line of units under the headings is passed over, but not one of missing values', () => {
    expect(readTable('a.csv', 'h,v,k\n[m],m/s^2,-\n1,3,0', 'v')).toEqual([[3]]);
    expect(() => readTable('a.csv', 'h,v\nNaN,NaN\n1,3', 'v')).toThrow('line 2');
    expect(() => readTable('a.csv', 'h,v\n-,-\n1,3', 'v')).toThrow('line 2');
  });
});

test.each([
  ['a,b,c\n1,,3', 'line 2, column 2 is empty'],
  [',2\n3,4', 'line 1, column 1 is empty'],
  ['1,2\n3,\n5,6', 'line 2 has 1 value, but line 1 has 2'],
  ['1,x\n3,4', 'line 1, column 2 holds `x`'],
  ['NaN,NaN\n3,4', 'line 1, column 1 holds `NaN`'],
  ['1,2\n#N/A,4', 'line 2, column 1 holds `#N/A`'],
  ['1,2\n3,1e999', 'not a number'],
  ['1;2,500\n3;4,000', 'do not group thousands'],
  ['1;1.234,5', 'decimal point'],
  ['a,b', 'no numbers'],
  ['', 'no numbers'],
])('%j is refused', (text, says) => expect(() => readTable('a.csv', text)).toThrow(says));

test.each([
  ['const c = «table("dta.csv")»', 'did you mean `data.csv`?'],
  ['const c = «table("constructor")»', 'beside the problem'],
  ['const c = «table("data.csv", "darg")»', 'did you mean `drag`?'],
  ['const c = «table("../data.csv")»', "in the problem's folder"],
  ['const c = table(«1»)', 'double quotes'],
  ['const c = table("data.csv")\nlet y = «spline(x, c[::-1, 0], c[:, 1])»', 'must increase, but 1 follows 3'],
  ['let y = spline(x, [0, 1], [0, 1], «pchp»)', 'did you mean `pchip`?'],
  ['let y = «interp(x, [0, 1], [0, 1, 2])»', 'for each of the 2'],
  ['let y = «interp2(x, u, [0, 1], [0, 1, 2], ones(3, 2))»', 'so a 2×3 matrix'],
  ['let y = «spline2(x, u, [0, 1], [1, 1], eye(2))»', 'The `ys` of spline2 must increase'],
  ['let y = «bspline(t, [1, 2, 3])»', 'at least 4 coefficients'],
  ['let y = «slerp([1, 0, 0], [0, 1, 0], t)»', 'two quaternions'],
])('%j', (text, says) => expect(messageAt(BASE + text)).toContain(says));

test('tableNames lists each file that may be read, even in a text with mistakes', () => {
  const calls = ['a.csv', 'sub/b c.csv', 'a.csv', '/etc/c', '../d', 'sub/../../e', '.hidden', 'C:\\\\f'].map(
    (name) => `table(\n"${name}")`,
  );
  expect(tableNames(`# table("no.csv")\ntitle "table"\nconst ? = ${calls.join(' + ')}`)).toEqual([
    'a.csv',
    'sub/b c.csv',
  ]);
});

test.each(['interp', 'spline'])('%s keeps its slope at the end knots, and passes on a NaN', (name) => {
  const model = modelOf(`${BASE}let y = ${name}(x, [0, 1, 2], [0, 3, 6])`);
  const { elements } = model.quantities.at(-1)!;
  const { entries } = jacobian(model.graph, elements, [model.states[0].symbol]);
  expect([-1, 0, 2, 3].flatMap((x) => valuesAt(model, entries, { x }))).toEqual([0, 3, 3, 0]);
  expect(valuesAt(model, elements, { x: NaN })).toEqual([NaN]);
});

test('tables of a real size are within the limits', () => {
  const rows = (count: number, width: number): string =>
    Array.from({ length: count }, (_, i) =>
      Array.from({ length: width }, (_, j) => i + j + Math.sin(i * j) / 3).join(),
    ).join('\n');
  const source = `${BASE}const a = table("a.csv"), b = table("b.csv")
    let y = spline(x, a[:, 0], a[:, 1]) + spline2(x, u, b[:, 0], b[0], b)`;
  expect(analyze(source, { 'a.csv': rows(10_000, 2), 'b.csv': rows(100, 100) }).diagnostics).toEqual([]);
});
