import type { Interpreter } from "./interpreter.ts";
import { COMMAND_SUMMARIES } from "./summaries.ts";
import { toText } from "./values.ts";

export interface CursorContext {
  /** The finished words of the innermost command at the cursor, as written. Empty while its name is being typed. */
  readonly words: readonly string[];
  /** What has been typed of the current word: after an opening brace or quote, or the `$`, or a space within braces. */
  readonly prefix: string;
  /** Where `prefix` starts in the script. */
  readonly start: number;
  readonly kind: "command" | "argument" | "variable" | "comment";
}

/** Commands whose words in braces are scripts or expressions, not lists of names. */
const TAKES_SCRIPTS = new Set(
  "if while for foreach foreach_in_collection lmap proc catch try eval uplevel time namespace dict switch expr".split(
    " ",
  ),
);

interface Level {
  readonly closer: string;
  words: string[];
  /** Start of the word being read, or -1 between words. */
  wordStart: number;
  /** Open braces of a word that is a list. */
  braces: number;
  quoted: boolean;
  /** Start of the part of the word that completion would replace. */
  prefixStart: number;
}

function newLevel(closer: string): Level {
  return { closer, words: [], wordStart: -1, braces: 0, quoted: false, prefixStart: -1 };
}

/** What is being typed at an offset of a script that may be unfinished. */
export function contextAt(script: string, cursor: number): CursorContext {
  const levels = [newLevel("")];
  let level = levels[0];
  for (let at = 0; at < cursor; at++) {
    const character = script[at];
    const continuation = character === "\\" && script[at + 1] === "\n";
    const blank = continuation || /\s/.test(character);
    if (level.braces === 0 && !level.quoted && (blank || character === ";")) {
      if (level.wordStart >= 0) level.words.push(script.slice(level.wordStart, at));
      level.wordStart = -1;
      if (continuation) at++;
      else if (character === "\n" || character === ";") level.words = [];
      continue;
    }
    const opensWord = level.wordStart < 0;
    if (opensWord && character === "#" && level.words.length === 0) {
      const lineEnd = script.indexOf("\n", at);
      if (lineEnd < 0 || lineEnd >= cursor) return { words: [], prefix: "", start: cursor, kind: "comment" };
      at = lineEnd;
      continue;
    }
    if (opensWord) level.wordStart = level.prefixStart = at;
    if (character === "\\") at++;
    else if (blank) level.prefixStart = at + 1;
    else if (level.braces > 0) level.braces += character === "{" ? 1 : character === "}" ? -1 : 0;
    else if (character === "[" || (character === "{" && opensWord && TAKES_SCRIPTS.has(level.words[0]))) {
      levels.push((level = newLevel(character === "[" ? "]" : "}")));
    } else if (character === level.closer && !level.quoted) {
      levels.pop();
      level = levels[levels.length - 1];
    } else if (character === "{" && (opensWord || script[at - 1] === "$")) {
      level.braces = 1;
      level.prefixStart = at + 1;
    } else if (character === '"' && (opensWord || level.quoted)) {
      level.quoted = opensWord;
      if (opensWord) level.prefixStart = at + 1;
    }
  }
  const { words } = level;
  const variable = /\$\{?([\w:]*)$/.exec(script.slice(Math.max(0, cursor - 200), cursor));
  if (variable) return { words, prefix: variable[1], start: cursor - variable[1].length, kind: "variable" };
  const start = level.wordStart < 0 ? cursor : Math.min(cursor, level.prefixStart);
  return { words, prefix: script.slice(start, cursor), start, kind: words.length === 0 ? "command" : "argument" };
}

export interface CommandHelp {
  /** One line for each form of the command. */
  readonly usage: readonly string[];
  readonly summary?: string;
  readonly example?: string;
  readonly subcommands: readonly string[];
}

/** Help for a built-in command, ensemble or procedure; undefined for host commands and unknown names. */
export function commandHelp(interpreter: Interpreter, name: string): CommandHelp | undefined {
  const { namespace } = interpreter.frame;
  const command = namespace.findCommand(name)?.origin;
  if (!command) return undefined;
  if (command.procedure) return { usage: [command.procedure.usage(name)], subcommands: [] };
  const [summary, example] = Object.hasOwn(COMMAND_SUMMARIES, command.name) ? COMMAND_SUMMARIES[command.name] : [];
  if (!command.ensemble)
    return command.usage ? { usage: [command.usage], summary, example, subcommands: [] } : undefined;
  const targets = [...command.ensemble.targets()];
  const usage = targets.map(([subcommand, [target]]) => {
    const found = namespace.findCommand(toText(target));
    return found?.usage ?? found?.procedure?.usage(`${name} ${subcommand}`) ?? `${name} ${subcommand} ?arg ...?`;
  });
  return { usage, summary, example, subcommands: targets.map(([subcommand]) => subcommand) };
}
