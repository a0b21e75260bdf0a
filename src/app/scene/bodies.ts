import { BufferAttribute, BufferGeometry, Vector3, type Quaternion } from 'three';
import { isMeshName, type Vehicle } from '../../model/scene-style';
import { readStl } from '../../model/stl';
import type { Figure, Style } from './figures';
import { attitudeOf, facing, heading, placed, vector, X, Y, Z, type Mark, type MeshModel } from './marks';
import { SILHOUETTES } from './silhouettes';
import { DARK, meshOf } from './vehicles';

/** Of the scene's size: the length of a vehicle whose size is not given, and the half-length of a plain body. */
const VEHICLE_SHARE = 0.1;
const PLAIN_SHARE = 0.03;
const MOST_KEPT_FILES = 16;

const fromFiles = new Map<string, { mesh: MeshModel; length: number } | undefined>();

/** Nothing for a file that cannot be read, which the findings under the text report. */
function solidIn(stored: string): { mesh: MeshModel; length: number } | undefined {
  if (fromFiles.has(stored)) return fromFiles.get(stored);
  if (fromFiles.size === MOST_KEPT_FILES) fromFiles.delete(fromFiles.keys().next().value!);
  fromFiles.set(stored, undefined);
  try {
    const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(readStl(stored), 3));
    geometry.computeVertexNormals();
    geometry.computeBoundingBox();
    fromFiles.set(stored, {
      mesh: { parts: [{ geometry }] },
      length: Math.max(...geometry.boundingBox!.getSize(new Vector3())),
    });
  } catch {
    // It is drawn as a plain body.
  }
  return fromFiles.get(stored);
}

/** From an angle, a quaternion, or the direction of the nose or of a quadrotor's thrust. */
function turnOf(values: number[], isQuadrotor: boolean): Quaternion {
  if (values.length === 2)
    return attitudeOf([Math.atan2(values[1], values[0]) - (isQuadrotor ? Math.PI / 2 : 0)]);
  if (values.length === 3) return (isQuadrotor ? facing : heading)(vector(values));
  return attitudeOf(values);
}

function plainBody(
  centre: Vector3,
  attitude: Quaternion,
  isFlat: boolean,
  { palette, reach, colour, chosen }: Style,
): Mark[] {
  const size = PLAIN_SHARE * reach;
  if (isFlat) {
    const hull = [
      [size, 0],
      [-0.6 * size, 0.5 * size],
      [-0.6 * size, -0.5 * size],
    ];
    return [{ kind: 'fill', points: placed(hull, centre, attitude), colour: chosen ? colour : palette.text }];
  }
  const colours = [palette.error, palette.good, palette.accent];
  const scale = new Vector3(0.6, 0.6, 0.14).multiplyScalar(size);
  return [
    {
      kind: 'solid',
      form: 'box',
      centre,
      scale,
      attitude,
      colour: chosen ? colour : palette.muted,
      opacity: 1,
    },
    ...[X, Y, Z].map((axis, i): Mark => {
      const tip = axis
        .clone()
        .multiplyScalar(1.6 * size)
        .applyQuaternion(attitude)
        .add(centre);
      return { kind: 'lines', runs: [[centre, tip]], colour: colours[i], width: 2 };
    }),
  ];
}

export const body: Figure = ([at, turn, given], style) => {
  const { shape, colour, reach, files = {} } = style;
  const [centre, attitude, isFlat] = [vector(at), turnOf(turn, shape === 'quadrotor'), at.length === 2];
  if (shape === undefined || isMeshName(shape)) {
    const solid = shape !== undefined && Object.hasOwn(files, shape) ? solidIn(files[shape]) : undefined;
    if (!solid) return plainBody(centre, attitude, isFlat, style);
    return [
      { kind: 'mesh', mesh: solid.mesh, centre, attitude, size: given ? given[0] / solid.length : 1, colour },
    ];
  }
  const size = given?.[0] ?? VEHICLE_SHARE * reach;
  if (!isFlat) return [{ kind: 'mesh', mesh: meshOf(shape as Vehicle), centre, attitude, size, colour }];
  return SILHOUETTES[shape as Vehicle].flatMap((patch): Mark[] => {
    const points = placed(
      [...patch.corners, patch.corners[0]].map(([x, y]) => [size * x, size * y]),
      centre,
      attitude,
    );
    return [
      { kind: 'fill', points, colour: patch.colour ?? colour },
      { kind: 'lines', runs: [points], colour: DARK, width: 0.6 },
    ];
  });
};
