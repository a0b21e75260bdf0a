import { zipSync } from 'fflate';
import { doubles, joined, type NamedArray } from './arrays';

const MAGIC = [0x93, ...new TextEncoder().encode('NUMPY'), 1, 0];
/** The data starts on a multiple of this many bytes. */
const ALIGNMENT = 64;

function npy({ shape, data }: NamedArray): Uint8Array {
  const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.map((size) => `${size},`).join(' ')}), }`;
  const preamble = MAGIC.length + 2;
  const length = Math.ceil((preamble + fields.length + 1) / ALIGNMENT) * ALIGNMENT - preamble;
  const header = new TextEncoder().encode(`${fields.padEnd(length - 1)}\n`);
  return joined([Uint8Array.of(...MAGIC, length & 0xff, length >> 8), header, doubles(data)]);
}

/** For `numpy.load`. */
export function toNpz(arrays: readonly NamedArray[]): Uint8Array<ArrayBuffer> {
  return new Uint8Array(
    zipSync(Object.fromEntries(arrays.map((array) => [`${array.name}.npy`, npy(array)]))),
  );
}
