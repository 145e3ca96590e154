import type { ClockDefinition, Constraints, Exception, Origin, PortDelay } from "./model.ts";
import { Store, type UndoLog } from "./store.ts";

/** A slip that leaves no trace in the constraints themselves, kept for `check_constraints`. */
export type Slip = { readonly origin: Origin } & (
  | { readonly kind: "clock"; readonly lost: ClockDefinition; readonly by: string }
  | { readonly kind: "input" | "output"; readonly lost: PortDelay; readonly pin: number }
  | { readonly kind: "exception"; readonly lost: Exception }
  /** The command was not applied, because this argument named no object. */
  | { readonly kind: "dropped"; readonly command: string; readonly argument: string }
  | { readonly kind: "units"; readonly quantity: string; readonly stated: string; readonly actual: string }
);

const stores = new WeakMap<Constraints, Store<object, Slip>>();

/** It is withdrawn with the command that made it. */
export function recordSlip(constraints: Constraints, log: UndoLog, slip: Slip): void {
  const store = stores.get(constraints) ?? new Store<object, Slip>(log);
  stores.set(constraints, store);
  store.set(slip, slip);
}

export function slipsOf(constraints: Constraints): Slip[] {
  return [...(stores.get(constraints)?.values() ?? [])];
}
