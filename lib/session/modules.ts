import { type LinkOptions, ModuleSet } from "../design/netlist/module-set.ts";
import type { Netlist } from "../design/netlist/netlist.ts";
import type { Session } from "./session.ts";
import { defineSlot } from "./slot.ts";

const modulesSlot = defineSlot("session", () => new ModuleSet());

export function modulesOf(session: Session): ModuleSet {
  return session.get(modulesSlot);
}

/** Links against the session's libraries unless others are given, and makes the result its design. */
export function linkDesign(session: Session, options: Partial<Omit<LinkOptions, "monitor">> = {}): Netlist {
  session.dropOldLibraries();
  const netlist = modulesOf(session).link({
    ...options,
    libraries: options.libraries ?? session.libraries,
    monitor: session.monitor,
  });
  session.link(netlist);
  return netlist;
}
