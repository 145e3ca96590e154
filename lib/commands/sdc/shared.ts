import type { Scope, Setting } from "../../constraints/model.ts";
import { recordSlip } from "../../constraints/slips.ts";
import { TclError } from "../../tcl/index.ts";
import type { Arguments } from "../framework/command.ts";
import { arg, type Call, type Command, Selection } from "../framework/index.ts";
import { spell } from "../framework/parse.ts";
import { driversOf } from "../objects/connections.ts";

export const edgeFlags = {
  rise: arg.flag("Only for a rising edge"),
  fall: arg.flag("Only for a falling edge"),
};

export const boundFlags = {
  min: arg.flag("Only the minimum, which hold checks use"),
  max: arg.flag("Only the maximum, which setup checks use"),
};

export const slotFlags = { ...edgeFlags, ...boundFlags };

export const checkFlags = {
  setup: arg.flag("Only for setup checks"),
  hold: arg.flag("Only for hold checks"),
};

export const commentOption = { comment: arg.text("Kept, and written back").since("1.9") };

type None = Record<never, never>;

/**
 * A command that its cell owns. If an argument's objects were not found, the command is left out
 * with a warning: without them it would mean something wider. `mayBeEmpty` names the exceptions.
 */
export function defineConstraint<Options extends Arguments = None, Positionals extends Arguments = None>(
  command: Command<Options, Positionals>,
  mayBeEmpty: readonly string[] = [],
): Command<Options, Positionals> {
  return {
    ...command,
    role: "change",
    run(args, call) {
      const empty = call.sequence.find(
        ({ name, value }) => value instanceof Selection && value.isEmpty && !mayBeEmpty.includes(name),
      );
      if (!empty) return command.run(args, call);
      const argument = spell(command, empty.name);
      call.warn(`not applied, because ${argument} has no objects`);
      recordSlip(call.constraints, call.session.journal, {
        kind: "dropped",
        command: command.name,
        argument,
        origin: call.origin,
      });
    },
  };
}

export function setting<Value>(value: Value, call: Call): Setting<Value> {
  return { value, origin: call.origin };
}

/** The whole design if no objects were given. */
export function scopesOf(objects: Selection | undefined): Scope[] {
  if (!objects) return [{}];
  return [
    ...objects.of("design").map(() => ({})),
    ...objects.clocks.map((clock) => ({ clock })),
    ...objects.instances.map((instance) => ({ instance })),
    ...objects.portsAndPins.map((pin) => ({ pin })),
  ];
}

export function only<Item>(items: readonly Item[], what: string, call: Call): Item {
  if (items.length === 1) return items[0];
  throw new TclError(`${call.command.name}: ${what} takes one object, but got ${items.length}`);
}

/** Ports and pins as they are; a net stands for what drives it. */
export function sourcePins(objects: Selection, call: Call): readonly number[] {
  if (objects.nets.length === 0) return objects.portsAndPins;
  const drivers = objects.nets.flatMap((net) => {
    const found = driversOf(call.netlist, net);
    if (found.length > 0) return found;
    throw new TclError(`${call.command.name}: nothing drives the net "${call.netlist.netName(net)}"`);
  });
  return [...new Set([...objects.portsAndPins, ...drivers])];
}

/** For an `unset_` command. */
export function warnIfNothingRemoved(count: number, call: Call): void {
  if (count === 0) call.warn("there was nothing of that kind to remove");
}

/** How many keys of the stores `action` changed. */
export function countChanges(stores: readonly { readonly version: number }[], action: () => void): number {
  const total = (): number => stores.reduce((sum, store) => sum + store.version, 0);
  const before = total();
  action();
  return total() - before;
}
