import { expose } from 'comlink';
import { loadFor } from '../src/language/on-demand';

type Method = (...args: unknown[]) => unknown;

/** A problem's text is an argument, or an argument's `source`. */
function sourcesIn(args: unknown[]): string[] {
  return args
    .map((arg) => (typeof arg === 'object' && arg !== null && 'source' in arg ? arg.source : arg))
    .filter((source) => typeof source === 'string');
}

/** Serves an object's methods to the page. Each call waits for the code that its text needs, and calls keep their order. */
export function exposeService(service: object): void {
  let queue: Promise<unknown> = Promise.resolve();
  const methods = Object.entries(service as Record<string, Method>).map(([name, method]) => [
    name,
    (...args: unknown[]): Promise<unknown> => {
      // If the code cannot be loaded, the text gets an error that says so.
      queue = queue.then(() => Promise.allSettled(sourcesIn(args).flatMap((text) => loadFor(text) ?? [])));
      return queue.then(() => method.apply(service, args));
    },
  ]);
  expose(Object.fromEntries(methods));
}
