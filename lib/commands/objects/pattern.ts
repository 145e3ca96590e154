import { unescapeName } from "../../design/netlist/lookup.ts";
import type { NamePool } from "../../support/name-pool.ts";
import { compileRegexp } from "../../tcl/index.ts";

export interface PatternOptions {
  readonly regexp?: boolean;
  readonly nocase?: boolean;
}

/** Matches a whole name. */
export interface NamePattern {
  /** The one name that it matches, if it has no wildcard. */
  readonly literal?: string;
  /** What every match starts with, in UTF-8. */
  readonly prefix: Uint8Array;
  test(name: string): boolean;
  /** The same without making a string. */
  testSymbol(names: NamePool, symbol: number): boolean;
}

const STAR = -1;
const ANY = -2;

export function hasWildcard(pattern: string): boolean {
  return /[*?]/.test(pattern) && /[*?]/.test(pattern.replace(/\\./gs, ""));
}

/** Bytes to match, and wildcards. */
function globTokens(pattern: string): Int16Array {
  const bytes = Buffer.from(pattern);
  const tokens: number[] = [];
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === 0x5c && at + 1 < bytes.length) tokens.push(bytes[++at]);
    else tokens.push(bytes[at] === 0x2a ? STAR : bytes[at] === 0x3f ? ANY : bytes[at]);
  }
  return Int16Array.from(tokens);
}

/** Only the latest star is ever retried, so no pattern takes more than O(pattern x name). */
function matchesGlob(tokens: Int16Array, bytes: Uint8Array, start: number, end: number): boolean {
  let token = 0;
  let afterStar = -1;
  let retry = start;
  for (let at = start; at < end; ) {
    const wanted = token < tokens.length ? tokens[token] : 256;
    if (wanted === STAR) {
      afterStar = ++token;
      if (token === tokens.length) return true;
      retry = at;
    } else if (wanted === bytes[at]) {
      token++;
      at++;
    } else if (wanted === ANY) {
      token++;
      for (at++; at < end && (bytes[at] & 0xc0) === 0x80; ) at++;
    } else if (afterStar < 0) return false;
    else {
      token = afterStar;
      at = ++retry;
    }
  }
  while (token < tokens.length && tokens[token] === STAR) token++;
  return token === tokens.length;
}

const NO_PREFIX = new Uint8Array(0);

function byText(test: (name: string) => boolean, literal?: string): NamePattern {
  return { literal, prefix: NO_PREFIX, test, testSymbol: (names, symbol) => test(names.text(symbol)) };
}

/** `*` and `?` are the only wildcards, so `d[0]` is a bit; a backslash quotes the next character. */
export function namePattern(pattern: string, { regexp, nocase }: PatternOptions = {}): NamePattern {
  if (regexp) {
    const expression = compileRegexp(`^(?:${pattern})$`, { ignoreCase: nocase });
    return byText((name) => expression.test(name));
  }
  if (!nocase && !hasWildcard(pattern)) {
    const literal = unescapeName(pattern);
    return byText((name) => name === literal || name === pattern, literal);
  }
  const tokens = globTokens(nocase ? pattern.toLowerCase() : pattern);
  const test = (name: string): boolean => {
    const bytes = Buffer.from(nocase ? name.toLowerCase() : name);
    return matchesGlob(tokens, bytes, 0, bytes.length);
  };
  if (nocase) return byText(test);
  return {
    prefix: Uint8Array.from(
      tokens.subarray(
        0,
        tokens.findIndex((token) => token < 0),
      ),
    ),
    test,
    testSymbol: ({ bytes, starts }, symbol) => matchesGlob(tokens, bytes, starts[symbol], starts[symbol + 1]),
  };
}

/** Cuts at each separator that is not quoted, nor inside a regular expression's brackets. */
export function splitLevels(pattern: string, separator: string, isRegexp = false): string[] {
  const levels: string[] = [];
  let start = 0;
  let depth = 0;
  for (let at = 0; at < pattern.length; at++) {
    const character = pattern[at];
    if (character === "\\") at++;
    else if (isRegexp && "([".includes(character)) depth++;
    else if (isRegexp && ")]".includes(character)) depth--;
    else if (character === separator && depth === 0) {
      levels.push(pattern.slice(start, at));
      start = at + 1;
    }
  }
  return [...levels, pattern.slice(start)];
}
