import { TclError } from "./errors.ts";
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
export const characterClasses: Readonly<Record<string, string>> = {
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

const faults = {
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

function fault(code: keyof typeof faults): TclError {
  return new TclError(`couldn't compile regular expression pattern: ${faults[code]}`, {
    errorCode: list(["REGEXP", `REG_${code}`, faults[code]]),
  });
}

const word = `[${characterClasses.wordchar}]`;
const constraints: Readonly<Record<string, string>> = {
  A: "^",
  Z: "$",
  m: `(?<!${word})(?=${word})`,
  M: `(?<=${word})(?!${word})`,
  y: `(?:(?<!${word})(?=${word})|(?<=${word})(?!${word}))`,
  Y: `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`,
};
const classEscapes: Readonly<Record<string, string>> = { d: "digit", s: "space", w: "wordchar" };
const characterEscapes: Readonly<Record<string, number>> = {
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
const deepestGroup = 200;

function literal(code: number): string {
  const character = String.fromCodePoint(code);
  return /\w/.test(character) ? character : `\\u{${code.toString(16)}}`;
}

/** A translated piece of a pattern, with the least and most characters that it can match. */
interface Piece {
  readonly source: string;
  readonly least: number;
  readonly most: number;
}

const oneCharacter = (source: string): Piece => ({ source, least: 1, most: 1 });
const noWidth = (source: string): Piece => ({ source, least: 0, most: 0 });

/** Translates Tcl's advanced regular expressions into JavaScript's. */
class Translator {
  readonly options: { -readonly [Key in keyof RegexpOptions]: RegexpOptions[Key] };
  private rest: string;
  private groups = 0;
  private inLookahead = false;
  /** Whether the first quantifier was non-greedy. In Tcl that one decides for the whole expression. */
  prefersShort: boolean | undefined;
  /** A later quantifier has the opposite preference. */
  mixed = false;

  constructor(pattern: string, options: RegexpOptions) {
    this.rest = pattern;
    this.options = { ...options };
  }

  translate(): string {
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
    if (quoted) return [...this.rest].map((character) => literal(character.codePointAt(0) ?? 0)).join("");
    const { source } = this.alternation(0);
    if (this.rest !== "") throw fault("EPAREN");
    return source;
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
    if (depth > deepestGroup) throw fault("ETOOBIG");
    const groupsBefore = this.groups;
    const branches = [this.branch(depth)];
    while (this.take(/^\|/)) branches.push(this.branch(depth));
    if (branches.length > 1) this.prefersShort ??= false;
    // Tcl takes the longest branch that matches and JavaScript the first, so longer ones go first. Groups pin the order.
    if (this.groups === groupsBefore)
      branches.sort((a, b) => (a.most === b.most ? b.least - a.least : b.most - a.most));
    return {
      source: branches.map((branch) => branch.source).join("|"),
      least: Math.min(...branches.map((branch) => branch.least)),
      most: Math.max(...branches.map((branch) => branch.most)),
    };
  }

  private branch(depth: number): Piece {
    let [source, least, most] = ["", 0, 0];
    for (this.skipIgnored(); this.rest !== "" && !"|)".includes(this.rest[0]); this.skipIgnored()) {
      const piece = this.constraint(depth) ?? this.quantified(this.atom(depth));
      source += piece.source;
      least += piece.least;
      most += piece.most;
    }
    return { source, least, most };
  }

  private constraint(depth: number): Piece | undefined {
    const { lineAnchor, notAtLineStart } = this.options;
    const token = this.take(/^(?:[$^]|\\[AZmMyY]|\[\[:[<>]:\]\]|\(\?[=!])/)?.[0];
    if (token === undefined) return undefined;
    if (token === "^") return noWidth(`(?:${notAtLineStart ? "[]" : "^"}${lineAnchor ? "|(?<=\\n)" : ""})`);
    if (token === "$") return noWidth(lineAnchor ? "(?=\\n|$)" : "$");
    if (token[0] !== "(") return noWidth(constraints[token[0] === "[" ? (token[3] === "<" ? "m" : "M") : token[1]]);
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

  private quantified(atom: Piece): Piece {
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
    if (mark !== "{" || range) this.mixed ||= (this.prefersShort ??= lazy !== "") !== (lazy !== "");
    const source = `${atom.source}{${least},${most === Infinity ? "" : most}}${lazy}`;
    return { source, least: atom.least * least, most: atom.most * most || 0 };
  }

  private atom(depth: number): Piece {
    if (/^(?:[*+?]|\{\d)/.test(this.rest)) throw fault("BADRPT");
    if (this.take(/^\(\?:/)) return this.group("(?:", depth);
    if (this.take(/^\(/)) {
      if (!this.inLookahead) this.groups++;
      return this.group(this.inLookahead ? "(?:" : "(", depth);
    }
    if (this.take(/^\./)) return oneCharacter(this.options.lineStop ? "[^\\n]" : "[^]");
    if (this.take(/^\[/)) return oneCharacter(this.set());
    const shorthand = this.take(/^\\([dsw])/i)?.[1];
    if (shorthand)
      return oneCharacter(this.setOf(characterClasses[classEscapes[shorthand.toLowerCase()]], shorthand < "a"));
    const reference = /^\\([1-9]\d*)/.exec(this.rest)?.[1];
    if (reference && (reference.length === 1 || Number(reference) <= this.groups)) {
      if (Number(reference) > this.groups) throw fault("ESUBREG");
      this.take(/^\\\d+/);
      return { source: `(?:\\${reference})`, least: 0, most: Infinity };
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
    if (letter === undefined || (/[a-z\d]/i.test(letter) && !(letter in characterEscapes))) throw fault("EESCAPE");
    return characterEscapes[letter] ?? letter.codePointAt(0);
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
        const name = named[1] ?? classEscapes[named[2]];
        if (!Object.hasOwn(characterClasses, name)) throw fault("ECTYPE");
        members += characterClasses[name];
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

/**
 * An expression with both greedy and non-greedy quantifiers. The first of them decides how far the whole match
 * reaches, so it is found with all quantifiers alike; each one's own preference then shares it out among the groups.
 */
class MixedRegexp extends RegExp {
  private readonly groups: RegExp;

  constructor(source: string, flags: string, prefersShort: boolean) {
    super(source.replace(/(\{\d+,\d*\})\??/g, prefersShort ? "$1?" : "$1"), flags);
    this.groups = new RegExp(`(?:${source})$`, `${flags}y`);
  }

  override exec(text: string): RegExpExecArray | null {
    const whole = super.exec(text);
    if (!whole) return null;
    this.groups.lastIndex = whole.index;
    return this.groups.exec(text.slice(0, whole.index + whole[0].length)) ?? whole;
  }
}

const compiled = new Map<string, RegExp>();
const mostCompiled = 500;

/** The JavaScript form of a Tcl regular expression. It has no `g` flag, so it holds no state. */
export function compileRegexp(pattern: string, options: RegexpOptions = {}): RegExp {
  const { ignoreCase, expanded, lineStop, lineAnchor, notAtLineStart, indices } = options;
  let variant = 0;
  for (const option of [ignoreCase, expanded, lineStop, lineAnchor, notAtLineStart, indices])
    variant = variant * 2 + (option ? 1 : 0);
  const key = String.fromCharCode(variant) + pattern;
  let regexp = compiled.get(key);
  if (!regexp) {
    const translator = new Translator(pattern, options);
    const source = translator.translate();
    try {
      const flags = `u${translator.options.ignoreCase ? "i" : ""}${indices ? "d" : ""}`;
      regexp = translator.mixed
        ? new MixedRegexp(source, flags, translator.prefersShort === true)
        : new RegExp(source, flags);
      // V8 compiles on first use, and only then finds a pattern too large.
      regexp.test("");
    } catch {
      throw fault("ETOOBIG");
    }
    if (compiled.size >= mostCompiled) compiled.clear();
    compiled.set(key, regexp);
  }
  return regexp;
}
