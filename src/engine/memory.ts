import type { Program } from '../discretize/program';
import type { Evaluation } from '../discretize/site';
import type { Task } from '../scp/algorithm';

/** What a solve had learned when it ended, beyond what its result holds. */
export interface Memory {
  task: Task;
  at: Evaluation;
}

const KEPT = 3;
const memories = new WeakMap<Program, Memory[]>();

export function remember(task: Task, at: Evaluation): void {
  const { program } = task.nlp;
  memories.set(program, [{ task, at }, ...(memories.get(program) ?? [])].slice(0, KEPT));
}

/** The recent solve of this program that ended at `z`. A result that crossed to another thread is still known by it. */
export function recall(program: Program, z: Float64Array): Memory | undefined {
  const { component, movingCount } = program.layout;
  const isLift = (c: number): boolean => c < movingCount && c >= movingCount - program.lifts.length;
  const memory = memories
    .get(program)
    ?.find(({ at }) =>
      component.every((c, i) => isLift(c) || Math.abs(at.z[i] - z[i]) <= 1e-12 * Math.abs(z[i])),
    );
  if (memory) memories.set(program, [memory, ...memories.get(program)!.filter((other) => other !== memory)]);
  return memory;
}
