import { senseOf, type TimingEdge, timingEdges } from "../../analysis/reports/arcs.ts";
import { sceneDesign } from "../../analysis/reports/scene.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { boundName, EDGES, edgeName, LATE, SIDES } from "../../support/edges.ts";
import { list, type Value } from "../../tcl/index.ts";
import { roleName } from "../../views/reports/arc-reports.ts";
import { arg, type Call, defineCommand, PropertyHolder } from "../framework/index.ts";
import { compileFilter } from "../objects/filter.ts";
import { unknownProperty } from "../objects/properties.ts";
import { pinObject, quantityValue } from "./path-objects.ts";

type Reader = (object: EdgeObject, call: Call) => Value;

const DELAY_READERS = SIDES.flatMap((side) =>
  EDGES.map((toEdge): [string, Reader] => [
    `delay_${boundName(side)}_${edgeName(toEdge)}`,
    ({ edge }, { units }) => {
      const delays = edge.transitions.filter((each) => each.toEdge === toEdge).map((each) => each.delays[side]);
      return quantityValue(
        delays.length === 0 ? undefined : (side === LATE ? Math.max : Math.min)(...delays),
        units.time,
      );
    },
  ]),
);

const READERS = new Map<string, Reader>([
  ["full_name", (object) => object.toString()],
  ["from_pin", ({ netlist, edge }) => pinObject(netlist, edge.from)],
  ["to_pin", ({ netlist, edge }) => pinObject(netlist, edge.to)],
  ["role", ({ edge }) => roleName(edge)],
  ["sense", ({ edge }) => senseOf(edge)],
  ["when", ({ edge }) => edge.condition ?? ""],
  ["is_disabled", ({ edge }) => Number(edge.blockage !== undefined)],
  ...DELAY_READERS,
]);

/** A wire, a timing group or a check, with the delays that it had when it was found. */
class EdgeObject extends PropertyHolder {
  readonly propertyNames = [...READERS.keys()];
  readonly netlist: Netlist;
  readonly edge: TimingEdge;

  constructor(netlist: Netlist, edge: TimingEdge) {
    super();
    this.netlist = netlist;
    this.edge = edge;
  }

  property(name: string, call: Call): Value | undefined {
    return READERS.get(name)?.(this, call);
  }

  toString(): string {
    return `${this.netlist.pinName(this.edge.from)} -> ${this.netlist.pinName(this.edge.to)}`;
  }
}

export const getTimingEdges = defineCommand({
  name: "get_timing_edges",
  aliases: ["get_timing_arcs"],
  summary: "Returns the wires, arcs and checks between pins, or those of instances.",
  details: `get_property reads their ${[...READERS.keys()].join(", ")}.`,
  example: "get_property [lindex [get_timing_edges -from r0/CK -to r0/Q] 0] delay_max_rise",
  options: {
    from: arg.objects(["port", "pin"], "Those that start at these"),
    to: arg.objects(["port", "pin"], "Those that end at these"),
    of_objects: arg.objects(["cell"], "Those inside these instances"),
    filter: arg.text("Only those whose properties satisfy this"),
  },
  anyOf: [["from", "to", "of_objects"]],
  exclusive: [
    ["from", "of_objects"],
    ["to", "of_objects"],
  ],
  run(args, call) {
    const scene = sceneDesign(call.session);
    const { netlist } = scene;
    const timed = (pins: readonly number[] | undefined): number[] | undefined =>
      pins?.filter((pin) => !netlist.isHierarchicalPin(pin));
    const from = timed(
      args.from?.portsAndPins ?? args.of_objects?.instances.flatMap((instance) => netlist.pinsOf(instance)),
    );
    const to = args.to && new Set(timed(args.to.portsAndPins));
    const edges = from
      ? from.flatMap((pin) => timingEdges(scene, pin, undefined))
      : [...(to ?? [])].flatMap((pin) => timingEdges(scene, undefined, pin));
    const objects = edges
      .filter((edge) => (to?.has(edge.to) ?? true) && !(args.of_objects && edge.role === "wire"))
      .map((edge) => new EdgeObject(netlist, edge));
    if (args.filter === undefined) return list(objects);
    const readerOf = (name: string): ((object: EdgeObject) => Value) => {
      const read = READERS.get(name);
      if (!read) throw unknownProperty("timing edge", name, [...READERS.keys()]);
      return (object) => read(object, call);
    };
    return list(objects.filter(compileFilter(args.filter, readerOf)));
  },
});
