import type { Scope, Setting } from "../../constraints/model.ts";
import { recordSlip } from "../../constraints/slips.ts";
import { TclError } from "../../tcl/index.ts";
import type { Arguments } from "../framework/command.ts";
import { arg, type Call, type Command, Selection } from "../framework/index.ts";
import { spell } from "../framework/parse.ts";
import { driversOf, leafPinsAt } from "../objects/connections.ts";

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

/** Ports and pins as they are; a module's pin, which has no timing of its own, stands for its drivers or its loads. */
export function timedPins(objects: Selection | undefined, role: "drivers" | "loads", call: Call): number[] {
  const { netlist } = call;
  return (objects?.portsAndPins ?? []).flatMap((pin) => {
    if (!netlist.isHierarchicalPin(pin)) return pin;
    const leaves = leafPinsAt(netlist, pin, role);
    if (leaves.length === 0) call.warn(`no signal passes "${netlist.pinName(pin)}", so it is left out`);
    return leaves;
  });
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

type PinStore = "idealLatencies" | "idealSlews" | "fanoutLoads" | "logicValues" | "assignedSlews";

/** The `unset_` form of a command that keeps one entry for each pin. */
export function unsetOnPins(name: string, store: PinStore, others: readonly string[] = []): Command {
  return defineConstraint({
    name: `unset_${name}`,
    aliases: [...others.map((other) => `unset_${other}`), `remove_${name}`],
    summary: `Withdraws ${[name, ...others].map((each) => `set_${each}`).join(", ")}.`,
    example: `unset_${name} [get_ports spare]`,
    positionals: { objects: arg.objects(["port", "pin", "net"], "Where; a net stands for its driver").required() },
    run({ objects }, call) {
      const pins = sourcePins(objects, call).filter((pin) => call.constraints[store].has(pin));
      for (const pin of pins) call.constraints[store].set(pin, undefined);
      warnIfNothingRemoved(pins.length, call);
    },
  });
}
