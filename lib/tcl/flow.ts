import { asTclError, TclError } from "./errors.ts";
import { toText, type Value } from "./values.ts";

export const CODES = { ok: 0, error: 1, return: 2, break: 3, continue: 4 } as const;

/**
 * How `return`, `break` and `continue` end a script. Throwing is slow, so a flow is passed back as a result; it is
 * thrown only to get out of a substitution or a host command, and the command around that returns it again.
 */
export class Flow {
  readonly code: number;
  readonly value: Value;
  /** Procedures still to leave before `code` takes effect. */
  readonly level: number;
  readonly options: ReadonlyMap<string, Value> | undefined;
  /** Set by `tailcall`: what to run once the procedure has gone. */
  tailCall: (() => Outcome) | undefined;

  constructor(code: number, value: Value = "", level = 0, options?: ReadonlyMap<string, Value>) {
    this.code = code;
    this.value = value;
    this.level = level;
    this.options = options;
  }

  /** The code that `catch` reports. */
  get visibleCode(): number {
    return this.level > 0 ? CODES.return : this.code;
  }
}

export type Outcome = Value | Flow;

export const breakFlow = new Flow(CODES.break);
export const continueFlow = new Flow(CODES.continue);

export function valueOrThrow(outcome: Outcome): Value {
  if (outcome instanceof Flow) throw outcome;
  return outcome;
}

/** What `return -code code -level level` gives. An error at level 0 is thrown. */
export function complete(code: number, value: Value, level: number, options?: ReadonlyMap<string, Value>): Outcome {
  if (level > 0 || (code !== CODES.ok && code !== CODES.error)) return new Flow(code, value, level, options);
  if (code === CODES.ok) return value;
  const error = new TclError(toText(value), { errorCode: options?.get("-errorcode") });
  error.trace = toText(options?.get("-errorinfo") ?? "") || undefined;
  error.result = value;
  error.options = options;
  throw error;
}

/** The outcome of a procedure or file whose script ended with this one. */
export function leaveLevel(outcome: Outcome): Outcome {
  if (!(outcome instanceof Flow) || outcome.level === 0) return outcome;
  return complete(outcome.code, outcome.value, outcome.level - 1, outcome.options);
}

export function strayFlow({ code, level }: Flow): TclError {
  const word =
    level > 0 ? undefined : code === CODES.break ? "break" : code === CODES.continue ? "continue" : undefined;
  const message = word ? `invoked "${word}" outside of a loop` : `command returned bad code: ${level > 0 ? 2 : code}`;
  return new TclError(message, { errorCode: "TCL RESULT UNEXPECTED" });
}

/** Runs `action` and returns a Tcl error in place of throwing it. */
export function attempt(action: () => Outcome): Outcome | TclError {
  try {
    return action();
  } catch (thrown) {
    if (thrown instanceof Flow) return thrown;
    const error = asTclError(thrown);
    if (!error) throw thrown;
    return error;
  }
}
