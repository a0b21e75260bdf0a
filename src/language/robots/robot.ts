import { isMeshName } from '../../model/scene-style';
import type { Expr } from '../../symbolic/expr';
import { LanguageError, plural } from '../errors';
import type { Files } from '../files';
import { findMesh, placesOf } from './meshes';
import { offerNames, treeOf, type Link, type Tree } from './tree';
import { readUrdf, type Shape } from './urdf';
import { quote } from './xml';

export interface Robot extends Tree {
  file: string;
  gravity: readonly Expr[];
  /** The problem's, among which are its meshes. */
  files: Files;
}

/** With two warnings: `doubts` about the file, and the `absence` of meshes. Each may be empty. */
export function loadRobot(
  file: string,
  text: string,
  files: Files,
  held: readonly string[],
  gravity: readonly Expr[],
): { robot: Robot; doubts: string; absence: string } {
  const robot = { ...treeOf(readUrdf(file, text), file, held), file, gravity, files };
  return { robot, doubts: doubtsAbout(robot), absence: absentMeshes(robot) };
}

export function linkOf({ links, file }: Robot, name: string): Link {
  const link = links.get(name);
  if (link) return link;
  throw new LanguageError(`${quote(file)} has no link ${quote(name)}${offerNames(name, [...links.keys()])}`);
}

/** A shape with its mesh named as among the files. Nothing if that is not there. */
export function located({ file, files }: Robot, shape: Shape): Shape | undefined {
  if (shape.solid.kind !== 'mesh') return shape;
  const found = findMesh(file, shape.solid.file, files);
  return found === undefined ? undefined : { ...shape, solid: { ...shape.solid, file: found } };
}

const likewise = ({ length }: readonly unknown[], noun: string): string =>
  length > 1 ? ` (and likewise ${plural(length - 1, `other ${noun}`)})` : '';

function doubtsAbout({ bodies, joints, links }: Robot): string {
  const massless = bodies.flatMap(({ inertia, joint }) =>
    inertia.mass === 0 ? links.get(joint.child)! : [],
  );
  const unlimited = joints.filter(({ hasEmptyRange }) => hasEmptyRange);
  return [
    massless.length > 0 &&
      `${massless[0].place}: the link ${quote(massless[0].name)} moves but has no mass${likewise(massless, 'link')}; give it an <inertial>, unless it is only a frame between two joints`,
    unlimited.length > 0 &&
      `${unlimited[0].place}: the joint ${quote(unlimited[0].name)} has no range${likewise(unlimited, 'joint')}, so its position is not limited; give its <limit> a lower and an upper`,
  ]
    .filter(Boolean)
    .join('. ');
}

/** A visual mesh in another format is no loss where the link's collision shapes can be drawn instead. */
function absentMeshes(robot: Robot): string {
  const absent = new Map<string, { link: Link; shape: Shape }>();
  for (const link of robot.links.values()) {
    const hasStandIn = link.collisions.length > 0 && link.collisions.every((shape) => located(robot, shape));
    for (const shape of [...link.collisions, ...link.visuals]) {
      const { solid } = shape;
      if (solid.kind !== 'mesh' || located(robot, shape) || absent.has(solid.file)) continue;
      if (isMeshName(solid.file) || !hasStandIn) absent.set(solid.file, { link, shape });
    }
  }
  const meshes = [...absent.keys()];
  const stl = meshes.filter(isMeshName);
  const mesh = stl.at(0) ?? meshes.at(0);
  if (mesh === undefined) return '';
  const { link, shape } = absent.get(mesh)!;
  const owner = `the link ${quote(link.name)} (${shape.place})`;
  if (stl.length === 0)
    return `Only STL meshes are read, so ${owner} is drawn without ${quote(mesh)}${likewise(meshes, 'file')}; convert it to STL`;
  return `There is no file ${quote(placesOf(robot.file, mesh).at(-1) ?? mesh)}${likewise(stl, 'file')}, so ${owner} is drawn without that mesh; put it beside the URDF, or drop it on the page`;
}
