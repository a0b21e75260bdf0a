import type { Text } from '../../../workers/protocol';
import type { CaseRecord, SweepPlan } from '../../batch/sweep';
import type { Snapshot } from '../../result/result';
import type { Job, Service } from '../analysis/job';
import type { Target } from './targets';

const MOST_CASES = 10_000;
const MOST_DRAWN = 100;
const MOST_WORKERS = 8;
const REPORT_EVERY_MS = 250;

/** A sweep, as far as it has come. */
export interface Swept {
  /** What varies, and whether it is an axis of the grid. */
  varied: (Target & { gridded: boolean })[];
  total: number;
  /** By their numbers. */
  records: CaseRecord[];
  sketches: Snapshot[];
}

/** Solves the cases on a pool of workers. No case depends on another, so the pool's size changes no answer. */
export function sweepJob(text: Text, plan: SweepPlan, targets: Target[]): Job<Swept> {
  const varied = targets.map((target) => ({ ...target, gridded: 'values' in plan.vary[target.name] }));
  return async (first, { anotherService, report }) => {
    const total = await first.planSweep(text, plan);
    if (total > MOST_CASES) {
      const [asked, most] = [total, MOST_CASES].map((count) => count.toLocaleString('en'));
      throw new Error(`That is ${asked} cases. The page takes ${most}; \`brachis sweep\` takes more.`);
    }
    const [records, sketches]: [CaseRecord[], Snapshot[]] = [[], []];
    const sofar = (): Swept => ({
      varied,
      total,
      records: records.toSorted((a, b) => a.case - b.case),
      sketches: [...sketches],
    });
    const stride = Math.ceil(total / MOST_DRAWN);
    let [next, reported] = [0, -Infinity];

    async function work(service: Service): Promise<void> {
      while (next < total) {
        const index = next++;
        const { record, sketch } = await service.solveCase(index, index % stride === 0);
        records.push(record);
        if (sketch) sketches.push(sketch);
        if (performance.now() - reported < REPORT_EVERY_MS) continue;
        report({ value: sofar(), done: records.length, total });
        reported = performance.now();
      }
    }
    async function help(): Promise<void> {
      const service = anotherService();
      await service.planSweep(text, plan);
      await work(service);
    }
    // One core is left to the page, where there are more than two.
    const workers = Math.min(total, MOST_WORKERS, Math.max(2, navigator.hardwareConcurrency - 1));
    await Promise.all([work(first), ...Array.from({ length: workers - 1 }, help)]);
    return sofar();
  };
}
