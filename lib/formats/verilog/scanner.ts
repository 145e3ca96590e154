import { InputError } from "../../support/errors.ts";
import { HASH_PRIME, HASH_SEED, type NamePool } from "../../support/name-pool.ts";
import { typographyFix } from "../../support/typography.ts";
import { decodeText } from "../input/encoding.ts";
import { INPUT_LIMITS } from "../input/limits.ts";
import { type BlockSource, LineWindow } from "../input/line-window.ts";
import { Directives } from "./directives.ts";

export const END = -1;
export const [LINE_FEED, SPACE, QUOTE, HASH, APOSTROPHE, OPEN, CLOSE, STAR] = [10, 32, 34, 35, 39, 40, 41, 42];
export const [COMMA, DOT, SLASH, COLON, SEMICOLON, EQUALS] = [44, 46, 47, 58, 59, 61];
export const [OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET, BACKTICK, OPEN_BRACE, CLOSE_BRACE] = [91, 92, 93, 96, 123, 125];

const IN_NAME = Uint8Array.from({ length: 256 }, (_, byte) => (/[\w$]/.test(String.fromCharCode(byte)) ? 1 : 0));

/** Not white space, and not what may start a comment or a directive. */
const STARTS_WORD = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte > SPACE && byte !== SLASH && byte !== BACKTICK ? 1 : 0,
);

export function isDigit(byte: number): boolean {
  return byte >= 48 && byte <= 57;
}

export function startsName(byte: number): boolean {
  return byte === BACKSLASH || (byte > 57 && IN_NAME[byte] === 1);
}

/** The words of a Verilog file. Names go straight from the file's bytes into the pool. */
export class Scanner {
  readonly path: string;
  readonly names: NamePool;
  readonly directives = new Directives(this);
  line = 1;
  /** Whether the last name was escaped, and so is no keyword. */
  wasEscaped = false;
  /** The symbols that `acceptPlainConnection` read last. */
  port = 0;
  net = 0;
  private expandedBits = 0;
  private readonly window: LineWindow;
  private bytes: Buffer;
  private at = 0;
  private end = 0;

  constructor(source: BlockSource, names: NamePool) {
    this.path = source.path;
    this.names = names;
    this.window = new LineWindow(source);
    this.bytes = this.window.bytes;
  }

  /** Passes white space, comments and directives, and returns the next byte without taking it. */
  peek(): number {
    if (this.at < this.end) {
      const byte = this.bytes[this.at];
      if (STARTS_WORD[byte] === 1) return byte;
      if (byte === SPACE && STARTS_WORD[this.bytes[this.at + 1]] === 1) return this.bytes[++this.at];
    }
    return this.skipBlanks();
  }

  /** The byte after the one that `peek` returned. */
  peekSecond(): number {
    return this.bytes[this.at + 1];
  }

  skipByte(): void {
    this.at++;
  }

  accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  expect(byte: number): void {
    if (!this.accept(byte)) throw this.unexpected(`"${String.fromCharCode(byte)}"`);
  }

  /** The symbol of a plain or an escaped name. */
  name(): number {
    const first = this.peek();
    if (first === BACKSLASH) return this.escapedName();
    if (!startsName(first)) throw this.unexpected("a name");
    const { bytes } = this;
    const start = this.at;
    let at = start;
    let hash = HASH_SEED;
    for (let byte = first; IN_NAME[byte] === 1; byte = bytes[++at]) hash = Math.imul(hash ^ byte, HASH_PRIME);
    this.at = at;
    this.wasEscaped = false;
    return this.names.internBytes(bytes, start, at, hash);
  }

  /** Nearly all of a netlist: `.port(net)` in plain names with nothing between. False, with nothing taken, for any other form. */
  acceptPlainConnection(): boolean {
    const { bytes, names, at: dot } = this;
    let at = dot + 1;
    let byte = bytes[at];
    if (bytes[dot] !== DOT || byte <= 57) return false;
    let portHash = HASH_SEED;
    for (; IN_NAME[byte] === 1; byte = bytes[++at]) portHash = Math.imul(portHash ^ byte, HASH_PRIME);
    const open = at;
    if (byte !== OPEN || (byte = bytes[++at]) <= 57) return false;
    let netHash = HASH_SEED;
    for (; IN_NAME[byte] === 1; byte = bytes[++at]) netHash = Math.imul(netHash ^ byte, HASH_PRIME);
    if (byte !== CLOSE) return false;
    this.port = names.internBytes(bytes, dot + 1, open, portHash);
    this.net = names.internBytes(bytes, open + 1, at, netHash);
    this.at = at + 1;
    return true;
  }

  /** Letters, digits, `_`, `$` and `?` from here on; empty if there are none. */
  word(): string {
    const start = this.at;
    while (IN_NAME[this.bytes[this.at]] === 1 || this.bytes[this.at] === 63) this.at++;
    return this.bytes.toString("latin1", start, this.at);
  }

