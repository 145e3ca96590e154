import { deckNets } from "../../../analysis/rail/deck-grids.ts";
import {
  COPPER_COEFFICIENT,
  type ExtractionOptions,
  LayerStack,
  REFERENCE_TEMPERATURE,
} from "../../../analysis/rail/extraction/layers.ts";
import { capacitanceOf } from "../../../analysis/rail/extraction/metal.ts";
import type { Grid } from "../../../analysis/rail/grid.ts";
import { railChecks } from "../../../analysis/rail/readiness.ts";
import { railState, updateRail } from "../../../analysis/rail/state.ts";
import { requireResistances, SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import type { SupplyNet } from "../../../design/supply-pins.ts";
import { readDeck } from "../../../formats/spice/deck.ts";
import { technologySlot } from "../../../session/placement.ts";
import { InputError } from "../../../support/errors.ts";
import { plural } from "../../../support/wording.ts";
import { list } from "../../../tcl/index.ts";
import { quantity } from "../../../views/power/quantities.ts";
import { readinessTable } from "../../../views/rail/faults.ts";
import { tableView } from "../../../views/table.ts";
import { arg, type Call, defineCommand } from "../../framework/index.ts";
import { matcher, noExpandOption, supplyNets } from "./shared.ts";

const getSupplyNets = defineCommand({
  name: "get_supply_nets",
  summary: "Returns the names of the supply nets.",
  example: "get_supply_nets VDD*",
  options: {
    expand: arg.flag("With the nets behind power switches").noEffect("nets are never followed through power switches"),
  },
  positionals: { patterns: arg.list(arg.text("Names or patterns; by default all")) },
  run({ patterns = ["*"] }, call) {
    const names =
      railState(call.session).deck?.map(({ grid }) => grid.net) ??
      new SupplyNetwork(call.session).nets().map(({ name }) => name);
    for (const pattern of patterns)
      if (!names.some(matcher([pattern])))
        call.warn(`no supply net matches "${pattern}"`, `There are: ${names.join(", ")}.`);
    return list(names.filter(matcher(patterns)));
  },
});

const setSupplyVoltage = defineCommand({
  name: "set_supply_voltage",
  summary: "Sets the voltage of a net's taps, and leaves that of the power analysis as it is.",
  example: "set_supply_voltage 0.95 -object_list VDD",
  role: "change",
  options: { object_list: arg.list(arg.text("The supply nets")).required() },
  positionals: { voltage: arg.voltage("At the taps", { min: -1e3, max: 1e3 }).required() },
  run({ voltage, object_list: names }, { session }) {
    const given = new SupplyNetwork(session).nets(names).map(({ name }) => [name, voltage] as const);
    updateRail(session, "the taps' voltage", ({ tapVoltages }) => ({
      tapVoltages: new Map([...tapVoltages, ...given]),
    }));
  },
});

const reportSupplyVoltage = defineCommand({
  name: "report_supply_voltage",
  summary: "Reports the voltage of each net's taps, and where it comes from.",
  example: "report_supply_voltage",
  positionals: { nets: supplyNets },
  run({ nets }, call) {
    const network = new SupplyNetwork(call.session);
    call.show(
      tableView<SupplyNet>({
        rows: network.nets(nets),
        columns: [
          { heading: "Net", value: ({ name }) => name },
          { heading: "Kind", value: ({ kind }) => kind },
          { heading: "Voltage", unit: "V", value: (net) => network.voltageOf(net)?.volts },
          { heading: "From", value: (net) => network.voltageOf(net)?.source ?? "nothing: use set_voltage" },
          { heading: "Pins", value: (net) => network.metalOf(net).pins.component.length },
          { heading: "Taps", value: (net) => network.tapsOf(net).length },
        ],
      }),
    );
  },
});

function toResistances(words: readonly string[], stack: LayerStack): [string, number][] {
  return Array.from({ length: Math.ceil(words.length / 2) }, (_, at) => {
    const [layer, ohms] = [stack.names[stack.find(words[at * 2])], Number(words[at * 2 + 1])];
    if (ohms >= 0 && ohms < Infinity) return [layer, ohms];
    throw new InputError(`-resistance gives ${layer} no figure`, { fix: "Write it like {metal1 0.38 via1 5}." });
  });
}

const setExtractionOptions = defineCommand({
  name: "set_extract_supply_parasitics_options",
  summary: "Sets how the supply grid is turned into resistors.",
  example: "set_extract_supply_parasitics_options -temperature 125 -via_array_partition_size 4",
  role: "change",
  options: {
    temperature: arg.number(`In °C; the LEF's resistances are taken to hold at ${REFERENCE_TEMPERATURE}`, {
      min: -200,
      max: 500,
    }),
    temperature_coefficient: arg.number(`For each degree; by default copper's ${COPPER_COEFFICIENT}`, {
      min: 0,
      max: 0.01,
    }),
    via_array_partition_size: arg.integer("Cuts via arrays into parts of this many rows and columns", { min: 1 }),
    repeated_vias: arg.choice(
      ["parallel", "merge"],
      "A via that the DEF lists twice in one place conducts twice, as in PDNSim and by default, or once, as on the chip",
    ),
    skip_metal_layer: arg.list(arg.text("Leaves out these layers and their vias")),
    resistance: arg.list(arg.text("Layers, each with its ohms for a square or a cut, in place of the LEF's")),
  },
  anyOf: [
    [
      "temperature",
      "temperature_coefficient",
      "via_array_partition_size",
      "repeated_vias",
      "skip_metal_layer",
      "resistance",
    ],
  ],
  run(args, call) {
    const stack = new LayerStack(call.session.get(technologySlot));
    const old = railState(call.session).extraction;
    const extraction: ExtractionOptions = {
      temperature: args.temperature ?? old.temperature,
      temperatureCoefficient: args.temperature_coefficient ?? old.temperatureCoefficient,
      partitionSize: args.via_array_partition_size ?? old.partitionSize,
      mergesRepeatedVias: args.repeated_vias ? args.repeated_vias === "merge" : old.mergesRepeatedVias,
      skippedLayers:
        args.skip_metal_layer?.map((word) => stack.names[stack.find(word, "routing")]) ?? old.skippedLayers,
      resistances: new Map([...(old.resistances ?? []), ...toResistances(args.resistance ?? [], stack)]),
    };
    if (args.temperature !== undefined && extraction.temperatureCoefficient === undefined)
      call.note(
        `LEF gives no temperature coefficients, so every resistance grows by copper's ${COPPER_COEFFICIENT} for each degree above ${REFERENCE_TEMPERATURE} °C`,
      );
    updateRail(call.session, "the extraction options", () => ({ extraction }));
  },
});

function describeGrid({ net, nodeCount, resistors, pins }: Grid, loads: string): string {
  return `${net}: ${plural(nodeCount, "node")}, ${plural(resistors.from.length, "resistor")}, ${plural(pins.count, loads)}`;
}

/** Returns a line about each net. */
function extract(names: readonly string[] | undefined, { session }: Call): string[] {
  const network = new SupplyNetwork(session);
  const lines = network.nets(names).map((net) => {
    const { grid, metal } = network.extractionOf(net);
    const farads = capacitanceOf(metal);
    return `${describeGrid(requireResistances(grid), "pin")}${farads > 0 ? `, ${quantity(farads, "F")}` : ""}`;
  });
  if (network.state.deck) updateRail(session, "the extracted grid", () => ({ deck: undefined }));
  return lines;
}

const extractSupplyParasitics = defineCommand({
  name: "extract_supply_parasitics",
  summary: "Turns the wires and vias of the DEF's supply nets into resistors.",
  details: "The analyses do this by themselves when they need it, and again after a change of taps or options.",
  example: "extract_supply_parasitics {VDD VSS}",
  options: noExpandOption,
  positionals: { nets: supplyNets },
  run({ nets }, call) {
    for (const line of extract(nets, call)) call.print(line);
  },
});

const readSupplyParasitics = defineCommand({
  name: "read_supply_parasitics",
  summary: "Takes the extracted supply grid for analysis, or with -spice a SPICE deck with its own sources and loads.",
  details:
    "A deck needs no design. Its nets are named by the voltage of their sources: VDD is the highest, VSS is 0 V, and others are like VDD_0.9. Capacitors are open and inductors are shorts.",
  example: "read_supply_parasitics -spice grid.sp",
  options: { spice: arg.file("A flat deck of R, C, L, V and I elements, plain or gzipped"), ...noExpandOption },
  positionals: {
    nets: arg.list(arg.text("The supply nets; for a deck, names for its nets from the highest voltage down")),
  },
  run({ spice, nets: names }, call) {
    const { session } = call;
    if (spice === undefined) {
      extract(names, call);
      return;
    }
    const found = deckNets(readDeck(spice, session.files), spice, session.monitor);
    if (names && (names.length !== found.length || new Set(names).size < names.length))
      throw new InputError(`The deck has ${plural(found.length, "net")}, so it needs as many different names`, {
        fix: `Leave them out for ${found.map(({ grid }) => grid.net).join(", ")}.`,
      });
    const deck = found.map((net, at) => ({ ...net, grid: { ...net.grid, net: names?.[at] ?? net.grid.net } }));
    for (const { grid, sources, amperes } of deck) {
      call.print(`${describeGrid(grid, "load")}, ${plural(sources.length, "source")}`);
      if (amperes.reduce((sum, each) => sum + each, 0) < 0)
        call.warn(
          `the loads of ${grid.net} ${grid.kind === "power" ? "feed it, so its drops" : "draw from it, so its rises"} are negative`,
          "The current sources may point the wrong way.",
        );
    }
    updateRail(session, "the SPICE deck", () => ({ deck }));
  },
});

const reportRailChecks = defineCommand({
  name: "report_rail_checks",
  summary:
    "Lists what would stop a rail analysis or leave load out of it: cells with no supply, bad taps, missing rules.",
  example: "report_rail_checks",
  options: { verbose: arg.flag("Names up to a thousand objects for each check, not five") },
  run: ({ verbose }, call) =>
    void call.show(readinessTable(railChecks(new SupplyNetwork(call.session)), verbose ? 1000 : 5)),
});

export const supplyCommands = [
  getSupplyNets,
  setSupplyVoltage,
  reportSupplyVoltage,
  setExtractionOptions,
  extractSupplyParasitics,
  readSupplyParasitics,
  reportRailChecks,
];
