/** Where something was written: a file or a notebook cell. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file?: string;
  /** The label that the user knows the cell by, such as its execution count. */
  readonly cell?: string;
  readonly line?: number;
  readonly column?: number;
}

export function describeLocation({ file, cell, line, column }: SourceLocation): string {
  if (file !== undefined) return [file, line, column].filter((part) => part !== undefined).join(":");
  return [cell === undefined ? "" : `cell ${cell}`, line === undefined ? "" : `line ${line}`]
    .filter(Boolean)
    .join(", ");
}

export interface Diagnostic {
  /** The cause, in one sentence. */
  readonly message: string;
  readonly location?: SourceLocation;
  /** The likely fix. */
  readonly fix?: string;
}

export function describeDiagnostic({ message, location, fix }: Diagnostic): string {
  const place = location ? describeLocation(location) : "";
  return `${place ? `${place}: ` : ""}${message}${fix ? `\n  ${fix}` : ""}`;
}

/** A fault in the user's input, as opposed to a fault in Edgewise: it is shown without a stack. */
export class InputError extends Error {
  readonly diagnostic: Diagnostic;

  constructor(message: string, details: Omit<Diagnostic, "message"> = {}) {
    super(describeDiagnostic({ message, ...details }));
    this.name = "InputError";
    this.diagnostic = { message, ...details };
  }
}

/** Thrown by `Monitor.poll`. Neither Tcl's `catch` nor library code may swallow it. */
export class Interrupted extends Error {
  constructor() {
    super("Interrupted");
    this.name = "Interrupted";
  }
}
