// Starts a one-node Slurm cluster on loopback, runs a sweep on it as a job array, and compares the merge with one process.
// Needs Debian's slurm-wlm and munge, and `npm run build`. All of its state is in a temporary folder.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fail, ROOT } from './run.js';

const SHARDS = 3;
const PATIENCE_SECONDS = 240;
const SWEEP = [
  'sweep',
  join(ROOT, 'examples', 'brachistochrone.ocp'),
  '--vary',
  'g=uniform(5, 15)',
  '--samples',
  '12',
];

// Slurm listens either on every address or on that of the host's name.
const { address } = await lookup(hostname(), 4);
if (!address.startsWith('127.'))
  fail(`This host's name resolves to ${address}, so Slurm would not keep to loopback.`);

const folder = mkdtempSync(join(tmpdir(), 'brachis-slurm-'));
const at = (name) => join(folder, name);
// Nothing of another cluster's settings may reach the clients.
const env = { PATH: `${process.env.PATH}:/usr/sbin`, SLURM_CONF: at('slurm.conf') };
const daemons = [];

const run = (command, ...args) =>
  execFileSync(command, args, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' }).trim();
const brachis = (...args) => run(process.execPath, join(ROOT, 'bin', 'brachis.js'), ...args);

async function startDaemon(command, ...args) {
  const daemon = spawn(command, args, { cwd: folder, env, stdio: 'ignore' });
  await once(daemon, 'spawn');
  daemons.unshift({ daemon, command, exit: once(daemon, 'exit') });
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, address));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function waitFor(what, isDone) {
  for (let second = 0; !isDone(); second++) {
    for (const { daemon, command } of daemons) assert.equal(daemon.exitCode, null, `${command} has stopped`);
    assert.ok(second < PATIENCE_SECONDS, `gave up waiting for ${what}`);
    await setTimeout(1000);
  }
}

async function startCluster() {
  const [controllerPort, nodePort] = await freePorts(2);
  const { username } = userInfo();
  const node = hostname().split('.')[0];
  writeFileSync(
    env.SLURM_CONF,
    `ClusterName=brachis
SlurmctldHost=${node}(${address})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${at('munge.socket')}
StateSaveLocation=${at('state')}
SlurmdSpoolDir=${at('spool')}
SlurmctldPidFile=${at('slurmctld.pid')}
SlurmdPidFile=${at('slurmd.pid')}
SlurmctldLogFile=${at('slurmctld.log')}
SlurmdLogFile=${at('slurmd.log')}
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=${node} NodeAddr=${address} CPUs=2
PartitionName=all Nodes=${node} Default=YES
`,
  );
  run('mungekey', '--create', `--keyfile=${at('munge.key')}`);
  const files = ['key', 'pid', 'log', 'seed'].map((kind) => `--${kind}-file=${at(`munge.${kind}`)}`);
  // Forced, because munged wants its socket in a folder that every user can enter, and this one is private.
  await startDaemon('munged', '--foreground', '--force', `--socket=${at('munge.socket')}`, ...files);
  await waitFor('munged', () => existsSync(at('munge.socket')));
  await startDaemon('slurmctld', '-D');
  await startDaemon('slurmd', '-D');
  await waitFor('the node', () => run('sinfo', '--noheader', '--format=%t') === 'idle');
}

try {
  await startCluster();
  writeFileSync(at('job.sh'), brachis(...SWEEP, '--out', 'merged.jsonl', '--sbatch', `${SHARDS}`));
  const job = run('sbatch', '--parsable', 'job.sh');
  run('sbatch', `--dependency=afterok:${job}`, '--kill-on-invalid-dep=yes', '--array=1', 'job.sh', 'merge');
  await waitFor('the jobs', () => run('squeue', '--noheader') === '');
  brachis(...SWEEP, '--out', 'alone.jsonl');
  assert.equal(readFileSync(at('merged.jsonl'), 'utf8'), readFileSync(at('alone.jsonl'), 'utf8'));
  console.log(
    `${run('sinfo', '--version')}: the merge of ${SHARDS} shards equals one process, byte for byte.`,
  );
} catch (error) {
  console.error(`${error.message}\nThe logs are in ${folder}.`);
  process.exitCode = 1;
} finally {
  for (const { daemon, exit } of daemons) {
    daemon.kill();
    await exit;
  }
  if (!process.exitCode) rmSync(folder, { recursive: true });
}
