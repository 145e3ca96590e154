import { findCone, type WalkDirection } from "../../analysis/reports/cones.ts";
import { isPort } from "../../analysis/reports/registers.ts";
import { sceneDesign } from "../../analysis/reports/scene.ts";
import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import { list, type Value } from "../../tcl/index.ts";
import { arg, type Call, defineCommand, ObjectList, type Parsed, type Selection } from "../framework/index.ts";
import { leafPinsAt, playsRole } from "../objects/connections.ts";
import { pinObject } from "./path-objects.ts";

const coneOptions = {
  flat: arg.flag("Also beyond the module that the cone starts in"),
  only_cells: arg.flag("Returns the instances, not their pins"),
  levels: arg.integer("The most cells to go through; 0 for no limit", { min: 0 }),
  pin_levels: arg.integer("The most pins to go through; 0 for no limit", { min: 0 }),
  trace_arcs: arg.choice(
    ["timing", "enabled", "all"],
    "all also follows arcs that are disabled or blocked by a constant",
  ),
};

/** A net's cone starts at its drivers going back, and at its loads going on. */
function seedsOf(netlist: Netlist, selection: Selection, direction: WalkDirection): number[] {
  const role = direction === "fanin" ? "drivers" : "loads";
  return [
    ...selection.portsAndPins.flatMap((pin) => (netlist.isHierarchicalPin(pin) ? leafPinsAt(netlist, pin, role) : pin)),
    ...selection.nets.flatMap((net) => netlist.pinsOnWire(net).filter((pin) => playsRole(netlist, pin, role))),
  ];
}

function cone(
  args: Parsed<typeof coneOptions>,
  seeds: Selection,
  direction: WalkDirection,
  endsOnly: boolean,
  call: Call,
): Value {
  const scene = sceneDesign(call.session);
  const { netlist } = scene;
  const pins = findCone(scene, seedsOf(netlist, seeds, direction), {
    direction,
    endsOnly,
    isFlat: args.flat,
    cellLevels: args.levels || undefined,
    pinLevels: args.pin_levels || undefined,
    arcs: args.trace_arcs,
  });
  if (args.only_cells) {
    const instances = new Set(pins.map((pin) => netlist.pinInstance[pin]));
    instances.delete(TOP);
    return new ObjectList("cell", [...instances], netlist);
  }
  if (pins.some((pin) => isPort(netlist, pin))) return list(pins.map((pin) => pinObject(netlist, pin)));
  return new ObjectList("pin", pins, netlist);
}

export const coneCommands = [
  defineCommand({
    name: "get_fanin",
    aliases: ["all_fanin"],
    summary: "Returns the pins whose signals reach these, back to inputs and the clock pins of registers.",
    example: "get_fanin -to r0/D -flat -startpoints_only",
    role: "query",
    options: {
      to: arg.objects(["port", "pin", "net"], "Where the cone ends").required(),
      startpoints_only: arg.flag("Only the pins at which the cone starts"),
      ...coneOptions,
    },
    run: (args, call) => cone(args, args.to, "fanin", args.startpoints_only, call),
  }),
  defineCommand({
    name: "get_fanout",
    aliases: ["all_fanout"],
    summary: "Returns the pins that the signals of these reach, up to outputs and registers.",
    example: "get_fanout -from r0/Q -flat -endpoints_only",
    role: "query",
    options: {
      from: arg.objects(["port", "pin", "net"], "Where the cone starts").required(),
      endpoints_only: arg.flag("Only the pins at which the cone ends"),
      ...coneOptions,
    },
    run: (args, call) => cone(args, args.from, "fanout", args.endpoints_only, call),
  }),
];
