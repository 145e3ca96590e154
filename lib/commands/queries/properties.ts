import { derivationOf } from "../../constraints/clocks.ts";
import { scopeKey } from "../../constraints/model.ts";
import type { Cell, Port } from "../../design/library/library.ts";
import { type RegisterPorts, registerPorts } from "../../design/library/register-ports.ts";
import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { FALL, LATE, RISE } from "../../support/edges.ts";
import { double, list, type Value } from "../../tcl/index.ts";
import type { Clock } from "../../timing/types.ts";
import { type Call, DesignObject, defineProperty, type ObjectKind, type Property } from "../framework/index.ts";
import { playsRole } from "../objects/connections.ts";
import { fullName, type Item, type LibraryPin } from "../objects/objects.ts";

const ALL_KINDS: readonly ObjectKind[] = [
  "port",
  "pin",
  "cell",
  "net",
  "design",
  "clock",
  "lib",
  "lib_cell",
  "lib_pin",
];

/** Nine digits hide what converting units leaves behind. */
function inUnits(value: number | undefined, unit: number): Value | undefined {
  return value === undefined ? undefined : double(Number((value / unit).toPrecision(9)));
}

/** Without the path above it; a pin keeps its instance's name. */
export function shortName(kind: ObjectKind, item: Item, call: Call): string {
  if (typeof item === "object") return "port" in item ? item.cell.ports[item.port].name : item.name;
  if (typeof item === "string") return item;
  const { netlist } = call;
  if (kind === "cell") return netlist.localInstanceName(item);
  return kind === "net" ? netlist.localNetName(item) : fullName(kind, item, netlist);
}

function pinObject(pin: number, { netlist }: Call): DesignObject {
  return new DesignObject(netlist.pinInstance[pin] === TOP ? "port" : "pin", pin, netlist);
}

const nameProperties = ALL_KINDS.flatMap((kind) => [
  defineProperty([kind], "full_name", (item, call) => fullName(kind, item, call.session.linked)),
  defineProperty([kind], ["name", "base_name"], (item, call) => shortName(kind, item, call)),
  defineProperty([kind], ["object_class", "class"], () => kind),
]);

/** For an instance and for a library cell alike. */
function cellProperty(
  names: string | readonly string[],
  get: (cell: Cell, call: Call) => ReturnType<Property["get"]>,
): Property {
  return defineProperty(["cell", "lib_cell"], names, (item, call) =>
    get(typeof item === "number" ? call.netlist.cellOf(item) : item, call),
  );
}

/** Whether its one output follows its one input, inverted or not. */
function isRepeater({ ports }: Cell, isInverting: boolean): boolean {
  const logic = ports.length === 2 ? ports.find((port) => port.direction === "output")?.function : undefined;
  return isInverting ? logic?.op === "not" && logic.operand.op === "port" : logic?.op === "port";
}

const cellProperties = [
  defineProperty(["cell"], "ref_name", (instance, { netlist }) => netlist.cellOf(instance).name),
  defineProperty(
    ["cell"],
    ["liberty_cell", "lib_cell", "cell"],
    (instance, { netlist }) => new DesignObject("lib_cell", netlist.cellOf(instance), netlist),
  ),
  defineProperty(["cell"], "parent", (instance, { netlist }) => {
    const parent = netlist.instanceParent[instance];
    return parent === TOP ? undefined : new DesignObject("cell", parent, netlist);
  }),
  defineProperty(["cell"], "src", (instance, { netlist }) => netlist.attributesOf(instance).get("src")),
  cellProperty("area", (cell) => double(cell.area)),
  cellProperty("is_hierarchical", (cell) => cell.kind === "module"),
  cellProperty(["is_leaf", "is_primitive"], (cell) => cell.kind !== "module"),
  cellProperty("is_black_box", (cell) => cell.kind === "black_box"),
  cellProperty("is_sequential", (cell) => registerPorts(cell) !== undefined),
  cellProperty("is_combinational", (cell) => cell.kind === "leaf" && !registerPorts(cell)),
  cellProperty("is_latch", (cell) => registerPorts(cell)?.isLatch === true),
  cellProperty("is_buffer", (cell) => isRepeater(cell, false)),
  cellProperty("is_inverter", (cell) => isRepeater(cell, true)),
  cellProperty(["is_clock_gate", "is_integrated_clock_gating_cell"], (cell) => cell.isClockGate === true),
  cellProperty(["is_macro", "is_macro_cell"], (cell) => cell.isMacro === true),
  cellProperty(["is_pad", "is_pad_cell"], (cell) => cell.isPad === true),
  cellProperty("number_of_pins", (cell) => cell.ports.length),
  cellProperty("library", ({ library }) => library && new DesignObject("lib", library, undefined)),
  defineProperty(["lib_cell"], "filename", (cell) => cell.library?.file),
  defineProperty(["lib"], "filename", (library) => library.file),
];

function libraryPin(item: number | LibraryPin, call: Call): LibraryPin {
  if (typeof item !== "number") return item;
  const { netlist } = call;
  const instance = netlist.pinInstance[item];
  return { cell: netlist.cellOf(instance), port: item - netlist.instanceFirstPin[instance] };
}

