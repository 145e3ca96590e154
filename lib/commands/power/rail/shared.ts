import { changesSince } from "../../../analysis/rail/basis.ts";
import type { RailResult } from "../../../analysis/rail/results.ts";
import { railResult } from "../../../analysis/rail/state.ts";
import type { Session } from "../../../session/session.ts";
import { globMatch } from "../../../tcl/index.ts";
import { describeResult } from "../../../views/rail/context.ts";
import { arg } from "../../framework/index.ts";

export const supplyNets = arg.list(arg.text("The supply nets; by default all"));
export const resultOption = { result: arg.text("The rail result; by default the current one") };
export const noExpandOption = {
  noexpand: arg.flag("Only the nets that are named").noEffect("nets are never followed through power switches"),
};

/** Brackets are those of a bus, not a set of characters. */
export function matcher(patterns: readonly string[]): (name: string) => boolean {
  const exact = new Set(patterns);
  const wild = patterns
    .filter((pattern) => /[*?]/.test(pattern))
    .map((pattern) => pattern.replace(/\\?([[\]])/g, "\\$1"));
  return (name) => exact.has(name) || wild.some((pattern) => globMatch(pattern, name));
}

export function outdatedNotes(session: Session, result: RailResult, isNamed: boolean): string[] {
  const changes = changesSince(session, result.basis, isNamed);
  return changes ? [`Result ${result.name} is out of date, after changes to ${changes}: calculate it again.`] : [];
}

/** The result, with the sentences that go under whatever shows it. Warns if it is out of date. */
export function describedResult(session: Session, name: string | undefined): { result: RailResult; notes: string[] } {
  const result = railResult(session, name);
  const outdated = outdatedNotes(session, result, name !== undefined);
  for (const message of outdated) session.monitor.warn({ message });
  return { result, notes: [describeResult(result), ...outdated] };
}

/** The same for output that has no place for notes. */
export function checkedResult(session: Session, name: string | undefined): RailResult {
  return describedResult(session, name).result;
}
