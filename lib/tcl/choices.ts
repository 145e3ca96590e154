import { didYouMean } from "../support/suggest.ts";
import { TclError } from "./errors.ts";
import { list, toText, type Value } from "./values.ts";

/** "a, b, or c", as Tcl words it. */
export function alternatives(names: readonly string[]): string {
  if (names.length < 3) return names.join(" or ");
  return `${names.slice(0, -1).join(", ")}, or ${names.at(-1)}`;
}

/** The choice that a word names, in full or by a unique prefix. */
export function choose<Choice extends string>(
  word: Value,
  choices: readonly Choice[],
  what = "option",
  exact = false,
): Choice {
  const text = toText(word);
  if (choices.includes(text as Choice)) return text as Choice;
  const matches = exact ? [] : choices.filter((choice) => choice.startsWith(text));
  if (matches.length === 1 && text !== "") return matches[0];
  throw new TclError(
    `${matches.length > 1 ? "ambiguous" : "bad"} ${what} "${text}": must be ${alternatives(choices)}`,
    {
      fix: didYouMean(text, choices),
      errorCode: list(["TCL", "LOOKUP", "INDEX", what, text]),
    },
  );
}

/** Reads leading `-flags` up to `--`; those in `valued` take the next word. Returns them and the words that remain. */
export function leadingOptions<Choice extends string>(
  args: readonly Value[],
  choices: readonly Choice[],
  { valued = [], exact = false, keep = 0 }: { valued?: readonly Choice[]; exact?: boolean; keep?: number } = {},
): [options: Map<Choice, Value>, rest: readonly Value[]] {
  const options = new Map<Choice, Value>();
  let at = 0;
  while (at < args.length - keep && toText(args[at]).startsWith("-")) {
    const option = choose(args[at++], choices, "option", exact);
    if (option === "--") break;
    if (valued.includes(option) && at >= args.length) throw new TclError(`missing argument to "${option}"`);
    options.set(option, valued.includes(option) ? args[at++] : 1);
  }
  return [options, args.slice(at)];
}
