import { titleOf } from './format';

export interface Example {
  name: string;
  title: string;
  /** The comment that opens the file. */
  description: string;
  source: string;
}

export const DEFAULT_EXAMPLE = 'mars-landing';

const files = import.meta.glob<string>('../../examples/*.ocp', {
  query: '?raw',
  import: 'default',
  eager: true,
});

export const EXAMPLES: readonly Example[] = Object.entries(files)
  .map(([path, source]) => ({
    name: path.slice(path.lastIndexOf('/') + 1, -'.ocp'.length),
    title: titleOf(source),
    description: (/^(#.*\r?\n)*/.exec(source)?.[0] ?? '').replace(/\s*^#\s*/gm, ' ').trim(),
    source,
  }))
  .sort((a, b) => a.title.localeCompare(b.title, 'en'));
