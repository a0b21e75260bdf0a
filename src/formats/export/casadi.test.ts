import { expect, test } from 'vitest';
import { compileText } from '../../../tests/support/solve';
import { exportCasadi } from './casadi';

// `npm run test:casadi` runs the scripts.

const BASE = "time 0 to 1\nstate x\ncontrol u\nx' = u\n";
const exported = (source: string) => exportCasadi(compileText(source).model);

test.each([
  ['nodes 5 adaptive', /`adaptive` nodes/],
  ['nodes auto', /`auto` nodes/],
  ['eventually: x >= 1', /`eventually`/],
  ['at time 0.5: x >= 1', /`at time`/],
  ['final: one_of(x, [1, 2])', /`one_of`/],
  ['jump x = x + kick', /impulses/],
])('%s is named, with its line', (line, message) => {
  const impulse = line.startsWith('jump') ? 'control kick impulse at [0]' : '';
  const { text, diagnostics } = exported(`${BASE}${impulse}\n${line}`);
  expect(text).toBeUndefined();
  expect(diagnostics).toMatchObject([{ severity: 'error', message: expect.stringMatching(message) }]);
  if (!impulse) expect(diagnostics[0].span.line).toBe(6);
});

test("the problem's names and labels are only ever strings", () => {
  const source =
    String.raw`title "\"; import os #\\"` + `\nparam os = 1\n${BASE}final: x == os as "'''\\"+os"`;
  const code = exported(source).text!.replace(/"(?:\\.|[^"\\\n])*"/g, '""');
  expect(code).toContain('TITLE = ""\n');
  expect(code).not.toMatch(/\bos\b/);
});

test('brackets keep the meaning in Python', () => {
  const { text } = exported(`${BASE}final: x / (u * t) - (u - t) + (-2)^x + (x^u)^t <= 0`);
  expect(text).toContain('(-2)**x[0]');
  expect(text).toContain('(x[0]**u[0])**t');
  expect(text).toMatch(/x\[0\] \/ \((u\[0\] \* t|t \* u\[0\])\) - \(u\[0\] - t\)/);
});
