import { InputError, type SourceLocation } from "../../support/errors.ts";
import { typographyFix } from "../../support/typography.ts";
import { decodeText } from "../input/encoding.ts";
import { INPUT_LIMITS } from "../input/limits.ts";
import { type BlockSource, LineWindow } from "../input/line-window.ts";

const [LINE_FEED, SPACE, QUOTE, HASH, MINUS, ZERO, SEMICOLON, BACKSLASH] = [10, 32, 34, 35, 45, 48, 59, 92];
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** The words of LEF and DEF, which are set apart by white space. The current word is `bytes[start..end)`. */
export class Scanner {
  bytes: Buffer;
  start = 0;
  end = 0;
  isAtEnd = false;
  line = 1;
  private expandedShapes = 0;
  private readonly window: LineWindow;
  private readonly path: string;

  constructor(source: BlockSource) {
    this.window = new LineWindow(source);
    this.bytes = this.window.bytes;
    this.path = source.path;
    this.next();
  }

  get location(): SourceLocation {
    return { file: this.path, line: this.line };
  }

  get text(): string {
    return decodeText(this.bytes.subarray(this.start, this.end));
  }

  fail(message: string, fix?: string): never {
    throw new InputError(message, { location: this.location, fix });
  }

  /** Counts shapes that the text only implies, before they are made. */
  expand(shapes: number): void {
    const { free, perLine } = INPUT_LIMITS.expandedShapes;
    if ((this.expandedShapes += shapes) > free + perLine * this.line)
      this.fail("The arrays and vias up to here have too many shapes in all for a file of this length.");
  }

  unexpected(wanted: string): never {
    if (this.isAtEnd)
      this.fail(`The file ends where ${wanted} should be.`, "It may be truncated: write or copy it again.");
    return this.fail(`Expected ${wanted} but found "${this.text.slice(0, 60)}".`, typographyFix(this.text));
  }

  next(): void {
    if (this.isAtEnd) this.unexpected("the rest of a statement");
    if (!this.skipBlanks()) {
      this.isAtEnd = true;
      this.line = Math.max(1, this.line - 1);
      return;
    }
    const { bytes, start } = this;
    if (bytes[start] === QUOTE) {
      this.skipString();
      return;
    }
    let at = start + 1;
    while (bytes[at] > SPACE) at++;
    // Some writers leave out the space before a statement's semicolon.
    this.end = at > start + 1 && bytes[at - 1] === SEMICOLON && bytes[at - 2] !== BACKSLASH ? at - 1 : at;
  }

  /** Keywords are given in capitals and match in any case. */
  is(keyword: string): boolean {
    if (this.end - this.start !== keyword.length) return false;
    for (let at = 0; at < keyword.length; at++) {
      const byte = this.bytes[this.start + at];
      if ((byte >= 97 && byte <= 122 ? byte - 32 : byte) !== keyword.charCodeAt(at)) return false;
    }
    return true;
  }

  accept(keyword: string): boolean {
    if (!this.is(keyword)) return false;
    this.next();
    return true;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) this.unexpected(`"${keyword}"`);
  }

  word(what = "a name"): string {
    if (this.isAtEnd || this.is(";")) this.unexpected(what);
    const { text } = this;
    this.next();
    return text;
  }

  keyword(): string {
    return this.word("a keyword").toUpperCase();
  }

  get isNumber(): boolean {
    return DECIMAL.test(this.text);
  }

  number(): number {
    const { bytes, start, end } = this;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let [value, at] = [0, first];
    for (; at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) value = value * 10 + bytes[at] - ZERO;
    if (at < end || at === first) value = this.isNumber ? Number(this.text) : Number.NaN;
    else if (first > start) value = -value;
    if (!Number.isFinite(value)) this.unexpected("a number");
    this.next();
    return value;
  }

  /** Numbers up to the next other word. Parentheses around them mean nothing in LEF. */
  numbers(): number[] {
    const values: number[] = [];
    for (;;) {
      if (this.isNumber) values.push(this.number());
      else if (!this.accept("(") && !this.accept(")")) return values;
    }
  }

  /** Through the next semicolon. */
  skipStatement(): void {
    while (!this.accept(";")) this.next();
  }

  /** Through `END name`. */
  skipBlock(name: string): void {
    const { location } = this;
    while (!(this.accept("END") && this.accept(name.toUpperCase()))) {
      if (this.isAtEnd)
        throw new InputError(`This block has no "END ${name}".`, { location, fix: "The file may be truncated." });
      if (!this.is("END")) this.next();
    }
  }

  private skipBlanks(): boolean {
    let at = this.end;
    for (;;) {
      if (at >= this.window.end) {
        at = this.start = this.end = 0;
        if (!this.window.advance()) return false;
        this.bytes = this.window.bytes;
      }
      const byte = this.bytes[at];
      if (byte === HASH) at = this.bytes.indexOf(LINE_FEED, at);
      else if (byte > SPACE) break;
      else if (this.bytes[at++] === LINE_FEED) this.line++;
    }
    this.start = at;
    return true;
  }

  /** A string may run over many lines and hold semicolons. Only its last part is kept: no long one is ever used. */
  private skipString(): void {
    const { location } = this;
    let at = this.start + 1;
    for (; this.bytes[at] !== QUOTE; ) {
      if (this.bytes[at] === BACKSLASH && this.bytes[at + 1] !== LINE_FEED) at++;
      if (this.bytes[at++] === LINE_FEED) this.line++;
      if (at < this.window.end) continue;
      if (!this.window.advance()) throw new InputError("A quoted string is never closed.", { location });
      this.bytes = this.window.bytes;
      at = this.start = 0;
    }
    this.end = at + 1;
  }
}
