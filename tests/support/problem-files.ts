import { readdirSync, readFileSync } from 'node:fs';
import { readExpectation, type Expectation } from './expectation';

export interface KnownProblem {
  name: string;
  source: string;
  expected: Expectation;
}

/** The problems in one folder of tests/problems, by name. */
export function problemFiles(folder: string): KnownProblem[] {
  const directory = new URL(`../problems/${folder}/`, import.meta.url);
  return readdirSync(directory)
    .filter((file) => file.endsWith('.ocp'))
    .sort()
    .map((file) => {
      const source = readFileSync(new URL(file, directory), 'utf8');
      return { name: file.replace(/\.ocp$/, ''), source, expected: readExpectation(source) };
    });
}
