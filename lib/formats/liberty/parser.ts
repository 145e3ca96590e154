import { InputError, type SourceLocation } from "../../support/errors.ts";
import { typographyFix } from "../../support/typography.ts";
import { decodeText } from "../input/encoding.ts";
import { INPUT_LIMITS } from "../input/limits.ts";
import { Group } from "./group.ts";

const END = -1;
const [LINE_FEED, RETURN, SPACE, QUOTE, OPEN, CLOSE, STAR, COMMA] = [10, 13, 32, 34, 40, 41, 42, 44];
const [SLASH, COLON, SEMICOLON, OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [
  47, 58, 59, 91, 92, 93, 123, 125,
];

function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const character of characters) set[character.charCodeAt(0)] = 1;
  return set;
}

const ENDS_NAME = byteSet('(){}:;,"\\/');
const ENDS_ARGUMENT = byteSet('(){};,"');
const MATTERS_TO_SKIPPING = byteSet('{}"/');

/** Whether to parse the body of a group. One that is refused is passed over by its braces alone, and stays empty. */
export type GroupFilter = (type: string, depth: number) => boolean;

/** Liberty's syntax, forgiving of missing semicolons and of values without quotes. */
export class LibertyParser {
  private readonly bytes: Buffer;
  private readonly path: string;
  private at = 0;

  constructor(bytes: Buffer, path: string) {
    this.bytes = bytes;
    this.path = path;
  }

  locate(offset: number): SourceLocation {
    let line = 1;
    const end = Math.min(offset, this.bytes.length - 1);
    for (let at = this.bytes.indexOf(LINE_FEED); at >= 0 && at < end; at = this.bytes.indexOf(LINE_FEED, at + 1))
      line++;
    return { file: this.path, line };
  }

  /** The whole file, as the statements of a nameless group. */
  parseFile(isWanted: GroupFilter): Group {
    const root = new Group("", [], 0);
    this.at = 0;
    while (this.peek() !== END) this.statement(root, isWanted, 0);
    return root;
  }

  parseGroupAt(offset: number, isWanted: GroupFilter): Group {
    const root = new Group("", [], 0);
    this.at = offset;
    this.statement(root, isWanted, 0);
    return root.groups[0];
  }

  private statement(parent: Group, isWanted: GroupFilter, depth: number): void {
    const { bytes } = this;
    const offset = this.at;
    if (bytes[offset] === SEMICOLON) {
      this.at++;
      return;
    }
    let end = offset;
    while (bytes[end] > SPACE && ENDS_NAME[bytes[end]] === 0) end++;
    if (end === offset) throw this.unexpected("the name of an attribute or a group");
    const name = bytes.toString("latin1", offset, end);
    this.at = end;
    const next = this.peek();
    if (next === COLON || (next === 61 && depth > 0)) {
      this.at++;
      parent.attributes.push({ name, values: [this.value()], offset });
      return;
    }
    if (next !== OPEN) throw this.unexpected(`":" or "(" after ${JSON.stringify(name.slice(0, 40))}`);
    const values = this.arguments();
    if (this.peek() !== OPEN_BRACE) {
      parent.attributes.push({ name, values, offset });
      return;
    }
    this.at++;
    const group = new Group(name, values, offset);
    parent.groups.push(group);
    if (depth > INPUT_LIMITS.nesting)
      throw this.fault(`Groups are nested more than ${INPUT_LIMITS.nesting} deep.`, offset);
    if (!isWanted(name, depth)) {
      this.skipBody(group);
      return;
    }
    for (let byte = this.peek(); byte !== CLOSE_BRACE; byte = this.peek()) {
      if (byte === END) throw this.unclosed(group);
      this.statement(group, isWanted, depth + 1);
    }
    this.at++;
  }

