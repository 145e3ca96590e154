import { accessSync, closeSync, lstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { homedir } from "node:os";
import { StringDecoder } from "node:string_decoder";
import { getSystemErrorMap } from "node:util";
import { TclError } from "./errors.ts";
import { list } from "./values.ts";

/** Where Tcl's wording differs from Node's. */
const REASONS: Readonly<Record<string, string>> = {
  EPERM: "not owner",
  EXDEV: "cross-domain link",
  ERR_FS_EISDIR: "illegal operation on a directory",
  ERR_INVALID_ARG_VALUE: "no such file or directory",
};

export function posixError(action: string, code: string): TclError {
  const reason = REASONS[code] ?? [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1] ?? code;
  return new TclError(`${action}: ${reason}`, { errorCode: list(["POSIX", code, reason]) });
}

export function systemCode(thrown: unknown): string | undefined {
  const code = (thrown as { code?: unknown } | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** Runs a system call; if it fails, the Tcl error starts with `action`. */
export function system<Result>(action: string, call: () => Result): Result {
  try {
    return call();
  } catch (thrown) {
    const code = systemCode(thrown);
    throw code === undefined ? thrown : posixError(action, code);
  }
}

/** The path to give the system: a leading `~` is the home directory. */
export function nativePath(path: string): string {
  return path.replace(/^~(?=$|\/)/, () => homedir());
}

/** What a system call gives, or undefined if it fails. */
export function unlessFailing<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (thrown) {
    if (systemCode(thrown) === undefined) throw thrown;
    return undefined;
  }
}

export function isAccessible(path: string, mode: number): boolean {
  return unlessFailing(() => accessSync(nativePath(path), mode) === undefined) ?? false;
}

export function statsOf(path: string, follow = true): Stats | undefined {
  return unlessFailing(() => (follow ? statSync : lstatSync)(nativePath(path)));
}

const CHUNK_BYTES = 1 << 20;

export function* readScriptFile(path: string): Generator<string> {
  const action = `couldn't read file "${path}"`;
  const descriptor = system(action, () => openSync(nativePath(path), "r"));
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    const decoder = new StringDecoder("utf8");
    for (let first = true; ; first = false) {
      const count = system(action, () => readSync(descriptor, buffer));
      if (count === 0) break;
      const text = decoder.write(buffer.subarray(0, count));
      yield first ? text.replace(/^\ufeff/, "") : text;
    }
    yield decoder.end();
  } finally {
    closeSync(descriptor);
  }
}
