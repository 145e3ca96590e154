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

function outdatedNotes(session: Session, result: RailResult, isNamed: boolean): string[] {
  const changes = changesSince(session, result.basis, isNamed);
  return changes ? [`Result ${result.name} is out of date, after changes to ${changes}: calculate it again.`] : [];
}

/** For output that has no place for notes: warns if the result is out of date. */
export function checkedResult(session: Session, name: string | undefined): RailResult {
  const result = railResult(session, name);
  for (const message of outdatedNotes(session, result, name !== undefined)) session.monitor.warn({ message });
  return result;
}

/** The result, with the sentences that go under whatever shows it. */
export function describedResult(session: Session, name: string | undefined): { result: RailResult; notes: string[] } {
  const result = railResult(session, name);
  return {
    result,
    notes: [describeResult(result), ...outdatedNotes(session, result, name !== undefined)],
  };
}
