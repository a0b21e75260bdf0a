import type { Result } from '../../src/result/result';

/** What a correct solver gives. tests/problems/README.md lists the header lines that say so. */
export type Expectation =
  | { kind: 'optimum'; values: number[]; tolerance: number }
  | { kind: 'at most'; value: number }
  | { kind: 'status'; status: string; blames: number[]; faultLine?: number }
  | { kind: 'error'; line: number; says: string };

export type Outcome = Pick<Result, 'status' | 'objective' | 'blame' | 'fault'>;

/** Throws on a header that promises nothing, so that no file passes by default. */
export function readExpectation(source: string): Expectation {
  const lines = source.split(/\r?\n/);
  const end = lines.findIndex((line) => !line.startsWith('#'));
  const header = end < 0 ? lines : lines.slice(0, end);
  const texts = (key: string): string[] =>
    header.filter((line) => line.startsWith(`# ${key}:`)).map((line) => line.slice(key.length + 3).trim());
  const numbers = (key: string): number[] =>
    texts(key).map((text) => {
      if (text === '' || !Number.isFinite(Number(text))) throw new Error(`"${key}" is not a number: ${text}`);
      return Number(text);
    });

  const [[optimum], [tolerance], [most], [line]] = ['optimum', 'tolerance', 'at most', 'error at'].map(
    numbers,
  );
  const [[status], [says]] = ['status', 'says'].map(texts);
  if (optimum !== undefined && tolerance !== undefined) {
    return { kind: 'optimum', values: [optimum, ...numbers('also')], tolerance };
  }
  if (most !== undefined) return { kind: 'at most', value: most };
  if (status) return { kind: 'status', status, blames: numbers('blames'), faultLine: numbers('fault at')[0] };
  if (line !== undefined) return { kind: 'error', line, says: says ?? '' };
  throw new Error('The header does not say what to expect');
}

/** How the outcome falls short of the expectation; empty if it does not. */
export function shortfall(outcome: Outcome, expected: Expectation): string {
  const { status, objective, blame, fault } = outcome;
  if (expected.kind === 'error') return `accepted, not refused at line ${expected.line}`;
  const wanted = expected.kind === 'status' ? expected.status : 'optimal';
  if (status !== wanted) return `${status}, not ${wanted}`;
  switch (expected.kind) {
    case 'optimum': {
      const error = Math.min(...expected.values.map((value) => Math.abs(objective / value - 1)));
      return error <= expected.tolerance
        ? ''
        : `off by ${error.toExponential(1)}, over ${expected.tolerance}`;
    }
    case 'at most':
      return objective <= expected.value ? '' : `above ${expected.value}`;
    case 'status':
      if (expected.faultLine !== undefined && fault?.line !== expected.faultLine) {
        return `the fault is not at line ${expected.faultLine}`;
      }
      return expected.blames.every((line) => blame.includes(line))
        ? ''
        : `blames [${blame.join(', ')}], not all of [${expected.blames.join(', ')}]`;
  }
}
