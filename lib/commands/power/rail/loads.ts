import { scenePower } from "../../../analysis/power/scene-power.ts";
import type { Assignment, LoadEntry, PinDraw } from "../../../analysis/rail/loads.ts";
import { atOwnPlace, railState, updateRail } from "../../../analysis/rail/state.ts";
import { SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import { type PowerLine, readPowerFile } from "../../../formats/rail/tables.ts";
import { layoutSlot } from "../../../session/placement.ts";
import { InputError } from "../../../support/errors.ts";
import { plural } from "../../../support/wording.ts";
import { HostList, list, toList, toText, type Value } from "../../../tcl/index.ts";
import { quantity, quantityColumn, scientific } from "../../../views/power/quantities.ts";
import { tableView } from "../../../views/table.ts";
import { arg, type Call, DesignObject, defineCommand, sceneOptions, selectScene } from "../../framework/index.ts";
import { activityNote } from "../activity.ts";
import { instancesOf, leavesNamed, leavesWhere, supplyPinsNamed } from "./selection.ts";
import { matcher } from "./shared.ts";
import { SupplyPinObject } from "./supply-pin-object.ts";
import { notAvailable } from "./unavailable.ts";

/** A name is tried as a supply pin unless its last part is a pattern, then as a cell, then as a library cell. */
function targetsOf(value: Value, network: SupplyNetwork, call: Call): Pick<Assignment, "instances" | "pins"> {
  if (value instanceof HostList)
    return { instances: instancesOf(call.select(value, ["cell", "lib_cell"]), call), pins: [] };
  const items = toList(value).map((item) => ({
    item,
    pins: item instanceof DesignObject || /[*?][^/]*$/.test(toText(item)) ? [] : supplyPinsNamed(network, toText(item)),
  }));
  const others = items.flatMap(({ item, pins }) => (pins.length > 0 ? [] : [item]));
  const instances = others.length > 0 ? instancesOf(call.select(list(others), ["cell", "lib_cell"]), call) : [];
  return { instances, pins: items.flatMap(({ pins }) => pins) };
}

function addLoads(entries: readonly LoadEntry[], { session }: Call): void {
  updateRail(session, "the assigned power", ({ loads }) => ({
    loads: entries.reduce((earlier, entry) => ({ entry, earlier }), loads),
  }));
}

function importedPower({ kind, name, pin, watts, location }: PowerLine, network: SupplyNetwork): Assignment {
  const { netlist } = network.session;
  const matches = matcher([name]);
  const pins = kind === "PG_PIN" ? supplyPinsNamed(network, `${name}/${pin}`) : [];
  const instances =
    kind === "PG_PIN"
      ? []
      : kind === "CELL"
        ? leavesNamed(netlist, name)
        : leavesWhere(netlist, (instance) => matches(netlist.cellOf(instance).name));
  if (pins.length + instances.length > 0) return { instances, pins, watts };
  throw new InputError(`Nothing in the design matches ${kind} ${[name, pin].join(" ").trim()}.`, { location });
}

const loadObjects = arg.value("Cells, library cells, or supply pins such as u1/VDD", ["cell", "lib_cell"]);

const getPgPins = defineCommand({
  name: "get_pg_pins",
  summary: "Returns the supply pins of cells, which have the properties static_voltage, static_current and supply_net.",
  example: "get_pg_pins ram*/VDD",
  options: { of_objects: arg.objects(["cell", "lib_cell"], "Those of these cells") },
  positionals: { patterns: arg.list(arg.text("Names or patterns of the form cell/pin")) },
  exclusive: [["of_objects", "patterns"]],
  run({ patterns = ["*"], of_objects: objects }, call) {
    const { netlist } = call;
    const network = new SupplyNetwork(call.session);
    const wanted = objects
      ? instancesOf(objects, call).map((instance) => `${netlist.instanceName(instance, true)}/*`)
      : patterns;
    const pins = wanted.flatMap((pattern) => {
      const found = supplyPinsNamed(network, pattern);
      if (found.length === 0) call.warn(`no supply pin matches "${pattern}"`);
      return found;
    });
    return list(
      pins.map(
        ({ instance, pin }) =>
          new SupplyPinObject(`${netlist.instanceName(instance)}/${pin}`, network.supplies.componentOf(instance), pin),
      ),
    );
  },
});

const setRailPower = defineCommand({
  name: "set_rail_power",
  summary: "Assigns the power that cells or supply pins draw in rail analysis.",
  details:
    "Each cell named takes the whole figure. A pin's own figure beats its cell's; otherwise the latest wins. report_power is not changed.",
  example: "set_rail_power 1e-5 [get_cells u1]",
  role: "change",
  options: {
    supply_net: arg.text("Only the cells' pins on this net"),
    import: arg.file("A file with lines: CELL name watts, PG_PIN cell pin watts, or LIB_CELL name watts"),
  },
  positionals: { watts: arg.number("In watts", { min: 0, max: 1e6 }), objects: loadObjects },
  anyOf: [
    ["watts", "import"],
    ["objects", "supply_net", "import"],
  ],
  exclusive: [
    ["import", "watts"],
    ["import", "supply_net"],
  ],
  run({ watts, objects, supply_net: net, import: file }, call) {
    const network = new SupplyNetwork(call.session);
    if (net !== undefined) network.nets([net]);
    const targets =
      objects === undefined
        ? { instances: leavesWhere(call.netlist, () => true), pins: [] }
        : targetsOf(objects, network, call);
    const lines = file === undefined ? undefined : readPowerFile(file, call.session.files);
    addLoads(lines?.map((line) => importedPower(line, network)) ?? [{ ...targets, net, watts }], call);
  },
});

const setRailCurrent = defineCommand({
  name: "set_rail_current",
  summary: "Assigns the static current of supply pins.",
  example: "set_rail_current -static 5 [get_pg_pins u1/VDD]",
  role: "change",
  options: {
    static: arg.current("The average current, in the library's unit; its sign follows from the kind of pin"),
    leakage: arg.current("A steady current, which adds to that of -static"),
    waveform: arg.value("Not available: there is no dynamic analysis"),
  },
  positionals: { pins: arg.list(arg.text("Supply pins, such as u1/VDD")).required() },
  anyOf: [["static", "leakage", "waveform"]],
  run(args, call) {
    if (args.waveform !== undefined) throw notAvailable("dynamic", "-waveform");
    const network = new SupplyNetwork(call.session);
    const pins = args.pins.flatMap((pattern) => {
      const found = supplyPinsNamed(network, pattern);
      if (found.length > 0) return found;
      throw new InputError(`No supply pin matches "${pattern}"`, {
        fix: "Name it like u1/VDD; get_pg_pins lists them.",
      });
    });
    addLoads([{ instances: [], pins, amperes: Math.abs(args.static ?? 0) + Math.abs(args.leakage ?? 0) }], call);
  },
});

const removeRailPower = defineCommand({
  name: "remove_rail_power",
  aliases: ["remove_rail_current"],
  summary: "Withdraws the power and current assigned to some objects; with none, all that was assigned or scaled.",
  example: "remove_rail_power [get_cells u1]",
  role: "change",
  positionals: { objects: loadObjects },
  run({ objects }, call) {
    if (objects === undefined) updateRail(call.session, "the assigned power", () => ({ loads: undefined }));
    else addLoads([targetsOf(objects, new SupplyNetwork(call.session), call)], call);
  },
});

const scaleRailPower = defineCommand({
  name: "scale_rail_power",
  summary: "Scales the power of cells in rail analysis, by a factor or to a total.",
  example: "scale_rail_power -scale_factor 1.5 -type non_clock_network",
  role: "change",
  options: {
    target_power: arg.number("What the cells are to draw together, in watts", { min: 0, max: 1e6 }),
    scale_factor: arg.number("What their calculated power is multiplied by", { min: 0, max: 1e9 }),
    type: arg.choice(["all", "non_clock_network"], "Which cells to scale").default("all"),
    exclude_leakage: arg.flag("Leaves leakage as it is"),
    include_annotated_power: arg.flag("Scales assigned power too"),
  },
  positionals: { cells: arg.objects(["cell", "lib_cell"], "By default all") },
  anyOf: [["target_power", "scale_factor"]],
  exclusive: [["target_power", "scale_factor"]],
  run(args, call) {
    void new SupplyNetwork(call.session);
    const scaling = {
      scaled: args.cells && instancesOf(args.cells, call),
      factor: args.scale_factor,
      targetWatts: args.target_power,
      sparesClocks: args.type === "non_clock_network",
      sparesLeakage: args.exclude_leakage,
      includesAssigned: args.include_annotated_power,
    };
    addLoads([scaling], call);
  },
});

const reportRailPower = defineCommand({
  name: "report_rail_power",
  summary: "Lists the supply pins whose power was assigned or scaled, beside their calculated power.",
  example: "report_rail_power",
  options: sceneOptions,
  positionals: { cells: arg.objects(["cell", "lib_cell"], "These cells instead") },
  run(args, call) {
    const loads = new SupplyNetwork(call.session, selectScene(args, call)).loads();
    const { leaves } = loads.power;
    const instances = args.cells
      ? [...instancesOf(args.cells, call)]
      : [...leaves.filter((instance) => loads.isChanged(instance))];
    const rows = instances
      .sort((a, b) => loads.wattsOf(b) - loads.wattsOf(a))
      .flatMap((instance) => loads.drawsOf(instance).map((draw) => ({ ...draw, instance })));
    const total = leaves.reduce((sum, instance) => sum + loads.wattsOf(instance), 0);
    call.show(
      tableView<PinDraw & { instance: number }>({
        title: `The grid's load is ${quantity(total, "W")}, against ${quantity(loads.power.total().total, "W")} calculated; ${plural(instances.length, "cell")} listed`,
        rows,
        columns: [
          { heading: "Cell", value: ({ instance }) => call.netlist.instanceName(instance), kind: "name" },
          { heading: "Pin", value: ({ pin }) => pin },
          { heading: "Net", value: ({ net }) => net?.name },
          quantityColumn("Calculated", "W", rows, ({ calculated }) => calculated),
          quantityColumn("Used", "W", rows, ({ watts }) => watts),
          quantityColumn("Current", "A", rows, ({ amperes }) => amperes),
          {
            heading: "By",
            value: ({ instance }) =>
              loads.isAssigned(instance) ? "assignment" : loads.isChanged(instance) ? "scaling" : "calculation",
          },
        ],
      }),
    );
  },
});

const updateCurrents = defineCommand({
  name: "update_currents",
  summary: "Works out the power and the supply currents of all cells, and prints the totals.",
  details: "calculate_rail_voltage does this by itself when it has to.",
  example: "update_currents -static",
  options: {
    ...sceneOptions,
    static: arg.flag("Average currents; the default"),
    dynamic: arg.flag("Not available"),
    dynamic_vectorfree: arg.flag("Not available"),
    time: arg.value("Not available here: give the windows to read_vcd -time"),
    reuse: arg.flag("Keeps earlier currents").noEffect("whatever has not changed is always kept"),
  },
  run(args, call) {
    const { session } = call;
    if (args.dynamic || args.dynamic_vectorfree)
      throw notAvailable("dynamic", args.dynamic ? "-dynamic" : "-dynamic_vectorfree");
    if (args.time !== undefined)
      throw new InputError("Activity is counted as a dump is read", { fix: "Give the windows to read_vcd -time." });
    const scene = selectScene(args, call);
    const lines = atOwnPlace(session, () => {
      const power = scenePower(session, scene);
      const { switching, internal, leakage, total } = power.total();
      const loads =
        railState(session).loads && session.get(layoutSlot) ? new SupplyNetwork(session, scene).loads() : undefined;
      const used = loads && power.leaves.reduce((sum, instance) => sum + loads.wattsOf(instance), 0);
      const figures = {
        "Switching power": switching,
        "Internal power": internal,
        "Leakage power": leakage,
        "Total power": total,
        "As assigned or scaled": used,
      };
      return [
        ...Object.entries(figures).flatMap(([name, watts]) =>
          watts === undefined ? [] : `${`${name}:`.padEnd(23)}${scientific(watts, 4)} W`,
        ),
        activityNote(power.activity),
      ];
    });
    for (const line of lines) call.print(line);
  },
});

export const loadCommands = [
  getPgPins,
  updateCurrents,
  setRailPower,
  setRailCurrent,
  scaleRailPower,
  removeRailPower,
  reportRailPower,
];
