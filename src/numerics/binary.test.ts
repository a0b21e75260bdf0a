import { expect, test } from 'vitest';
import { sourceDigest } from '../../numerics-wasm/digest.js';
import { SOURCE_DIGEST } from './binary';

test('the committed module was built from the present Rust source', () => {
  expect(SOURCE_DIGEST, 'run numerics-wasm/build.sh').toBe(sourceDigest());
});
