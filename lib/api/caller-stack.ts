import { TclError } from "../tcl/index.ts";

/** Tcl's errors carry no JavaScript stack. One that leaves Tcl gets it, to show which line of TypeScript called. */
export function withCallerStack<Result>(run: () => Result): Result {
  try {
    return run();
  } catch (error) {
    if (error instanceof TclError && !/^ {4}at /m.test(error.stack ?? ""))
      Error.captureStackTrace(error, withCallerStack);
    throw error;
  }
}
