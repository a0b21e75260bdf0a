import { readdirSync, readFileSync } from 'node:fs';
import { analyze } from '../../src/language/analyze';
import type { Job } from './protocol';
import { speedPath } from './setup';
import type { Stated } from './stated';

/** It is dragged, and it starts each process, so it is not among those that are compared. */
export const DISCS = 'eight-discs';

export const PROBLEMS = readdirSync(speedPath('problems'))
  .filter((file) => file.endsWith('.ocp'))
  .map((file) => file.replace(/\.ocp$/, ''))
  .filter((name) => name !== DISCS);

/** A cold solve alone. `nodes` changes the file's count, for Brachis only. */
export function coldJob(problem: string, nodes: (written: number) => number = (written) => written): Job {
  const source = readFileSync(speedPath('problems', `${problem}.ocp`), 'utf8').replace(
    /(?<=^nodes )\d+/m,
    (written) => String(nodes(Number(written))),
  );
  const [{ shape, value }] = analyze(source).model!.parameters;
  return { problem, source, parameter: shape.length ? value : value[0], moves: [], chained: false };
}

/** A cold solve, and warm ones from its answer with the parameter 1% higher and lower. */
export function warmJob(problem: string): Job {
  const job = coldJob(problem);
  return { ...job, moves: [1.01, 0.99].map((factor) => factor * (job.parameter as number)) };
}

export function statedJob({ name, source }: Pick<Stated, 'name' | 'source'>): Job {
  return { problem: name, source, moves: [], chained: false };
}
