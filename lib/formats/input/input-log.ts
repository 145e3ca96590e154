import { createHash } from "node:crypto";
import { closeSync, openSync, readSync, realpathSync, type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Monitor } from "../../support/monitor.ts";

/** What every reader and writer takes besides a path. */
export interface FileContext {
  readonly monitor?: Monitor;
  readonly inputs?: InputLog;
}

/** A file as it was when it was read. */
export class InputRecord {
  /** Absolute, with links followed. */
  readonly path: string;
  readonly size: number;
  readonly modified: number;
  private hash: string | undefined;

  constructor(path: string, { size, mtimeMs }: Stats, hash?: string) {
    this.path = canonicalPath(path);
    this.size = size;
    this.modified = mtimeMs;
    this.hash = hash;
  }

  isCurrent(): boolean {
    const now = statSync(this.path, { throwIfNoEntry: false });
    return now?.size === this.size && now.mtimeMs === this.modified;
  }

  /** Of the bytes on disk. Undefined if it was not taken while reading and the file has changed since. */
  sha256(): string | undefined {
    if (this.hash === undefined && this.isCurrent()) this.hash = hashFile(this.path);
    return this.hash;
  }
}

/** The files that one session has read. */
export class InputLog {
  /** Hashes while reading, so that the hash outlives a change to the file. Scripts leave it off and pay nothing. */
  hashesEagerly = false;
  private readonly read = new Map<string, InputRecord>();
  private readonly written = new Map<string, InputRecord>();

  /** The latest reading of each file, in the order of the first. */
  records(): InputRecord[] {
    return [...this.read.values()];
  }

  find(path: string): InputRecord | undefined {
    return this.read.get(canonicalPath(path));
  }

  add(record: InputRecord): void {
    this.read.set(record.path, record);
  }

  addOutput(path: string): void {
    const record = new InputRecord(path, statSync(path));
    this.written.set(record.path, record);
  }

  /** A file that the session wrote itself, and then read back, may be written again. */
  protects(path: string): boolean {
    const canonical = canonicalPath(path);
    return this.read.has(canonical) && !this.written.get(canonical)?.isCurrent();
  }
}

export function canonicalPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

function hashFile(path: string): string {
  const hash = createHash("sha256");
  const block = Buffer.allocUnsafe(2 ** 20);
  const descriptor = openSync(path, "r");
  try {
    for (let count = 0; (count = readSync(descriptor, block)) > 0; ) hash.update(block.subarray(0, count));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest("hex");
}
