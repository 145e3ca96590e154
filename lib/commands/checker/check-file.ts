import { InputError } from "../../support/errors.ts";
import type { SdcVersion } from "../framework/argument.ts";
import type { Call } from "../framework/index.ts";
import { describeFinding, describeTotals } from "./findings.ts";
import { parseFile } from "./parser.ts";

/** For `read_sdc -syntax_only`: prints every finding, changes nothing, and fails if there were errors. */
export function checkFileForCall(
  call: Call,
  path: string,
  options: { dialect?: string; version?: SdcVersion; isTrusted?: boolean } = {},
): void {
  const { interpreter, session, shell } = call;
  const totals = parseFile(path, {
    ...options,
    registry: shell.registry,
    files: session.files,
    usualDialect: session.dialect,
    host: interpreter,
    output: interpreter.output,
    report: (finding) => interpreter.output.stdout(`${describeFinding(finding, true)}\n`),
  });
  if (totals.errors > 0) throw new InputError(describeTotals(path, totals));
  interpreter.output.stdout(`${describeTotals(path, totals)}\n`);
}
