import type { Session } from "./session.ts";
import { defineSlot } from "./slot.ts";

const mentionedSlot = defineSlot("design", () => new Set<string>());

/** True once for each text and each design that is linked. */
export function isFirstMention(session: Session, text: string): boolean {
  const mentioned = session.get(mentionedSlot);
  return mentioned.size < mentioned.add(text).size;
}
