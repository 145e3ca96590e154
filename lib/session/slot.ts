import type { Session } from "./session.ts";

/** A key under which an area keeps its own state in a session: `session.get(slot)`. */
export interface Slot<Value> {
  /** `design`: starts afresh whenever a design is linked. */
  readonly lifetime: "session" | "design";
  create(session: Session): Value;
}

export function defineSlot<Value>(lifetime: Slot<Value>["lifetime"], create: (session: Session) => Value): Slot<Value> {
  return { lifetime, create };
}
