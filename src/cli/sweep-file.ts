import { closeSync, constants, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import type { CaseRecord } from '../batch/sweep';
import { differences, parseCase, parseHeader, toLine, type SweepHeader } from '../batch/sweep-format';
import { InputError } from '../model/diagnostic';
import { causeOf, refusal, Refusal } from './refusal';

const CHUNK_BYTES = 1 << 16;
const LINE_FEED = 10;

/** Runs an action on a file, and refuses with the cause if the system does. */
export function onFile<T>(file: string, verb: 'read' | 'write', action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof Refusal ? error : refusal(file, `cannot ${verb} the file: ${causeOf(error)}`);
  }
}

/** Reads a sweep's file a line at a time. It holds no descriptor, as a merge may read thousands of files at once. */
export class SweepReader {
  readonly header: SweepHeader;
  /** How many cases have been read. */
  count = 0;
  /** The byte after the last whole line read. */
  end = 0;
  private unread = Buffer.alloc(0);

  constructor(readonly file: string) {
    this.header = this.atLine(1, () => parseHeader(this.nextLine() ?? ''));
  }

  /** Undefined at the end. A last line with no line feed was cut short, and does not count. */
  next(): CaseRecord | undefined {
    const line = this.nextLine();
    if (line === undefined) return undefined;
    return this.atLine(this.count + 2, () => parseCase(line, this.header, this.count++));
  }

  private atLine<T>(line: number, parse: () => T): T {
    try {
      return parse();
    } catch (error) {
      throw error instanceof InputError ? refusal(`${this.file}:${line}:1`, error.message) : error;
    }
  }

  private nextLine(): string | undefined {
    while (!this.unread.includes(LINE_FEED)) {
      const more = readAt(
        this.file,
        this.end + this.unread.length,
        Math.max(CHUNK_BYTES, this.unread.length),
      );
      if (more.length === 0) return undefined;
      this.unread = Buffer.concat([this.unread, more]);
    }
    const length = this.unread.indexOf(LINE_FEED) + 1;
    const line = this.unread.toString('utf8', 0, length);
    this.unread = this.unread.subarray(length);
    this.end += length;
    return line;
  }
}

function readAt(file: string, position: number, length: number): Buffer {
  return onFile(file, 'read', () => {
    const descriptor = openSync(file, 'r');
    try {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
    } finally {
      closeSync(descriptor);
    }
  });
}

/**
 * Continues a sweep's file, or starts it. Each line is written at its own place, not appended: a second process on
 * the same file, such as a requeued job whose first run lingers, writes the same bytes there and doubles nothing.
 */
export class SweepWriter {
  private readonly descriptor: number;
  private end = 0;

  /** `onKept` is given each case that the file already has. A file of anything else is refused, and left as it is. */
  constructor(
    private readonly file: string,
    header: SweepHeader,
    onKept: (record: CaseRecord) => void,
  ) {
    this.descriptor = onFile(file, 'write', () => openSync(file, constants.O_RDWR | constants.O_CREAT));
    const firstLine = Buffer.from(toLine(header));
    const { size } = fstatSync(this.descriptor);
    if (size < firstLine.length && readAt(file, 0, size).equals(firstLine.subarray(0, size))) {
      this.write(firstLine);
      return;
    }
    const reader = new SweepReader(file);
    const changed = differences(reader.header, header);
    if (changed.length > 0)
      throw refusal(
        file,
        `it holds another sweep, which differs in: ${changed.join(', ')}. Choose another file`,
      );
    for (let record = reader.next(); record; record = reader.next()) onKept(record);
    this.end = reader.end;
    if (size > this.end) onFile(file, 'write', () => ftruncateSync(this.descriptor, this.end));
  }

  add(record: CaseRecord): void {
    this.write(Buffer.from(toLine(record)));
  }

  close(): void {
    onFile(this.file, 'write', () => closeSync(this.descriptor));
  }

  private write(bytes: Buffer): void {
    onFile(this.file, 'write', () => {
      for (let done = 0; done < bytes.length;)
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.end + done);
    });
    this.end += bytes.length;
  }
}
