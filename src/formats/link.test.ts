import { readFileSync } from 'node:fs';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeLink, encodeLink } from './link';

const stored = readFileSync(new URL('fixtures/link-v1.txt', import.meta.url), 'utf8').trim();

/** A link made without our encoder. */
const pack = (json: string | Buffer) => `#p1=${deflateRawSync(json).toString('base64url')}`;

test('a stored link of version 1 opens', () => {
  expect(decodeLink(stored)).toEqual({
    source: `title "Glide, θ in °"
param start = [0, 10]
param top = 3
time 0 to 1
state r[2]
control θ[2] in [-top, top]
r' = θ
initial: r == start
minimize final(r[1])
`,
    params: { start: [0.1, -12.5], top: Infinity },
    files: { 'wind.csv': 'h,w\n0,1.5\n100,4\n' },
  });
});

test('zlib reads our links, and we read its', () => {
  const problem = { source: 'state ω 🚀\n'.repeat(9000), params: { A: [[1, 2]] } };
  const link = encodeLink(problem);
  expect(link).toMatch(/^#p1=[\w-]+$/);
  expect(JSON.parse(inflateRawSync(Buffer.from(link.slice(4), 'base64url')).toString())).toEqual(problem);
  expect(decodeLink(pack(JSON.stringify({ ...problem, later: 1 })))).toEqual(problem);
});

test('any problem survives the round trip', () => {
  const number = fc.double({ noNaN: true }).map((x) => x + 0);
  const problems = fc.record(
    {
      source: fc.string({ unit: 'binary', size: 'large' }),
      params: fc.dictionary(fc.string(), fc.oneof(number, fc.array(number))),
      files: fc.dictionary(fc.string(), fc.string()),
    },
    { requiredKeys: ['source'] },
  );
  fc.assert(
    fc.property(problems, (problem) => void expect(decodeLink(encodeLink(problem))).toEqual(problem)),
    { seed: 1 },
  );
});

test('a long link that hardly compresses opens', () => {
  const source = fc.sample(fc.double(), { seed: 1, numRuns: 30_000 }).join();
  expect(decodeLink(pack(JSON.stringify({ source }))).source).toBe(source);
  expect(decodeLink(encodeLink({ source })).source).toBe(source);
});

test('a link opens after mail has wrapped or escaped it', () => {
  for (const link of [stored.slice(1), stored.replace('=', '%3D'), stored.replace(/.{60}/g, '$&%0D%0A')]) {
    expect(decodeLink(link)).toEqual(decodeLink(stored));
  }
});

test('a link that is cut short anywhere says so', () => {
  for (let length = 4; length < stored.length; length++) {
    expect(() => decodeLink(stored.slice(0, length))).toThrow(/damaged/);
  }
});

test.each([
  ['another fragment', '#intro', /holds no problem/],
  ['a later format', '#p2=abc', /newer version/],
  ['stray characters', '#p1=a*%', /damaged/],
  ['no JSON', pack('state x'), /damaged/],
  ['no UTF-8', pack(Buffer.from('{"source":"\xff"}', 'latin1')), /damaged/],
  ['megabytes after its end', stored + 'A'.repeat(4e6), /damaged/],
  ['no source', pack('[]'), /"source"/],
  ['a list of parameters', pack('{"source":"","params":[1]}'), /"params" is not an object/],
  ['text for a parameter', pack('{"source":"","params":{"g":[1,"2"]}}'), /"g" in "params"/],
  ['endless nesting', pack(`{"source":"","params":{"g":${'['.repeat(1e5)}${']'.repeat(1e5)}}}`), /"g" in/],
  ['a number for a file', pack('{"source":"","files":{"a.csv":1}}'), /"a.csv" in "files"/],
  ['too much text', pack(Buffer.alloc(2 ** 26, ' ')), /limit of 8 MB/],
])('refuses a link with %s', (_, link, message) => {
  expect(() => decodeLink(link)).toThrow(message);
});

test('makes no link that would not open', () => {
  expect(() => encodeLink({ source: 'x'.repeat(2 ** 23) })).toThrow(/limit of 8 MB/);
  expect(() => encodeLink({ source: '', params: { g: NaN } })).toThrow(/"g"/);
});

test('whatever is damaged, the outcome is a problem or a message for users', () => {
  const packed = Buffer.from(stored.slice(4), 'base64url');
  const damaged = (bytes: Buffer) =>
    fc
      .array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 })
      .map((changes) => {
        const copy = Buffer.from(bytes);
        for (const [at, byte] of changes) copy[at] = byte;
        return copy;
      });
  const fields = fc.record({
    source: fc.oneof(fc.string(), fc.jsonValue()),
    params: fc.jsonValue(),
    files: fc.jsonValue(),
  });
  const links = fc.oneof(
    fc.string({ unit: 'binary' }).map((text) => `#p1=${text}`),
    fc
      .oneof(fc.uint8Array({ maxLength: 400 }), damaged(packed))
      .map((bytes) => `#p1=${Buffer.from(bytes).toString('base64url')}`),
    damaged(inflateRawSync(packed)).map(pack),
    fields.map((value) => pack(JSON.stringify(value))),
  );
  const outcome = (link: string): string => {
    try {
      return typeof decodeLink(link).source;
    } catch (error) {
      return (error as Error).message;
    }
  };
  fc.assert(
    fc.property(
      links,
      (link) => void expect(outcome(link)).toMatch(/^string$|^This link is (damaged|not valid)/),
    ),
    { seed: 3, numRuns: 3000 },
  );
});
