import type { DrivingCell, PortDrive, Quad } from "../../constraints/model.ts";
import { chosenSides, chosenSlots, type SlotFlags, withSlots } from "../../constraints/slots.ts";
import type { Cell } from "../../design/library/library.ts";
import { didYouMean } from "../../support/suggest.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command, type Selection } from "../framework/index.ts";
import { librariesNamed } from "./environment.ts";
import {
  boundFlags,
  countChanges,
  defineConstraint,
  setting,
  slotFlags,
  unsetOnPins,
  warnIfNothingRemoved,
} from "./shared.ts";

const ports = arg.objects(["port"], "Which ports").required();

const clockOptions = {
  clock: arg.objects(["clock"], "Only for data of this clock").since("1.4").noEffect("it applies for every clock"),
  clock_fall: arg.flag("Only for data of its falling edge").since("1.4").noEffect("it applies for both edges"),
};

/** Strongest first. */
const DRIVE_COMMANDS = { cell: "set_driving_cell", resistance: "set_drive", slew: "set_input_transition" } as const;

function setDrive(
  kind: keyof PortDrive,
  value: number | DrivingCell,
  args: SlotFlags & { ports: Selection },
  call: Call,
): void {
  const { netlist } = call;
  const { portDrives } = call.constraints;
  const slots = chosenSlots(args);
  const given = setting(value, call);
  const kinds = Object.keys(DRIVE_COMMANDS) as (keyof PortDrive)[];
  for (const pin of args.ports.ports) {
    if (netlist.portOf(pin).direction === "output") {
      call.warn(`"${netlist.pinName(pin)}" is an output, so it is left out`);
      continue;
    }
    const old = portDrives.get(pin);
    const stronger =
      old && kinds.slice(0, kinds.indexOf(kind)).find((other) => slots.some((slot) => old[other]?.[slot]));
    if (stronger) {
      call.warn(
        `on "${netlist.pinName(pin)}", ${DRIVE_COMMANDS[stronger]} takes precedence`,
        `Remove that with un${DRIVE_COMMANDS[stronger]}.`,
      );
    }
    portDrives.set(pin, { ...old, [kind]: withSlots(old?.[kind] as Quad<number | DrivingCell>, slots, given) });
  }
}

const setDriveResistance = defineConstraint({
  name: "set_drive",
  since: "1.1",
  summary: "Drives inputs through a resistance.",
  example: "set_drive 2.5 [all_inputs]",
  options: slotFlags,
  positionals: { resistance: arg.resistance("The resistance", { min: 0 }).required(), ports },
  run: (args, call) => setDrive("resistance", args.resistance, args, call),
});

const setInputTransition = defineConstraint({
  name: "set_input_transition",
  since: "1.1",
  summary: "Sets the slew at inputs.",
  example: "set_input_transition 0.1 [all_inputs]",
  options: { ...slotFlags, ...clockOptions },
  positionals: { transition: arg.time("The slew", { min: 0 }).required(), ports },
  run: (args, call) => setDrive("slew", args.transition, args, call),
});

function findDriver(given: string, library: string | undefined, call: Call): Cell {
  const libraries = librariesNamed(library, call);
  for (const { name, cells } of libraries) {
    const cell =
      cells.get(given) ?? (given.startsWith(`${name}/`) ? cells.get(given.slice(name.length + 1)) : undefined);
    if (cell) return cell;
  }
  const fix = didYouMean(
    given,
    libraries.flatMap(({ cells }) => [...cells.keys()]),
  );
  throw new TclError(`set_driving_cell: no library has a cell "${given}"`, { fix });
}

