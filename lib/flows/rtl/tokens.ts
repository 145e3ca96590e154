/** As much of Verilog's lexical structure as moving attributes and finding file names needs. */
export interface Token {
  readonly kind: "comment" | "attribute" | "string" | "directive" | "word" | "symbol";
  readonly text: string;
  readonly start: number;
  readonly line: number;
}

const KINDS = ["comment", "attribute", "string", "directive", "word", "symbol"] as const;
const TOKEN = new RegExp(
  [
    /(\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$))/,
    // `@(*)` is not an attribute.
    /(\(\*(?!\s*\))[\s\S]*?(?:\*\)|$))/,
    /("(?:\\.|[^"\\\n])*"?)/,
    /(`(?:(?:ifdef|ifndef|elsif|undef)\s+\w+|(?:else|endif|include|resetall|(?:end)?celldefine)\b|(?:define|timescale|default_nettype)\b(?:\\\n|(?!\/[/*])[^\n])*))/,
    /(`?[\w$']+|\\\S+)/,
    /(\S)/,
  ]
    .map((part) => part.source)
    .join("|"),
  "g",
);

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  let nextBreak = text.indexOf("\n");
  for (const match of text.matchAll(TOKEN)) {
    for (; nextBreak >= 0 && nextBreak < match.index; nextBreak = text.indexOf("\n", nextBreak + 1)) line++;
    const kind = KINDS[match.findIndex((group, index) => index > 0 && group !== undefined) - 1];
    tokens.push({ kind, text: match[0], start: match.index, line });
  }
  return tokens;
}

export interface Edit {
  readonly start: number;
  readonly length: number;
  readonly text: string;
}

export function replacing(token: Token, text: string): Edit {
  const breaks = token.text.split("\n").length - text.split("\n").length;
  return { start: token.start, length: token.text.length, text: text + "\n".repeat(Math.max(0, breaks)) };
}

/** The edits must not overlap. Those at one place are made in the order given. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let position = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.length - b.length)) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.start + edit.length;
  }
  return result + text.slice(position);
}
