import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Shard } from '../batch/sweep-format';
import type { MpcFlags } from './mpc';
import type { SweepFlags } from './sweep';

const MOST_JOBS = 1024;

/** The commands that solve a problem many times. */
export function addBatchCommands(program: Command): void {
  program
    .command('sweep')
    .description('solve a problem over a grid or random draws of its parameters; run it again to resume')
    .argument('<file>', 'the problem, an .ocp file')
    .requiredOption(
      '--vary <name=values>',
      'a list such as "g=[1, 2, 5]", linspace(first, last, count), geomspace(first, last, count), uniform(lower, upper) or normal(mean, deviation); may be repeated',
      collect,
    )
    .requiredOption('--out <file>', 'the .jsonl file that gets one line for each case')
    .option('--set <name=value>', 'give a parameter another value in every case; may be repeated', collect)
    .option('--samples <count>', 'the number of draws at each point of the grid', wholeNumberFrom(1))
    .option('--seed <number>', 'chooses the draws', wholeNumberFrom(0), 0)
    .option('--warm', 'start each case from the solution at the unvaried values')
    .option('--nodes', "keep each case's values at every node")
    .option('--jobs <count>', 'solve this many cases at once, each in its own process', parseJobs, 1)
    .option('--shard <k/n>', 'solve only the kth of n shares of the cases', parseShard)
    .addOption(
      new Option('--sbatch <shards>', 'print a Slurm script for this many shards, and solve nothing')
        .argParser(wholeNumberFrom(1))
        .conflicts('shard'),
    )
    .action(async (file: string, flags: SweepFlags) => (await import('./sweep')).sweep(file, flags));

  program
    .command('merge')
    .description("join a sweep's shards, or turn a sweep into CSV")
    .argument('<files...>', 'every shard of one sweep, in any order')
    .requiredOption('--out <file>', 'a .jsonl or .csv file')
    .action(async (files: string[], { out }: { out: string }) => (await import('./merge')).merge(files, out));

  program
    .command('mpc')
    .description('control a simulated plant by solving the problem again each period')
    .argument('<file>', 'the problem, an .ocp file')
    .requiredOption('--steps <count>', 'the most periods to run', wholeNumberFrom(1))
    .option('--period <time>', "the time between solves (default: the first plan's first interval)")
    .option(
      '--shrink',
      'keep a fixed final time where it is, so that the horizon shrinks and the loop arrives',
    )
    .option('--set <name=value>', 'give a parameter another value; may be repeated', collect)
    .option(
      '--plant <name=value>',
      'give a parameter another value in the plant only; may be repeated',
      collect,
    )
    .option('--json', 'print the record of the loop alone, as JSON')
    .option('--out <file>', "write the record to a .json file, or the plant's path to a .csv file")
    .action(async (file: string, flags: MpcFlags) => {
      process.exitCode = await (await import('./mpc')).mpc(file, flags);
    });
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function wholeNumberFrom(least: number): (text: string) => number {
  return (text) => {
    if (!/^\d{1,15}$/.test(text) || Number(text) < least)
      throw new InvalidArgumentError(`Expected a whole number, ${least} or more.`);
    return Number(text);
  };
}

function parseJobs(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text) || Number(text) > MOST_JOBS)
    throw new InvalidArgumentError(`Expected a whole number from 1 to ${MOST_JOBS}.`);
  return Number(text);
}

export function parseShard(text: string): Shard {
  const [, k, n] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).map(Number);
  if (!(k >= 1 && k <= n)) throw new InvalidArgumentError('Expected k/n, with k from 1 to n.');
  return [k, n];
}
