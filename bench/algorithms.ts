// The default algorithm against PTR, on the problems that tests/problems/ptr gives weights for.
import type { Result } from '../src/result/result';
import { problemFiles } from '../tests/support/problem-files';
import { compileText, conic } from '../tests/support/solve';

const RUNS = 3;

interface Timed {
  result: Result;
  milliseconds: number;
}

/** The fastest of several solves, without compilation. Taking turns lets a busy machine slow each alike. */
async function race(sources: readonly string[]): Promise<Timed[]> {
  const problems = sources.map(compileText);
  const fastest: Timed[] = [];
  for (let run = 0; run < RUNS; run++) {
    for (const [i, problem] of problems.entries()) {
      const result = await problem.solve({ conic });
      const milliseconds = result.timing.solveMs + result.timing.verifyMs;
      if (run === 0 || milliseconds < fastest[i].milliseconds) fastest[i] = { result, milliseconds };
    }
  }
  return fastest;
}

function printRow(...cells: string[]): void {
  const widths = [15, 9, 10, 10, 8, 15, 5];
  console.log(`| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`);
}

printRow('Problem', 'Algorithm', 'Iterations', 'Objective', 'Status', 'Worst violation', 'Time');
const core = problemFiles('core');
for (const { name, source } of problemFiles('ptr')) {
  const timed = await race([core.find((problem) => problem.name === name)!.source, source]);
  timed.forEach(({ result, milliseconds }, i) =>
    printRow(
      name,
      ['default', 'PTR'][i],
      String(result.iterations),
      result.objective.toFixed(6),
      result.status,
      Math.max(...result.constraints.map(({ violation }) => violation)).toExponential(0),
      (milliseconds / timed[0].milliseconds).toFixed(1),
    ),
  );
}
