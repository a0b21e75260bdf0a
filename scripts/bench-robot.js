// Times the seven-joint example in the built library: the first answer, from the start of the process, and a dragged goal.
/* global performance */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'brachis';
import { ROOT } from './run.js';

const MOVES = 60;
/** In metres. The goal goes once round a vertical circle. */
const RADIUS = 0.1;

const read = (ending) => readFileSync(join(ROOT, 'examples', `seven-joint-arm.${ending}`), 'utf8');

/** In seconds since the process started. The CPU time is that of all its threads. */
function now() {
  const { user, system } = process.cpuUsage();
  return { clock: performance.now() / 1000, cpu: (user + system) / 1e6 };
}

const problem = compile(read('ocp'), { files: { 'seven-joint-arm.urdf': read('urdf') } });
let result = await problem.solve({ errorBar: false });
const first = now();
console.log(
  `first answer: ${result.status} after ${first.clock.toFixed(2)} s, and ${first.cpu.toFixed(2)} s of CPU`,
);

const [x, y, z] = result.inputs.params.goal;
let solved = 0;
for (let move = 1; move <= MOVES; move++) {
  const angle = (2 * Math.PI * move) / MOVES;
  const goal = [x + RADIUS * (Math.cos(angle) - 1), y, z + RADIUS * Math.sin(angle)];
  result = await problem.solve({ params: { goal }, warmStart: result, errorBar: false });
  if (result.status === 'optimal') solved++;
}
const last = now();
const rate = (key) => (solved / (last[key] - first[key])).toFixed(1);
console.log(
  `dragged goal: ${solved} of ${MOVES} solved, ${rate('clock')} a second, and ${rate('cpu')} a second of CPU`,
);
if (solved < MOVES) process.exitCode = 1;
