import { type Diagnostic, describeLocation, InputError, type SourceLocation } from "../support/errors.ts";
import { typographyFix } from "../support/typography.ts";
import type { Span } from "./source.ts";
import type { Value } from "./values.ts";

export interface TclErrorDetails {
  /** The likely fix. It is shown to the user, but is no part of the message that `catch` sees. */
  readonly fix?: string;
  /** The argument (an index into the command's `args`) to put the caret under; by default the command's name. */
  readonly argument?: number;
  /** Tcl's `errorCode`, a list. */
  readonly errorCode?: Value;
  /** Where the fault lies, if not in the script: a line of a file that the command read. */
  readonly location?: SourceLocation;
}

const SHOWN_CALLERS = 5;
const NEARBY_CHARACTERS = 300;

/** An error that Tcl's `catch` can catch. The interpreter adds the place as the error leaves a command. */
export class TclError extends InputError {
  declare diagnostic: Diagnostic;
  errorCode: Value;
  readonly argument: number | undefined;
  /** The word at fault, in the innermost script that has an origin. */
  span: Span | undefined;
  /** The calls that led there, innermost first. */
  readonly callers: SourceLocation[] = [];
  /** Tcl's `errorInfo` so far; undefined until a command has been recorded. */
  trace: string | undefined;
  /** The last command recorded in the trace; cleared when the error leaves a procedure, file or `eval`. */
  recorded: Span | undefined;
  /** The value given to `error` or `return`, which may be typed, and further return options. */
  result: Value | undefined;
  options: ReadonlyMap<string, Value> | undefined;

  constructor(message: string, { fix, argument, errorCode = "NONE", location }: TclErrorDetails = {}) {
    // Scripts use `catch` as a test, and a JavaScript stack would be most of its cost.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message, { fix, location });
    Error.stackTraceLimit = stackTraceLimit;
    this.name = "TclError";
    this.message = location ? `${describeLocation(location)}: ${message}` : message;
    this.errorCode = errorCode;
    this.argument = argument;
  }

  get errorInfo(): string {
    return this.trace ?? this.message;
  }

  /** The source line with a caret under the word at fault. */
  get excerpt(): string | undefined {
    return this.span?.source.excerpt(this.span.start, this.span.end);
  }

  /** Fixes the place of the error, unless it has one or the script has no origin. */
  placeAt(span: Span): this {
    if (this.span || !span.source.origin) return this;
    this.span = span;
    if (!this.diagnostic.location) this.diagnostic = { ...this.diagnostic, location: span.source.locate(span.start) };
    const fix = this.spellingFix(span);
    if (fix) this.diagnostic = { ...this.diagnostic, fix };
    return this;
  }

  /** The likelier cause, if the line holds what looks right to a reader and is not so to Tcl. */
  private spellingFix({ source: { text }, start }: Span): string | undefined {
    const from = Math.max(0, start - NEARBY_CHARACTERS);
    const nearby = text.slice(from, start + NEARBY_CHARACTERS);
    const [line] = nearby.slice(nearby.lastIndexOf("\n", start - from - 1) + 1).split(/\n|;\s*#/, 1);
    if (/no such file/.test(this.message) && /(?:^|\s)"?[^\s{]*[\w:.]\\\w/.test(line))
      return "Tcl takes a backslash for an escape: write the path with / instead, or put it in braces.";
    const [pasted, { fix }] = [typographyFix(line), this.diagnostic];
    if (!pasted || /typographic|not a plain one/.test(this.message + fix)) return undefined;
    return fix ? `${pasted} ${fix}` : pasted;
  }

  /** Adds a line such as `(procedure "p" line 3)` to the trace; `body` is the script that the line counts in. */
  leave(context: string, body?: Span): void {
    const line = body ? ` line ${this.lineWithin(body)}` : "";
    this.trace = `${this.errorInfo}\n    (${context}${line})`;
    this.recorded = undefined;
  }

  lineWithin({ source, start }: Span): number {
    const { recorded } = this;
    return recorded?.source === source ? source.lineIndex(recorded.start) - source.lineIndex(start) + 1 : 1;
  }

  /** Everything that the user should see: the message, the place, the line with a caret and the likely fix. */
  describe(): string {
    const lines = [this.message];
    if (this.span) {
      lines.push(`  at ${describeLocation(this.span.source.locate(this.span.start))}`);
      for (const line of this.excerpt?.split("\n") ?? []) lines.push(`    ${line}`);
    }
    const callers = [...new Set(this.callers.map(describeLocation))];
    for (const caller of callers.slice(0, SHOWN_CALLERS)) lines.push(`  called from ${caller}`);
    if (this.diagnostic.fix) lines.push(`  ${this.diagnostic.fix}`);
    return lines.join("\n");
  }
}

/** Thrown by `exit`. It passes through `catch`; the host decides what ends. */
export class TclExit extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`exit ${status}`);
    this.name = "TclExit";
    this.status = status;
  }
}

/** The Tcl error for something thrown, or undefined for what scripts may not catch: interrupts, `exit` and bugs. */
export function asTclError(thrown: unknown): TclError | undefined {
  if (thrown instanceof TclError) return thrown;
  if (thrown instanceof InputError) {
    const error = new TclError(thrown.diagnostic.message, thrown.diagnostic);
    error.cause = thrown;
    return error;
  }
  if (!(thrown instanceof RangeError)) return undefined;
  if (thrown.message.includes("call stack")) return tooDeep();
  if (/Invalid (string|array) length|too big|maximum size/.test(thrown.message)) return tooLarge("value");
  return undefined;
}

export function tooDeep(): TclError {
  return new TclError("too many nested evaluations (infinite loop?)", { errorCode: "TCL LIMIT STACK" });
}

export function tooLarge(what: string): TclError {
  return new TclError(`max size of a Tcl ${what} exceeded`, { errorCode: "TCL MEMORY" });
}

export function wrongArguments(usage: string): TclError {
  return new TclError(`wrong # args: should be "${usage}"`, { errorCode: "TCL WRONGARGS" });
}
