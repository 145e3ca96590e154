import type { Dialect } from "../../session/dialect.ts";
import type { Value } from "../../tcl/index.ts";
import type { Property } from "../objects/properties.ts";
import type { Argument, SdcVersion } from "./argument.ts";
import type { Call } from "./call.ts";

/** By name: an option's without its dash. */
export type Arguments = Readonly<Record<string, Argument<unknown>>>;

export type Parsed<Declared extends Arguments> = { readonly [Name in keyof Declared]: Declared[Name]["parsed"] };

/** Booleans become 1 and 0. Wrap a real number in `double`. */
// biome-ignore lint/suspicious/noConfusingVoidType: most commands return nothing
export type Result = Value | boolean | undefined | void;

export interface Command<Options extends Arguments = Arguments, Positionals extends Arguments = Arguments> {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** One sentence. */
  readonly summary: string;
  /** Further paragraphs for `help` and the reference. */
  readonly details?: string;
  readonly example: string;
  /** For a command of SDC: the first version that has it, and the last if it was dropped. */
  readonly since?: SdcVersion;
  readonly until?: SdcVersion;
  /** Stands in for the command of this name while that dialect is in force. With no namesake, it always exists. */
  readonly dialect?: string;
  /**
   * `change`: the cell owns it. It is withdrawn with the cell and run again from its words when an earlier cell
   * is, so it must be quick and record its undoing (stores do; else `session.onUndo`).
   * `query`: finds objects, in the state at the cell's own place; a change that was given its result asks it again.
   * `script`: runs Tcl or reads objects, and needs no timing of its own.
   * By default a command sees the changes of all cells, and takes `> file` and `>> file`.
   */
  readonly role?: "change" | "query" | "script";
  /** It writes files or runs programs, which someone else's constraint file may not. */
  readonly isPrivileged?: boolean;
  /** Words with a dash that are not exactly one of its options go to its positionals. */
  readonly takesAnyOption?: boolean;
  readonly options?: Options;
  /** In order. Optional ones are filled from the left with the words that the required ones leave. */
  readonly positionals?: Positionals;
  /** Sets of arguments of which at most one may be given. */
  readonly exclusive?: readonly (readonly string[])[];
  /** Sets of arguments of which at least one must be given. */
  readonly anyOf?: readonly (readonly string[])[];
  /** An argument, and those that must come with it. */
  readonly needs?: Readonly<Record<string, readonly string[]>>;
  /** Further checks that need no design, so that the checker makes them too. Throw to refuse. */
  validate?(args: Parsed<Options> & Parsed<Positionals>): void;
  run(args: Parsed<Options> & Parsed<Positionals>, call: Call): Result;
}

type None = Record<never, never>;

/** Declares a command once, for parsing, errors, completion, help, the checker and the reference. */
export function defineCommand<Options extends Arguments = None, Positionals extends Arguments = None>(
  command: Command<Options, Positionals>,
): Command<Options, Positionals> {
  return command;
}

/** What one folder of commands adds; its title heads their part of the reference. */
export interface CommandGroup {
  readonly title: string;
  readonly commands: readonly Command[];
  readonly dialects?: readonly Dialect[];
  /** For `get_property` and `-filter`. */
  readonly properties?: readonly Property[];
  /** Runs once for each shell: for Tcl variables, and commands that a declaration cannot describe. */
  install?(shell: Call["shell"]): void;
}
