import { isMeshName } from '../../model/scene-style';
import { isLocalName, type Files } from '../files';
import { readUrdf } from './urdf';

const MOST_FOLDERS = 12;

/**
 * Where a URDF's mesh may be among a problem's files, likeliest first. A package's root is not known, so each tail of
 * the path is tried in the URDF's folder and in those above it, as far as the problem's.
 */
export function placesOf(urdf: string, mesh: string): string[] {
  const folders = urdf.split('/').slice(0, -1).slice(0, MOST_FOLDERS);
  const parts = mesh
    .replace(/^\w+:\/\//, '')
    .split(/[/\\]/)
    .filter((part) => !/^\.*$/.test(part))
    .slice(-MOST_FOLDERS);
  const places = parts.flatMap((_, first) =>
    [...folders, ''].map((_, up) =>
      [...folders.slice(0, folders.length - up), ...parts.slice(first)].join('/'),
    ),
  );
  return [...new Set(places)].filter(isLocalName);
}

/** The name among the files of an STL mesh that a URDF uses. */
export function findMesh(urdf: string, mesh: string, files: Files): string | undefined {
  return isMeshName(mesh) ? placesOf(urdf, mesh).find((place) => Object.hasOwn(files, place)) : undefined;
}

/** The STL meshes of a URDF, as it writes them. None if it cannot be read, which analysis reports. */
export function meshesIn(urdf: string, text: string): string[] {
  try {
    const shapes = readUrdf(urdf, text).links.flatMap(({ visuals, collisions }) => [
      ...collisions,
      ...visuals,
    ]);
    const meshes = shapes.flatMap(({ solid }) => (solid.kind === 'mesh' ? solid.file : []));
    return [...new Set(meshes)].filter(isMeshName);
  } catch {
    return [];
  }
}
