import type { Standard } from "../../analysis/course/faults.ts";
import type { Grade } from "../../analysis/course/grade.ts";
import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { InputError, type SourceLocation } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import type { Call } from "../framework/index.ts";

/** Text that is run or read later, and where it starts. */
export interface Script {
  readonly text: string;
  readonly origin: SourceLocation;
}

export interface Exercise extends Standard {
  readonly name: string;
  readonly task: string;
  /** Makes the design, and the constraints that are given. */
  readonly setup: Script;
  /** An answer may have the effect of any one. */
  readonly solutions: readonly Script[];
  readonly explanation?: string;
  readonly hints: readonly string[];
  readonly mistakes: readonly { readonly script: Script; readonly advice: string }[];
  /** Each variable's usual value, then those with which an answer is tried again. */
  readonly variables: ReadonlyMap<string, readonly string[]>;
  /** Run after an answer that is otherwise right; it gives what is wrong, or nothing. */
  readonly check?: Script;
  /** The only constraint commands that an answer may use. */
  readonly allowed?: readonly string[];
}

export interface Entry {
  readonly exercise: Exercise;
  /** Of the latest answer. */
  status: Grade["status"];
}

export const exercisesSlot = defineSlot("session", () => new Map<string, Entry>());

export function findEntry(session: Session, name: string): Entry {
  const entries = session.get(exercisesSlot);
  const entry = entries.get(name);
  if (entry) return entry;
  throw new InputError(`There is no exercise "${name}"`, {
    fix: didYouMean(name, entries.keys()) ?? "Run the cell that defines it: in a lesson, the first.",
  });
}

/** A word of the running command. It has its own lines if it was written out there, and not taken from a variable. */
export function scriptOf(text: string, { origin }: Call): Script {
  // Tcl has joined the continued lines of a word in braces.
  const at = origin.text.indexOf(text.trim().split(/ {2}|\n/)[0]);
  const linesIn = (some: string): number => some.split("\n").length - 1;
  const leading = linesIn(text.slice(0, text.length - text.trimStart().length));
  const { file, cell, line = 1 } = origin.location;
  return { text, origin: { file, cell, line: at < 0 ? line : line + linesIn(origin.text.slice(0, at)) - leading } };
}
