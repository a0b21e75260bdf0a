import { describe, expect, test } from 'vitest';
import { decodeText } from './text';

const text = 'title "Café 🚀"\r\nstate θ\n';

function utf32le(source: string) {
  return Buffer.from(Uint32Array.from([...source], (character) => character.codePointAt(0)!).buffer);
}

describe.each<[string, (source: string) => Buffer]>([
  ['UTF-8', (source) => Buffer.from(source)],
  ['UTF-16LE', (source) => Buffer.from(source, 'utf16le')],
  ['UTF-16BE', (source) => Buffer.from(source, 'utf16le').swap16()],
  ['UTF-32LE', utf32le],
  ['UTF-32BE', (source) => utf32le(source).swap32()],
])('%s', (_, encode) => {
  test.each([0, 1, 2])('with %i byte-order marks', (marks) => {
    expect(decodeText(encode('\uFEFF'.repeat(marks) + text))).toBe(text);
  });
});

test('what is not UTF-8 is Windows-1252', () => {
  expect(decodeText(Uint8Array.of(0x93, 0x43, 0xe9, 0x94, 0x96, 0x80, 0xb0))).toBe('“Cé”–€°');
});

test('an empty file is empty text', () => {
  expect(decodeText(new Uint8Array())).toBe('');
});

test('one damaged byte in a comment leaves the rest of a UTF-8 file as it is', () => {
  const bytes = Buffer.concat([Buffer.from('θ ≤ 1 # caf'), Buffer.of(0xe9)]);
  expect(decodeText(bytes)).toBe('θ ≤ 1 # caf\uFFFD');
});
