// npm run bench:accuracy -- [SECTION...] [NAME...]
// Runs the named sections, or all. Any other word keeps only the problems whose names contain it.
import { problemFiles } from '../tests/support/problem-files';
import { solveText } from '../tests/support/solve';
import { printHeading, printSummary, runCase, type Trial } from './table';

type Filter = (name: string) => boolean;

const SECTIONS: Record<string, (wanted: Filter) => Promise<Trial[]>> = {
  core: (wanted) => files('core', wanted),
  more: (wanted) => files('more', wanted),
};

async function files(folder: string, wanted: Filter): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const { name, source, expected } of problemFiles(folder)) {
    if (wanted(name)) trials.push(await runCase(name, () => solveText(source), expected));
  }
  return trials;
}

const words = process.argv.slice(2);
const sections = words.filter((word) => Object.hasOwn(SECTIONS, word));
const names = words.filter((word) => !sections.includes(word));
const wanted: Filter = (name) => names.length === 0 || names.some((part) => name.includes(part));
const all: Trial[] = [];
for (const section of sections.length > 0 ? sections : Object.keys(SECTIONS)) {
  printHeading(section);
  const trials = await SECTIONS[section](wanted);
  printSummary(section, trials);
  all.push(...trials);
}
if (all.length === 0 || all.some(({ failure }) => failure)) process.exitCode = 1;
