import { packagePath } from './package-path';

/** One word for a POSIX shell, whatever it holds. */
function quote(word: string): string {
  return /^[\w./=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A job array with one task for each shard. `args` are those of `brachis sweep`, less --shard and --out. */
export function sbatchScript(args: readonly string[], out: string, shards: number): string {
  const brachis = [process.execPath, packagePath('bin', 'brachis.js')].map(quote).join(' ');
  // With no leading ./ a name could be taken for an option.
  const stem = quote(out.replace(/\.jsonl$/i, '').replace(/^-/, './-'));
  return `#!/bin/sh
#SBATCH --job-name=brachis-sweep
#SBATCH --array=1-${shards}
#SBATCH --cpus-per-task=1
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
