import { createHash, type Hash } from "node:crypto";
import { closeSync, existsSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { basename, extname, isAbsolute } from "node:path";
import { TextDecoder } from "node:util";
import { InputError } from "../../support/errors.ts";
import { typographyFix } from "../../support/typography.ts";
import { detectUtf16, plainSpaces } from "./encoding.ts";
import { Inflater } from "./inflater.ts";
import { type FileContext, InputRecord } from "./input-log.ts";
import { INPUT_LIMITS, megabytes } from "./limits.ts";

const BLOCK_BYTES = 2 ** 18;

const ZEROS = Buffer.alloc(64);
/** What Git makes of a symbolic link where the system has none. */
const LINK = /^[\w.-]*(\/[\w.-]+)+$/;
const LONGEST_LINK = 512;

const FOREIGN_FORMATS: readonly (readonly [magic: string, name: string])[] = [
  ["PK\x03\x04", "a zip archive"],
  ["\xfd7zXZ", "compressed with xz"],
  ["BZh9", "compressed with bzip2"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd"],
  ["\xff\xfe\0\0", "UTF-32 text"],
  ["\0\0\xfe\xff", "UTF-32 text"],
  ["version https://git-lfs", "a Git LFS pointer, not the data"],
];

/** A file's text as blocks of bytes in which ASCII is itself: inflated, without a byte-order mark, UTF-16 as UTF-8. */
export class InputFile {
  readonly path: string;
  /** On disk. */
  readonly size: number;
  /** For scripts and prose, where a string may mean its ideographic or no-break spaces. */
  keepsOddSpaces = false;
  private readonly context: FileContext;
  private readonly descriptor: number;
  private readonly stats: Stats;
  private readonly hash: Hash | undefined;
  private readonly raw = Buffer.allocUnsafe(BLOCK_BYTES);
  private inflater: Inflater | undefined;
  private inflated = this.raw;
  private utf16: TextDecoder | undefined;
  private endsLinesWithReturn = false;
  private bytesRead = 0;
  private bytesInflated = 0;
  private hasStarted = false;

  /** Opens the file for the length of `use`, and records it as an input if that succeeds. */
  static with<T>(path: string, context: FileContext, use: (file: InputFile) => T): T {
    const file = new InputFile(path, context);
    try {
      const result = use(file);
      file.record();
      return result;
    } finally {
      file.close();
    }
  }

  constructor(path: string, context: FileContext) {
    this.path = path;
    this.context = context;
    this.descriptor = open(path);
    this.stats = fstatSync(this.descriptor);
    this.size = this.stats.size;
    this.hash = context.inputs?.hashesEagerly ? createHash("sha256") : undefined;
    if (!this.stats.isDirectory()) return;
    this.close();
    throw new InputError(`Cannot read ${path}: it is a folder.`);
  }

  /** Whether the blocks are the very bytes on disk, so that a part can be read from its offset. */
  get isPlain(): boolean {
    return this.stats.isFile() && !this.inflater && !this.utf16 && !this.endsLinesWithReturn;
  }

  get fractionRead(): number {
    return this.bytesRead / this.size;
  }

  /** The next block, valid until the next call; undefined at the end. */
  next(): Buffer | undefined {
    const { monitor } = this.context;
    monitor?.poll();
    if (this.size > BLOCK_BYTES) monitor?.progress(`Reading ${basename(this.path)}`, this.fractionRead);
    const isFirst = !this.hasStarted;
    this.hasStarted = true;
    let block = isFirst ? this.firstBlock() : this.inflater ? this.inflate(this.inflater) : this.readRaw();
    if (block.length === 0) return undefined;
    if (this.utf16) block = Buffer.from(this.utf16.decode(block, { stream: true }));
    if (isFirst) this.endsLinesWithReturn = block.subarray(0, -1).includes(13) && !block.includes(10);
    if (!this.keepsOddSpaces) plainSpaces(block);
    if (block.includes(0)) this.refuseZeros(block, isFirst);
    if (this.endsLinesWithReturn) for (let at = 0; (at = block.indexOf(13, at)) >= 0; ) block[at] = 10;
    return block;
  }

  record(): void {
    const hash = this.bytesRead === this.size ? this.hash?.copy().digest("hex") : undefined;
    const record = new InputRecord(this.path, this.stats, hash);
    if (this.hash && this.stats.isFile()) record.sha256();
    this.context.inputs?.add(record);
  }

  close(): void {
    this.inflater?.close();
    closeSync(this.descriptor);
  }

  private firstBlock(): Buffer {
    let block = this.readRaw();
    if (block[0] === 0x1f && block[1] === 0x8b) {
      this.inflater = new Inflater(block, () => this.readRaw());
      this.inflated = Buffer.allocUnsafe(BLOCK_BYTES);
      block = this.inflate(this.inflater);
    }
    const head = block.toString("latin1", 0, 32);
    const foreign = FOREIGN_FORMATS.find(([magic]) => head.startsWith(magic));
    if (foreign) throw this.fault(`The file is ${foreign[1]}.`, "Give it as UTF-8 or UTF-16 text, plain or gzipped.");
    const target = this.size < LONGEST_LINK ? LINK.exec(block.toString())?.[0] : undefined;
    if (target && extname(target) === extname(this.path)) {
      throw this.fault(
        `The file holds only the path ${target}.`,
        "It was a link, and was copied as text: read that file.",
        1,
      );
    }
    const encoding = detectUtf16(block);
    if (encoding) this.utf16 = new TextDecoder(encoding);
    return head.startsWith("\xef\xbb\xbf") ? block.subarray(3) : block;
  }

  /** Scanners take a zero byte for white space, so a file that a crash left partly blank would seem sound. */
  private refuseZeros(block: Buffer, isFirst: boolean): void {
    if (isFirst && block.subarray(0, 64).includes(0)) {
      const fix = /\.db$/i.test(this.path)
        ? "A compiled .db cannot be read: use the .lib that it was made from."
        : undefined;
      throw this.fault("The file is binary, not text.", fix, 1);
    }
    const at = block.indexOf(ZEROS);
    if (at < 0) return;
    const line = isFirst ? block.subarray(0, at).filter((byte) => byte === 10).length + 1 : undefined;
    const where = isFirst ? "here" : `about ${Math.round(this.fractionRead * 100)}% of the way through`;
    throw this.fault(
      `The file has a run of zero bytes ${where}.`,
      "A crash or a full disk does that: write it again.",
      line,
    );
  }

  private readRaw(): Buffer {
    const block = this.raw.subarray(0, readSync(this.descriptor, this.raw));
    this.bytesRead += block.length;
    this.hash?.update(block);
    return block;
  }

  private inflate(inflater: Inflater): Buffer {
    let count: number;
    try {
      count = inflater.inflate(this.inflated);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const cause = code === "Z_BUF_ERROR" ? "is cut short" : `is damaged (${message})`;
      throw this.fault(`The gzip data ${cause}.`, "Copy or compress the file again.");
    }
    this.bytesInflated += count;
    const { gzipFreeBytes, gzipRatio } = INPUT_LIMITS;
    if (this.bytesInflated > Math.max(gzipFreeBytes, this.bytesRead * gzipRatio)) {
      throw this.fault(
        `The gzip data expands more than ${gzipRatio} times, to over ${megabytes(this.bytesInflated)}.`,
        "If the file is sound, decompress it first.",
      );
    }
    return this.inflated.subarray(0, count);
  }

  private fault(message: string, fix: string | undefined, line?: number): InputError {
    return new InputError(message, { location: { file: this.path, line }, fix });
  }
}

function open(path: string): number {
  try {
    return openSync(path, "r");
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new InputError(`Cannot read ${path}: ${describeSystemError(error)}.`, {
      fix: isMissing ? missingFileFix(path) : undefined,
    });
  }
}

function missingFileFix(path: string): string | undefined {
  const near = [`${path}.gz`, path.replace(/\.gz$/, ""), path.replaceAll("\\", "/")].find(existsSync);
  if (near) return `Did you mean ${near}?`;
  return typographyFix(path) ?? (isAbsolute(path) ? undefined : `Relative paths start from ${process.cwd()}.`);
}

export function describeSystemError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") return "no such file or folder";
  if (code === "EACCES" || code === "EPERM") return "permission denied";
  if (code === "EISDIR") return "it is a folder";
  return code === "ENOSPC" ? "the disk is full" : message;
}
