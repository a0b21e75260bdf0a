import { doubles, joined, type NamedArray } from './arrays';

/** Codes of the level 5 MAT-file format. */
const TYPE = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14 };
const DOUBLE_CLASS = 6;

function words(values: readonly number[]): Uint8Array {
  return Uint8Array.from(values.flatMap((value) => [value, value >> 8, value >> 16, value >> 24]));
}

function element(type: number, bytes: Uint8Array): Uint8Array {
  return joined([words([type, bytes.length]), bytes, new Uint8Array(-bytes.length & 7)]);
}

function columnMajor({ shape, data }: NamedArray): number[] {
  return data.map((_, position) => {
    let [rest, index] = [position, 0];
    for (const size of shape) [rest, index] = [Math.floor(rest / size), index * size + (rest % size)];
    return data[index];
  });
}

function matrix(array: NamedArray): Uint8Array {
  const dimensions = [...array.shape, 1, 1].slice(0, Math.max(2, array.shape.length));
  const parts = [
    element(TYPE.uint32, words([DOUBLE_CLASS, 0])),
    element(TYPE.int32, words(dimensions)),
    element(TYPE.int8, new TextEncoder().encode(array.name)),
    element(TYPE.double, doubles(columnMajor(array))),
  ];
  return element(TYPE.matrix, joined(parts));
}

/** For MATLAB's and Octave's `load`, and `scipy.io.loadmat`. A vector is a column. */
export function toMat(arrays: readonly NamedArray[]): Uint8Array<ArrayBuffer> {
  // Text, no subsystem data, version 0x0100, and the mark of little-endian order.
  const header = `${'MATLAB 5.0 MAT-file, written by Brachis'.padEnd(116)}${'\0'.repeat(8)}\0\x01IM`;
  return joined([new TextEncoder().encode(header), ...arrays.map(matrix)]);
}
