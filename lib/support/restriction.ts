import { InputError } from "./errors.ts";

/**
 * While someone else's file is evaluated, nothing may run a program or write a file. Evaluation is synchronous, so
 * this belongs to the thread: it holds in every interpreter that the file reaches, and where files are written and
 * programs started, whichever command got there.
 */
let restriction: string | undefined;

/** Who restricts the running code and how to allow it, or undefined while it has all rights. */
export function currentRestriction(): string | undefined {
  return restriction;
}

/** Runs `action` under `reason`. Undefined gives back all rights, for the user's own code that the file calls. */
export function withRestriction<Result>(reason: string | undefined, action: () => Result): Result {
  const outer = restriction;
  restriction = reason;
  try {
    return action();
  } finally {
    restriction = outer;
  }
}

/** After a forced termination, which skips `finally` blocks. */
export function liftRestriction(): void {
  restriction = undefined;
}

export function requireUnrestricted(what: string): void {
  if (restriction !== undefined) throw new InputError(`${what} is not allowed here`, { fix: restriction });
}
