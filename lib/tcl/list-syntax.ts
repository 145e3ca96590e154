import { TclError } from "./errors.ts";

export function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

const SIMPLE_ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const HEX_DIGIT_COUNTS: Record<string, number> = { x: 2, u: 4, U: 8 };

/** Decodes the backslash sequence at `at`; returns its text and where it ends. */
export function readEscape(text: string, at: number, end: number): [text: string, next: number] {
  if (at + 1 >= end) return ["\\", end];
  const letter = text[at + 1];
  let next = at + 2;
  if (letter === "\n") {
    while (next < end && (text[next] === " " || text[next] === "\t")) next++;
    return [" ", next];
  }
  if (letter in HEX_DIGIT_COUNTS) {
    let code = 0;
    for (const last = Math.min(end, next + HEX_DIGIT_COUNTS[letter]); next < last; next++) {
      const longer = code * 16 + Number.parseInt(text[next], 16);
      if (!(longer <= 0x10ffff)) break;
      code = longer;
    }
    return [next === at + 2 ? letter : String.fromCodePoint(code), next];
  }
  const octal = /^(?:[0-3][0-7]{0,2}|[4-7][0-7]?)/.exec(text.slice(at + 1, Math.min(end, at + 4)));
  if (octal) return [String.fromCharCode(Number.parseInt(octal[0], 8)), at + 1 + octal[0].length];
  return [SIMPLE_ESCAPES[letter] ?? letter, next];
}

/** The position of the brace that closes the one at `open`, or -1. */
export function findCloseBrace(text: string, open: number, end: number): number {
  let depth = 0;
  for (let at = open; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code === 92) at++;
    else if (code === 123) depth++;
    else if (code === 125 && --depth === 0) return at;
  }
  return -1;
}

/** A malformed list; `offset` is where the bad element starts. */
export class ListSyntaxError extends TclError {
  readonly offset: number;

  constructor(message: string, kind: string, fault: string, offset: number) {
    super(message, { errorCode: `TCL VALUE ${kind === "dict" ? "DICTIONARY" : "LIST"} ${fault}` });
    this.offset = offset;
  }
}

/** Splits a list. `braced` makes the element for a range in braces, for callers that need its position. */
export function splitList<Braced = string>(
  text: string,
  kind: "list" | "dict" = "list",
  braced?: (start: number, end: number) => Braced,
): (string | Braced)[] {
  const elements: (string | Braced)[] = [];
  const end = text.length;
  let at = 0;
  for (;;) {
    while (at < end && isSpace(text.charCodeAt(at))) at++;
    if (at >= end) return elements;
    const start = at;
    const first = text[at];
    if (first === "{") {
      const close = findCloseBrace(text, at, end);
      if (close < 0) throw new ListSyntaxError(`unmatched open brace in ${kind}`, kind, "BRACE", start);
      elements.push(braced ? braced(at + 1, close) : text.slice(at + 1, close));
      at = close + 1;
    } else {
      const quoted = first === '"';
      let element = "";
      let from = quoted ? ++at : at;
      while (at < end) {
        const code = text.charCodeAt(at);
        if (code === 92) {
          const [decoded, next] = readEscape(text, at, end);
          element += text.slice(from, at) + decoded;
          from = at = next;
        } else if (quoted ? code === 34 : isSpace(code)) break;
        else at++;
      }
      elements.push(element + text.slice(from, at));
      if (quoted && at++ >= end) throw new ListSyntaxError(`unmatched open quote in ${kind}`, kind, "QUOTE", start);
    }
    if (at < end && !isSpace(text.charCodeAt(at))) {
      const junk = text.slice(at, at + 20).split(/[ \t-\r]/)[0];
      const message = `${kind} element in ${first === "{" ? "braces" : "quotes"} followed by "${junk}" instead of space`;
      throw new ListSyntaxError(message, kind, "JUNK", start);
    }
  }
}

const SPECIAL = /[ \t-\r{}[\]$;"\\]/;
const ESCAPE_LETTERS: Record<string, string> = { "\f": "f", "\n": "n", "\r": "r", "\t": "t", "\v": "v" };

/** Quotes text so that it is one element of a list and one inert word of a command. */
export function quote(text: string, first = true): string {
  if (text === "") return "{}";
  const hash = first && text[0] === "#";
  if (!SPECIAL.test(text)) return hash ? `{${text}}` : text;
  let depth = 0;
  let bracesFail = false;
  let wantsBraces = hash || text[0] === "{" || text[0] === '"';
  let wantsEscapes = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "{") depth++;
    else if (character === "}") bracesFail ||= --depth < 0;
    else if (character === "]" || character === '"') wantsEscapes = true;
    else if (character === "\\") {
      wantsBraces = true;
      const next = text[at + 1];
      if (next === undefined || next === "\n") bracesFail = true;
      else if (next === "{" || next === "}" || next === "\\") at++;
    } else if (SPECIAL.test(character)) wantsBraces = true;
  }
  if (bracesFail || depth !== 0) {
    const escaped = text.replace(/[ \t-\r{}[\]$;"\\]/g, (character) => `\\${ESCAPE_LETTERS[character] ?? character}`);
    return hash ? `\\${escaped}` : escaped;
  }
  if (wantsBraces) return `{${text}}`;
  return wantsEscapes ? text.replace(/[\]"]/g, "\\$&") : text;
}

export function joinList(elements: readonly string[]): string {
  return elements.map((element, index) => quote(element, index === 0)).join(" ");
}
