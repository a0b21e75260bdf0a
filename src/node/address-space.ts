import { readFileSync } from 'node:fs';

/** Of `ulimit -v`, in bytes. Only Linux enforces one. */
export function addressSpaceLimit(): number {
  return numberIn('/proc/self/limits', /^Max address space +(\d+)/m) ?? Infinity;
}

export function addressSpaceUsed(): number {
  return 1024 * (numberIn('/proc/self/status', /^VmSize:\s*(\d+)/m) ?? 0);
}

function numberIn(file: string, pattern: RegExp): number | undefined {
  try {
    const found = pattern.exec(readFileSync(file, 'latin1'));
    return found ? Number(found[1]) : undefined;
  } catch {
    return undefined;
  }
}
