import { expect, test } from 'vitest';
import { EXAMPLES, filesOf } from '../src/app/examples';
import { analyze } from '../src/language/analyze';
import { shortfall } from './support/expectation';
import { problemFiles } from './support/problem-files';
import { solveText } from './support/solve';

test.each(problemFiles('newcomer'))('$name gives what its header says', async ({ source, expected }) => {
  if (expected.kind !== 'error') return expect(shortfall(await solveText(source), expected)).toBe('');
  expect(analyze(source).diagnostics).toMatchObject([
    { severity: 'error', span: { line: expected.line }, message: expect.stringContaining(expected.says) },
  ]);
});

test('no problem with a known answer, and none in the gallery, gets a warning about its text', async () => {
  const attached = Object.assign({}, ...(await Promise.all(EXAMPLES.map(({ name }) => filesOf(name)))));
  const files = [...['core', 'more', 'combined', 'extended'].flatMap(problemFiles), ...EXAMPLES];
  expect(
    files.filter(({ source }) => analyze(source, attached).diagnostics.length > 0).map(({ name }) => name),
  ).toEqual([]);
});
