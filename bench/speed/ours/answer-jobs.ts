import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Job, Reply, Run } from '../protocol';

/** Linux carries a parent's peak into `maxRSS`, so there the process's own is read. */
function peakMb(): number {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS / 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))![1]) / 1024;
}

/** Answers one JSON job a line, as the peers do. */
export async function answerJobs(run: (job: Job) => Promise<Run[]>): Promise<void> {
  console.log('{}');
  for await (const line of createInterface({ input: process.stdin })) {
    const idleMb = peakMb();
    const reply: Reply = { runs: await run(JSON.parse(line) as Job), idleMb, peakMb: peakMb() };
    console.log(JSON.stringify(reply));
  }
}
