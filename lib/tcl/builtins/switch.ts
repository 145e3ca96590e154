import { choose } from "../choices.ts";
import { TclError, wrongArguments } from "../errors.ts";
import type { Outcome } from "../flow.ts";
import { globMatch } from "../glob-match.ts";
import type { Interpreter } from "../interpreter.ts";
import { compileRegexp } from "../regexp.ts";
import { list, toText, type Value } from "../values.ts";
import { scriptElements } from "./procedures.ts";
import { groupIndices } from "./regexp.ts";
import type { Builtins } from "./table.ts";

const OPTION_NAMES = ["-exact", "-glob", "-indexvar", "-matchvar", "-nocase", "-regexp", "--"] as const;

interface SwitchOptions {
  mode?: "-exact" | "-glob" | "-regexp";
  ignoreCase: boolean;
  "-indexvar"?: string;
  "-matchvar"?: string;
}

function readOptions(args: readonly Value[]): [SwitchOptions, readonly Value[]] {
  const options: SwitchOptions = { ignoreCase: false };
  let at = 0;
  while (at < args.length - 2 && toText(args[at]).startsWith("-")) {
    const option = choose(args[at++], OPTION_NAMES);
    if (option === "--") break;
    if (option === "-nocase") options.ignoreCase = true;
    else if (option === "-indexvar" || option === "-matchvar") {
      if (at >= args.length - 2) throw new TclError(`missing variable name argument to ${option} option`);
      options[option] = toText(args[at++]);
    } else if (options.mode)
      throw new TclError(`bad option "${toText(args[at - 1])}": ${options.mode} option already found`);
    else options.mode = option;
  }
  for (const option of ["-indexvar", "-matchvar"] as const) {
    if (options[option] !== undefined && options.mode !== "-regexp")
      throw new TclError(`${option} option requires -regexp option`);
  }
  return [options, args.slice(at)];
}

function storeMatch(interpreter: Interpreter, options: SwitchOptions, match?: RegExpExecArray): void {
  const { "-indexvar": indices, "-matchvar": texts } = options;
  const groups = Array.from(match ?? [], (group) => group ?? "");
  if (indices !== undefined)
    interpreter.frame.set(indices, list(match ? groups.map((_, group) => groupIndices(match, group, 0)) : []));
  if (texts !== undefined) interpreter.frame.set(texts, list(groups));
}

function matches(interpreter: Interpreter, options: SwitchOptions, pattern: string, text: string): boolean {
  const { mode, ignoreCase } = options;
  if (mode === "-glob") return globMatch(pattern, text, ignoreCase);
  if (mode !== "-regexp") return ignoreCase ? pattern.toLowerCase() === text.toLowerCase() : pattern === text;
  const match = compileRegexp(pattern, { ignoreCase, indices: true }).exec(text);
  if (match) storeMatch(interpreter, options, match);
  return match !== null;
}

function switchCommand(interpreter: Interpreter, args: readonly Value[], name: string): Outcome {
  const [options, [subject, ...rest]] = readOptions(args);
  if (rest.length === 0) throw wrongArguments(`${name} ?-option ...? string ?pattern body ...? ?default body?`);
  const arms = rest.length === 1 ? scriptElements(rest[0]) : rest;
  if (arms.length === 0) throw wrongArguments(`${name} ?-option ...? string {?pattern body ...? ?default body?}`);
  if (arms.length % 2 !== 0) {
    const commented = rest.length === 1 && arms.some((arm, index) => index % 2 === 0 && toText(arm).startsWith("#"));
    const hint =
      ', this may be due to a comment incorrectly placed outside of a switch body - see the "switch" documentation';
    throw new TclError(`extra switch pattern with no body${commented ? hint : ""}`);
  }
  if (toText(arms[arms.length - 1]) === "-")
    throw new TclError(`no body specified for pattern "${toText(arms[arms.length - 2])}"`);
  const text = toText(subject);
  for (let at = 0; at < arms.length; at += 2) {
    const pattern = toText(arms[at]);
    if (at === arms.length - 2 && pattern === "default") storeMatch(interpreter, options);
    else if (!matches(interpreter, options, pattern, text)) continue;
    while (toText(arms[at + 1]) === "-") at += 2;
    return interpreter.execute(arms[at + 1]);
  }
  return "";
}

export const switchCommands: Builtins = {
  "switch ?-option ...? string ?pattern body ...? ?default body?": switchCommand,
};