/** For a pin, a port and a library pin alike. */
function portProperty(
  names: string | readonly string[],
  get: (port: Port, call: Call) => ReturnType<Property["get"]>,
): Property {
  return defineProperty(["pin", "port", "lib_pin"], names, (item, call) => {
    const { cell, port } = libraryPin(item, call);
    return get(cell.ports[port], call);
  });
}

function registerRole(names: readonly string[], portsOf: (ports: RegisterPorts) => readonly number[]): Property {
  return defineProperty(["pin", "lib_pin"], names, (item, call) => {
    const { cell, port } = libraryPin(item, call);
    const ports = registerPorts(cell);
    return ports !== undefined && portsOf(ports).includes(port);
  });
}

const pinProperties = [
  portProperty(["direction", "pin_direction", "port_direction"], ({ direction, threeState }) =>
    direction === "inout" ? "bidirect" : direction === "output" && threeState ? "tristate" : direction,
  ),
  portProperty(["lib_pin_name", "ref_pin_name", "port_name"], (port) => port.name),
  portProperty("bus_name", (port) => port.bus),
  portProperty(["capacitance", "pin_capacitance"], ({ capacitance }, { units }) =>
    inUnits(Math.max(capacitance[LATE * 2 + RISE], capacitance[LATE * 2 + FALL]), units.capacitance),
  ),
  registerRole(["is_register_clock", "is_clock_pin"], ({ clocks }) => clocks.map(({ port }) => port)),
  registerRole(["is_data_pin"], ({ data }) => data),
  registerRole(["is_async_pin"], ({ asynchronous }) => asynchronous),
  defineProperty(["pin", "port"], "is_hierarchical", (pin, { netlist }) => netlist.isHierarchicalPin(pin)),
  defineProperty(
    ["pin", "port"],
    ["is_port", "is_top_level_port"],
    (pin, { netlist }) => netlist.pinInstance[pin] === TOP,
  ),
  defineProperty(
    ["pin", "port"],
    "is_driver",
    (pin, { netlist }) => !netlist.isHierarchicalPin(pin) && playsRole(netlist, pin, "drivers"),
  ),
  defineProperty(
    ["pin", "port"],
    "is_load",
    (pin, { netlist }) => !netlist.isHierarchicalPin(pin) && playsRole(netlist, pin, "loads"),
  ),
  defineProperty(["pin", "port"], "net", (pin, { netlist }) =>
    netlist.pinNet[pin] === NONE ? undefined : new DesignObject("net", netlist.pinNet[pin], netlist),
  ),
  defineProperty(
    ["pin"],
    ["cell", "instance"],
    (pin, { netlist }) => new DesignObject("cell", netlist.pinInstance[pin], netlist),
  ),
  defineProperty(["pin"], "ref_name", (pin, { netlist }) => netlist.cellOf(netlist.pinInstance[pin]).name),
  defineProperty(
    ["pin"],
    ["liberty_port", "lib_pin"],
    (pin, call) => new DesignObject("lib_pin", libraryPin(pin, call), call.netlist),
  ),
  defineProperty(["lib_pin"], "lib_cell", ({ cell }) => new DesignObject("lib_cell", cell, undefined)),
  defineProperty(["net"], "number_of_leaf_pins", (net, { netlist }) => netlist.pinsOnWire(net).length),
];

/** A base clock's is known without timing, and so at the asking cell's own place. */
function shapeOf(name: string, call: Call): Pick<Clock, "period" | "waveform"> | undefined {
  const shape = call.constraints.clocks.get(name)?.shape;
  return shape && "period" in shape ? shape : timedClock(name, call);
}

function timedClock(name: string, { session }: Call): Clock | undefined {
  return session
    .timing()
    .clocks()
    .find((clock) => clock.name === name);
}

const clockProperties = [
  defineProperty(["clock"], "period", (name, call) => inUnits(shapeOf(name, call)?.period, call.units.time)),
  defineProperty(["clock"], "waveform", (name, call) =>
    list(shapeOf(name, call)?.waveform.map((time) => inUnits(time, call.units.time) ?? "") ?? []),
  ),
  defineProperty(["clock"], "sources", (name, call) =>
    list(call.constraints.clocks.get(name)?.pins.map((pin) => pinObject(pin, call)) ?? []),
  ),
  defineProperty(["clock"], "is_virtual", (name, { constraints }) => constraints.clocks.get(name)?.pins.length === 0),
  defineProperty(["clock"], "is_generated", (name, { constraints }) => {
    const definition = constraints.clocks.get(name);
    return definition && derivationOf(definition) !== undefined;
  }),
  defineProperty(
    ["clock"],
    ["is_propagated", "propagated", "propagated_clock"],
    (clock, { constraints }) =>
      constraints.propagated.has(scopeKey({ clock })) ||
      (constraints.rules.propagateAllClocks && constraints.clocks.get(clock)?.pins.length !== 0),
  ),
  defineProperty(["clock"], "master_clock", (name, call) => {
    const master = timedClock(name, call)?.master;
    return master && new DesignObject("clock", master.name, call.netlist);
  }),
];

export const objectProperties: readonly Property[] = [
  ...nameProperties,
  ...cellProperties,
  ...pinProperties,
  ...clockProperties,
];
