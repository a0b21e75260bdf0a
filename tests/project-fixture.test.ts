import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseStored, serialize } from '../src/app/storage/projects';

const stored = readFileSync(new URL('../e2e/fixtures/project-v1.json', import.meta.url), 'utf8');

test('a stored project of version 1 reads back whole, and is written the same today', () => {
  const content = parseStored(stored);
  expect(content).toEqual({
    savedAt: Date.UTC(2026, 11, 21, 15),
    project: {
      source: `title "Kept"\nparam goal = 2 in [1, 5]\ntime 0 to 1\nstate x\ncontrol u\nx' = u
initial: x == 0\nfinal: x == goal\nminimize integral(u^2)\n`,
      params: { goal: 3 },
      files: { 'drag.csv': '0,1\n1,2\n' },
    },
  });
  expect(JSON.parse(serialize(content!.project))).toEqual({
    ...JSON.parse(stored),
    savedAt: expect.any(String),
  });
});
