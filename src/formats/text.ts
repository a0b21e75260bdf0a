const BLOCK_BYTES = 1 << 14;
const REPLACEMENT = 0xfffd;

/**
 * The text of a file as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark,
 * else Windows-1252. The mark is dropped; line endings stay.
 */
export function decodeText(bytes: Uint8Array): string {
  return decodeKeepingMark(bytes).replace(/^\uFEFF+/, '');
}

function decodeKeepingMark(bytes: Uint8Array): string {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, i) => bytes[i] === byte);
  // The mark of UTF-32 begins with that of UTF-16, so it goes first.
  if (startsWith(0xff, 0xfe, 0, 0)) return decodeUtf32(bytes, true);
  if (startsWith(0, 0, 0xfe, 0xff)) return decodeUtf32(bytes, false);
  if (startsWith(0xff, 0xfe)) return decodeAs('utf-16le', bytes);
  if (startsWith(0xfe, 0xff)) return decodeAs('utf-16be', bytes);
  if (startsWith(0xef, 0xbb, 0xbf)) return decodeAs('utf-8', bytes);

  // With no mark, wide encodings show in the zero bytes of their ASCII characters.
  const head = bytes.subarray(0, BLOCK_BYTES);
  const oftenZero = (offset: number, width: number): boolean =>
    head.filter((byte, i) => i % width === offset && byte === 0).length > head.length / width / 4;
  if (oftenZero(1, 4) && oftenZero(2, 4)) return decodeUtf32(bytes, !oftenZero(0, 4));
  if (oftenZero(1, 2)) return decodeAs('utf-16le', bytes);
  if (oftenZero(0, 2)) return decodeAs('utf-16be', bytes);

  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const text = decodeAs('utf-8', bytes);
    return isMostlyUtf8(text) ? text : decodeAs('windows-1252', bytes);
  }
}

/** Other encodings seldom spell valid UTF-8, so one damaged byte must not garble every `θ` and `≤` in a file. */
function isMostlyUtf8(decoded: string): boolean {
  let balance = 0;
  for (let i = 0; i < decoded.length; i++) {
    const unit = decoded.charCodeAt(i);
    if (unit > 0x7f) balance += unit === REPLACEMENT ? -1 : 1;
  }
  return balance > 0;
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  // Unless it streams, Node 20 reads Windows-1252 as Latin-1 and loses its quotes and dashes.
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** `TextDecoder` has no UTF-32. */
function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const parts: string[] = [];
  for (let start = 0; start < bytes.length; start += BLOCK_BYTES) {
    const codePoints: number[] = [];
    for (let at = start; at + 4 <= Math.min(start + BLOCK_BYTES, bytes.length); at += 4) {
      const codePoint = view.getUint32(at, littleEndian);
      codePoints.push(codePoint <= 0x10ffff ? codePoint : REPLACEMENT);
    }
    parts.push(String.fromCodePoint(...codePoints));
  }
  return parts.join('');
}
