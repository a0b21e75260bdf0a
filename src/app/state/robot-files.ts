import { findMesh, meshesIn } from '../../language/robots/meshes';
import { starterProblem } from '../../language/robots/starter';
import type { Work } from './store';

/** A point-to-point problem for a URDF, with those of the other files that are its meshes. Throws if it is refused. */
export function robotProject(name: string, text: string, others: Record<string, string>): Work {
  const source = starterProblem(name, text);
  const meshes = meshesIn(name, text).flatMap((mesh) => findMesh(name, mesh, others) ?? []);
  return {
    source,
    files: { [name]: text, ...Object.fromEntries(meshes.map((mesh) => [mesh, others[mesh]])) },
  };
}
