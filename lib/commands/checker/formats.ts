import { checkPhysicalFile } from "../../flows/gowin/physical.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import type { Finding } from "./findings.ts";

/** A kind of constraint file that is not Tcl. One that is Tcl is a dialect, which names its own file endings. */
export interface CheckedFormat {
  /** In lower case, with the dot. */
  readonly extensions: readonly string[];
  /** Reports every fault that it can. A thrown `InputError` and the warnings of `files.monitor` count too. */
  check(path: string, context: { files: FileContext; device?: string; report(finding: Finding): void }): void;
}

export const CHECKED_FORMATS: readonly CheckedFormat[] = [
  {
    extensions: [".cst", ".ucf"],
    check(path, { files, device, report }) {
      const { findings, notRun } = checkPhysicalFile(path, files, device);
      for (const finding of findings) report(finding);
      if (notRun) files.monitor?.note({ message: notRun, location: { file: path } });
    },
  },
];
