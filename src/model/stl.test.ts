import { BoxGeometry, Mesh } from 'three';
import { STLExporter } from 'three/addons/exporters/STLExporter.js';
import { expect, test } from 'vitest';
import { readStl, storedStl } from './stl';

const geometry = new BoxGeometry(1, 2, 3.5).toNonIndexed();
const text = new STLExporter().parse(new Mesh(geometry));
const binary = () => new Uint8Array(new STLExporter().parse(new Mesh(geometry), { binary: true }).buffer);
const encoded = (words: string) => new TextEncoder().encode(words);

function headed(bytes: Uint8Array) {
  bytes.set(encoded('solid part'));
  return bytes;
}

test.each([
  ['text', encoded(text)],
  ['text from Windows, in capitals', encoded(`\ufeff${text.toUpperCase().replaceAll('\n', '\r\n')}`)],
  ['text with exponents', encoded(text.replaceAll('1.75', '1.750000e+000'))],
  ['binary', binary()],
  ['binary whose header begins as a text does', headed(binary())],
  ['binary with bytes after its end', Uint8Array.of(...binary(), 0, 10)],
])('%s is read', (_, bytes) => {
  expect([...readStl(storedStl(bytes))]).toEqual([...geometry.getAttribute('position').array]);
});

test.each([
  [binary().subarray(0, 300), /cut short/],
  [encoded(text.slice(0, 700)), /cut short/],
  [encoded(''), /not an STL/],
  [encoded(text.replace('1.75', '1,75')), /not a number/],
])('a damaged file is refused: %#', (bytes, message) => {
  expect(() => storedStl(bytes)).toThrow(message);
});
