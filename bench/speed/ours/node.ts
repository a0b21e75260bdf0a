// The engine in Node, for the solves after a warm-up.
import { readFileSync } from 'node:fs';
import { createClarabel } from '../../../src/conic/clarabel';
import { answerJobs } from './answer-jobs';
import { runOnEngine } from './engine';

const conic = createClarabel(new WebAssembly.Module(readFileSync(process.argv[2])));
await answerJobs((job) => runOnEngine(job, conic));
