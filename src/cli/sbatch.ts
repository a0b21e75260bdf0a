import { spawnSync } from 'node:child_process';
import { packagePath } from './package-path';
import { refusal } from './refusal';
import { checkWritable } from './replace-file';
import { printError } from './terminal';

/** An array's highest index is one less than Slurm's MaxArraySize, which has this default and this ceiling. */
const ARRAY_SIZE = { usual: 1001, most: 4_000_001 };

/** The most tasks that an array numbered from 1 may have, if this machine has a Slurm to ask. */
function siteLimit(): number | undefined {
  const { stdout } = spawnSync('scontrol', ['show', 'config'], { encoding: 'utf8', timeout: 5000 });
  const [size, tasks] = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].map(
    (key) => key.exec(stdout ?? '')?.[1],
  );
  return size === undefined ? undefined : Math.max(0, Math.min(Number(size) - 1, Number(tasks ?? Infinity)));
}

/** Refuses now what would otherwise fail only once the job has waited its turn. */
export function checkJob(out: string, shards: number): void {
  checkWritable(out);
  checkWritable(`${out.replace(/\.jsonl$/i, '')}.${shards}-of-${shards}.jsonl`);
  const site = siteLimit();
  const most = site ?? ARRAY_SIZE.most - 1;
  if (shards > most) {
    const whose = site === undefined ? 'Slurm' : "this cluster's Slurm";
    throw refusal(
      'brachis',
      `${whose} allows an array of at most ${most} tasks (MaxArraySize); give --sbatch fewer shards`,
    );
  }
  if (site === undefined && shards >= ARRAY_SIZE.usual) {
    printError(
      `brachis: warning: Slurm refuses an array of over ${ARRAY_SIZE.usual - 1} tasks, unless your site has raised MaxArraySize; \`scontrol show config\` shows it`,
    );
  }
}

/** One word for a POSIX shell, whatever it holds. */
function quote(word: string): string {
  return /^[\w./=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A job array with one task for each shard. `args` are those of `brachis sweep`, less --shard and --out. */
export function sbatchScript(args: readonly string[], out: string, shards: number, jobs: number): string {
  const brachis = [process.execPath, packagePath('bin', 'brachis.js')].map(quote).join(' ');
  // With no leading ./ a name could be taken for an option.
  const stem = quote(out.replace(/\.jsonl$/i, '').replace(/^-/, './-'));
  return `#!/bin/sh
#SBATCH --job-name=brachis-sweep
#SBATCH --array=1-${shards}
#SBATCH --cpus-per-task=${jobs}
#SBATCH --requeue

# Submit the shards, and a merge that waits for them:
#   job=$(sbatch --parsable THIS_FILE)
#   sbatch --dependency=afterok:$job --array=1 THIS_FILE merge
# Submit it again to resume shards that were stopped.

set -eu
cd ${quote(process.cwd())}
stem=${stem}

if [ "\${1:-}" = merge ]; then
  exec ${brachis} merge ${quote(`--out=${out}`)} "$stem".*-of-${shards}.jsonl
fi

k=$SLURM_ARRAY_TASK_ID
exec ${brachis} sweep --shard="$k/${shards}" --out="$stem.$k-of-${shards}.jsonl" \\
  ${args.map(quote).join(' ')}
`;
}