  /** Passes white space, comments and line continuations, and returns the next byte without taking it. */
  private peek(): number {
    const { bytes } = this;
    for (let at = this.at; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte <= SPACE || (byte === BACKSLASH && bytes[at + 1] <= SPACE)) continue;
      if (byte === SLASH && (bytes[at + 1] === STAR || bytes[at + 1] === SLASH)) {
        at = this.endOfComment(at) - 1;
        continue;
      }
      this.at = at;
      return byte;
    }
    this.at = bytes.length;
    return END;
  }

  private endOfComment(start: number): number {
    const { bytes } = this;
    if (bytes[start + 1] === SLASH) return bytes.indexOf(LINE_FEED, start) + 1 || bytes.length;
    const end = bytes.indexOf("*/", start + 2, "latin1");
    if (end < 0) throw this.fault("A comment is never closed.", start, "The file may be cut short.");
    return end + 2;
  }

  /** The index of the quote that closes the one at `start`. */
  private endOfString(start: number): number {
    const { bytes } = this;
    for (let end = bytes.indexOf(QUOTE, start + 1); end >= 0; end = bytes.indexOf(QUOTE, end + 1)) {
      // A path that ends in a backslash, or the second byte of a Japanese character, is not an escape.
      const isEscaped = bytes[end - 1] === BACKSLASH && bytes[end - 2] !== BACKSLASH;
      if (!isEscaped || /^[ \t]*;[ \t\r]*\n/.test(bytes.toString("latin1", end + 1, end + 16))) return end;
    }
    throw this.fault("A quote is never closed.", start, "The file may be cut short.");
  }

  private string(): string {
    const start = this.at;
    this.at = this.endOfString(start) + 1;
    const text = this.bytes.toString("utf8", start + 1, this.at - 1);
    return text.includes("\\") ? text.replace(/\\[ \t\r]*\n/g, "") : text;
  }

  /** An unquoted value may be an expression: it runs to a semicolon, the line's end or the next attribute. */
  private value(): string {
    const { bytes } = this;
    if (this.peek() === QUOTE) return this.string();
    const start = this.at;
    let [end, lastWord, brackets] = [start, start, 0];
    for (; end < bytes.length; end++) {
      const byte = bytes[end];
      if (byte === SEMICOLON || byte === CLOSE_BRACE) break;
      if (byte === LINE_FEED && bytes[end - (bytes[end - 1] === RETURN ? 2 : 1)] !== BACKSLASH) break;
      if (
        byte === SLASH &&
        end > start &&
        (bytes[end + 1] === STAR || (bytes[end + 1] === SLASH && bytes[end - 1] <= SPACE))
      )
        break;
      if (byte === OPEN_BRACKET || byte === CLOSE_BRACKET) brackets += byte === OPEN_BRACKET ? 1 : -1;
      if (byte === COLON && brackets === 0 && lastWord > start) {
        end = lastWord;
        break;
      }
      if (byte === OPEN_BRACE) throw this.fault('A value runs into a "{".', start, "End the value with a semicolon.");
      if (byte > SPACE && bytes[end - 1] <= SPACE) lastWord = end;
    }
    this.at = end;
    return this.bare(start, end)
      .replace(/\\\s*\n/g, " ")
      .trim();
  }

  private bare(start: number, end: number): string {
    const text = this.bytes.toString("utf8", start, end);
    const fix = text.length === end - start ? undefined : typographyFix(text);
    if (fix) throw this.fault(`Cannot read the value ${text.slice(0, 60)}.`, start, fix);
    return text;
  }

  private arguments(): string[] {
    const { bytes } = this;
    const values: string[] = [];
    let depth = 0;
    for (;;) {
      const byte = this.peek();
      if (byte === QUOTE) values.push(this.string());
      else if (byte === COMMA || byte === OPEN || byte === CLOSE) {
        this.at++;
        depth += byte === OPEN ? 1 : byte === CLOSE ? -1 : 0;
        if (depth === 0) return values;
      } else {
        const start = this.at;
        while (bytes[this.at] > SPACE && ENDS_ARGUMENT[bytes[this.at]] === 0) this.at++;
        if (this.at === start) throw this.unexpected('")"');
        values.push(this.bare(start, this.at));
      }
    }
  }

  private skipBody(group: Group): void {
    const { bytes } = this;
    const { length } = bytes;
    let depth = 1;
    for (let at = this.at; at < length; at++) {
      const byte = bytes[at];
      if (MATTERS_TO_SKIPPING[byte] === 0) continue;
      if (byte === QUOTE) at = this.endOfString(at);
      else if (byte === SLASH) {
        if (bytes[at + 1] === STAR || (bytes[at + 1] === SLASH && bytes[at - 1] !== COLON))
          at = this.endOfComment(at) - 1;
      } else if ((depth += byte === OPEN_BRACE ? 1 : -1) === 0) {
        this.at = at + 1;
        return;
      }
    }
    throw this.unclosed(group);
  }

  private unclosed({ type, name, offset }: Group): InputError {
    return this.fault(
      `The file ends inside ${type} (${name}).`,
      offset,
      'It is cut short, or a "}" or a quote is missing.',
    );
  }

  private unexpected(wanted: string): InputError {
    const { at, bytes } = this;
    if (at >= bytes.length) return this.fault(`The file ends where ${wanted} should be.`, at, "It may be cut short.");
    const [found] = decodeText(bytes.subarray(at, at + 30)).split(/[\r\n]/);
    const fix =
      typographyFix(found) ?? "Check that this is a Liberty (.lib) text file, and its quotes and brackets here.";
    return this.fault(`Expected ${wanted} but found ${JSON.stringify(found)}.`, at, fix);
  }

  private fault(message: string, offset: number, fix?: string): InputError {
    return new InputError(message, { location: this.locate(offset), fix });
  }
}
