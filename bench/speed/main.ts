// The speed benchmark, as docs/performance.md describes it. Progress goes to standard error.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { join, resolve } from 'node:path';
import { Argument, InvalidArgumentError, program } from 'commander';
import { packagePath } from '../../src/cli/package-path';
import { Bench, TITLES, type Side } from './bench';
import { chromiumVersion } from './chromium';
import { PROBLEMS } from './problems';
import { markdown, type Report } from './report';
import { clarabel } from './sections/clarabel';
import { compare } from './sections/compare';
import { drag } from './sections/drag';
import { first } from './sections/first';
import { gallery } from './sections/gallery';
import { link } from './sections/link';
import { large, midSized } from './sections/published';
import { scaling, tenfold } from './sections/scaling';
import { size } from './sections/size';
import { timeLimit } from './service';
import { peersPython, REQUIREMENTS } from './setup';
import { GALLERY, LARGE, MID_SIZED, SIZE } from './stated';

const SECTIONS = {
  first,
  'mid-sized': midSized,
  large,
  link,
  compare,
  drag,
  gallery,
  size,
  tenfold,
  scaling,
  clarabel,
};
const SECTION_NAMES = Object.keys(SECTIONS) as (keyof typeof SECTIONS)[];
/** `other` comes with --against, and `ipopt-best` with any form of IPOPT. */
const SIDES = (Object.keys(TITLES) as Side[]).filter((side) => side !== 'other' && side !== 'ipopt-best');
const STATED = [...MID_SIZED, ...LARGE, ...SIZE, ...GALLERY].map(({ name }) => name);

function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a positive whole number.');
  return Number(text);
}

function builtCheckout(folder: string): string {
  if (!existsSync(join(folder, 'lib', 'index.js')))
    throw new InvalidArgumentError('Run `npm run build` there first.');
  return resolve(folder);
}

program
  .name('npm run bench --')
  .addArgument(
    new Argument('[names...]', 'sections, problems and solvers; of a kind with none named, all run').choices([
      ...SECTION_NAMES,
      ...new Set([...PROBLEMS, ...STATED]),
      ...SIDES,
    ]),
  )
  .option('--repeats <count>', 'rounds to take medians over', positiveInteger, 3)
  .option(
    '--limit <seconds>',
    'a solver with no answer by then has failed',
    positiveInteger,
    timeLimit.seconds,
  )
  .option('--against <folder>', 'compare with another checkout, which must be built', builtCheckout)
  .option(
    '--every-form',
    "on the mid-sized and large problems, try each of IPOPT's forms and take the fastest",
  )
  .option('--no-build', 'use the library and the page as they were last built')
  .option('--json', 'print the raw figures in place of the Markdown tables')
  .option('--save <file>', 'write the raw figures to a file as well')
  .parse();
const { repeats, limit, against, everyForm, build, json, save } = program.opts<{
  repeats: number;
  limit: number;
  against?: string;
  everyForm?: true;
  build: boolean;
  json?: true;
  save?: string;
}>();
timeLimit.seconds = limit;

function chosen<Name extends string>(names: readonly Name[]): Name[] {
  const named = names.filter((name) => program.args.includes(name));
  return named.length > 0 ? named : [...names];
}

peersPython();
if (build) execFileSync('npm', ['run', 'build'], { cwd: packagePath(), stdio: ['ignore', 'ignore', 2] });
const [load] = loadavg();
const began = performance.now();
const sides: Side[] = [...chosen(SIDES), ...(against ? (['other'] as const) : [])];
const bench = new Bench({
  sides,
  problems: chosen(PROBLEMS),
  names: program.args,
  repeats,
  against,
  everyForm,
});
const reports = new Map<string, Report>();
try {
  for (const name of chosen(SECTION_NAMES)) {
    console.error(`\n${name}, from ${Math.round((performance.now() - began) / 1000)} s`);
    reports.set(name, await SECTIONS[name](bench));
  }
} finally {
  await bench.close();
}

const versions = [
  `Node ${process.versions.node}`,
  ...(chromiumVersion ? [`Chromium ${chromiumVersion}`] : []),
  ...REQUIREMENTS.match(/^(casadi|clarabel|openscvx)==.*/gm)!.map((line) => line.replace('==', ' ')),
];
const machine = `${cpus().length} cores of ${cpus()[0].model}, with a load of ${load.toFixed(1)} at the start`;
const seconds = Math.round((performance.now() - began) / 1000);
const summary = [...reports.values()].flatMap((report) => report.summary);
const sections = Object.fromEntries([...reports].map(([name, { raw }]) => [name, raw]));
const raw = JSON.stringify({
  format: 'brachis-speed',
  version: 3,
  machine,
  versions,
  repeats,
  seconds,
  summary,
  sections,
});
if (save) writeFileSync(save, raw);

const rows = summary.map(({ name, measured }) => [name, measured]);
const tables = [
  ...(rows.length > 0 ? [{ title: 'Summary', rows: [['Measure', 'Figure'], ...rows] }] : []),
  ...[...reports.values()].flatMap((report) => report.tables),
];
const preface = `Measured on ${machine}, in ${seconds} s. Rounds: ${repeats}. Limit: ${limit} s.\n${versions.join(', ')}.`;
console.log(json ? raw : [preface, ...tables.map(markdown)].join('\n\n'));
