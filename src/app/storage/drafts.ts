import type { Project } from '../state/store';

const KEY_PREFIX = 'brachis.draft.';
const FORMAT = 'brachis-draft';
const VERSION = 1;

/** One stored document. `content` is absent if this version of Brachis cannot read it. */
export interface Draft {
  id: string;
  /** Exactly what is stored. */
  raw: string;
  content?: { savedAt: number; project: Project };
}

function isOptionalRecord(value: unknown): boolean {
  return value === undefined || (typeof value === 'object' && value !== null && !Array.isArray(value));
}

function parse(raw: string): Draft['content'] {
  try {
    const { format, version, savedAt, source, params, files } = JSON.parse(raw) as Record<string, unknown>;
    const known = format === FORMAT && version === VERSION && typeof source === 'string';
    const time = typeof savedAt === 'string' ? Date.parse(savedAt) : NaN;
    if (!known || Number.isNaN(time) || !isOptionalRecord(params) || !isOptionalRecord(files)) return undefined;
    return { savedAt: time, project: { source, params, files } as Project };
  } catch {
    return undefined;
  }
}

function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (word) => word.toString(36)).join('');
}

/** Drafts in Web Storage, one key each, so that a damaged one or another tab's cannot take the others with it. */
export class DraftStore {
  /** What storage refused, by id. It lasts as long as the page. */
  private readonly unsaved = new Map<string, string>();

  /** A function, because merely naming `localStorage` throws where it is blocked. */
  constructor(private readonly storage: () => Storage) {}

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  read(id: string): Draft | undefined {
    const raw = this.unsaved.get(id) ?? this.unlessBlocked((storage) => storage.getItem(KEY_PREFIX + id));
    return typeof raw === 'string' ? { id, raw, content: parse(raw) } : undefined;
  }

  /** Newest first; unreadable ones last. */
  list(): Draft[] {
    const keys = this.unlessBlocked((storage) =>
      Array.from({ length: storage.length }, (_, index) => storage.key(index) ?? ''),
    );
    const stored = (keys ?? []).filter((key) => key.startsWith(KEY_PREFIX)).map((key) => key.slice(KEY_PREFIX.length));
    return [...new Set([...stored, ...this.unsaved.keys()])]
      .flatMap((id) => this.read(id) ?? [])
      .sort((a, b) => (b.content?.savedAt ?? 0) - (a.content?.savedAt ?? 0));
  }

  /** Replaces `previous` if it is still as this tab left it. Otherwise, and with none, makes a new draft. */
  save(project: Project, previous?: Draft): { draft: Draft; stored: boolean } {
    const id = previous?.content && this.read(previous.id)?.raw === previous.raw ? previous.id : newId();
    const raw = JSON.stringify({ format: FORMAT, version: VERSION, savedAt: new Date().toISOString(), ...project });
    const draft = { id, raw, content: parse(raw) };
    return { draft, stored: this.put(draft) };
  }

  /** False if storage is full or blocked. */
  put({ id, raw }: Draft): boolean {
    try {
      this.storage().setItem(KEY_PREFIX + id, raw);
      this.unsaved.delete(id);
      return true;
    } catch {
      this.unsaved.set(id, raw);
      return false;
    }
  }

  remove(id: string): void {
    this.unsaved.delete(id);
    this.unlessBlocked((storage) => storage.removeItem(KEY_PREFIX + id));
  }

  private unlessBlocked<T>(use: (storage: Storage) => T): T | undefined {
    try {
      return use(this.storage());
    } catch {
      return undefined;
    }
  }
}
