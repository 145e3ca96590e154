import { InputError } from "../../support/errors.ts";
import { type BlockSource, LineWindow } from "./line-window.ts";

const [LINE_FEED, SPACE] = [10, 32];

/** The words of a file of any size, one at a time, as `bytes[start]` up to `end`. */
export class WordScanner {
  bytes: Buffer;
  start = 0;
  end = 0;
  /** Of the current word. */
  line = 1;
  /** Whether the current word is the first of its line. */
  startsLine = false;
  readonly path: string;
  private readonly window: LineWindow;
  /** 1 for a byte that is a word by itself. */
  private readonly isMark = new Uint8Array(256);
  private linesPassed = 0;

  /** Each character of `marks` is a word by itself, unless a backslash comes before it. */
  constructor(source: BlockSource, marks = "") {
    this.path = source.path;
    this.window = new LineWindow(source);
    this.bytes = this.window.bytes;
    for (const mark of marks) this.isMark[mark.charCodeAt(0)] = 1;
  }

  /** False at the end of the file. */
  next(): boolean {
    const { window, isMark } = this;
    const wasAtStart = window.end === 0;
    let { bytes, end: at } = this;
    for (; ; at++) {
      if (at >= window.end) {
        this.start = this.end = at = 0;
        if (!window.advance()) return false;
        this.bytes = bytes = window.bytes;
      }
      if (bytes[at] > SPACE) break;
      if (bytes[at] === LINE_FEED) this.linesPassed++;
    }
    this.startsLine = wasAtStart || this.line <= this.linesPassed;
    this.line = this.linesPassed + 1;
    this.start = at++;
    if (isMark[bytes[this.start]] === 0)
      while (bytes[at] > SPACE && (isMark[bytes[at]] === 0 || bytes[at - 1] === 92)) at++;
    this.end = at;
    return true;
  }

  get text(): string {
    return this.bytes.toString("utf8", this.start, this.end);
  }

  /** The next word; `inside` completes "The file ends inside ...". */
  word(inside: string): string {
    if (this.next()) return this.text;
    throw this.fault(`The file ends inside ${inside}.`, "It may be cut short.");
  }

  /** Passes the rest of the current word's line, and returns it. */
  restOfLine(): string {
    const from = this.end;
    this.end = this.bytes.indexOf(LINE_FEED, from);
    return this.bytes.toString("utf8", from, this.end).trim();
  }

  /** The current word, short enough for a message. */
  get quoted(): string {
    return JSON.stringify(this.bytes.toString("utf8", this.start, Math.min(this.end, this.start + 40)));
  }

  fault(message: string, fix?: string, line = this.line): InputError {
    return new InputError(message, { location: { file: this.path, line }, fix });
  }
}
