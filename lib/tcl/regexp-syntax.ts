import { TclError } from "./errors.ts";
import type { Term } from "./regexp-machine.ts";
import { list } from "./values.ts";

export interface RegexpOptions {
  readonly ignoreCase?: boolean;
  readonly expanded?: boolean;
  /** `.` and negated sets do not match a newline. */
  readonly lineStop?: boolean;
  /** `^` and `$` match at newlines. */
  readonly lineAnchor?: boolean;
  /** The text starts within a line, so `^` does not match at its start. */
  readonly notAtLineStart?: boolean;
  /** Matches carry the positions of their groups. */
  readonly indices?: boolean;
}

/** What goes between the brackets of a JavaScript character set, for each of Tcl's classes. */
export const CHARACTER_CLASSES: Readonly<Record<string, string>> = {
  alnum: "\\p{L}\\p{Nd}",
  alpha: "\\p{L}",
  ascii: "\\x00-\\x7f",
  blank: " \\t",
  cntrl: "\\p{Cc}\\p{Cf}\\p{Co}",
  digit: "\\p{Nd}",
  graph: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}",
  lower: "\\p{Ll}",
  print: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Z}",
  punct: "\\p{P}",
  space: "\\s\\x85\\u180e\\u200b\\u2060",
  upper: "\\p{Lu}",
  wordchar: "\\p{L}\\p{Nd}\\p{Pc}",
  xdigit: "0-9a-fA-F",
};

const FAULTS = {
  BADBR: "invalid repetition count(s)",
  BADOPT: "invalid embedded option",
  BADRPT: "quantifier operand invalid",
  EBRACE: "braces {} not balanced",
  EBRACK: "brackets [] not balanced",
  ECOLLATE: "invalid collating element",
  ECTYPE: "invalid character class",
  EESCAPE: "invalid escape \\ sequence",
  EPAREN: "parentheses () not balanced",
  ERANGE: "invalid character range",
  ESUBREG: "invalid backreference number",
  ETOOBIG: "regular expression is too complex",
} as const;

export function fault(code: keyof typeof FAULTS): TclError {
  return new TclError(`couldn't compile regular expression pattern: ${FAULTS[code]}`, {
    errorCode: list(["REGEXP", `REG_${code}`, FAULTS[code]]),
  });
}

const WORD = `[${CHARACTER_CLASSES.wordchar}]`;
const CONSTRAINTS: Readonly<Record<string, string>> = {
  A: "^",
  Z: "$",
  m: `(?<!${WORD})(?=${WORD})`,
  M: `(?<=${WORD})(?!${WORD})`,
  y: `(?:(?<!${WORD})(?=${WORD})|(?<=${WORD})(?!${WORD}))`,
  Y: `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`,
};
const CLASS_ESCAPES: Readonly<Record<string, string>> = { d: "digit", s: "space", w: "wordchar" };
const CHARACTER_ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  B: 92,
  e: 27,
  f: 12,
  n: 10,
  r: 13,
  t: 9,
  v: 11,
};
const DEEPEST_GROUP = 200;

function literal(code: number): string {
  const character = String.fromCodePoint(code);
  return /\w/.test(character) ? character : `\\u{${code.toString(16)}}`;
}

/** A translated piece of a pattern, with the least and most characters that it can match. */
export interface Piece {
  readonly source: string;
  readonly least: number;
  readonly most: number;
  readonly term: Term;
}

const oneCharacter = (source: string): Piece => ({ source, least: 1, most: 1, term: { kind: "character", source } });
const noWidth = (source: string): Piece => ({ source, least: 0, most: 0, term: { kind: "constraint", source } });

function sequence(pieces: readonly Piece[]): Piece {
  return {
    source: pieces.map(({ source }) => source).join(""),
    least: pieces.reduce((sum, { least }) => sum + least, 0),
    most: pieces.reduce((sum, { most }) => sum + most, 0),
    term: { kind: "sequence", terms: pieces.map(({ term }) => term) },
  };
}

/** Translates Tcl's advanced regular expressions into JavaScript's. */
export class Translator {
  readonly options: { -readonly [Key in keyof RegexpOptions]: RegexpOptions[Key] };
  private rest: string;
  groups = 0;
  private inLookahead = false;
  /** Whether the first quantifier, of nested ones the outermost, was non-greedy. In Tcl that one decides for the whole expression. */
  prefersShort: boolean | undefined;
  /** The match that JavaScript finds first may not be the one that Tcl prefers. */
  isAmbiguous = false;
  /** A repeat holds a choice or another repeat, so backtracking may take exponential time. */
  mayExplode = false;
  hasBackReference = false;
  private choices = 0;

