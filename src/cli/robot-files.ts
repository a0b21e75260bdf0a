import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Files } from '../language/analyze';
import { meshesIn, placesOf } from '../language/robots/meshes';
import { storedStl } from '../model/stl';

/** In all. A binary STL file of the most triangles that are read has 5 MB. */
const MOST_BYTES = 64 * 2 ** 20;

/** The STL meshes of the URDFs among the files. One that cannot be read is left out, and so gets a warning. */
export async function readMeshes(files: Files, folder: string): Promise<Files> {
  const urdfs = Object.entries(files).filter(([, text]) => text.includes('<mesh'));
  const meshes = new Map<string, string>();
  let bytes = 0;
  for (const places of urdfs.flatMap(([name, text]) =>
    meshesIn(name, text).map((mesh) => placesOf(name, mesh)),
  )) {
    const name = places.find((place) => sizeOf(join(folder, place)) > 0);
    if (name === undefined || meshes.has(name) || (bytes += sizeOf(join(folder, name))) > MOST_BYTES)
      continue;
    await readFile(join(folder, name))
      .then((content) => meshes.set(name, storedStl(content)))
      .catch(() => undefined);
  }
  return Object.fromEntries(meshes);
}

/** 0 for what is not a plain file. */
function sizeOf(path: string): number {
  try {
    const stats = statSync(path);
    return stats.isFile() ? stats.size : 0;
  } catch {
    return 0;
  }
}
