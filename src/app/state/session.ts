import { SolverClient } from '../solver/client';
import { notify } from './notices';
import { Scheduler } from './scheduler';

/** The page's one scheduler, on the real worker. */
export const scheduler = new Scheduler(
  new SolverClient((reason) =>
    notify({
      topic: 'solver',
      tone: 'error',
      text: `The solver stopped (${reason}). A new one takes its place; your text is untouched.`,
    }),
  ),
);
