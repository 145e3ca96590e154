import type { Units } from "../design/library/library.ts";
import { type LinkOptions, ModuleSet } from "../design/netlist/module-set.ts";
import type { Netlist } from "../design/netlist/netlist.ts";
import { unitName } from "../support/units.ts";
import type { Session } from "./session.ts";
import { defineSlot } from "./slot.ts";

const modulesSlot = defineSlot("session", () => new ModuleSet());

export function modulesOf(session: Session): ModuleSet {
  return session.get(modulesSlot);
}

/** Links against the session's libraries unless others are given, and makes the result its design. */
export function linkDesign(session: Session, options: Partial<Omit<LinkOptions, "monitor">> = {}): Netlist {
  const netlist = modulesOf(session).link({
    ...options,
    libraries: options.libraries ?? session.shelf.prepareLink(),
    monitor: session.monitor,
  });
  session.link(netlist);
  warnOfForeignUnits(session, netlist);
  return netlist;
}

/** The first library sets the units, even if it was read for an earlier design. */
function warnOfForeignUnits({ libraries: [first], units, context, monitor }: Session, { cells }: Netlist): void {
  const used = cells.flatMap(({ library }) => library ?? []);
  if (used.length === 0 || used.includes(first)) return;
  const [own] = used;
  const kinds = (["time", "capacitance"] as const).filter(
    (kind) => context.units[kind] === undefined && own.units[kind] !== units[kind],
  );
  if (kinds.length === 0) return;
  const names = (sizes: Units): string => kinds.map((kind) => unitName(kind, sizes[kind])).join(" and ");
  monitor.warn({
    message: `The design's library ${own.name} is in ${names(own.units)}, but commands are in the ${names(units)} of ${first.name}, which was read first.`,
    fix: `set_cmd_units ${kinds.map((kind) => `-${kind} ${unitName(kind, own.units[kind])}`).join(" ")}`,
  });
}
