import { InputError } from "../support/errors.ts";
import { didYouMean } from "../support/suggest.ts";

export function requireOneOf(noun: string, value: string, known: readonly string[]): void {
  if (known.includes(value)) return;
  throw new InputError(`There is no ${noun} "${value}"`, {
    fix: didYouMean(value, known) ?? `Known: ${known.join(", ")}.`,
  });
}

/** Cells are not type-checked before they run, so a misspelt option would otherwise be ignored. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new InputError("The options must be an object", { fix: `Its keys may be ${known.join(", ")}.` });
  for (const key of Object.keys(options)) requireOneOf("option", key, known);
}
