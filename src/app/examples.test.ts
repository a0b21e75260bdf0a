import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readExpectation, shortfall } from '../../tests/support/expectation';
import { compileText, conic } from '../../tests/support/solve';
import { EXAMPLES, filesOf } from './examples';

test.each(EXAMPLES)(
  '$name is fit for the gallery, and gives the answer that it states',
  async ({ name, source }) => {
    const problem = compileText(source, await filesOf(name));
    const closingComment = readFileSync(`examples/${name}.ocp`, 'utf8').trimEnd().split('\n\n').at(-1)!;
    expect(source, 'a description of two lines').toMatch(/^(# .+\n){2}title /);
    expect(closingComment).toMatch(/^# source: /m);
    expect(source).not.toMatch(/^# (source|tolerance|optimum)/m);
    expect(problem.model.scene).not.toEqual([]);
    expect(problem.model.parameters.some(({ range }) => range)).toBe(true);
    expect(source).not.toMatch(/^solver/m);
    expect(existsSync(`examples/thumbnails/${name}.webp`), 'run `npm run pictures`').toBe(true);
    const result = await problem.solve({ conic });
    expect(shortfall(result, readExpectation(closingComment)), result.message).toBe('');
    expect(result.warnings.filter(({ code }) => code === 'mesh')).toEqual([]);
  },
);
