// Runs the built library and command line on a few problems, and saves the bytecode that V8 made for them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../lib/node/index.js';
import { loadChunk, saveCaches } from '../lib/node/load-chunk.js';
import { ROOT } from './run.js';

/** Quick to solve, and between them they use most of the language and of the solver. */
const EXAMPLES = ['brachistochrone', 'obstacle', 'mars-landing', 'cart-pole'];
const pathOf = (name) => join(ROOT, 'examples', `${name}.ocp`);

for (const name of EXAMPLES) {
  const problem = compile(readFileSync(pathOf(name), 'utf8'));
  await problem.solve({ warmStart: await problem.solve() });
}

process.stdout.write = () => true;
process.argv = [process.execPath, 'brachis', 'solve', pathOf(EXAMPLES[0])];
process.on('exit', saveCaches);
loadChunk('./cli.cjs');