/** The output that drives; it need not be named if the cell has only one. */
function drivingPin(cell: Cell, from: string | undefined, to: string | undefined): string {
  const nameOf = (port: number): string => cell.ports[port].name;
  const arcs = cell.arcs.filter(
    (arc) => (from ?? nameOf(arc.from)) === nameOf(arc.from) && (to ?? nameOf(arc.to)) === nameOf(arc.to),
  );
  const outputs = [...new Set(arcs.map((arc) => nameOf(arc.to)))];
  if (outputs.length === 1) return outputs[0];
  if (outputs.length > 1)
    throw new TclError(`set_driving_cell: ${cell.name} has several outputs`, {
      fix: `Give -pin: ${outputs.join(" or ")}.`,
    });
  const known = [...new Set(cell.arcs.map((arc) => `${nameOf(arc.from)} to ${nameOf(arc.to)}`))];
  throw new TclError(
    `set_driving_cell: ${cell.name} has no arc${from ? ` from ${from}` : ""}${to ? ` to ${to}` : ""}`,
    {
      fix: known.length > 0 ? `It has: ${known.join(", ")}.` : undefined,
    },
  );
}

const setDrivingCell = defineConstraint({
  name: "set_driving_cell",
  since: "1.1",
  summary: "Drives inputs with a library cell.",
  details:
    "Only the delay that the load adds is counted. It takes precedence over set_drive, and that over set_input_transition.",
  example: "set_driving_cell -lib_cell BUF_X2 [all_inputs -no_clocks]",
  options: {
    lib_cell: arg.text("The cell").required().alias("cell"),
    library: arg.text("The library that it is in"),
    pin: arg.text("Its output"),
    from_pin: arg.text("Its input"),
    ...slotFlags,
    input_transition_rise: arg.time("The rising slew at its input", { min: 0 }),
    input_transition_fall: arg.time("The falling slew at its input", { min: 0 }),
    multiply_by: arg.number("A factor on its delay and slew", { min: 0 }),
    dont_scale: arg.flag("Does not scale it to the operating conditions").noEffect("tables are never scaled"),
    no_design_rule: arg.flag("Does not take over its limits").noEffect("its limits are not taken over anyway"),
    ...clockOptions,
  },
  positionals: { ports },
  run(args, call) {
    const cell = findDriver(args.lib_cell, args.library, call);
    const inputSlews = [args.input_transition_rise ?? 0, args.input_transition_fall ?? 0];
    const [from, output] = [args.from_pin, args.pin].map((name) => name?.replace(/^.*\//, ""));
    const to = drivingPin(cell, from, output);
    setDrive("cell", { cell, from, to, inputSlews, multiplyBy: args.multiply_by }, args, call);
  },
});

function unsetDrive(kind: keyof PortDrive): Command {
  const name = `un${DRIVE_COMMANDS[kind]}`;
  return defineConstraint({
    name,
    aliases: [name.replace("unset", "remove")],
    summary: `Withdraws ${DRIVE_COMMANDS[kind]}.`,
    example: `${name} [all_inputs]`,
    positionals: { ports },
    run(args, call) {
      const { portDrives } = call.constraints;
      const driven = args.ports.ports.filter((pin) => portDrives.get(pin)?.[kind]);
      for (const pin of driven) {
        const { [kind]: _, ...rest } = portDrives.get(pin) ?? {};
        portDrives.set(pin, Object.keys(rest).length > 0 ? rest : undefined);
      }
      warnIfNothingRemoved(driven.length, call);
    },
  });
}

const loaded = arg.objects(["port", "net"], "Ports or nets").required();

const setLoad = defineConstraint({
  name: "set_load",
  since: "1.1",
  summary: "Sets the capacitance outside a port, or of a net's wire.",
  details: "On a net it replaces the parasitics and the wire load model.",
  example: "set_load 0.01 [all_outputs]",
  options: {
    ...boundFlags,
    rise: slotFlags.rise.since("extension"),
    fall: slotFlags.fall.since("extension"),
    pin_load: arg.flag("On a port, it is the capacitance of pins, as by default"),
    wire_load: arg.flag("On a port, it is the capacitance of wire"),
    subtract_pin_load: arg.flag("On a net, the figure includes the net's pins"),
  },
  positionals: { capacitance: arg.capacitance("The load", { min: 0 }).required(), objects: loaded },
  run(args, call) {
    const { portLoads, netLoads } = call.constraints;
    const { capacitance, objects, subtract_pin_load: subtractPinLoad } = args;
    const kind = args.wire_load && !args.pin_load ? "wire" : "pin";
    if (subtractPinLoad && objects.ports.length > 0) call.warn("-subtract_pin_load has no effect on a port");
    if (objects.nets.length > 0 && (args.rise !== args.fall || args.pin_load))
      call.warn("-rise, -fall and -pin_load have no effect on a net");
    for (const pin of objects.ports) {
      const old = portLoads.get(pin);
      portLoads.set(pin, { ...old, [kind]: withSlots(old?.[kind], chosenSlots(args), setting(capacitance, call)) });
    }
    for (const net of objects.nets) {
      const root = call.netlist.netRoot[net];
      netLoads.set(
        root,
        withSlots(netLoads.get(root), chosenSides(args.min, args.max), setting({ capacitance, subtractPinLoad }, call)),
      );
    }
  },
});

const unsetLoad = defineConstraint({
  name: "unset_load",
  aliases: ["remove_capacitance"],
  summary: "Withdraws set_load and set_port_fanout_number.",
  example: "unset_load [all_outputs]",
  positionals: { objects: loaded },
  run({ objects }, call) {
    const { portLoads, netLoads } = call.constraints;
    const remove = (): void => {
      for (const pin of objects.ports) portLoads.set(pin, undefined);
      for (const net of objects.nets) netLoads.set(call.netlist.netRoot[net], undefined);
    };
    warnIfNothingRemoved(countChanges([portLoads, netLoads], remove), call);
  },
});

const nets = arg.objects(["net"], "Which nets").required();

const setResistance = defineConstraint({
  name: "set_resistance",
  since: "1.1",
  summary: "Sets the resistance of nets.",
  example: "set_resistance 0.2 [get_nets long_wire]",
  options: boundFlags,
  positionals: { resistance: arg.resistance("The resistance", { min: 0 }).required(), nets },
  run(args, call) {
    const { netResistances } = call.constraints;
    for (const net of args.nets.nets) {
      const root = call.netlist.netRoot[net];
      netResistances.set(
        root,
        withSlots(netResistances.get(root), chosenSides(args.min, args.max), setting(args.resistance, call)),
      );
    }
  },
});

const unsetResistance = defineConstraint({
  name: "unset_resistance",
  aliases: ["remove_resistance"],
  summary: "Withdraws set_resistance.",
  example: "unset_resistance [get_nets long_wire]",
  positionals: { nets },
  run(args, call) {
    const { netResistances } = call.constraints;
    const roots = args.nets.nets.map((net) => call.netlist.netRoot[net]).filter((root) => netResistances.has(root));
    for (const root of roots) netResistances.set(root, undefined);
    warnIfNothingRemoved(roots.length, call);
  },
});

const setPortFanoutNumber = defineConstraint({
  name: "set_port_fanout_number",
  since: "1.1",
  summary: "Says how many loads a port has outside, for the wire load model.",
  example: "set_port_fanout_number 4 [all_outputs]",
  options: { min: boundFlags.min.since("extension"), max: boundFlags.max.since("extension") },
  positionals: { fanout: arg.integer("How many", { min: 0 }).required(), ports },
  run(args, call) {
    const { portLoads } = call.constraints;
    for (const pin of args.ports.ports) {
      const old = portLoads.get(pin);
      portLoads.set(pin, {
        ...old,
        fanout: withSlots(old?.fanout, chosenSides(args.min, args.max), setting(args.fanout, call)),
      });
    }
  },
});

const setFanoutLoad = defineConstraint({
  name: "set_fanout_load",
  since: "1.1",
  summary: "Says what outputs add to the fanout that set_max_fanout limits. It changes no delay.",
  example: "set_fanout_load 4 [all_outputs]",
  positionals: { load: arg.number("In standard loads", { min: 0 }).required(), ports },
  run(args, call) {
    for (const pin of args.ports.ports) call.constraints.fanoutLoads.set(pin, setting(args.load, call));
  },
});

export const driveAndLoadCommands: readonly Command[] = [
  setDrivingCell,
  setDriveResistance,
  setInputTransition,
  unsetDrive("cell"),
  unsetDrive("resistance"),
  unsetDrive("slew"),
  setLoad,
  unsetLoad,
  setResistance,
  unsetResistance,
  setPortFanoutNumber,
  setFanoutLoad,
  unsetOnPins("fanout_load", "fanoutLoads"),
];