  constructor(pattern: string, options: RegexpOptions) {
    this.rest = pattern;
    this.options = { ...options };
  }

  translate(): Piece {
    let quoted = this.take(/^\*\*\*([:=])/)?.[1] === "=";
    const { options } = this;
    for (const letter of (!quoted && this.take(/^\(\?([a-z]+)\)/)?.[1]) || "") {
      if (letter === "q") quoted = true;
      else if ("ic".includes(letter)) options.ignoreCase = letter === "i";
      else if ("xt".includes(letter)) options.expanded = letter === "x";
      else if ("mnpsw".includes(letter)) {
        options.lineStop = "mnp".includes(letter);
        options.lineAnchor = "mnw".includes(letter);
      } else if (letter !== "e") throw fault("BADOPT");
    }
    if (quoted)
      return sequence([...this.rest].map((character) => oneCharacter(literal(character.codePointAt(0) ?? 0))));
    const whole = this.alternation(0);
    if (this.rest !== "") throw fault("EPAREN");
    return whole;
  }

  private take(token: RegExp): RegExpExecArray | undefined {
    const match = token.exec(this.rest) ?? undefined;
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }

  private skipIgnored(): void {
    while (this.take(this.options.expanded ? /^(?:\s+|#.*|\(\?#[^)]*\))/ : /^\(\?#[^)]*\)/));
  }

  private alternation(depth: number): Piece {
    if (depth > DEEPEST_GROUP) throw fault("ETOOBIG");
    const { prefersShort } = this;
    const branches = [this.branch(depth)];
    while (this.take(/^\|/)) branches.push(this.branch(depth));
    if (branches.length === 1) return branches[0];
    this.prefersShort = prefersShort ?? false;
    this.isAmbiguous = true;
    this.choices++;
    // A group takes the longest text that lets the whole match; longer branches are tried first to the same end.
    const byLength = branches.toSorted((a, b) => (a.most === b.most ? b.least - a.least : b.most - a.most));
    return {
      source: branches.map((branch) => branch.source).join("|"),
      least: Math.min(...branches.map((branch) => branch.least)),
      most: Math.max(...branches.map((branch) => branch.most)),
      term: { kind: "choice", terms: (depth === 0 ? branches : byLength).map((branch) => branch.term) },
    };
  }

  private branch(depth: number): Piece {
    const pieces: Piece[] = [];
    for (this.skipIgnored(); this.rest !== "" && !"|)".includes(this.rest[0]); this.skipIgnored()) {
      pieces.push(this.constraint(depth) ?? this.quantified(depth));
    }
    return sequence(pieces);
  }

  private constraint(depth: number): Piece | undefined {
    const { lineAnchor, notAtLineStart } = this.options;
    const token = this.take(/^(?:[$^]|\\[AZmMyY]|\[\[:[<>]:\]\]|\(\?[=!])/)?.[0];
    if (token === undefined) return undefined;
    if (token === "^") return noWidth(`(?:${notAtLineStart ? "[]" : "^"}${lineAnchor ? "|(?<=\\n)" : ""})`);
    if (token === "$") return noWidth(lineAnchor ? "(?=\\n|$)" : "$");
    if (token[0] !== "(") return noWidth(CONSTRAINTS[token[0] === "[" ? (token[3] === "<" ? "m" : "M") : token[1]]);
    const { inLookahead } = this;
    this.inLookahead = true;
    const { source } = this.group(token, depth);
    this.inLookahead = inLookahead;
    return noWidth(source);
  }

  private group(opener: string, depth: number): Piece {
    const inner = this.alternation(depth + 1);
    if (!this.take(/^\)/)) throw fault("EPAREN");
    return { ...inner, source: `${opener}${inner.source})` };
  }

  private quantified(depth: number): Piece {
    const { choices, prefersShort } = this;
    const atom = this.atom(depth);
    this.skipIgnored();
    const match = this.take(/^(?:[*+?]|\{(\d+)(,(\d*))?\})(\??)/);
    if (!match) {
      if (/^\{\d/.test(this.rest)) throw fault(/^\{[\d,]*$/.test(this.rest) ? "EBRACE" : "BADBR");
      return atom;
    }
    const [[mark], from, range, to, lazy] = match;
    const least = mark === "{" ? Number(from) : Number(mark === "+");
    const most = mark === "?" ? 1 : mark !== "{" || to === "" ? Infinity : Number(range ? to : from);
    if (least > most || least > 255 || (most > 255 && most !== Infinity)) throw fault("BADBR");
    const isLazy = lazy !== "";
    if (mark !== "{" || range) this.prefersShort = prefersShort ?? isLazy;
    this.mayExplode ||= most > 1 && this.choices > choices;
    if (least < most) {
      this.isAmbiguous ||= isLazy || atom.most > 1;
      this.choices++;
    }
    const term: Term = { kind: "repeat", term: atom.term, least, most, isLazy };
    const source = `${atom.source}{${least},${most === Infinity ? "" : most}}${lazy}`;
    return { source, least: atom.least * least, most: atom.most * most || 0, term };
  }

  private atom(depth: number): Piece {
    if (/^(?:[*+?]|\{\d)/.test(this.rest)) throw fault("BADRPT");
    if (this.take(/^\(\?:/)) return this.group("(?:", depth);
    if (this.take(/^\(/)) {
      if (this.inLookahead) return this.group("(?:", depth);
      const number = ++this.groups;
      const inner = this.group("(", depth);
      return { ...inner, term: { kind: "group", term: inner.term, number } };
    }
    if (this.take(/^\./)) return oneCharacter(this.options.lineStop ? "[^\\n]" : "[^]");
    if (this.take(/^\[/)) return oneCharacter(this.set());
    const shorthand = this.take(/^\\([dsw])/i)?.[1];
    if (shorthand)
      return oneCharacter(this.setOf(CHARACTER_CLASSES[CLASS_ESCAPES[shorthand.toLowerCase()]], shorthand < "a"));
    const reference = /^\\([1-9]\d*)/.exec(this.rest)?.[1];
    if (reference && (reference.length === 1 || Number(reference) <= this.groups)) {
      if (Number(reference) > this.groups) throw fault("ESUBREG");
      this.take(/^\\\d+/);
      this.hasBackReference = true;
      return { ...noWidth(`(?:\\${reference})`), most: Infinity };
    }
    return oneCharacter(literal(this.character()));
  }

  private character(): number {
    if (!this.take(/^\\/)) return this.take(/^./su)?.[0].codePointAt(0) ?? 0;
    const hex = this.take(/^(?:x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8})/)?.[0];
    if (hex) return Math.min(0x10ffff, Number.parseInt(hex.slice(1), 16));
    const octal = this.take(/^(?:[0-3][0-7]{0,2}|[4-7][0-7])/)?.[0];
    if (octal) return Number.parseInt(octal, 8);
    const control = this.take(/^c(.)/s)?.[1];
    if (control) return control.charCodeAt(0) & 31;
    const letter = this.take(/^./su)?.[0];
    if (letter === undefined || (/[a-z\d]/i.test(letter) && !(letter in CHARACTER_ESCAPES))) throw fault("EESCAPE");
    return CHARACTER_ESCAPES[letter] ?? letter.codePointAt(0);
  }

  private setOf(members: string, negated: boolean): string {
    return negated ? `[^${members}${this.options.lineStop ? "\\n" : ""}]` : `[${members}]`;
  }

  private set(): string {
    const negated = this.take(/^\^/) !== undefined;
    let members = "";
    while (members === "" || !this.take(/^\]/)) {
      if (this.rest === "") throw fault("EBRACK");
      const named = this.take(/^(?:\[:(.*?):\]|\\([dsw]))/);
      if (named) {
        const name = named[1] ?? CLASS_ESCAPES[named[2]];
        if (!Object.hasOwn(CHARACTER_CLASSES, name)) throw fault("ECTYPE");
        members += CHARACTER_CLASSES[name];
        if (/^-[^\]]/.test(this.rest)) throw fault("ERANGE");
        continue;
      }
      const from = this.member();
      const to = this.take(/^-(?=[^\]])/) ? this.member() : from;
      if (to < from) throw fault("ERANGE");
      members += from === to ? literal(from) : `${literal(from)}-${literal(to)}`;
    }
    return this.setOf(members, negated);
  }

  private member(): number {
    const name = this.take(/^\[([.=])(.*?)\1\]/)?.[2];
    if (name === undefined) return this.character();
    if (name.length !== 1) throw fault("ECOLLATE");
    return name.charCodeAt(0);
  }
}
