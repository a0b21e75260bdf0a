import { LanguageError } from '../src/language/errors';
import type { EphemerisFile, Series } from '../src/language/space/ephemeris';

const URLS = import.meta.glob<string>('../src/language/space/de421/*.json', {
  query: '?url',
  import: 'default',
  eager: true,
});

/** For the service worker, which on a first visit is not yet running. Plain HTTP has no caches. */
async function keep(url: string, text: string): Promise<void> {
  await (await caches.open('brachis ephemerides')).put(url, new Response(text));
}

/** The page's form of src/language/space/ephemeris-files.ts. Analysing a text is synchronous, and in a worker a request can be too. */
export function ephemerisFile(series: Series): EphemerisFile {
  const url = URLS[`../src/language/space/de421/${series}.json`];
  const request = new XMLHttpRequest();
  try {
    request.open('GET', url, false);
    request.send();
    const file = JSON.parse(request.responseText) as EphemerisFile;
    keep(url, request.responseText).catch(() => {});
    return file;
  } catch {
    throw new LanguageError(
      `The ephemeris of "${series}" could not be downloaded; connect to the network once, and reload the page`,
    );
  }
}
