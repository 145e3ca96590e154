import type { Call } from "../framework/call.ts";
import type { ObjectKind } from "./objects.ts";

export function completeNames(kind: ObjectKind, _prefix: string, _limit: number, call: Call): string[] {
  return kind === "clock" ? [...call.session.constraints.clocks.values()].map((clock) => clock.name) : [];
}
