import { isVendorAttribute, parseSettings, translateAttribute } from "./attributes.ts";
import { type Edit, replacing, type Token } from "./tokens.ts";

export type ReportIgnored = (setting: string, reason: string, line: number) => void;

const DIRECTIVE_COMMENT = /^\/[/*]\s*(synthesis|synopsys|pragma)\s+([\s\S]*?)\s*(?:\*\/)?$/;
const NATIVE_DIRECTIVE = /^(translate_o(n|ff)|full_case|parallel_case)\b/;
const ENDS_STATEMENT = /^(;|begin|else|generate|end(|module|generate|case|function|task))$/;
const DIRECTION = /^(input|output|inout)$/;
const DECLARES = /^(input|output|inout|reg|wire|logic|tri|integer|bit|var)$/;
const CANNOT_TAKE_ATTRIBUTES = /^(assign|always\w*|initial|if|for|case[xz]?|defparam|parameter|localparam)$/;

/**
 * Turns `object /* synthesis name=value *\/;`, which Yosys drops, into `(* name=value *) object;`, and
 * translates the vendors' attributes in either form. No edit changes the number of a line.
 */
export function attributeEdits(tokens: readonly Token[], report: ReportIgnored): Edit[] {
  const edits: Edit[] = [];
  const code = tokens.filter((token) => token.kind !== "comment");
  const byObject = new Map<number, string[]>();
  let previous = -1;
  let isTranslating = true;
  for (const token of tokens) {
    if (token.kind !== "comment") previous++;
    const [, prefix, body] = (token.kind === "comment" && DIRECTIVE_COMMENT.exec(token.text)) || [];
    if (body !== undefined && NATIVE_DIRECTIVE.test(body)) {
      if (body.startsWith("translate_")) isTranslating = body.startsWith("translate_on");
      if (prefix === "pragma") edits.push(replacing(token, token.text.replace("pragma", "synthesis")));
    } else if (!isTranslating) continue;
    else if (token.kind === "attribute") edits.push(...rewriteAttribute(token, report));
    else if (prefix === "synthesis") {
      const settings = parseSettings(body);
      // Prose may start with the word too.
      if (!body.includes("=") && !settings.some(({ name }) => isVendorAttribute(name))) continue;
      const translated = settings.flatMap((setting) => translate(setting, token.line, report));
      const owner = ownerOf(code, previous, token.line);
      if (owner >= 0) byObject.set(owner, [...(byObject.get(owner) ?? []), ...translated]);
      else if (translated.length > 0) report(body, "it follows no declaration or instance", token.line);
    }
  }
  const splits = new Map<number, Edit>();
  const insertions = [...byObject].flatMap(([owner, settings]) => {
    const place = settings.length > 0 ? placeOf(code, owner, splits) : undefined;
    if (place === undefined && settings.length > 0) {
      report(settings.join(" "), "it is not on a declaration, an instance or a module", code[owner].line);
    }
    return place === undefined ? [] : [{ start: place, length: 0, text: `(* ${settings.join(", ")} *) ` }];
  });
  // At a split, the attribute goes before the repeated declaration.
  return [...edits, ...insertions, ...splits.values()];
}

function translate(
  { name, value, text }: ReturnType<typeof parseSettings>[0],
  line: number,
  report: ReportIgnored,
): string[] {
  const translation = translateAttribute(name, value);
  if (typeof translation !== "string") {
    return Object.entries(translation).map(([key, setting]) => `${key} = ${JSON.stringify(setting)}`);
  }
  report(text, translation, line);
  return [];
}

function rewriteAttribute(token: Token, report: ReportIgnored): Edit[] {
  const settings = parseSettings(token.text.slice(2, -2));
  if (!settings.some(({ name }) => isVendorAttribute(name))) return [];
  const kept = settings.flatMap((each) =>
    isVendorAttribute(each.name) ? translate(each, token.line, report) : each.text,
  );
  return [replacing(token, kept.length > 0 ? `(* ${kept.join(", ")} *)` : "")];
}

/** The last token of the object. A comment just after the semicolon or comma, on its line, still belongs to it. */
function ownerOf(code: readonly Token[], previous: number, line: number): number {
  if (previous < 0 || !/^[;,]$/.test(code[previous].text)) return previous;
  return code[previous].line === line ? previous - 1 : -1;
}

const nesting = ({ text }: Token): number => (/^[([{]$/.test(text) ? 1 : /^[)\]}]$/.test(text) ? -1 : 0);

/** The first token of the statement, or of the port declaration, that holds `last`. */
function statementStart(code: readonly Token[], last: number): { start: number; isInHeader: boolean } {
  let depth = 0;
  let direction = -1;
  for (let index = last; index >= 0; index--) {
    const { text, kind } = code[index];
    depth -= nesting(code[index]);
    if (depth < 0) return { start: direction, isInHeader: true };
    if (depth > 0) continue;
    if (direction < 0 && DIRECTION.test(text)) direction = index;
    // A directive may also part the ports of a header.
    if (kind === "directive" && direction >= 0) return { start: direction, isInHeader: isInParentheses(code, index) };
    if (ENDS_STATEMENT.test(text) || kind === "directive") {
      return { start: index + (code[index + 1]?.text === ":" ? 3 : 1), isInHeader: false };
    }
  }
  return { start: 0, isInHeader: false };
}

function isInParentheses(code: readonly Token[], from: number): boolean {
  let depth = 0;
  for (let index = from; index >= 0 && depth >= 0 && code[index].text !== ";"; index--) depth -= nesting(code[index]);
  return depth < 0;
}

/** Where the attribute goes. It binds to one name of a list, so the declaration is split at every comma. */
function placeOf(code: readonly Token[], last: number, splits: Map<number, Edit>): number | undefined {
  let { start, isInHeader } = statementStart(code, last);
  while (code[start]?.kind === "attribute") start++;
  if (start < 0 || start > last || code[start].kind !== "word") return undefined;
  if (CANNOT_TAKE_ATTRIBUTES.test(code[start].text)) return undefined;
  if (!DECLARES.test(code[start].text)) {
    const isAssignment = /^[=<[]$/.test(code[start + 1]?.text ?? "");
    return isAssignment ? undefined : code[start].start;
  }

  const commas: number[] = [];
  let firstName = start;
  let isPastName = false;
  for (let index = start + 1, depth = 0; index < code.length && code[index].text !== ";"; index++) {
    const { text, kind } = code[index];
    depth += nesting(code[index]);
    if (depth < 0) break;
    if (depth > 0) continue;
    if (text === ",") {
      if (code[index + 1]?.kind !== "word" || DIRECTION.test(code[index + 1].text)) break;
      commas.push(index);
    }
    isPastName ||= text === "," || text === "=";
    if (!isPastName && kind === "word") firstName = index;
  }
  const head = joined(code.slice(start, firstName));
  for (const comma of commas) {
    if (!isInHeader) splits.set(-comma, replacing(code[comma], ";"));
    splits.set(comma, { start: code[comma + 1].start, length: 0, text: `${head} ` });
  }
  return code[(commas.findLast((comma) => comma < last) ?? start - 1) + 1].start;
}

/** On one line, with a blank wherever the source had any. */
function joined(tokens: readonly Token[]): string {
  const touches = (index: number): boolean =>
    index === 0 || tokens[index - 1].start + tokens[index - 1].text.length === tokens[index].start;
  return tokens.map(({ text }, index) => (touches(index) ? text : ` ${text}`)).join("");
}
