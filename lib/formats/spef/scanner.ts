import { InputError } from "../../support/errors.ts";
import { HASH_PRIME, HASH_SEED } from "../../support/name-pool.ts";
import { typographyFix } from "../../support/typography.ts";
import { decodeText } from "../input/encoding.ts";
import { type BlockSource, LineWindow } from "../input/line-window.ts";

export const END = -1;
export const [STAR, BACKSLASH] = [42, 92];
const [LINE_FEED, SPACE, QUOTE, PLUS, MINUS, DOT, SLASH, ZERO, COLON] = [10, 32, 34, 43, 45, 46, 47, 48, 58];
const POWERS_OF_TEN = Float64Array.from({ length: 309 }, (_, power) => Number(`1e${power}`));

/** Which figure of a triplet `best:typical:worst` to take. */
export type TripletChoice = 0 | 1 | 2;

/** The words and numbers of a SPEF file. */
export class Scanner {
  readonly path: string;
  line = 1;
  bytes: Buffer;
  /** The last word is `bytes[start]` up to `at`, until the next `peek`. */
  start = 0;
  at = 0;
  /** Two independent hashes of it: within one net, words are told apart by these 64 bits. */
  hash = 0;
  secondHash = 0;
  /** The last number. */
  readonly value = new Float64Array(1);
  sawTriplet = false;
  private readonly choice: TripletChoice;
  private readonly window: LineWindow;
  private end = 0;

  constructor(source: BlockSource, choice: TripletChoice) {
    this.path = source.path;
    this.choice = choice;
    this.window = new LineWindow(source);
    this.bytes = this.window.bytes;
  }

  /** Passes white space and comments, and returns the next byte without taking it. */
  peek(): number {
    const { bytes } = this;
    const at = this.at + 1;
    if (at < this.end && bytes[at] > SLASH && bytes[at - 1] <= SPACE) {
      if (bytes[at - 1] === LINE_FEED) this.line++;
      this.at = at;
      return bytes[at];
    }
    return this.skipBlanks();
  }

  /** Whether a keyword, as opposed to a mapped name such as `*12`, starts at the byte that `peek` returned. */
  isAtKeyword(): boolean {
    return this.bytes[this.at] === STAR && this.bytes[this.at + 1] > 64;
  }

  word(): void {
    if (this.peek() === END) throw this.unexpected("a name");
    const { bytes } = this;
    let { at } = this;
    let hash = HASH_SEED;
    let second = 0;
    this.start = at;
    for (let byte = bytes[at]; byte > SPACE; byte = bytes[++at]) {
      hash = Math.imul(hash ^ byte, HASH_PRIME);
      second = (Math.imul(second, 0x2c1b3c6d) + byte) | 0;
    }
    this.at = at;
    this.hash = hash;
    this.secondHash = second;
  }

  skipWord(): void {
    const { bytes } = this;
    let { at } = this;
    this.start = at;
    while (bytes[at] > SPACE) at++;
    this.at = at;
  }

  text(): string {
    this.word();
    return this.bytes.toString("latin1", this.start, this.at);
  }

  /** Leaves the line feed. */
  restOfLine(): string {
    const start = this.at;
    this.at = this.bytes.indexOf(LINE_FEED, start);
    return this.bytes.toString("latin1", start, this.at);
  }

  /** A quoted string if one comes next, which may run over lines. */
  acceptString(): string | undefined {
    if (this.peek() !== QUOTE) return undefined;
    let text = "";
    for (this.at++; this.bytes[this.at] !== QUOTE; ) {
      if (this.bytes[this.at] !== LINE_FEED) text += String.fromCharCode(this.bytes[this.at++]);
      else if (!this.nextLine()) throw this.unexpected('a closing "');
    }
    this.at++;
    return text;
  }

  /** Takes a number or a triplet into `value`, if the next word is one. */
  acceptNumber(): boolean {
    if (this.peek() > 57) return false;
    const start = this.at;
    if (!this.scanNumber()) return false;
    if (this.bytes[this.at] <= SPACE || this.finishTriplet()) return true;
    this.at = start;
    return false;
  }

  expectNumber(what: string): void {
    if (!this.acceptNumber()) throw this.unexpected(what);
  }

  unexpected(wanted: string): InputError {
    if (this.peek() === END) return this.fault(`The file ends where ${wanted} should be.`, "It may be cut short.");
    const [found] = decodeText(this.bytes.subarray(this.at, Math.min(this.at + 30, this.end))).split(/[\r\n]/);
    return this.fault(`Expected ${wanted} but found ${JSON.stringify(found)}.`, typographyFix(found));
  }

  fault(message: string, fix?: string): InputError {
    return new InputError(message, { location: { file: this.path, line: this.line }, fix });
  }

  private scanNumber(): boolean {
    const { bytes } = this;
    let { at } = this;
    if (at >= this.end) return false;
    const isNegative = bytes[at] === MINUS;
    if (isNegative || bytes[at] === PLUS) at++;
    const first = at;
    let mantissa = 0;
    let power = 0;
    let digit = bytes[at] - ZERO;
    for (; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) mantissa = mantissa * 10 + digit;
    if (bytes[at] === DOT) {
      for (digit = bytes[++at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO, power--)
        mantissa = mantissa * 10 + digit;
      if (at === first + 1) return false;
    }
    if (at === first) return false;
    if ((bytes[at] | 32) === 101) {
      const sign = bytes[++at] === MINUS ? -1 : 1;
      if (sign < 0 || bytes[at] === PLUS) at++;
      let exponent = 0;
      for (digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO)
        exponent = exponent * 10 + digit;
      power += sign * exponent;
    }
    const value =
      power <= 0 ? mantissa / POWERS_OF_TEN[Math.min(-power, 308)] : mantissa * POWERS_OF_TEN[Math.min(power, 308)];
    if (!(value < 1e20)) return false;
    this.value[0] = isNegative ? -value : value;
    this.at = at;
    return true;
  }

  private finishTriplet(): boolean {
    if (this.bytes[this.at] === SLASH) return true;
    const values = [this.value[0]];
    while (values.length < 3 && this.bytes[this.at++] === COLON && this.scanNumber()) values.push(this.value[0]);
    if (values.length < 3 || this.bytes[this.at] > SPACE) return false;
    this.value[0] = values[this.choice];
    this.sawTriplet ||= values[0] !== values[2];
    return true;
  }

  private skipBlanks(): number {
    for (;;) {
      if (this.at >= this.end && !this.refill()) return END;
      const byte = this.bytes[this.at];
      if (byte <= SPACE) {
        if (byte === LINE_FEED) this.line++;
        this.at++;
      } else if (byte !== SLASH) return byte;
      else if (this.bytes[this.at + 1] === SLASH) this.at = this.bytes.indexOf(LINE_FEED, this.at);
      else if (this.bytes[this.at + 1] === STAR) this.skipComment();
      else return byte;
    }
  }

  private skipComment(): void {
    for (this.at += 2; this.bytes[this.at] !== STAR || this.bytes[this.at + 1] !== SLASH; ) {
      if (this.bytes[this.at] !== LINE_FEED) this.at++;
      else if (!this.nextLine()) throw this.unexpected("the end of a comment");
    }
    this.at += 2;
  }

  private nextLine(): boolean {
    this.line++;
    return ++this.at < this.end || this.refill();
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
