import {
  BoxGeometry,
  BufferAttribute,
  BufferGeometry,
  CapsuleGeometry,
  CylinderGeometry,
  Matrix4,
  Quaternion,
  SphereGeometry,
  Vector3,
} from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import type { Part, Pose, RobotFigure, Solid } from '../../model/robot';
import { readStl } from '../../model/stl';
import type { Figure } from './figures';
import { vector, type Mark, type MeshModel } from './marks';
import { HULL } from './vehicles';

type Files = Record<string, string> | undefined;

const SIDES = 24;
const MOST_KEPT = 4;

/** Every snapshot brings its own copy of a figure, so they are matched by their text. */
const keys = new WeakMap<RobotFigure, string>();
const kept = new Map<string, { files: Files; meshes: MeshModel[] }>();

function matrixOf({ rotation, position }: Pose): Matrix4 {
  const rows = [...rotation.flatMap((row, i) => [...row, position[i]]), 0, 0, 0, 1];
  return new Matrix4().fromArray(rows).transpose();
}

/** Nothing for a mesh that cannot be read, which the findings under the text report. */
function meshGeometry(
  { file, scale }: Solid & { kind: 'mesh' },
  files: Files = {},
): BufferGeometry | undefined {
  try {
    const corners = readStl(files[file]).map((x, i) => x * scale[i % 3]);
    // A mirror image would be inside out.
    if (scale[0] * scale[1] * scale[2] < 0)
      for (let i = 0; i < corners.length; i += 9) swapCorners(corners, i);
    const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(corners, 3));
    geometry.computeVertexNormals();
    return geometry;
  } catch {
    return undefined;
  }
}

function swapCorners(corners: Float32Array, at: number): void {
  corners.set([...corners.subarray(at + 3, at + 6), ...corners.subarray(at, at + 3)], at);
}

function geometryOf(solid: Solid, files: Files): BufferGeometry | undefined {
  if (solid.kind === 'mesh') return meshGeometry(solid, files);
  const indexed =
    solid.kind === 'box'
      ? new BoxGeometry(...solid.size)
      : solid.kind === 'sphere'
        ? new SphereGeometry(solid.radius, SIDES, SIDES / 2)
        : solid.kind === 'capsule'
          ? new CapsuleGeometry(solid.radius, solid.length, SIDES / 4, SIDES).rotateX(Math.PI / 2)
          : new CylinderGeometry(solid.radius, solid.radius, solid.length, SIDES).rotateX(Math.PI / 2);
  return indexed.toNonIndexed().deleteAttribute('uv');
}

/** One geometry for each colour, in the body's frame. */
function merged(parts: readonly Part[], files: Files): MeshModel {
  return {
    parts: [...new Set(parts.map(({ color }) => color))].flatMap((colour) => {
      const pieces = parts
        .filter(({ color }) => color === colour)
        .flatMap(({ solid, pose }) => geometryOf(solid, files)?.applyMatrix4(matrixOf(pose)) ?? []);
      return pieces.length > 0 ? { colour, geometry: mergeGeometries(pieces) } : [];
    }),
  };
}

/** The base's, then each body's. */
function meshesOf(figure: RobotFigure, files: Files): MeshModel[] {
  const key = keys.get(figure) ?? JSON.stringify(figure.parts);
  keys.set(figure, key);
  const known = kept.get(key);
  if (known && known.files === files && known.meshes.length > figure.bodies.length) return known.meshes;
  if (kept.size === MOST_KEPT) kept.delete(kept.keys().next().value!);
  const meshes = [-1, ...figure.bodies.keys()].map((body) =>
    merged(
      figure.parts.filter((part) => part.body === body),
      files,
    ),
  );
  kept.set(key, { files, meshes });
  return meshes;
}

/** Where the file gives no colours, the bodies alternate between two, so that the joints show. */
export const robot: Figure = ([base, q], { robot: figure, files, colour, chosen }) => {
  const frames = [new Matrix4().makeTranslation(vector(base))];
  for (const { parent, placement, coordinate, slides } of figure!.bodies) {
    const motion = slides
      ? new Matrix4().makeTranslation(0, 0, q[coordinate])
      : new Matrix4().makeRotationZ(q[coordinate]);
    frames.push(frames[parent + 1].clone().multiply(matrixOf(placement)).multiply(motion));
  }
  return meshesOf(figure!, files).map((mesh, i): Mark => ({
    kind: 'mesh',
    mesh: chosen ? { parts: mesh.parts.map(({ geometry }) => ({ geometry })) } : mesh,
    centre: new Vector3().setFromMatrixPosition(frames[i]),
    attitude: new Quaternion().setFromRotationMatrix(frames[i]),
    size: 1,
    colour: chosen || i % 2 === 1 ? colour : HULL,
  }));
};
