import { BufferAttribute, BufferGeometry, Sphere } from 'three';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';

/** The quad with two caps that three.js draws for each segment. */
const SEGMENT = new LineSegmentsGeometry();
const CORNERS = SEGMENT.getAttribute('position').count;

/**
 * Segments for a `LineMaterial`, from six numbers each: the two ends, and their two colours if any. Each has vertices
 * of its own and is not an instance, as a browser with no graphics card draws instances one at a time, and slowly.
 */
export function strokesGeometry(positions: readonly number[], colours: readonly number[]): BufferGeometry {
  const count = positions.length / 6;
  const geometry = new BufferGeometry();
  for (const name of ['position', 'uv']) {
    const { array, itemSize } = SEGMENT.getAttribute(name);
    const tiled = new Float32Array(count * array.length);
    for (let segment = 0; segment < count; segment++) tiled.set(array, segment * array.length);
    geometry.setAttribute(name, new BufferAttribute(tiled, itemSize));
  }
  const spread = (name: string, values: readonly number[], offset: number): void => {
    const array = new Float32Array(count * CORNERS * 3);
    for (let i = 0; i < array.length; i++)
      array[i] = values[6 * Math.floor(i / (3 * CORNERS)) + offset + (i % 3)];
    geometry.setAttribute(name, new BufferAttribute(array, 3));
  };
  spread('instanceStart', positions, 0);
  spread('instanceEnd', positions, 3);
  if (colours.length > 0) {
    spread('instanceColorStart', colours, 0);
    spread('instanceColorEnd', colours, 3);
  }
  const { array: corners } = SEGMENT.index!;
  const index = new Uint32Array(count * corners.length);
  for (let i = 0; i < index.length; i++)
    index[i] = CORNERS * Math.floor(i / corners.length) + corners[i % corners.length];
  geometry.setIndex(new BufferAttribute(index, 1));
  // Nothing is culled, and the marks' order settles the sorting.
  geometry.boundingSphere = new Sphere();
  return geometry;
}
