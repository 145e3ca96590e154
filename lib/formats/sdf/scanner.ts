import { isAscii } from "node:buffer";
import { InputError } from "../../support/errors.ts";

export const OPEN = 0;
export const CLOSE = 1;
export const COLON = 2;
export const WORD = 3;
export const STRING = 4;
export const END = 5;
export type Token = typeof OPEN | typeof CLOSE | typeof COLON | typeof WORD | typeof STRING | typeof END;

/** Far above any real name; it keeps a binary file from being gathered into one word. */
const MAX_WORD_BYTES = 65536;

const NEWLINE = 10;
const SPACE = 32;
const QUOTE = 34;
const STAR = 42;
const SLASH = 47;
const BACKSLASH = 92;

const ENDS_WORD = new Uint8Array(256).fill(1, 0, SPACE + 1);
for (const character of '():"') ENDS_WORD[character.charCodeAt(0)] = 1;

/** SDF's tokens, from UTF-8 chunks. The current word is a span of `bytes`, made a string only if asked for. */
export class SdfScanner {
  token: Token = END;
  line = 1;
  private bytes: Buffer = Buffer.alloc(0);
  /** The same bytes, if they are all ASCII: slicing this is far quicker than decoding each word. */
  private ascii: string | undefined;
  private start = 0;
  private position = 0;
  private isExhausted = false;
  private readonly chunks: Iterator<Uint8Array>;
  private readonly file: string;

  constructor(chunks: Iterator<Uint8Array>, file: string) {
    this.chunks = chunks;
    this.file = file;
  }

  error(message: string, fix?: string): InputError {
    return new InputError(message, { location: { file: this.file, line: this.line }, fix });
  }

  /** With its escapes. A string comes without its quotes. */
  text(): string {
    const trim = this.token === STRING ? 1 : 0;
    const [start, end] = [this.start + trim, this.position - trim];
    return this.ascii?.slice(start, end) ?? this.bytes.toString("utf8", start, end);
  }

  /** `keyword` is in capitals; SDF's keywords are of either case. */
  is(keyword: string): boolean {
    if (this.token !== WORD || this.position - this.start !== keyword.length) return false;
    for (let index = 0; index < keyword.length; index++) {
      const byte = this.bytes[this.start + index];
      if ((byte >= 97 ? byte - 32 : byte) !== keyword.charCodeAt(index)) return false;
    }
    return true;
  }

  /** NaN if the word is not a finite number. */
  number(): number {
    const { bytes, start, position } = this;
    const isNegative = bytes[start] === 45;
    let digits = 0;
    let mantissa = 0;
    let divisor = 0;
    for (let index = isNegative ? start + 1 : start; index < position; index++) {
      const byte = bytes[index];
      if (byte === 46 && divisor === 0) divisor = 1;
      else if (byte < 48 || byte > 57 || ++digits > 15) return this.unusualNumber();
      else {
        mantissa = mantissa * 10 + byte - 48;
        divisor *= 10;
      }
    }
    return digits === 0 ? Number.NaN : (isNegative ? -mantissa : mantissa) / (divisor || 1);
  }

  next(): Token {
    const byte = this.skipBlanks();
    if (byte < 0) return (this.token = END);
    if (byte === QUOTE) return (this.token = this.scanString());
    if (byte === 40 || byte === 41 || byte === 58) {
      this.position++;
      return (this.token = byte === 40 ? OPEN : byte === 41 ? CLOSE : COLON);
    }
    for (let current = byte; current >= 0 && !ENDS_WORD[current]; current = this.peek(0)) {
      // Peeking may move the position.
      const step = current === BACKSLASH && this.peek(1) > NEWLINE ? 2 : 1;
      this.position += step;
    }
    return (this.token = WORD);
  }

  private unusualNumber(): number {
    const text = this.text();
    const value = /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
    return Number.isFinite(value) ? value : Number.NaN;
  }

  /** The byte that far past the position, or -1 at the end of the file. */
  private peek(ahead: number): number {
    while (this.position + ahead >= this.bytes.length) if (!this.refill()) return -1;
    return this.bytes[this.position + ahead];
  }

  /** Keeps the token that is being scanned. */
  private refill(): boolean {
    if (this.isExhausted) return false;
    if (this.position - this.start > MAX_WORD_BYTES) {
      throw this.error(`A name or string is longer than ${MAX_WORD_BYTES} bytes.`, "Look for a missing quote.");
    }
    // Copied first: the source may reuse its buffer.
    const kept = Buffer.from(this.bytes.subarray(this.start));
    const { done, value } = this.chunks.next();
    this.isExhausted = done === true;
    this.bytes = done ? kept : Buffer.concat([kept, value]);
    this.ascii = isAscii(this.bytes) ? this.bytes.toString("latin1") : undefined;
    this.position -= this.start;
    this.start = 0;
    return !done;
  }

  private skipBlanks(): number {
    for (;;) {
      this.start = this.position;
      const byte = this.peek(0);
      if (byte === SLASH && this.peek(1) === SLASH) this.skipComment(false);
      else if (byte === SLASH && this.peek(1) === STAR) this.skipComment(true);
      else if (byte < 0 || byte > SPACE) return byte;
      else {
        if (byte === NEWLINE) this.line++;
        this.position++;
      }
    }
  }

  private skipComment(isBlock: boolean): void {
    const opened = this.line;
    for (this.position += 2; ; this.position++) {
      this.start = this.position;
      const byte = this.peek(0);
      if (!isBlock && (byte === NEWLINE || byte < 0)) return;
      if (byte < 0) throw this.error(`The comment that opens on line ${opened} never closes.`);
      if (byte === NEWLINE) this.line++;
      if (isBlock && byte === STAR && this.peek(1) === SLASH) break;
    }
    this.position += 2;
  }

  private scanString(): Token {
    for (this.position++; this.peek(0) !== QUOTE; this.position++) {
      const byte = this.peek(0);
      if (byte < 0 || byte === NEWLINE) throw this.error("A string has no closing quote.");
      if (byte === BACKSLASH && this.peek(1) === QUOTE) this.position++;
    }
    this.position++;
    return STRING;
  }
}
