/* A project's files are text, so a binary STL file is kept in base64, and checked before it is. */

const PREFIX = 'data:model/stl;base64,';
const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;
/** Well below the most arguments that a call may have. */
const BYTES_AT_ONCE = 8192;
const MOST_TRIANGLES = 100_000;

/** The corners of the triangles, as x, y and z in turn. Throws an error that says what is wrong with "it". */
export function readStl(stored: string): Float32Array {
  const corners = stored.startsWith(PREFIX)
    ? binaryCorners(fromBase64(stored.slice(PREFIX.length)))
    : textCorners(stored);
  if (corners.length === 0 || corners.length % 9 !== 0)
    throw new Error('it is not an STL file, or was cut short');
  if (corners.length > 9 * MOST_TRIANGLES)
    throw new Error(`it has over ${MOST_TRIANGLES.toLocaleString('en')} triangles`);
  if (!corners.every(Number.isFinite)) throw new Error('it has a corner that is not a number');
  return corners;
}

/** As a project keeps it. Throws as `readStl` does. */
export function storedStl(bytes: Uint8Array): string {
  // A binary file's header may begin with "solid" too, so its length decides.
  const stored =
    triangleCount(bytes) === undefined ? new TextDecoder().decode(bytes) : PREFIX + toBase64(bytes);
  readStl(stored);
  return stored;
}

function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += BYTES_AT_ONCE)
    binary += String.fromCharCode(...bytes.subarray(at, at + BYTES_AT_ONCE));
  return btoa(binary);
}

/** Nothing unless the file is long enough for the count that it gives, which a text never is. */
function triangleCount(bytes: Uint8Array): number | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const count = new DataView(bytes.buffer, bytes.byteOffset).getUint32(HEADER_BYTES - 4, true);
  return HEADER_BYTES + count * TRIANGLE_BYTES <= bytes.length ? count : undefined;
}

function binaryCorners(bytes: Uint8Array): Float32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  // Each triangle's normal comes first, and is left out.
  return new Float32Array(9 * (triangleCount(bytes) ?? 0)).map((_, i) =>
    view.getFloat32(HEADER_BYTES + TRIANGLE_BYTES * Math.floor(i / 9) + 4 * (3 + (i % 9)), true),
  );
}

function textCorners(text: string): Float32Array {
  if (!/endsolid/i.test(text)) return new Float32Array();
  const lines = [...text.matchAll(/^[ \t]*vertex[ \t]+(\S+)[ \t]+(\S+)[ \t]+(\S+)/gim)];
  return Float32Array.from(lines.flatMap((line) => line.slice(1).map(Number)));
}
