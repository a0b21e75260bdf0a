// Answers one JSON job a line, as the peers do.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { createClarabel } from '../../../src/conic/clarabel';
import type { Job, Reply } from '../protocol';
import { runJob } from './run-job';

/** Linux carries a parent's peak into `maxRSS`, so there the process's own is read. */
function peakMb(): number {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS / 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))![1]) / 1024;
}

const conic = createClarabel(new WebAssembly.Module(readFileSync(process.argv[2])));
console.log('{}');
for await (const line of createInterface({ input: process.stdin })) {
  const idleMb = peakMb();
  const reply: Reply = { runs: await runJob(JSON.parse(line) as Job, conic), idleMb, peakMb: peakMb() };
  console.log(JSON.stringify(reply));
}
