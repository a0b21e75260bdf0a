import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { shortfall } from '../../tests/support/expectation';
import { problemFiles } from '../../tests/support/problem-files';
import { compileText, conic } from '../../tests/support/solve';
import { EXAMPLES } from './examples';

/** An example dresses the problem of the same name, whose answer is known from elsewhere. */
const KNOWN = new Map(
  ['core', 'extended', 'more'].flatMap(problemFiles).map(({ name, expected }) => [name, expected]),
);

test.each(EXAMPLES)(
  '$name is fit for the gallery, and gives the known answer',
  async ({ name, description, source }) => {
    const problem = compileText(source);
    expect(description.length).toBeGreaterThan(40);
    expect(problem.model.scene).not.toEqual([]);
    expect(problem.model.parameters.some(({ range }) => range)).toBe(true);
    expect(source).not.toMatch(/^solver/m);
    expect(existsSync(`examples/thumbnails/${name}.webp`), 'run `npm run pictures`').toBe(true);
    expect(shortfall(await problem.solve({ conic }), KNOWN.get(name)!)).toBe('');
  },
);
