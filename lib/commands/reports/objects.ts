import { disabledEdges, timingEdges } from "../../analysis/reports/arcs.ts";
import { calculations } from "../../analysis/reports/delay-calculation.ts";
import { pinTimes, summarizeNet, worstSlew } from "../../analysis/reports/pin-timing.ts";
import { EDGES, SIDES } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import {
  calculationLines,
  calculationTable,
  disabledEdgeLines,
  disabledEdgeTable,
  edgeLines,
  edgeTable,
  type PinFigure,
  pinTimeLines,
  pinTimeTable,
  riseFallColumns,
  riseFallText,
} from "../../views/reports/arc-reports.ts";
import {
  instanceLines,
  libraryCellLines,
  libraryCellTable,
  netLines,
  netTable,
  pinLine,
  pinTable,
  unitNames,
} from "../../views/reports/object-reports.ts";
import { stackViews, tableView } from "../../views/table.ts";
import type { View } from "../../views/view.ts";
import { arg, type Call, type Command, defineCommand, type Selection, sceneOptions } from "../framework/index.ts";
import { digitsOption, report, reportOptions, sceneOf, scenesOf, tableStyle, textStyle } from "./reporting.ts";
import { sideOf, sideOptions } from "./totals.ts";

/** More tables than this in one output are of no use; the text has them all. */
const MOST_TABLES = 20;

const pinsArgument = { pins: arg.objects(["port", "pin"], "The pins or ports").required() };
const arcEnds = {
  from: arg.objects(["port", "pin"], "The pin that the arcs start at"),
  to: arg.objects(["port", "pin"], "The pin that the arcs end at"),
};
const figureOptions = {
  ...reportOptions,
  report_variance: arg.flag("Also the spread of each figure").noEffect("there is no statistical timing"),
};
const alwaysOn = {
  connections: arg.flag("Lists the pins").noEffect("they are always listed"),
  verbose: arg.flag("Gives more detail").noEffect("all detail is always given"),
};

function timedPins(selection: Selection, { netlist }: Call): readonly number[] {
  const pins = selection.portsAndPins;
  const modulePin = pins.find((pin) => netlist.isHierarchicalPin(pin));
  if (modulePin === undefined) return pins;
  throw new InputError(`${netlist.pinName(modulePin)} is a pin of a module, which has no timing of its own`, {
    fix: "Name a pin of a cell on the same wire.",
  });
}

function endsOf(args: { readonly from?: Selection; readonly to?: Selection }, call: Call): (number | undefined)[] {
  return [args.from, args.to].map((selection) => {
    const pins = selection && timedPins(selection, call);
    if (pins && pins.length !== 1) throw new InputError(`-from and -to each take one pin, and ${pins.length} match`);
    return pins?.[0];
  });
}

function reportEach<Item>(
  call: Call,
  items: readonly Item[],
  lines: (item: Item) => string[],
  table: (item: Item) => View,
): void {
  if (items.length === 0) return;
  const more = items.length - MOST_TABLES;
  const rest: View[] =
    more > 0 ? [{ text: () => `${more} more not shown: redirect the command to a file for all.` }] : [];
  report(
    call,
    () => items.flatMap(lines),
    () => stackViews([...items.slice(0, MOST_TABLES).map(table), ...rest]),
  );
}

function pinFigureCommand(figure: PinFigure, noun: string): Command {
  return defineCommand({
    name: `report_${figure}`,
    summary: `Reports the ${noun} at a pin for each launching clock edge: rise and fall, min and max.`,
    example: `report_${figure} r0/D`,
    options: figureOptions,
    positionals: pinsArgument,
    run(args, call) {
      const scenes = scenesOf(args, call);
      const rowsOf = (pin: number): ReturnType<typeof pinTimes> => pinTimes(scenes, pin, figure !== "arrival");
      reportEach(
        call,
        timedPins(args.pins, call),
        (pin) => pinTimeLines(rowsOf(pin), figure, textStyle(args, call)),
        (pin) => pinTimeTable(call.netlist.pinName(pin), rowsOf(pin), figure, tableStyle(args, scenes)),
      );
    },
  });
}

