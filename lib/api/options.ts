import { EARLY, LATE, type Side } from "../support/edges.ts";
import { InputError } from "../support/errors.ts";
import { isJsonObject } from "../support/json.ts";
import { didYouMean } from "../support/suggest.ts";

export function requireOneOf(noun: string, value: string, known: readonly string[]): void {
  if (known.includes(value)) return;
  throw new InputError(`There is no ${noun} "${value}"`, {
    fix: didYouMean(value, known) ?? `Known: ${known.join(", ")}.`,
  });
}

/** Cells are not type-checked before they run, so a misspelt option would otherwise be ignored. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  if (!isJsonObject(options))
    throw new InputError("The options must be an object", { fix: `Its keys may be ${known.join(", ")}.` });
  for (const key of Object.keys(options)) requireOneOf("option", key, known);
}

/** Names or patterns of design objects. */
export type ObjectNames = string | readonly string[];

export interface PathChoice {
  /** Names or patterns, as in Tcl. */
  readonly from?: ObjectNames;
  /** Points in order; each is a name, or an array of names of which a path passes any. */
  readonly through?: string | readonly ObjectNames[];
  readonly to?: ObjectNames;
}

export interface SceneOptions {
  /** By default all, and a result is the worst of them. A table about one scene takes one, by default the current. */
  readonly scenes?: readonly string[];
}

export interface CheckOptions extends SceneOptions {
  /** Default "setup". */
  readonly check?: "setup" | "hold";
}

export function requireCount(name: string, count: number | undefined): void {
  if (count !== undefined && !(count >= 1 && Math.floor(count) === count))
    throw new InputError(`${name} must be a whole number of at least 1`);
}

export function sideOf({ check = "setup" }: CheckOptions): Side {
  requireOneOf("check", check, ["setup", "hold"]);
  return check === "hold" ? EARLY : LATE;
}

export function settled<Result>(result: Result): Result {
  if (result instanceof Promise)
    throw new InputError("The function must not be async", { fix: "Its constraints last only until it returns." });
  return result;
}
