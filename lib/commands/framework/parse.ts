import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { typographyFix } from "../../support/typography.ts";
import { HostList, HostObject, isList, TclError, toText, type Value } from "../../tcl/index.ts";
import type { Argument, Converter } from "./argument.ts";
import type { Command } from "./command.ts";
import type { Redirection } from "./redirect.ts";
import { usage } from "./usage.ts";

/** One argument as it was written. `index` is its value's place among the command's words. */
export interface Word {
  readonly name: string;
  readonly argument: Argument<unknown>;
  readonly isOption: boolean;
  readonly value: Value;
  readonly index: number;
}

export interface Words {
  /** Options in the order written, then positionals. */
  readonly words: readonly Word[];
  readonly redirection?: Redirection;
}

interface Grammar {
  /** From every spelling, with its dash, to the option's name. */
  readonly spellings: ReadonlyMap<string, string>;
  readonly positionals: readonly [string, Argument<unknown>][];
  readonly required: readonly string[];
  readonly defaults: readonly [string, Argument<unknown>][];
}

const grammars = new WeakMap<Command, Grammar>();

function grammarOf(command: Command): Grammar {
  let grammar = grammars.get(command);
  if (grammar) return grammar;
  const options = Object.entries(command.options ?? {});
  const positionals = Object.entries(command.positionals ?? {});
  const all = [...options, ...positionals];
  const spellings = options.flatMap(([name, { traits }]) =>
    [name, ...(traits.aliases ?? [])].map((spelling) => [`-${spelling}`, name] as const),
  );
  grammar = {
    spellings: new Map(spellings),
    positionals,
    required: all.filter(([, { traits }]) => traits.isRequired).map(([name]) => name),
    defaults: all.filter(([, { traits }]) => traits.isRepeated || traits.fallback !== undefined),
  };
  grammars.set(command, grammar);
  return grammar;
}

/** The options that a word may stand for: one if it is a whole spelling or a unique prefix. */
export function matchOption(command: Command, word: string): string[] {
  const { spellings } = grammarOf(command);
  const exact = spellings.get(word);
  if (exact !== undefined) return [exact];
  return [...new Set([...spellings].filter(([spelling]) => spelling.startsWith(word)).map(([, name]) => name))];
}

export function spell(command: Command, name: string): string {
  return Object.hasOwn(command.options ?? {}, name) ? `-${name}` : name;
}

/** A collection's text is never made just to see that it is no option. */
function plainText(value: Value): string {
  if (typeof value === "string") return value;
  return value instanceof HostObject || value instanceof HostList || isList(value) ? "" : toText(value);
}

const OPTION = /^-[A-Za-z_]/;
const TYPOGRAPHIC = /^[\u2010-\u2015\u2212][\w.]|^[\u2018\u2019\u201c\u201d]|(?<!\\)[\u2018\u2019\u201c\u201d]$/;

function refuse(command: Command, message: string, argument?: number, fix?: string): TclError {
  return new TclError(`${command.name}: ${message}`, { argument, fix: fix ?? `Usage: ${usage(command, true)}` });
}

function refuseTypography(command: Command, text: string, index: number): void {
  if (!TYPOGRAPHIC.test(text)) return;
  const [what, plain] = /^[\u2010-\u2015\u2212]/.test(text) ? ["dash", "-"] : ["quote", '"'];
  const fix = `Type a plain ${plain} instead. Text pasted from a PDF or a word processor has these.`;
  throw refuse(command, `${text} has a typographic ${what}`, index, fix);
}

function optionName(command: Command, text: string, index: number): string {
  const names = matchOption(command, text);
  if (names.length === 1) return names[0];
  if (names.length > 1) {
    throw refuse(command, `${text} is ambiguous`, index, `It could be ${names.map((name) => `-${name}`).join(", ")}.`);
  }
  const fix = typographyFix(text) ?? didYouMean(text, grammarOf(command).spellings.keys());
  throw refuse(command, `unknown option ${text}`, index, fix);
}

export function asksForHelp(command: Command, args: readonly Value[]): boolean {
  const [word] = args;
  if (args.length !== 1 || (word !== "-h" && word !== "-help" && word !== "--help")) return false;
  return matchOption(command, toText(word)).length === 0;
}

