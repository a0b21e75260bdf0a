import { Option, type Command } from 'commander';
import type { AnalysisFlags } from './analysis';
import { collect } from './batch-commands';

type Name = 'simulate' | 'linearize' | 'lqr' | 'response' | 'describe';

/** The commands that study a problem's dynamics. */
export function addAnalysisCommands(program: Command): void {
  const add = (name: Name, description: string): Command =>
    program
      .command(name)
      .description(description)
      .argument('<file>', 'the problem')
      .option('--set <name=value>', 'give a parameter another value; may be repeated', collect)
      .option('--json', 'print the answer alone, as JSON')
      .option('--out <file>', `write the answer to a .json${name === 'linearize' ? '' : ' or .csv'} file`)
      .action(async (file: string, flags: AnalysisFlags) => {
        process.exitCode = await (await import('./analysis'))[name](file, flags);
      });
  const along = (command: Command): Command =>
    command.addOption(
      new Option(
        '--along <what>',
        'the trajectory to linearise along (default: the solution, if there is an objective)',
      ).choices(['solution', 'simulation']),
    );
  const at = ['--at <time>', 'the time at which to linearise (default: the first)'] as const;

  add('simulate', 'follow the dynamics with the controls at their guesses, and optimise nothing').option(
    '--backward',
    'start from the final values',
  );
  along(add('linearize', "give the dynamics' matrices A and B at one time")).option(...at);
  along(add('lqr', 'give the feedback gains that track a trajectory'))
    .option('--Q <weight>', 'on the states: a number, a diagonal or a matrix (default: 1)')
    .option('--R <weight>', 'on the controls (default: 1)')
    .option('--Qf <weight>', 'on the final states (default: 0)');
  along(add('response', 'give the step, impulse or initial-state responses of the linearised dynamics'))
    .addOption(
      new Option('--kind <kind>', 'what disturbs them')
        .choices(['step', 'impulse', 'initial'])
        .default('step'),
    )
    .option('--input <name>', 'one component, such as "u[1]" (default: each in turn)')
    .option(...at)
    .option('--duration <time>', 'how long to follow them (default: the time span)');
  add('describe', 'give the describing function of a fn of one number')
    .requiredOption('--fn <name>', 'the function')
    .requiredOption('--amplitudes <values>', 'a number, or a list such as "[0.5, 1, 2]"');
}
