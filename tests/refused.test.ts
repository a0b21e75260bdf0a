import { expect, test } from 'vitest';
import { analyze } from '../src/language/analyze';
import { problemFiles } from './support/problem-files';

test.each(problemFiles('refused'))('$name is refused as its header says', ({ source, expected }) => {
  if (expected.kind !== 'error') throw new Error('The header names no error');
  const { model, diagnostics } = analyze(source);
  expect(model).toBeUndefined();
  expect(diagnostics).toMatchObject([
    { severity: 'error', span: { line: expected.line }, message: expect.stringContaining(expected.says) },
  ]);
});
