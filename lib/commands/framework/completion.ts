import { readdirSync } from "node:fs";
import { commandHelp, contextAt } from "../../tcl/index.ts";
import { completeNames } from "../objects/lookup.ts";
import type { Argument } from "./argument.ts";
import { Call } from "./call.ts";
import type { Command } from "./command.ts";
import { matchOption } from "./parse.ts";
import type { Shell } from "./shell.ts";
import { helpText } from "./usage.ts";

export interface Completion {
  readonly matches: string[];
  /** The part of the code that a match replaces. */
  readonly start: number;
  readonly end: number;
}

const MOST_MATCHES = 200;
const TAKES_FILES = new Set(["source", "open", "cd", "glob", "file", "exec"]);

function completePath(prefix: string): string[] {
  const folder = /^.*[/\\]/.exec(prefix)?.[0] ?? "";
  try {
    return readdirSync(folder || ".", { withFileTypes: true })
      .filter((entry) => !entry.name.startsWith(".") || prefix.length > folder.length)
      .map((entry) => `${folder}${entry.name}${entry.isDirectory() ? "/" : ""}`);
  } catch {
    return [];
  }
}

/** The arguments that the word after `words` could be. */
function expected(command: Command, words: readonly string[]): Argument<unknown>[] {
  let positionalCount = 0;
  for (let index = 1; index < words.length; index++) {
    const names = /^-[a-z]/i.test(words[index]) ? matchOption(command, words[index]) : undefined;
    const option = names?.length === 1 ? command.options?.[names[0]] : undefined;
    if (!names) positionalCount++;
    else if (option && option.traits.type !== "flag" && ++index === words.length) return [option];
  }
  const positionals = Object.values(command.positionals ?? {});
  return positionals.slice(Math.min(positionalCount, positionals.length - 1));
}

function argumentCandidates(shell: Shell, words: readonly string[], prefix: string): string[] {
  const { registry, session, interpreter } = shell;
  const command = registry.find(words[0], session.dialect);
  if (words.at(-1)?.startsWith(">") || TAKES_FILES.has(words[0])) return completePath(prefix);
  if (!command) return words.length === 1 ? [...(commandHelp(interpreter, words[0])?.subcommands ?? [])] : [];
  if (command.name === "help") return registry.names;
  const options = Object.keys(command.options ?? {}).map((name) => `-${name}`);
  if (prefix.startsWith("-")) return options;
  const candidates = expected(command, words).flatMap(({ traits }) => {
    if (traits.type === "file") return completePath(prefix);
    const call = new Call(shell, command);
    return traits.choices ?? traits.kinds?.flatMap((kind) => completeNames(kind, prefix, MOST_MATCHES, call)) ?? [];
  });
  return candidates.length === 0 && prefix === "" ? options : candidates;
}

/** What Tab offers at an offset of a Tcl cell. */
export function complete(shell: Shell, code: string, cursor: number): Completion {
  const { words, prefix, start, kind } = contextAt(code, cursor);
  let candidates: string[] = [];
  if (kind === "command") candidates = shell.interpreter.commandNames();
  else if (kind === "variable") candidates = shell.interpreter.variableNames();
  else if (kind === "argument") candidates = argumentCandidates(shell, words, prefix);
  const matches = [...new Set(candidates.filter((name) => name.startsWith(prefix)))].sort().slice(0, MOST_MATCHES);
  return { matches, start, end: cursor };
}

/** Help on a declared command, one of Tcl's or a procedure. */
export function describeCommand({ registry, session, interpreter }: Shell, name: string): string | undefined {
  const command = registry.find(name, session.dialect);
  if (command) return helpText(command);
  const help = commandHelp(interpreter, name);
  if (!help) return undefined;
  return [help.usage.join("\n"), help.summary, help.example && `Example:\n  ${help.example}`]
    .filter(Boolean)
    .join("\n\n");
}

/** What Shift-Tab shows: help on the command that the cursor is in. */
export function inspect(shell: Shell, code: string, cursor: number): string | undefined {
  const wordEnd = cursor + (/^[\w:]*/.exec(code.slice(cursor))?.[0].length ?? 0);
  const { words, prefix, kind } = contextAt(code, wordEnd);
  return kind === "comment" ? undefined : describeCommand(shell, words[0] ?? prefix);
}
