import { titleOf } from './format';

/** Long enough for the browser to have read the data. */
const REVOKE_AFTER_MS = 60_000;

export function download(name: string, text: string, type = 'text/plain'): void {
  const anchor = document.createElement('a');
  anchor.href = URL.createObjectURL(new Blob([text], { type: `${type};charset=utf-8` }));
  anchor.download = name;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), REVOKE_AFTER_MS);
}

/** A file name, without its ending, from the problem's title. */
export function fileStem(source: string): string {
  const words = titleOf(source)
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu);
  return words?.join('-').slice(0, 60) ?? 'problem';
}

export function downloadSource(source: string): void {
  download(`${fileStem(source)}.ocp`, source);
}
