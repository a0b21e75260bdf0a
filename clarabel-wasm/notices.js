// Prints the licence of every crate that is linked into clarabel.wasm.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const TARGET = 'wasm32-unknown-unknown';

const output = (command, ...args) =>
  execFileSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 26 }).trim();

function linkedCrates() {
  const tree = output('cargo', 'tree', '--target', TARGET, '--edges=normal,no-proc-macro', '--prefix=none');
  const linked = new Set(tree.split('\n').map((line) => line.split(' ', 2).join(' ')));
  const { packages } = JSON.parse(output('cargo', 'metadata', '--format-version=1'));
  return packages.filter(({ name, version, source }) => source && linked.has(`${name} v${version}`));
}

/** Where a crate offers a choice of licences, we take MIT. */
function licenceText(crate) {
  const folder = dirname(crate.manifest_path);
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  const chosen = files.find((file) => /mit/i.test(file)) ?? files[0];
  if (!chosen) throw new Error(`${crate.name} has no licence file`);
  return readFileSync(join(folder, chosen), 'utf8');
}

const section = (heading, text) => `${'='.repeat(79)}\n${heading}\n${'='.repeat(79)}\n\n${text.trim()}\n`;

const rustMit = readFileSync(
  join(output('rustc', '--print=sysroot'), 'share/doc/rust/licenses/MIT.txt'),
  'utf8',
);
const rustHolders = [
  'The Rust Project Contributors',
  'Copyright (c) Alex Crichton (dlmalloc)',
  "Copyright (c) Amanieu d'Antras (hashbrown)",
  'Copyright (c) Jorge Aparicio, Rich Felker and the musl contributors (libm)',
].join('\n');

console.log(
  [
    'clarabel.wasm holds the following software, under these licences.\n',
    ...linkedCrates().map((crate) =>
      section(`${crate.name} ${crate.version} (${crate.license})`, licenceText(crate)),
    ),
    section(
      `The standard library of ${output('rustc', '--version')} (MIT OR Apache-2.0)`,
      rustMit.replace('<year> <copyright holders>', rustHolders),
    ),
  ].join('\n'),
);
