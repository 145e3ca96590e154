import type { Diagnostic } from "../../support/errors.ts";
import type { Fault } from "./faults.ts";

/** One of the changed conditions under which an answer is tried again. */
export interface Variation {
  readonly variable: string;
  readonly value: string;
  /** The value in the exercise as it is set. */
  readonly usual: string;
}

/** What became of one answer to an exercise. Times are in ns. */
export interface Grade {
  readonly exercise: string;
  /** `open`: the answer sets no constraint. `error`: it could not be run, or is not allowed. */
  readonly status: "passed" | "failed" | "open" | "error";
  /** The gravest first. */
  readonly faults: readonly Fault[];
  /** Set if the answer is right for the exercise as it is set, and fails only here. */
  readonly failedVariation?: Variation;
  /** The teacher's words on the known mistake that has the answer's effect. */
  readonly advice?: string;
  readonly error?: Diagnostic & { readonly excerpt?: string };
  /** The worst under the answer, in the exercise as it is set; +Infinity if no path has such a check. */
  readonly slacks?: { readonly setup: number; readonly hold: number };
  readonly delaySources?: readonly string[];
}
