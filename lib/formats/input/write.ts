import { randomBytes } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { InputError } from "../../support/errors.ts";
import { requireUnrestricted } from "../../support/restriction.ts";
import { describeSystemError } from "./input-file.ts";
import { canonicalPath, type FileContext } from "./input-log.ts";

export interface WriteOptions extends FileContext {
  /** The default is to compress if the name ends in `.gz`. */
  readonly gzip?: boolean;
}

/** A whole file, its pieces in order, or a function that hands over its pieces. */
export type Content = string | Uint8Array | Iterable<string> | ((write: (text: string) => void) => void);

const FLUSH_CHARACTERS = 2 ** 20;

/** Writes all of a file or none of it, and never over one of the session's inputs. */
export function writeOutput(path: string, content: Content, options: WriteOptions = {}): void {
  requireUnrestricted("Writing a file");
  if (options.inputs?.protects(path)) {
    throw new InputError(`Will not write ${path}: it is an input of this session.`, { fix: "Choose another name." });
  }
  const target = canonicalPath(path);
  const gzip = options.gzip ?? path.endsWith(".gz");
  const temporary = join(dirname(target), `.${basename(target).slice(0, 60)}.${randomBytes(6).toString("hex")}.tmp`);
  let isStarted = false;
  try {
    const existing = statSync(target, { throwIfNoEntry: false });
    // A rename would replace even a file that has been made read-only.
    if (existing) accessSync(target, constants.W_OK);
    // A device or a pipe cannot be replaced.
    const isInPlace = existing !== undefined && !existing.isFile();
    const descriptor = isInPlace ? openSync(target, "w") : openSync(temporary, "wx", existing?.mode);
    isStarted = !isInPlace;
    try {
      writeBlocks(content, (block) => {
        options.monitor?.poll();
        // A series of gzip members is itself a gzip file.
        writeFileSync(descriptor, gzip ? gzipSync(block) : block);
      });
    } finally {
      closeSync(descriptor);
    }
    if (isInPlace) return;
    renameSync(temporary, target);
    options.inputs?.addOutput(target);
  } catch (error) {
    if (isStarted) rmSync(temporary, { force: true });
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    throw new InputError(`Cannot write ${path}: ${describeSystemError(error)}.`);
  }
}

/** Adds to a file, as a whole new file: so it too is atomic, and spares inputs. */
export function appendOutput(path: string, text: string, options: FileContext = {}): void {
  if (!existsSync(path) || !statSync(path).isFile()) {
    writeOutput(path, text, options);
    return;
  }
  let old: Buffer;
  try {
    old = readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot add to ${path}: ${describeSystemError(error)}.`);
  }
  // A series of gzip members is itself a gzip file.
  const isZipped = old.length === 0 ? path.endsWith(".gz") : old[0] === 0x1f && old[1] === 0x8b;
  writeOutput(path, Buffer.concat([old, isZipped ? gzipSync(text) : Buffer.from(text)]), { ...options, gzip: false });
}

function writeBlocks(content: Content, writeBlock: (block: string | Uint8Array) => void): void {
  if (typeof content === "string" || content instanceof Uint8Array) {
    writeBlock(content);
    return;
  }
  let pending = "";
  const write = (text: string): void => {
    pending += text;
    if (pending.length < FLUSH_CHARACTERS) return;
    writeBlock(pending);
    pending = "";
  };
  if (typeof content === "function") content(write);
  else for (const text of content) write(text);
  writeBlock(pending);
}
