const MOST_MODULES = 24;
const MOST_BYTES = 16 << 20;

/** The most recently used comes last. */
const entries: { bytes: Uint8Array; module: WebAssembly.Module }[] = [];

/** Compiles the bytes, unless they were compiled lately: that module also keeps its optimized code. */
export function cachedModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  const found = entries.findIndex((entry) => equal(entry.bytes, bytes));
  const entry = found < 0 ? { bytes, module: new WebAssembly.Module(bytes) } : entries.splice(found, 1)[0];
  entries.push(entry);
  let total = entries.reduce((sum, { bytes }) => sum + bytes.length, 0);
  while (entries.length > MOST_MODULES || total > MOST_BYTES) total -= entries.shift()!.bytes.length;
  return entry.module;
}

function equal(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
