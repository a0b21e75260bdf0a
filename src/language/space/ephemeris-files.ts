import emb from './de421/emb.json';
import jupiter from './de421/jupiter.json';
import mars from './de421/mars.json';
import mercury from './de421/mercury.json';
import moon from './de421/moon.json';
import neptune from './de421/neptune.json';
import pluto from './de421/pluto.json';
import saturn from './de421/saturn.json';
import uranus from './de421/uranus.json';
import venus from './de421/venus.json';
import type { EphemerisFile, Series } from './ephemeris';

const FILES = { emb, jupiter, mars, mercury, moon, neptune, pluto, saturn, uranus, venus };

/** The page's build replaces this module with workers/ephemeris-files.ts, which fetches a file only when it is used. */
export function ephemerisFile(series: Series): EphemerisFile {
  return FILES[series];
}
