import { describeDiagnostic } from "../../lib/support/errors.ts";
import type { Monitor } from "../../lib/support/monitor.ts";

export function recordingMonitor(): Monitor & { readonly warnings: string[]; readonly notes: string[] } {
  const [warnings, notes]: string[][] = [[], []];
  return {
    warnings,
    notes,
    poll() {},
    progress() {},
    warn: (warning) => warnings.push(describeDiagnostic(warning)),
    note: (note) => notes.push(describeDiagnostic(note)),
  };
}
