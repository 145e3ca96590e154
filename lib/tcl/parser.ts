import { TclError } from "./errors.ts";
import { LIMITS } from "./limits.ts";
import { findCloseBrace, isSpace, readEscape } from "./list-syntax.ts";
import type { Command, Namespace } from "./namespace.ts";
import { Source, type Span } from "./source.ts";
import { Literal, type Value } from "./values.ts";

export interface VariablePart {
  readonly kind: "variable";
  readonly name: string;
  readonly index: readonly Part[] | undefined;
  readonly span: Span;
}

export interface ScriptPart {
  readonly kind: "script";
  readonly script: Script;
  /** The brackets follow other text of their word, so they may be a bus bit: `data[3]`. */
  readonly attached: boolean;
}

export type Part = string | VariablePart | ScriptPart;

export interface Word extends Span {
  /** The word's value, if it has no substitutions. */
  readonly constant: Value | undefined;
  readonly parts: readonly Part[];
  readonly expand: boolean;
}

export interface ParsedCommand extends Span {
  readonly words: readonly Word[];
  /** What the name resolved to, valid while the interpreter's epoch and the namespace are these. */
  resolved: Command | undefined;
  epoch: object | undefined;
  namespace: Namespace | undefined;
}

export interface Script extends Span {
  readonly commands: readonly ParsedCommand[];
  /** A syntax error after the commands. As in tclsh, it is raised once they have run. */
  readonly fault: SyntaxFault | undefined;
}

export class SyntaxFault {
  readonly message: string;
  readonly span: Span;
  /** More text could still make the script right. */
  readonly incomplete: boolean;

  constructor(message: string, span: Span, incomplete: boolean) {
    this.message = message;
    this.span = span;
    this.incomplete = incomplete;
  }

  toError(): TclError {
    const fix = this.incomplete
      ? "The mark above opens something that is never closed."
      : this.message.startsWith("extra")
        ? "Put a space after the closing mark, or quote the whole word."
        : undefined;
    return new TclError(this.message, { fix }).placeAt(this.span);
  }
}

/** Which substitutions are made; only `subst` turns any off. */
interface Substitutions {
  readonly backslashes: boolean;
  readonly commands: boolean;
  readonly variables: boolean;
}

const EVERY_SUBSTITUTION: Substitutions = { backslashes: true, commands: true, variables: true };
const noParts: readonly Part[] = [];
const VARIABLE_NAME = /(?:\w|::+)*/y;

/** What ends a run of parts: the end of a bare word (at top level or in brackets), `"`, `)` or only the end of the text. */
type Stop = "word" | "nested word" | "quote" | "index" | "end";

export class Parser {
  readonly source: Source;
  readonly text: string;
  readonly end: number;
  at: number;
  private depth = 0;

  constructor(source: Source, start = 0, end = source.text.length) {
    this.source = source;
    this.text = source.text;
    this.at = start;
    this.end = end;
  }

  /** The next command, or undefined at the end of the script. Throws a `SyntaxFault`. */
  command(nested = false): ParsedCommand | undefined {
    this.skipToCommand();
    const { text, source, at: start } = this;
    const words: Word[] = [];
    while (this.at < this.end) {
      const code = text.charCodeAt(this.at);
      if (code === 10 || code === 59 || (nested && code === 93)) break;
      words.push(this.word(nested));
      this.skipSpaces();
    }
    if (words.length === 0) return undefined;
    return { source, start, end: this.at, words, resolved: undefined, epoch: undefined, namespace: undefined };
  }

  private skipSpaces(): void {
    const { text, end } = this;
    while (this.at < end) {
      const code = text.charCodeAt(this.at);
      if (code !== 10 && isSpace(code)) this.at++;
      else if (code === 92 && this.at + 1 < end && text.charCodeAt(this.at + 1) === 10) this.at += 2;
      else break;
    }
  }

  private skipToCommand(): void {
    const { text, end } = this;
    for (this.skipSpaces(); this.at < end; this.skipSpaces()) {
      const character = text[this.at];
      if (character === "\n" || character === ";") this.at++;
      else if (character !== "#") return;
      else
        while (this.at < end && text[this.at] !== "\n")
          this.at = Math.min(end, this.at + (text[this.at] === "\\" ? 2 : 1));
    }
  }

  private endsWord(at: number, nested: boolean): boolean {
    if (at >= this.end) return true;
    const code = this.text.charCodeAt(at);
    if (code === 92) return at + 1 < this.end && this.text.charCodeAt(at + 1) === 10;
    return isSpace(code) || code === 59 || (nested && code === 93);
  }

  private word(nested: boolean): Word {
    const { text, source, at: start } = this;
    const expand = text[start] === "{" && text.startsWith("{*}", start) && !this.endsWord(start + 3, nested);
    if (expand) this.at += 3;
    const first = text[this.at];
    let constant: Value | undefined;
    let parts = noParts;
    if (first === "{") constant = this.braced();
    else {
      parts = first === '"' ? this.quoted() : this.parts(nested ? "nested word" : "word");
      if (parts.length === 0) constant = "";
      else if (parts.length === 1 && typeof parts[0] === "string") constant = parts[0];
    }
    if (!this.endsWord(this.at, nested)) {
      throw this.fault(`extra characters after close-${first === "{" ? "brace" : "quote"}`, this.at, false);
    }
    return { source, start, end: this.at, constant, parts, expand };
  }

