// The built library of the checkout that is named, loaded as a user's program loads it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Library from '../../../src/index';
import { answerJobs } from './answer-jobs';
import { runJob, type Solve } from './run-job';

const entry = createRequire(join(process.argv[2], 'package.json')).resolve('brachis');
const { compile } = (await import(/* @vite-ignore */ pathToFileURL(entry).href)) as typeof Library;
/** The first release has no error bar, and refuses the option. */
const hasErrorBar = process.argv[3] === 'true';

await answerJobs((job) =>
  runJob(job, ({ source, files }) => {
    const problem = compile(source, { files });
    const solve: Solve = ({ errorBar, ...options }) =>
      problem.solve(hasErrorBar ? { ...options, errorBar } : options);
    return { name: problem.parameters[0]?.name, solve };
  }),
);
