// Copied into lib/node. Node's own compile cache needs Node 22, and holds only the functions that run on loading.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const require = createRequire(import.meta.url);
const loaded = new Map();
/** Few solves use these, and each takes 10 ms to load. They must be imported by name, with no default. */
const LOADED_ON_USE = ['fflate', '@rgrove/parse-xml'];

/** V8 refuses a cache made by another version or under other flags, but it does not look at the platform. */
const cacheOf = (file) => `${file}.${process.platform}-${process.arch}.cache`;

/** The exports of a chunk of this folder, compiled from its code cache if it has one that fits. */
export function loadChunk(name) {
  if (LOADED_ON_USE.includes(name)) return new Proxy({}, { get: (_target, key) => require(name)[key] });
  if (!name.startsWith('./')) return require(name);
  if (loaded.has(name)) return loaded.get(name).exports;
  const filename = fileURLToPath(new URL(name, import.meta.url));
  const source = `(function (exports, require, __filename) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(source, { filename, cachedData: readCache(filename) });
  const exports = {};
  loaded.set(name, { filename, script, exports });
  script.runInThisContext()(exports, loadChunk, filename);
  return exports;
}

function readCache(filename) {
  try {
    return readFileSync(cacheOf(filename));
  } catch {
    return undefined;
  }
}

/** For the build: saves the bytecode of every function that has run so far. */
export function saveCaches() {
  for (const { filename, script } of loaded.values())
    writeFileSync(cacheOf(filename), script.createCachedData());
}