/** Sorts a command's words into its arguments and checks which go together. Needs no design. */
export function parseWords(command: Command, args: readonly Value[]): Words {
  const words: Word[] = [];
  const loose: number[] = [];
  let redirection: Words["redirection"];
  for (let index = 0; index < args.length; index++) {
    const text = plainText(args[index]);
    if (text.startsWith(">") && !command.role) {
      const isAppend = text.startsWith(">>");
      const file = text.slice(isAppend ? 2 : 1) || toText(args[++index] ?? "");
      if (file === "") throw refuse(command, `${text} needs a file name`, index - 1);
      redirection = { file, isAppend };
      continue;
    }
    refuseTypography(command, text, index);
    const isForeign = command.takesAnyOption && !grammarOf(command).spellings.has(text);
    if (!OPTION.test(text) || isForeign || /^-inf(inity)?$/i.test(text)) {
      loose.push(index);
      continue;
    }
    const name = optionName(command, text, index);
    const argument = command.options?.[name] as Argument<unknown>;
    const isFlag = argument.traits.type === "flag";
    if (words.some((word) => word.name === name) && !argument.traits.isRepeated) {
      if (isFlag) continue;
      throw refuse(command, `-${name} is given twice`, index, "Give it once; several objects go in one list.");
    }
    if (!isFlag) {
      const next = ++index < args.length ? plainText(args[index]) : undefined;
      if (next === undefined || grammarOf(command).spellings.has(next)) {
        throw refuse(command, `-${name} needs a value`, index - 1);
      }
      refuseTypography(command, next, index);
    }
    words.push({ name, argument, isOption: true, value: args[index], index });
  }
  placePositionals(command, args, loose, words);
  checkCombination(command, words);
  return { words, redirection };
}

function placePositionals(command: Command, args: readonly Value[], loose: readonly number[], words: Word[]): void {
  const { positionals } = grammarOf(command);
  let spare = loose.length - positionals.filter(([, { traits }]) => traits.isRequired).length;
  let next = 0;
  for (const [name, argument] of positionals) {
    const { isRequired, isRepeated } = argument.traits;
    const extra = Math.max(0, isRepeated ? spare : Math.min(spare, isRequired ? 0 : 1));
    spare -= extra;
    for (let count = extra + (isRequired ? 1 : 0); count > 0 && next < loose.length; count--) {
      const index = loose[next++];
      words.push({ name, argument, isOption: false, value: args[index], index });
    }
  }
  if (next === loose.length) return;
  const text = toText(args[loose[next]]).slice(0, 60);
  let fix = typographyFix(text);
  if (text.startsWith("#")) fix = "A comment after a command starts with ;# in Tcl.";
  else if (text.startsWith("//")) fix = "Comments start with # in SDC. For a Gowin file, use read_sdc -dialect gowin.";
  else if (grammarOf(command).spellings.has(`-${text}`)) fix = `Did you mean -${text}?`;
  throw refuse(command, `unexpected argument "${text}"`, loose[next], fix);
}

function checkCombination(command: Command, words: readonly Word[]): void {
  const find = (name: string): Word | undefined => words.find((word) => word.name === name);
  const spelt = (names: readonly string[]): string[] => names.map((name) => spell(command, name));
  for (const name of grammarOf(command).required) {
    if (!find(name)) throw refuse(command, `${spell(command, name)} is missing`);
  }
  for (const names of command.exclusive ?? []) {
    const given = names.filter(find);
    if (given.length > 1)
      throw refuse(command, `${spelt(given).join(" and ")} exclude each other`, find(given[1])?.index);
  }
  for (const names of command.anyOf ?? []) {
    if (!names.some(find)) throw refuse(command, `one of ${spelt(names).join(", ")} is needed`);
  }
  for (const { name, index } of words) {
    const missing = command.needs?.[name]?.filter((needed) => !find(needed));
    if (missing?.length) throw refuse(command, `${spell(command, name)} needs ${spelt(missing).join(" and ")}`, index);
  }
}

export interface Converted {
  readonly args: Record<string, unknown>;
  /** In the order of `words`. */
  readonly sequence: readonly { readonly name: string; readonly value: unknown }[];
}

/** Gives each word its declared type and unit, fills in defaults and runs the command's own `validate`. */
export function convertWords(command: Command, words: readonly Word[], converter: Converter): Converted {
  const args: Record<string, unknown> = {};
  for (const [name, { traits }] of grammarOf(command).defaults) args[name] = traits.isRepeated ? [] : traits.fallback;
  const sequence = words.map(({ name, argument, value: word, index }) => {
    let value: unknown;
    try {
      value = argument.convert(word, converter);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { message, fix } = error.diagnostic;
      throw new TclError(`${command.name} ${spell(command, name)}: ${message}`, { fix, argument: index });
    }
    if (argument.traits.isRepeated) (args[name] as unknown[]).push(value);
    else args[name] = value;
    return { name, value };
  });
  command.validate?.(args);
  return { args, sequence };
}
