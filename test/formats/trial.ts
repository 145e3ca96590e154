import { basename } from "node:path";
import { InputError } from "../../lib/support/errors.ts";
import { quote } from "../../lib/tcl/index.ts";
import { testWorkspace } from "../support/workspace.ts";
import { type Sample, TIMING } from "./samples.ts";

/** A session that is ready to read a file of the sample's format from `path`. Anything but an `InputError` is thrown. */
export function trial({ before = "", read, report = TIMING }: Sample, path: string) {
  const { cell, seen } = testWorkspace();
  const attempt = (id: string, code: string): InputError | undefined => {
    try {
      cell(id, code);
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  };
  const remarks = (): string[] => [...seen.warnings.splice(0), ...seen.notes.splice(0)];
  cell("before", `set file ${quote(path)}; ${before}`);
  remarks();
  return {
    /** The refusal, if there is one. */
    read: () => attempt("read", read),
    /** The warnings and notes since they were last asked for. */
    remarks,
    report(): string {
      seen.stdout = "";
      const refusal = attempt("report", report)?.diagnostic.message ?? "";
      return (seen.stdout + refusal).replaceAll(basename(path), "FILE");
    },
  };
}
