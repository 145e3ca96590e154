import type { TimingRules } from "../constraints/timing-rules.ts";
import type { Diagnostic, SourceLocation } from "../support/errors.ts";
import type { Mode, Session } from "./session.ts";

/**
 * How a vendor's constraints differ from standard SDC. A command that differs is declared again with
 * `dialect` set to this name, and then stands in for the standard one while the dialect is in force.
 */
export interface Dialect {
  readonly name: string;
  /** For the reader of a result: "Gowin SDC". */
  readonly title: string;
  /** File endings, with the dot, that make `read_sdc` choose it. */
  readonly extensions?: readonly string[];
  /** Matches text that only this dialect allows, for checking a file whose ending does not tell. */
  readonly signature?: RegExp;
  /** Rewrites a file or a cell into plain Tcl. Every line must keep its number. */
  preprocess?(text: string, context: { place(line: number): SourceLocation; warn(warning: Diagnostic): void }): string;
  /** The vendor's files have no other unit of time. */
  readonly isInNanoseconds?: boolean;
  /** `*` and `?` also match the hierarchy separator. */
  readonly wildcardsCrossHierarchy?: boolean;
  /** `\*` and `\?` are wildcards all the same. */
  readonly escapedWildcardsMatch?: boolean;
  /** Other spellings to try, in order, for a pattern that matches nothing: synthesis renames registers. */
  respell?(pattern: string): readonly string[];
  /** What the vendor's tool would object to in a command, given the names of the arguments that were written. */
  review?(
    command: { readonly name: string; readonly since?: string; readonly role?: string },
    given: readonly string[],
    isInFile: boolean,
  ): readonly Pick<Diagnostic, "message" | "fix">[];
  /** A property of its own, or its own reading of a standard one (`isKnown`); undefined leaves it to the standard. */
  property?(
    kind: "cell" | "net" | "pin" | "port",
    name: string,
    isKnown: boolean,
    session: Session,
  ): ((id: number) => string) | undefined;
  /** What to do about a command that needs a netlist, where a project is open that has none. */
  adviseWithoutDesign?(session: Session): string | undefined;
  /** They apply where the user has not set the rule. */
  readonly rules?: Partial<TimingRules>;
  /**
   * Adds what the vendor's tool assumes, such as default and PLL clocks, by writing to `mode.constraints`.
   * Runs after all changes and before timing, with `mode` current; its writes are withdrawn before the next change.
   * Returns the assumptions that the user should hear of if they still hold when the design is timed.
   */
  complete?(session: Session, mode: Mode): readonly Diagnostic[];
}

export const STANDARD_DIALECT: Dialect = { name: "sdc", title: "SDC" };
