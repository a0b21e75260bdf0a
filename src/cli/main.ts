import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { description, version } from '../../package.json';
import { TRAJECTORY_FORMATS } from '../handoff/formats';
import { shortageIn } from '../interrupt/errors';
import { setMemoryGauge } from '../interrupt/poll';
import { checkMemory } from '../node/memory-gauge';
import { addAnalysisCommands } from './analysis-commands';
import { addBatchCommands, collect } from './batch-commands';
import type { ConvertFlags } from './convert';
import { causeOf, EXIT, refusal, Refusal } from './refusal';
import { relaunch, relaunchFlags } from './relaunch';
import type { SolveFlags } from './solve';
import { printError } from './terminal';

/** Fixed, because a browser keeps what a page stores apart for each port. */
const DEFAULT_PORT = 8696;

/** Each command is imported when it runs, which keeps start-up short. */
function createProgram(): Command {
  const program = new Command('brachis')
    .description(`${description}.\nWith no command, it serves the IDE.`)
    .version(version)
    .showHelpAfterError('Run `brachis --help` for usage.')
    .configureOutput({ outputError: (text, write) => write(`brachis: ${text}`) })
    .exitOverride();

  program
    .command('solve')
    .description('solve a problem; exit 0 if the result is optimal, 1 if not, 2 on bad input')
    .argument('<file>', "the problem: an .ocp file, or OpenSCvx's YAML or JSON")
    .option('--json', 'print the result alone, as JSON')
    .option('--nodes <count>', "this many nodes in each phase, or `auto`, in place of the text's", parseNodes)
    .option(
      '--set <name=value>',
      'give a parameter another value, such as "slope=4 deg"; may be repeated',
      collect,
    )
    .option('--start <file>', 'start from the result in this .json file, not from the guess')
    .option(
      '--out <file>',
      'write the result to a .json file, or the trajectory to a .csv, .npz, .mat, .oem, .mcap or .yaml file',
    )
    .addOption(
      new Option('--format <name>', 'what --out holds; by default its ending says').choices(
        Object.keys(TRAJECTORY_FORMATS),
      ),
    )
    .option('--rate <number>', 'the rows per second of --out, sampled from the integrator', parseRate)
    .action(async (file: string, flags: SolveFlags) => {
      process.exitCode = await (await import('./solve')).solve(file, flags);
    });

  program
    .command('check')
    .description("print a problem's errors and warnings without solving it")
    .argument('<file>', "the problem: an .ocp file, or OpenSCvx's YAML or JSON")
    .option('--gradients', "compare the solver's derivatives with finite differences; exit 1 if any differ")
    .action(async (file: string, { gradients }: { gradients?: true }) => {
      const problem = await (await import('./problem-file')).compileFile(file);
      if (gradients) process.exitCode = await (await import('./gradients')).reportGradients(file, problem);
    });

  program
    .command('convert')
    .description("turn OpenSCvx's YAML or JSON into .ocp text, or a problem into a Python script or LaTeX")
    .argument('<file>', 'the problem')
    .addOption(
      new Option('--to <format>', 'what to write')
        .choices(['ocp', 'casadi', 'openscvx', 'latex'])
        .default('ocp'),
    )
    .option('--out <file>', 'write to this file, not to standard output')
    .action(async (file: string, flags: ConvertFlags) => (await import('./convert')).convert(file, flags));

  addAnalysisCommands(program);
  addBatchCommands(program);

  program
    .command('serve')
    .description('serve the IDE to this computer only')
    .option('--port <number>', 'the port, or 0 for any free one', parsePort, DEFAULT_PORT)
    .action(async ({ port }: { port: number }) => (await import('./serve')).serve(port));

  return program;
}

function parseNodes(text: string): SolveFlags['nodes'] {
  if (text === 'auto') return text;
  if (!/^\d{1,9}$/.test(text) || Number(text) < 2)
    throw new InvalidArgumentError('Expected a whole number from 2, or auto.');
  return Number(text);
}

function parseRate(text: string): number {
  const rate = Number(text);
  if (!(Number.isFinite(rate) && rate > 0)) throw new InvalidArgumentError('Expected a number above 0.');
  return rate;
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('Expected a whole number from 0 to 65535.');
  return Number(text);
}

/** Commander's own default command would also take a misspelt one, and complain of its arguments. */
function withDefaultCommand(args: string[]): string[] {
  return args.length === 0 || args[0].startsWith('--port') ? ['serve', ...args] : args;
}

/** Prints the error, unless commander already has, and returns the exit code. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  const shortage = shortageIn(error);
  if (shortage) return report(refusal('brachis', `the problem does not fit in memory: ${shortage}`));
  printError(error instanceof Refusal ? error.message : `brachis: internal error: ${causeOf(error)}`);
  return error instanceof Refusal ? EXIT.badInput : EXIT.notOptimal;
}

// A reader that leaves early, as `head` does, must not stop the solve or its --out file.
process.stderr.on('error', () => {});
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  printError(`brachis: error: cannot write to standard output: ${causeOf(error)}`);
  process.exit(EXIT.badInput);
});

async function main(): Promise<void> {
  const flags = relaunchFlags();
  if (flags.length > 0) return relaunch(flags);
  setMemoryGauge(checkMemory);
  await createProgram().parseAsync(withDefaultCommand(process.argv.slice(2)), { from: 'user' });
}

// `process.exit` would drop output that a slow pipe has not yet taken.
main().catch((error: unknown) => (process.exitCode = report(error)));