export const objectCommands = [
  defineCommand({
    name: "report_net",
    summary: "Reports a net's capacitance, drivers and loads.",
    example: "report_net n42 -digits 4",
    options: {
      ...alwaysOn,
      hier_pins: arg.flag("Lists the pins of modules").noEffect("get_pins -of_objects gives them"),
      ...reportOptions,
    },
    positionals: { nets: arg.objects(["net"], "The nets").required() },
    run(args, call) {
      const scene = sceneOf(args, call);
      reportEach(
        call,
        args.nets.nets,
        (net) => netLines(scene.netlist, summarizeNet(scene, net), textStyle(args, call)),
        (net) => netTable(scene, summarizeNet(scene, net), tableStyle(args, [scene], "ns and pF")),
      );
    },
  }),
  defineCommand({
    name: "report_instance",
    aliases: ["report_cell"],
    summary: "Reports an instance's cell, pins and nets.",
    example: "report_instance r0",
    options: { ...alwaysOn, ...reportOptions },
    positionals: { instances: arg.objects(["cell"], "The instances").required() },
    run(args, call) {
      const { netlist } = call;
      const table = (instance: number): View => {
        const scene = sceneOf(args, call);
        const title = `${netlist.instanceName(instance)} is an instance of ${netlist.cellOf(instance).name}`;
        return pinTable(scene, title, netlist.pinsOf(instance), tableStyle(args, [scene], "ns and pF"));
      };
      reportEach(call, args.instances.instances, (instance) => instanceLines(netlist, instance), table);
    },
  }),
  defineCommand({
    name: "report_pin",
    summary: "Reports a pin's direction and net.",
    example: "report_pin r0/D",
    options: reportOptions,
    positionals: pinsArgument,
    run(args, call) {
      const [scene, pins] = [sceneOf(args, call), args.pins.portsAndPins];
      report(
        call,
        () => pins.map((pin) => pinLine(scene.netlist, pin)),
        () => pinTable(scene, "", pins, tableStyle(args, [scene], "ns and pF")),
      );
    },
  }),
  defineCommand({
    name: "report_constant",
    summary: "Reports the constant value of pins: 0, 1, or X if it can change.",
    example: "report_constant r0",
    options: sceneOptions,
    positionals: {
      objects: arg.objects(["port", "pin", "cell", "net"], "Pins, or the instances or nets that have them").required(),
    },
    run(args, call) {
      const scene = sceneOf(args, call);
      const { netlist, timing } = scene;
      const { instances, nets } = args.objects;
      const pins = [
        ...timedPins(args.objects, call),
        ...instances.flatMap((instance) => netlist.pinsOf(instance)).filter((pin) => !netlist.isHierarchicalPin(pin)),
        ...nets.flatMap((net) => netlist.pinsOnWire(net)),
      ];
      const line = (pin: number): string => {
        const constant = timing.constantAt(pin);
        return `${netlist.portOf(pin).name} ${constant?.value ?? "X"}${constant?.origin ? ` case=${constant.value}` : ""}`;
      };
      report(
        call,
        () => pins.map(line),
        () => pinTable(scene, "", pins, tableStyle({}, [scene], "ns and pF")),
      );
    },
  }),
  defineCommand({
    name: "report_lib_cell",
    summary: "Reports a library cell's pins, their capacitance and their functions.",
    example: "report_lib_cell [get_lib_cells */DFF_X1]",
    options: digitsOption,
    positionals: { cells: arg.objects(["lib_cell"], "The library cells").required() },
    run: (args, call) =>
      reportEach(
        call,
        args.cells.libraryCells,
        (cell) => libraryCellLines(cell, textStyle(args, call)),
        libraryCellTable,
      ),
  }),
  defineCommand({
    name: "report_units",
    summary: "Reports the units of commands and text reports.",
    example: "report_units",
    run(_, call) {
      const rows = unitNames(call.units);
      const table = (): View =>
        tableView<[string, string]>({
          title: "The units of commands and text reports",
          rows,
          columns: ["Quantity", "Unit"].map((heading, index) => ({ heading, value: (row) => row[index] })),
          notes: ["Tables, charts and TypeScript always use ns and pF."],
        });
      report(call, () => rows.map(([quantity, unit]) => ` ${quantity} ${unit}`), table);
    },
  }),
  defineCommand({
    name: "report_slews",
    summary: "Reports the slews at a pin: rise and fall, min and max.",
    example: "report_slews r0/D",
    options: figureOptions,
    positionals: pinsArgument,
    run(args, call) {
      const [scenes, pins] = [scenesOf(args, call), timedPins(args.pins, call)];
      const slews = (pin: number): number[] =>
        SIDES.flatMap((side) => EDGES.map((edge) => worstSlew(scenes, pin, edge, side)));
      const style = tableStyle(args, scenes);
      const table = (): View =>
        tableView<number>({
          title: "Slews",
          provenance: style.provenance,
          rows: pins,
          columns: [
            { heading: "Pin", value: (pin) => call.netlist.pinName(pin), kind: "name" },
            ...riseFallColumns(slews, style),
          ],
        });
      report(call, () => pins.map((pin) => riseFallText(slews(pin), textStyle(args, call), ["^", "v"])), table);
    },
  }),
  pinFigureCommand("arrival", "arrival times"),
  pinFigureCommand("required", "required times"),
  pinFigureCommand("slack", "slacks"),
  defineCommand({
    name: "report_edges",
    summary: "Reports the wires, arcs and checks at a pin, with their delays.",
    example: "report_edges -from r0/CK",
    options: { ...arcEnds, ...figureOptions },
    anyOf: [["from", "to"]],
    run(args, call) {
      const [scene, [from, to]] = [sceneOf(args, call), endsOf(args, call)];
      const edges = timingEdges(scene, from, to);
      const instance = scene.netlist.pinInstance[from ?? to ?? 0];
      if (edges.length === 0) call.warn("there is no such wire, arc or check");
      else
        report(
          call,
          () => edgeLines(scene.netlist, edges, instance, textStyle(args, call)),
          () => edgeTable(scene, edges, tableStyle(args, [scene])),
        );
    },
  }),
  defineCommand({
    name: "report_disabled_edges",
    summary: "Reports the wires and arcs that carry no signal, and why.",
    example: "report_disabled_edges",
    options: sceneOptions,
    run(args, call) {
      const scene = sceneOf(args, call);
      const edges = disabledEdges(scene);
      report(
        call,
        () => disabledEdgeLines(scene, edges),
        () => disabledEdgeTable(scene, edges),
      );
    },
  }),
  defineCommand({
    name: "report_dcalc",
    aliases: ["report_delay_calculation"],
    summary: "Shows how the delay of an arc, or the margin of a check, is read from the library.",
    example: "report_dcalc -from r0/CK -to r0/Q -digits 4",
    options: { ...arcEnds, ...sideOptions, ...reportOptions },
    anyOf: [["from", "to"]],
    exclusive: [["min", "max"]],
    run(args, call) {
      const [scene, [from, to]] = [sceneOf(args, call), endsOf(args, call)];
      const side = sideOf(args);
      const otherSide = args.min ? ["setup", "recovery"] : ["hold", "removal"];
      const rows = calculations(scene, from, to, side).filter(({ edge }) => !otherSide.includes(edge.role));
      const table = (): View => calculationTable(scene.netlist, rows, tableStyle(args, [scene], "ns and pF"));
      if (rows.length === 0) call.warn("there is no such wire, arc or check", "report_edges lists those of a pin.");
      else report(call, () => calculationLines(scene.netlist, rows, textStyle(args, call)), table);
    },
  }),
];