  /** Decimal digits from here on. */
  digits(): number {
    const { bytes } = this;
    let value = 0;
    for (let byte = bytes[this.at]; isDigit(byte) || byte === 95; byte = bytes[++this.at]) {
      if (byte !== 95) value = value * 10 + byte - 48;
    }
    return value;
  }

  /** The string that starts here, without its quotes. */
  string(): string {
    const { bytes } = this;
    const start = ++this.at;
    for (; bytes[this.at] !== QUOTE; this.at++) {
      if (bytes[this.at] === BACKSLASH) this.at++;
      if (bytes[this.at] === LINE_FEED) throw this.fault("A string is not closed on its line.", 'Add the missing ".');
    }
    const text = decodeText(bytes.subarray(start, this.at++));
    return text.includes("\\") ? text.replace(/\\(["\\])/g, "$1") : text;
  }

  /** Within the line. */
  skipSpaces(): void {
    while (this.bytes[this.at] === SPACE || this.bytes[this.at] === 9) this.at++;
  }

  /** To just after the next backtick that is not in a comment. False at the end of the file. */
  skipToDirective(): boolean {
    for (;;) {
      const byte = this.bytes[this.at];
      const next = this.bytes[this.at + 1];
      if (byte === LINE_FEED) {
        if (!this.nextLine()) return false;
      } else if (byte === SLASH && next === SLASH) this.restOfLine();
      else if (byte === SLASH && next === STAR) this.skipComment();
      else if (this.bytes[this.at++] === BACKTICK) return true;
    }
  }

  /** Up to the line feed, which is left. */
  restOfLine(): string {
    const start = this.at;
    this.at = this.bytes.indexOf(LINE_FEED, start);
    return this.bytes.toString("latin1", start, this.at);
  }

  /** From the line feed that `restOfLine` left to the start of the next line. False at the end of the file. */
  nextLine(): boolean {
    this.at++;
    this.line++;
    return this.at < this.end || this.refill();
  }

  /** Counts bits that the text only implies, before they are made. */
  expand(bits: number): void {
    const { free, perLine } = INPUT_LIMITS.expandedBits;
    if ((this.expandedBits += bits) > free + perLine * this.line)
      throw this.fault(
        "The buses up to here have too many bits in all for a file of this length.",
        "Check their widths.",
      );
  }

  unexpected(wanted: string): InputError {
    if (this.peek() === END) return this.fault(`The file ends where ${wanted} should be.`, "It may be cut short.");
    const [found] = decodeText(this.bytes.subarray(this.at, Math.min(this.at + 30, this.end))).split(/[\r\n]/);
    return this.fault(`Expected ${wanted} but found ${JSON.stringify(found)}.`, typographyFix(found));
  }

  fault(message: string, fix?: string, line: number = this.line): InputError {
    return new InputError(message, { location: { file: this.path, line }, fix });
  }

  private escapedName(): number {
    const { bytes } = this;
    const start = this.at + 1;
    let at = start;
    let hash = HASH_SEED;
    let allBits = 0;
    for (let byte = bytes[at]; byte > SPACE; byte = bytes[++at]) {
      hash = Math.imul(hash ^ byte, HASH_PRIME);
      allBits |= byte;
    }
    if (at === start) throw this.unexpected("a name");
    this.at = at;
    this.wasEscaped = true;
    if (allBits > 127) return this.names.intern(decodeText(bytes.subarray(start, at)));
    return this.names.internBytes(bytes, start, at, hash);
  }

  private skipBlanks(): number {
    for (;;) {
      if (this.at >= this.end && !this.refill()) return END;
      const { bytes, end } = this;
      let { at } = this;
      let byte = bytes[at];
      for (; byte <= SPACE; byte = bytes[at]) {
        if (byte === LINE_FEED) this.line++;
        if (++at === end) break;
      }
      this.at = at;
      if (at === end) continue;
      if (byte === SLASH && bytes[at + 1] === SLASH) this.at = bytes.indexOf(LINE_FEED, at);
      else if (byte === SLASH && bytes[at + 1] === STAR) this.skipComment();
      else if (byte === BACKTICK) {
        this.at++;
        if (!this.directives.take(this.word())) {
          this.at = at;
          return byte;
        }
      } else return byte;
    }
  }

  private skipComment(): void {
    const { line } = this;
    for (this.at += 2; this.bytes[this.at] !== STAR || this.bytes[this.at + 1] !== SLASH; ) {
      if (this.bytes[this.at] !== LINE_FEED) this.at++;
      else if (!this.nextLine()) throw this.fault("A comment is never closed.", "The file may be cut short.", line);
    }
    this.at += 2;
  }

  private refill(): boolean {
    const hadLines = this.end > 0;
    const hasMore = this.window.advance();
    this.bytes = this.window.bytes;
    this.end = this.window.end;
    this.at = 0;
    // The last line feed starts no line.
    if (!hasMore && hadLines) this.line--;
    return hasMore;
  }
}
