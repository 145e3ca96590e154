import type { Cell } from "../../design/library/library.ts";
import { NetlistEditor } from "../../design/netlist/editor.ts";
import { unescapeName } from "../../design/netlist/lookup.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { InputError } from "../../support/errors.ts";
import { arg, type Call, DesignObject, defineCommand, type Selection } from "../framework/index.ts";

function editorOf({ netlist, session }: Call): NetlistEditor {
  return new NetlistEditor(netlist, (undo) => session.onUndo(undo));
}

/** An edit that finds nothing to act on is an error: what follows it would rest on it. */
function some<Item>(items: readonly Item[], noun: string): readonly Item[] {
  if (items.length === 0) throw new InputError(`There is no such ${noun}`);
  return items;
}

function one<Item>(items: readonly Item[], noun: string): Item {
  if (some(items, noun).length > 1) throw new InputError(`One ${noun} is needed, but ${items.length} match`);
  return items[0];
}

/** Each corner's library has a cell of the name: the first is the one that designs are linked to. */
function oneCell({ libraryCells }: Selection): Cell {
  one([...new Set(libraryCells.map(({ name }) => name))], "library cell");
  return libraryCells[0];
}

/** The longest leading part of a path that names an instance of a module is the scope; the rest is the new name. */
function placeOf(path: string, { netlist, session }: Call): [scope: number, name: string] {
  const { instance, separator } = session.context;
  if (!/^\S+$/.test(path)) throw new InputError(`"${path}" cannot be a name: it is empty or holds white space`);
  for (let cut = path.lastIndexOf(separator, path.length - 2); cut > 0; cut = path.lastIndexOf(separator, cut - 1)) {
    const scope = netlist.findInstance(path.slice(0, cut).replaceAll(separator, "/"), instance);
    if (netlist.scopes.has(scope)) return [scope, unescapeName(path.slice(cut + 1))];
  }
  return [instance, unescapeName(path)];
}

function noteStaleWires(net: number, call: Call): void {
  const root = net === NONE ? NONE : call.netlist.netRoot[net];
  const isExtracted = call.session.scenes.some(({ corner }) =>
    corner.parasitics.some(
      (parasitics) => parasitics && root !== NONE && !Number.isNaN(parasitics.wireCapacitance(root)),
    ),
  );
  if (!isExtracted || call.session.journal.isReplaying) return;
  call.note(
    "an edited net keeps the wires that it had: a pin that joins it has no wire delay, and a new net has no wire at all",
    "report_parasitic_annotation -report_unannotated lists them.",
  );
}

function dropAnnotations(instance: number, call: Call): void {
  for (const { corner } of call.session.scenes) {
    const annotations = corner.annotations?.without(instance);
    if (annotations === corner.annotations) continue;
    call.session.assign(corner, { annotations });
    call.warn(
      `the annotated delays of "${call.netlist.instanceName(instance)}" were those of its old cell; it now has the library's`,
    );
  }
}

const replaceCell = defineCommand({
  name: "replace_cell",
  aliases: ["size_cell"],
  summary: "Makes instances use another library cell that has the same ports.",
  example: "replace_cell u12 BUF_X4",
  role: "change",
  positionals: {
    instances: arg.objects(["cell"], "The instances").required(),
    lib_cell: arg.objects(["lib_cell"], "Their new cell").required(),
  },
  run({ instances, lib_cell }, call) {
    const cell = oneCell(lib_cell);
    const changed = some(instances.instances, "instance").filter((instance) => call.netlist.cellOf(instance) !== cell);
    editorOf(call).replaceCells(changed, () => cell);
    for (const instance of changed) dropAnnotations(instance, call);
    return true;
  },
});

