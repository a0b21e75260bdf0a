import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { packagePath } from '../../src/cli/package-path';
import { speedPath } from './setup';

/** A problem that takes no common check. Its header says what its answer is. */
export interface Stated {
  name: string;
  path: string;
  source: string;
}

const stated = (path: string): Stated => ({
  name: basename(path, '.ocp'),
  path,
  source: readFileSync(path, 'utf8'),
});

function allIn(folder: string): Stated[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith('.ocp'))
    .map((file) => stated(`${folder}/${file}`));
}

export const MID_SIZED = [
  'core/robot-arm',
  'core/hang-glider',
  'core/dynamic-soaring',
  'more/shuttle-heating',
  'unseen/plane-change-in-the-air',
  'unseen/electric-car',
  'unseen/ducted-fan',
  'unseen/tuberculosis',
].map((name) => stated(packagePath('tests', 'problems', `${name}.ocp`)));

export const LARGE = allIn(speedPath('problems', 'large'));
export const SIZE = allIn(speedPath('problems', 'size'));
export const GALLERY = allIn(packagePath('examples'));
