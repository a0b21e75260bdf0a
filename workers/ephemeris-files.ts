import { LanguageError } from '../src/language/errors';
import type { EphemerisFile, Series } from '../src/language/space/ephemeris';

const URLS = import.meta.glob<string>('../src/language/space/de421/*.json', {
  query: '?url',
  import: 'default',
  eager: true,
});

/** The page's form of src/language/space/ephemeris-files.ts. Analysing a text is synchronous, and in a worker a request can be too. */
export function ephemerisFile(series: Series): EphemerisFile {
  const request = new XMLHttpRequest();
  try {
    request.open('GET', URLS[`../src/language/space/de421/${series}.json`], false);
    request.send();
    return JSON.parse(request.responseText) as EphemerisFile;
  } catch {
    throw new LanguageError(
      `The ephemeris of "${series}" could not be downloaded; connect to the network once, and reload the page`,
    );
  }
}
