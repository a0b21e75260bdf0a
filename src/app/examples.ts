import { titleOf } from './format';

export interface Example {
  name: string;
  title: string;
  /** The comment that opens the file. */
  description: string;
  field: string;
  /** Without the comment that closes the file, which is for its test. */
  source: string;
}

export const DEFAULT_EXAMPLE = 'mars-landing';

/** The gallery's headings, in order. An example that is not listed goes under the last. */
export const FIELDS: Record<string, string[]> = {
  'Rockets and spacecraft': [
    'mars-landing',
    'six-dof-descent',
    'earth-to-mars',
    'porkchop',
    'spiral',
    'ascent',
    'launch',
    'goddard',
    'hohmann',
    'two-burn',
    'orbit-raising',
    'rendezvous',
    'reorientation',
  ],
  'Drones and aircraft': [
    'drone-race',
    'drone-camera',
    'crazyflie',
    'quadrotor',
    'flip',
    'dynamic-soaring',
    'hang-glider',
    'climb',
  ],
  'Cars, ships and path planning': [
    'obstacle',
    'slalom',
    'racing-line',
    'parking',
    'dubins',
    'zermelo',
    'swap',
    'visit',
  ],
  Robots: ['seven-joint-arm', 'cart-pole', 'two-link-arm', 'three-link-arm'],
  'Quantum control': ['qubit-flip', 'cnot', 'lindblad'],
  'Classics and others': [],
};

const TEST_COMMENT = /\n+(?:#.*\n)*# source: .*\n(?:#.*\n?)*$/;

function fieldOf(name: string): string {
  const fields = Object.keys(FIELDS);
  return fields.find((field) => FIELDS[field].includes(name)) ?? fields.at(-1)!;
}

const files = import.meta.glob<string>('../../examples/*.ocp', {
  query: '?raw',
  import: 'default',
  eager: true,
});

export const EXAMPLES: readonly Example[] = Object.entries(files)
  .map(([path, source]) => [
    path.slice(path.lastIndexOf('/') + 1, -'.ocp'.length),
    source.replaceAll('\r', ''),
  ])
  .map(([name, source]) => ({
    name,
    field: fieldOf(name),
    title: titleOf(source),
    description: (/^(#.*\r?\n)*/.exec(source)?.[0] ?? '').replace(/\s*^#\s*/gm, ' ').trim(),
    source: source.replace(TEST_COMMENT, '\n'),
  }))
  .sort((a, b) => a.title.localeCompare(b.title, 'en'));

const urdfs = import.meta.glob<string>('../../examples/*.urdf', { query: '?raw', import: 'default' });

/** The file that an example reads, if it has one of its own name. It is fetched only now. */
export async function filesOf(name: string): Promise<Record<string, string> | undefined> {
  const load = urdfs[`../../examples/${name}.urdf`] as (() => Promise<string>) | undefined;
  return load && { [`${name}.urdf`]: await load() };
}