const makeInstance = defineCommand({
  name: "make_instance",
  aliases: ["create_cell"],
  summary: "Adds an unconnected instance of a library cell, and returns it.",
  example: "make_instance fix BUF_X1",
  role: "change",
  positionals: {
    name: arg.text("Its name, after the path of the module instance that is to hold it").required(),
    lib_cell: arg.objects(["lib_cell"], "Its cell").required(),
  },
  run({ name, lib_cell }, call) {
    const instance = editorOf(call).makeInstance(...placeOf(name, call), oneCell(lib_cell));
    return new DesignObject("cell", instance, call.netlist);
  },
});

const makeNet = defineCommand({
  name: "make_net",
  aliases: ["create_net"],
  summary: "Adds a net with no pins, and returns it.",
  example: "make_net fix_out",
  role: "change",
  positionals: { name: arg.text("Its name, after the path of the module instance that is to hold it").required() },
  run({ name }, call) {
    return new DesignObject("net", editorOf(call).makeNet(...placeOf(name, call)), call.netlist);
  },
});

const connectPin = defineCommand({
  name: "connect_pin",
  aliases: ["connect_pins", "connect_net"],
  summary: "Connects pins or ports to a net of the same module; each leaves the net that it was on.",
  example: "connect_pin fix_out fix/Z",
  role: "change",
  positionals: {
    net: arg.objects(["net"], "The net").required(),
    pins: arg.objects(["pin", "port"], "The pins").required(),
  },
  run({ net, pins }, call) {
    const target = one(net.nets, "net");
    const editor = editorOf(call);
    for (const pin of some(pins.portsAndPins, "pin")) editor.connect(pin, target);
    noteStaleWires(target, call);
    return true;
  },
});

const disconnectPin = defineCommand({
  name: "disconnect_pin",
  aliases: ["disconnect_pins", "disconnect_net"],
  summary: "Takes pins or ports off a net.",
  example: "disconnect_pin sum r1/D",
  role: "change",
  options: { all: arg.flag("Every pin that is connected to the net by this name") },
  positionals: {
    net: arg.objects(["net"], "The net").required(),
    pins: arg.objects(["pin", "port"], "The pins"),
  },
  exclusive: [["all", "pins"]],
  anyOf: [["all", "pins"]],
  run({ net, pins }, call) {
    const { netlist } = call;
    const source = one(net.nets, "net");
    const editor = editorOf(call);
    for (const pin of pins ? some(pins.portsAndPins, "pin") : netlist.pinsOnNet(source)) {
      const own = netlist.pinNet[pin];
      if (own === NONE || netlist.netRoot[own] !== netlist.netRoot[source]) {
        const fix = own === NONE ? "It is not connected." : `It is on ${netlist.netName(own)}.`;
        throw new InputError(`Pin ${netlist.pinName(pin)} is not on net ${netlist.netName(source)}`, { fix });
      }
      editor.disconnect(pin);
    }
    noteStaleWires(source, call);
    return true;
  },
});

const deleteInstance = defineCommand({
  name: "delete_instance",
  aliases: ["remove_cell"],
  summary: "Disconnects instances and deletes them, with all that is inside them.",
  example: "delete_instance fix",
  role: "change",
  positionals: { instances: arg.objects(["cell"], "The instances").required() },
  run({ instances }, call) {
    const editor = editorOf(call);
    for (const instance of some(instances.instances, "instance")) {
      if (call.netlist.instanceCell[instance] !== NONE) editor.deleteInstance(instance);
    }
  },
});

const deleteNet = defineCommand({
  name: "delete_net",
  aliases: ["remove_net"],
  summary: "Disconnects the pins of nets and deletes the nets.",
  example: "delete_net fix_out",
  role: "change",
  positionals: { nets: arg.objects(["net"], "The nets").required() },
  run({ nets }, call) {
    const editor = editorOf(call);
    for (const net of some(nets.nets, "net")) editor.deleteNet(net);
  },
});

export const editCommands = [replaceCell, makeInstance, makeNet, connectPin, disconnectPin, deleteInstance, deleteNet];
