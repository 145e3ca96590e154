import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";

/** A physical constraint of a vendor's file. It is kept to be read back, and has no effect on timing. */
export interface StoredProperty {
  /** `port`, `cell`, `pblock` and so on. */
  readonly kind: string;
  readonly object: string;
  readonly name: string;
  readonly value: string;
}

const storedSlot = defineSlot("design", () => new Map<string, StoredProperty>());

const keyOf = (kind: string, object: string, name: string): string => `${kind}\0${object}\0${name.toUpperCase()}`;

/** Inside a change, and withdrawn with it. */
export function storeProperty(session: Session, property: StoredProperty): void {
  const stored = session.get(storedSlot);
  const key = keyOf(property.kind, property.object, property.name);
  const before = stored.get(key);
  session.onUndo(() => (before ? stored.set(key, before) : stored.delete(key)));
  stored.set(key, property);
}

export function storedProperty(session: Session, kind: string, object: string, name: string): string | undefined {
  return session.get(storedSlot).get(keyOf(kind, object, name))?.value;
}

export function storedProperties(session: Session): StoredProperty[] {
  return [...session.get(storedSlot).values()];
}