  braced(): Literal {
    const open = this.at;
    const close = findCloseBrace(this.text, open, this.end);
    if (close < 0) {
      const commented = /(?:^|\s)#[^\n]{0,200}\{/.test(this.text.slice(open, Math.min(this.end, open + 100_000)));
      throw this.fault(`missing close-brace${commented ? ": possible unbalanced brace in comment" : ""}`, open, true);
    }
    this.at = close + 1;
    const raw = this.text.slice(open + 1, close);
    const text = raw.includes("\\\n")
      ? raw.replace(/\\(?:(\n[ \t]*)|.)/gs, (all, newline) => (newline ? " " : all))
      : raw;
    return new Literal(text, this.source, open + 1, close);
  }

  quoted(): Part[] {
    const open = this.at++;
    const parts = this.parts("quote");
    if (this.at++ >= this.end) throw this.fault('missing "', open, true);
    return parts;
  }

  /** Reads text and substitutions into `parts`, which therefore holds what came before a syntax error. */
  parts(stop: Stop, allowed = EVERY_SUBSTITUTION, parts: Part[] = []): Part[] {
    const { text, end } = this;
    const bare = stop === "word" || stop === "nested word";
    const closer = stop === "quote" ? 34 : stop === "index" ? 41 : -1;
    let plain = "";
    let from = this.at;
    while (this.at < end) {
      const code = text.charCodeAt(this.at);
      if (code > 93) this.at++;
      else if (bare ? this.endsWord(this.at, stop === "nested word") : code === closer) break;
      else if (code === 92 && allowed.backslashes) {
        const [decoded, next] = readEscape(text, this.at, end);
        plain += text.slice(from, this.at) + decoded;
        from = this.at = next;
      } else if ((code === 91 && allowed.commands) || (code === 36 && allowed.variables && this.startsVariable())) {
        plain += text.slice(from, this.at);
        if (plain !== "") parts.push(plain);
        parts.push(code === 91 ? this.bracketed(parts.length > 0) : this.variable());
        plain = "";
        from = this.at;
      } else this.at++;
    }
    plain += text.slice(from, this.at);
    if (plain !== "") parts.push(plain);
    return parts;
  }

  startsVariable(): boolean {
    return /^(?:[\w{(]|::)/.test(this.text.slice(this.at + 1, Math.min(this.end, this.at + 3)));
  }

  variable(): VariablePart {
    const { text, source, at: start } = this;
    let name: string;
    let index: Part[] | undefined;
    if (text[start + 1] === "{") {
      const close = text.indexOf("}", start);
      if (close < 0 || close >= this.end) throw this.fault("missing close-brace for variable name", start + 1, true);
      name = text.slice(start + 2, close);
      this.at = close + 1;
    } else {
      VARIABLE_NAME.lastIndex = start + 1;
      VARIABLE_NAME.test(text);
      this.at = Math.min(VARIABLE_NAME.lastIndex, this.end);
      name = text.slice(start + 1, this.at);
      if (this.at < this.end && text[this.at] === "(") {
        const open = this.descend();
        index = this.parts("index");
        this.ascend("missing )", open);
      }
    }
    return { kind: "variable", name, index, span: { source, start, end: this.at } };
  }

  bracketed(attached: boolean): ScriptPart {
    const open = this.descend();
    const commands: ParsedCommand[] = [];
    for (let command = this.command(true); command; command = this.command(true)) commands.push(command);
    const script = { source: this.source, start: open + 1, end: this.at, commands, fault: undefined };
    this.ascend("missing close-bracket", open);
    return { kind: "script", script, attached };
  }

  private descend(): number {
    if (++this.depth > LIMITS.nesting) throw this.fault(`more than ${LIMITS.nesting} nested brackets`, this.at, false);
    return this.at++;
  }

  private ascend(missing: string, open: number): void {
    if (this.at++ >= this.end) throw this.fault(missing, open, true);
    this.depth--;
  }

  private fault(message: string, at: number, incomplete: boolean): SyntaxFault {
    return new SyntaxFault(message, { source: this.source, start: at, end: at + 1 }, incomplete);
  }
}

export function parseScript({ source, start, end }: Span): Script {
  const parser = new Parser(source, start, end);
  const commands: ParsedCommand[] = [];
  try {
    for (let command = parser.command(); command; command = parser.command()) commands.push(command);
    return { source, start, end, commands, fault: undefined };
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFault)) throw thrown;
    return { source, start, end, commands, fault: thrown };
  }
}

/** False if the script has an open brace, bracket or quote, or ends in a line continuation. */
export function isComplete(script: string): boolean {
  const { fault } = parseScript({ source: new Source(script), start: 0, end: script.length });
  if (fault) return !fault.incomplete;
  let backslashes = 0;
  while (script[script.length - 2 - backslashes] === "\\") backslashes++;
  return !(script.endsWith("\n") && backslashes % 2 === 1);
}
