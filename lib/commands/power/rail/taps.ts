import { integrityResult, railResult, railState, updateRail } from "../../../analysis/rail/state.ts";
import { SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import {
  pinSites,
  relativeSite,
  type Tap,
  type TapSite,
  tapFault,
  terminalSites,
  withTaps,
} from "../../../analysis/rail/taps.ts";
import { NONE } from "../../../design/netlist/netlist.ts";
import { readTapFile } from "../../../formats/rail/tables.ts";
import { InputError } from "../../../support/errors.ts";
import { plural } from "../../../support/wording.ts";
import { list } from "../../../tcl/index.ts";
import { quantity, quantityColumn } from "../../../views/power/quantities.ts";
import { type TableColumn, tableView } from "../../../views/table.ts";
import { arg, type Call, defineCommand, type Parsed } from "../../framework/index.ts";
import { instancesOf } from "./selection.ts";
import { describedResult, matcher } from "./shared.ts";

type NewTap = Omit<Tap, "name"> & { readonly name?: string };

const tapOptions = {
  supply_net: arg.list(arg.text("The net; with -top_pg or -of_objects, by default all")),
  layer: arg.text("A routing layer, by its name or its number from 1"),
  point: arg.list(arg.number("{x y} in micrometres; with -of_objects, within each cell", { min: -1e9, max: 1e9 })),
  top_pg: arg.flag("At the middle of each shape of the design's own supply pins"),
  of_objects: arg.objects(["cell", "lib_cell"], "On the supply pins of these cells, such as pads"),
  import: arg.file("From a file with lines: net layer x y [R(ohms) L(henries) C(farads)]"),
  result: arg.choice(["rail", "integrity"], "Those of the current result of this kind"),
  name: arg.text("Its name; several are numbered"),
  resistance: arg.number("In series with each, in ohms", { min: 0, max: 1e12 }),
  snap_distance: arg.number("Moves each onto metal of its net and layer that is this near, in micrometres", { min: 0 }),
  nocheck: arg.flag("Does not warn of a tap that touches no metal"),
};

function importedTaps(file: string, network: SupplyNetwork): NewTap[] {
  return readTapFile(file, network.session.files).map(({ location, ...tap }) => {
    try {
      network.nets([tap.net]);
      return { ...tap, layer: network.stack.names[network.stack.find(tap.layer, "routing")] };
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(error.diagnostic.message, { ...error.diagnostic, location })
        : error;
    }
  });
}

function sitesOf(args: Parsed<typeof tapOptions>, network: SupplyNetwork, call: Call): TapSite[] {
  const { stack, supplies } = network;
  const { point, of_objects: objects } = args;
  const layer = args.layer === undefined ? undefined : stack.find(args.layer, "routing");
  const name = stack.names[layer ?? NONE];
  const nets = network.nets(args.supply_net);
  if (point && point.length !== 2) throw new InputError("-point needs two numbers", { fix: "Give {x y}." });
  if (args.top_pg)
    return nets
      .flatMap((net) => terminalSites(network.metalOf(net)))
      .filter((site) => site.layer === (name ?? site.layer));
  if (!objects) {
    if (point && args.supply_net?.length === 1) return [{ net: nets[0].name, layer: name, x: point[0], y: point[1] }];
    throw new InputError("A tap at a point needs one net", { fix: "Name it with -supply_net." });
  }
  const components = instancesOf(objects, call)
    .map((instance) => supplies.componentOf(instance))
    .filter((component) => component !== NONE);
  const sites = nets.flatMap((net) => {
    const metal = network.metalOf(net);
    return components.flatMap((component) =>
      point ? relativeSite(metal, component, name, point[0], point[1]) : pinSites(metal, component, layer),
    );
  });
  // With no net named, a point of a cell belongs to the net whose metal is there.
  return point && !args.supply_net
    ? sites.filter((site) => !tapFault(network.metalOf(network.nets([site.net])[0]), site))
    : sites;
}

const createTaps = defineCommand({
  name: "create_taps",
  summary: "Places ideal voltage sources on the supply nets.",
  details: "A new tap replaces one on the same spot. Returns the names of the new taps.",
  example: "create_taps -supply_net VDD -layer metal7 -point {50 53}",
  role: "change",
  options: tapOptions,
  anyOf: [["point", "top_pg", "of_objects", "import", "result"]],
  exclusive: [
    ["top_pg", "of_objects", "import", "result"],
    ["top_pg", "point", "import", "result"],
    ["layer", "import", "result"],
  ],
  needs: { point: ["layer"] },
  run(args, call) {
    const { session } = call;
    const network = new SupplyNetwork(session);
    const wanted = network.nets(args.supply_net);
    const found: readonly NewTap[] = args.result
      ? (args.result === "rail" ? railResult : integrityResult)(session).taps
      : args.import !== undefined
        ? importedTaps(args.import, network)
        : sitesOf(args, network, call).map((site) => ({ ...site, ohms: 0 }));
    const chosen = found.filter((tap) => wanted.some(({ name }) => name === tap.net));
    if (chosen.length === 0)
      throw new InputError(`There is nothing here to tap ${wanted.map(({ name }) => name).join(" or ")} at`, {
        fix: "Give a place: create_taps -supply_net NET -layer LAYER -point {x y}",
      });
    const added = chosen.map((tap, at): NewTap => {
      const metal = network.metalOf(network.nets([tap.net])[0]);
      const { x, y } =
        (args.snap_distance
          ? metal.nearest(network.stack.find(tap.layer), tap.x, tap.y, args.snap_distance)
          : undefined) ?? tap;
      const name = args.name === undefined ? tap.name : chosen.length > 1 ? `${args.name}_${at + 1}` : args.name;
      const fault = args.nocheck ? undefined : tapFault(metal, { ...tap, x, y });
      if (fault) call.warn(`the tap at ${fault} (RAIL-305)`, "Move it, or use -snap_distance.");
      return { ...tap, x, y, name, ohms: args.resistance ?? tap.ohms };
    });
    const before = new Set(network.state.taps);
    updateRail(session, "the taps", ({ taps }) => ({ taps: withTaps(taps, added) }));
    return list(railState(session).taps.flatMap((tap) => (before.has(tap) ? [] : tap.name)));
  },
});

const tapPatterns = arg.list(arg.text("Names or patterns of taps; by default all"));

function chosenTaps(taps: readonly Tap[], patterns: readonly string[] | undefined, call: Call): readonly Tap[] {
  if (!patterns) return taps;
  const names = new Set(taps.map(({ name }) => name));
  for (const pattern of patterns)
    if (!names.has(pattern) && ![...names].some(matcher([pattern])))
      call.warn(`no tap matches "${pattern}"`, "report_taps lists them.");
  const matches = matcher(patterns);
  return taps.filter(({ name }) => matches(name));
}

const getTaps = defineCommand({
  name: "get_taps",
  summary: "Returns the names of taps.",
  example: "get_taps -supply_net VDD",
  options: { supply_net: arg.list(arg.text("Only those of these nets")) },
  positionals: { patterns: tapPatterns },
  run({ patterns, supply_net: names }, call) {
    const nets = names && new SupplyNetwork(call.session).nets(names);
    const taps = chosenTaps(railState(call.session).taps, patterns, call);
    return list(taps.filter((tap) => nets?.some(({ name }) => name === tap.net) ?? true).map(({ name }) => name));
  },
});

const removeTaps = defineCommand({
  name: "remove_taps",
  summary: "Removes taps.",
  example: "remove_taps TAP_2",
  role: "change",
  positionals: { taps: tapPatterns },
  run({ taps: patterns }, call) {
    const removed = new Set(chosenTaps(railState(call.session).taps, patterns, call));
    updateRail(call.session, "the taps", ({ taps }) => ({ taps: taps.filter((tap) => !removed.has(tap)) }));
  },
});

const checkTaps = defineCommand({
  name: "check_taps",
  summary: "Warns of taps that touch no metal and of nets that have no tap. Returns 1 if there are none.",
  example: "check_taps",
  positionals: { taps: tapPatterns },
  run({ taps: patterns }, call) {
    const network = new SupplyNetwork(call.session);
    const taps = new Set(chosenTaps(network.state.taps, patterns, call));
    const problems = network.nets().flatMap((net) => {
      const faults = network.tapsOf(net).map((tap) => ({ tap, fault: tapFault(network.metalOf(net), tap) }));
      return [
        ...faults.flatMap(({ tap, fault }) => (fault && taps.has(tap) ? `${tap.name} at ${fault} (RAIL-305)` : [])),
        ...(!patterns && faults.every(({ fault }) => fault) ? [`net ${net.name} has no valid tap (RAIL-333)`] : []),
      ];
    });
    for (const problem of problems) call.warn(problem);
    return problems.length === 0;
  },
});

/** A tap of a design, or a source of a deck. */
export type TapRow = Pick<Tap, "name" | "net" | "ohms"> & Partial<Tap> & { readonly amperes?: number };

/** Those of a result, each with its current if the result has voltages. */
export function resultTaps({ nets, taps }: ReturnType<typeof railResult>): TapRow[] {
  const byName = new Map(taps.map((tap) => [tap.name, tap]));
  return nets.flatMap(({ circuit: { sources, grid }, solution }) =>
    sources.map(({ name, ohms }, at) => ({
      ...byName.get(name),
      name,
      net: grid.net,
      ohms,
      amperes: solution?.sourceAmperes[at],
    })),
  );
}

const reportTaps = defineCommand({
  name: "report_taps",
  summary: "Lists the taps, and with -static_current what flows through each.",
  example: "report_taps -static_current",
  options: {
    static_current: arg.flag("Those of the current rail result, with their currents"),
    parasitics: arg.flag("With their resistance, inductance and capacitance").alias("package"),
  },
  positionals: { taps: tapPatterns },
  run(args, call) {
    const { result, notes } = args.static_current
      ? describedResult(call.session, undefined)
      : { result: undefined, notes: [] };
    const matches = matcher(args.taps ?? ["*"]);
    const rows: readonly TapRow[] = result
      ? resultTaps(result).filter(({ name }) => matches(name))
      : chosenTaps(railState(call.session).taps, args.taps, call);
    const sums = (result?.nets ?? []).flatMap(({ circuit, solution }) =>
      solution
        ? `${circuit.grid.net} carries ${quantity(
            solution.sourceAmperes.reduce((sum, each) => sum + each, 0),
            "A",
          )} for a load of ${quantity(solution.load, "A")}`
        : [],
    );
    const parasitics: TableColumn<TapRow>[] = [
      { heading: "R", unit: "Ω", value: ({ ohms }) => ohms },
      quantityColumn("L", "H", rows, ({ henries }) => henries),
      quantityColumn("C", "F", rows, ({ farads }) => farads),
    ];
    const columns: TableColumn<TapRow>[] = [
      { heading: "Name", value: ({ name }) => name },
      { heading: "Net", value: ({ net }) => net },
      { heading: "Layer", value: ({ layer }) => layer },
      { heading: "x", unit: "µm", value: ({ x }) => x },
      { heading: "y", unit: "µm", value: ({ y }) => y },
      { heading: "Object", value: ({ object }) => object, kind: "name" },
      ...(args.parasitics ? parasitics : []),
      ...(result ? [quantityColumn("Current", "A", rows, ({ amperes }) => amperes, { hasBar: true })] : []),
    ];
    const filled = columns.filter((column) => rows.some((row) => column.value(row) !== undefined));
    call.show(tableView({ title: [plural(rows.length, "tap"), ...sums].join("; "), rows, columns: filled, notes }));
  },
});

export const tapCommands = [createTaps, getTaps, removeTaps, checkTaps, reportTaps];
