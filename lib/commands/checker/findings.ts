import { type Diagnostic, describeLocation } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import type { TclError } from "../../tcl/index.ts";

export interface Finding extends Diagnostic {
  readonly severity: "error" | "warning" | "note";
  /** The source line and a line of carets. */
  readonly excerpt?: string;
}

export function findingOf(error: TclError, severity: Finding["severity"] = "error"): Finding {
  return { ...error.diagnostic, severity, excerpt: error.excerpt };
}

/** `file:line:column: error: message`, as compilers print it and editors read it; `extended` adds the line and the fix. */
export function describeFinding({ severity, message, location, fix, excerpt }: Finding, extended: boolean): string {
  const [first, ...rest] = message.split("\n");
  const details = extended ? [...rest, ...(excerpt?.split("\n") ?? []), ...(fix?.split("\n") ?? [])] : [];
  const place = location ? `${describeLocation(location)}: ` : "";
  return [`${place}${severity}: ${first}`, ...details].join("\n    ");
}

export interface Totals {
  errors: number;
  warnings: number;
}

export function describeTotals(path: string, { errors, warnings }: Totals): string {
  return `${path}: ${errors === 0 ? "no errors" : plural(errors, "error")}${warnings > 0 ? `, ${plural(warnings, "warning")}` : ""}`;
}
