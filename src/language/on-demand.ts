/** Code or data that few problems use, which the page loads only for a text that asks for it. */
export class OnDemand<T> {
  private loaded?: T;

  constructor(
    private readonly mention: RegExp,
    private readonly load: () => Promise<T>,
  ) {}

  /** `analyze` cannot wait, so its caller must first have awaited `loadFor`, or imported `load-all`. */
  get(): T {
    if (this.loaded === undefined)
      throw new Error('a part of the program could not be loaded; reload the page');
    return this.loaded;
  }

  provide(loaded: T): void {
    this.loaded = loaded;
  }

  /** Nothing if there is nothing to wait for. */
  loadFor(source: string): Promise<void> | undefined {
    if (this.loaded !== undefined || !this.mention.test(source)) return undefined;
    return this.load().then((loaded) => this.provide(loaded));
  }
}

export const ROBOTICS = new OnDemand(/\brobot\s*\(/, () => import('./robots'));

const ALL: readonly OnDemand<unknown>[] = [ROBOTICS];

/** Loads what it takes to analyse a text. Nothing if that is all there. */
export function loadFor(source: string): Promise<unknown> | undefined {
  const pending = ALL.flatMap((part) => part.loadFor(source) ?? []);
  return pending.length > 0 ? Promise.all(pending) : undefined;
}
