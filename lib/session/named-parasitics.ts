import type { Corner } from "../design/corner.ts";
import { InputError } from "../support/errors.ts";
import { didYouMean } from "../support/suggest.ts";
import type { Session } from "./session.ts";
import { defineSlot } from "./slot.ts";

/** What `read_spef -name` has read, for scenes to choose from. */
export const parasiticsByNameSlot = defineSlot<ReadonlyMap<string, Corner["parasitics"]>>("design", () => new Map());

export function namedParasitics(session: Session, name: string): Corner["parasitics"] {
  const known = session.get(parasiticsByNameSlot);
  const found = known.get(name);
  if (found) return found;
  throw new InputError(`No parasitics are called "${name}"`, {
    fix: didYouMean(name, known.keys()) ?? `Read them first with read_spef -name ${name}.`,
  });
}
