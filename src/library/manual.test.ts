import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useCommandLine } from '../../tests/support/command-line';

// The folder holds a built copy of the package, which can import itself by name.
const { folder, write } = useCommandLine();

test.each(['library.md', 'mpc.md', 'analysis.md'])(
  'the examples of %s print what their comments say',
  (page) => {
    const text = readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');
    const program = [...text.matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code).join('\n');
    const promised = [...program.matchAll(/console\.log\(.*\/\/ (.*)/g)].map(([, line]) => line);
    write('examples.js', program);
    const env = { ...process.env, FORCE_COLOR: '0' };
    const printed = execFileSync(process.execPath, ['examples.js'], { cwd: folder, env, encoding: 'utf8' });
    expect(printed.trim().split('\n')).toEqual(promised);
  },
);
