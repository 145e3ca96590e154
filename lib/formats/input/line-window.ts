import { InputError } from "../../support/errors.ts";
import { INPUT_LIMITS, megabytes } from "./limits.ts";

/** Blocks of a file's bytes, each valid until the next is asked for. */
export interface BlockSource {
  readonly path: string;
  next(): Buffer | undefined;
}

/**
 * A file seen a run of whole lines at a time. The last byte before `end` is always a line feed, so a scanner
 * needs to test for the end only where it passes one.
 */
export class LineWindow {
  bytes: Buffer = Buffer.allocUnsafe(2 ** 16);
  end = 0;
  /** Whether the file's last line had no line feed of its own. */
  lacksFinalNewline = false;
  private readonly source: BlockSource;
  /** The part of a line that follows `end`. */
  private filled = 0;

  constructor(source: BlockSource) {
    this.source = source;
  }

  /** Replaces the window with the next lines, from index 0. False at the end of the file. */
  advance(): boolean {
    this.bytes.copyWithin(0, this.end, this.filled);
    this.filled -= this.end;
    this.end = 0;
    while (this.end === 0) {
      const block = this.source.next();
      if (block === undefined) {
        if (this.filled === 0) return false;
        this.lacksFinalNewline = true;
      }
      this.append(block ?? Buffer.of(10));
    }
    return true;
  }

  private append(block: Buffer): void {
    const length = this.filled + block.length;
    if (length > INPUT_LIMITS.lineBytes) {
      throw new InputError(`A line is longer than ${megabytes(INPUT_LIMITS.lineBytes)}.`, {
        location: { file: this.source.path },
        fix: "Check that this is a text file of the expected kind.",
      });
    }
    if (length > this.bytes.length) {
      const larger = Buffer.allocUnsafe(length * 2);
      this.bytes.copy(larger, 0, 0, this.filled);
      this.bytes = larger;
    }
    block.copy(this.bytes, this.filled);
    const lineEnd = block.lastIndexOf(10);
    if (lineEnd >= 0) this.end = this.filled + lineEnd + 1;
    this.filled = length;
  }
}

/** Text that is already in memory, for a reader that expects a file. */
export function textSource(path: string, text: string | Buffer): BlockSource {
  const blocks = [Buffer.from(text)];
  return { path, next: () => blocks.pop() };
}
