import { logicText } from "../../analysis/reports/arcs.ts";
import type { NetSummary } from "../../analysis/reports/pin-timing.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import type { Cell, Port, Units } from "../../design/library/library.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { EDGES, LATE } from "../../support/edges.ts";
import { UNIT_KINDS, type UnitKind, unitName } from "../../support/units.ts";
import { plural } from "../../support/wording.ts";
import { formatNumber } from "../format.ts";
import { type TableColumn, tableView } from "../table.ts";
import type { View } from "../view.ts";
import type { TableStyle } from "./report-view.ts";
import { capacitanceText, type TextStyle } from "./text-style.ts";

const CAPACITANCE_DIGITS = 5;

function directionName({ direction, threeState }: Port): string {
  return direction === "inout" ? "bidirect" : direction === "output" && threeState ? "tristate" : direction;
}

function rangeText(style: TextStyle, values: readonly number[]): string {
  const [least, most] = [Math.min(...values), Math.max(...values)].map((value) => capacitanceText(style, value));
  return least === most ? least : `${least}-${most}`;
}

function netNameOf(netlist: Netlist, pin: number): string {
  return netlist.pinNet[pin] === NONE ? "(unconnected)" : netlist.netName(netlist.pinNet[pin]);
}

function byName(netlist: Netlist, pins: readonly number[]): number[] {
  const named = pins.map((pin) => ({ pin, name: netlist.pinName(pin) }));
  return named.sort((a, b) => (a.name < b.name ? -1 : 1)).map(({ pin }) => pin);
}

export function netLines(netlist: Netlist, summary: NetSummary, style: TextStyle): string[] {
  const pinLine = (pin: number, isLoad: boolean): string => {
    const [instance, port] = [netlist.pinInstance[pin], netlist.portOf(pin)];
    const head = ` ${netlist.pinName(pin)} ${directionName(port)}`;
    if (instance === TOP) return `${head} port`;
    return `${head} (${netlist.cellOf(instance).name})${isLoad ? ` ${rangeText(style, port.capacitance)}` : ""}`;
  };
  const section = (title: string, pins: readonly number[], isLoad: boolean): string[] =>
    pins.length === 0 ? [] : [title, ...byName(netlist, pins).map((pin) => pinLine(pin, isLoad)), ""];
  return [
    `Net ${netlist.netName(summary.net)}`,
    ` Pin capacitance:   ${rangeText(style, summary.pinCapacitance)}`,
    ` Wire capacitance:  ${rangeText(style, summary.wireCapacitance)}`,
    ` Total capacitance: ${rangeText(style, summary.totalCapacitance)}`,
    ` Number of drivers: ${summary.drivers.length}`,
    ` Number of loads:   ${summary.loads.length}`,
    ` Number of pins:    ${summary.pinCount}`,
    "",
    ...section("Driver pins", summary.drivers, false),
    ...section("Load pins", summary.loads, true),
  ];
}

/** What the timer knows of some pins, a row to each. */
export function pinTable(
  scene: SceneDesign,
  title: string,
  pins: readonly number[],
  style: TableStyle,
  notes?: string[],
): View {
  const { netlist, timing } = scene;
  const timed = (value: (pin: number) => number) => (pin: number) =>
    netlist.isHierarchicalPin(pin) ? undefined : value(pin);
  const { digits } = style;
  const columns: TableColumn<number>[] = [
    { heading: "Pin", value: (pin) => netlist.pinName(pin), kind: "name" },
    { heading: "Direction", value: (pin) => netlist.portOf(pin).direction },
    {
      heading: "Cell",
      value: (pin) => (netlist.pinInstance[pin] === TOP ? "port" : netlist.cellOf(netlist.pinInstance[pin]).name),
    },
    { heading: "Net", value: (pin) => netNameOf(netlist, pin), kind: "name" },
    {
      heading: "Capacitance",
      value: timed((pin) => Math.max(...netlist.portOf(pin).capacitance)),
      unit: "pF",
      digits: CAPACITANCE_DIGITS,
    },
    {
      heading: "Slew",
      value: timed((pin) => Math.max(...EDGES.map((edge) => timing.slew(pin, edge, LATE)))),
      unit: "ns",
      digits,
    },
    { heading: "Setup slack", value: timed((pin) => timing.pinSlacks(LATE)[pin]), unit: "ns", kind: "slack", digits },
    {
      heading: "Constant",
      value: (pin) => (netlist.isHierarchicalPin(pin) ? undefined : timing.constantAt(pin)?.value),
    },
  ];
  return tableView({ title, provenance: style.provenance, rows: pins, columns, notes });
}

export function netTable(scene: SceneDesign, summary: NetSummary, style: TableStyle): View {
  const { net, drivers, loads, pinCapacitance, wireCapacitance, totalCapacitance } = summary;
  const [pins, wire, total] = [pinCapacitance, wireCapacitance, totalCapacitance].map(([, most]) =>
    formatNumber(most, CAPACITANCE_DIGITS),
  );
  const title = `Net ${scene.netlist.netName(net)} has ${plural(drivers.length, "driver")} and ${plural(loads.length, "load")}`;
  const rows = [...new Set([...drivers, ...byName(scene.netlist, loads)])];
  return pinTable(scene, title, rows, style, [`Capacitance: ${total} pF, of which pins ${pins} and wire ${wire}.`]);
}

export function pinLine(netlist: Netlist, pin: number): string {
  return `Pin ${netlist.pinName(pin)} ${directionName(netlist.portOf(pin))} ${netNameOf(netlist, pin)}`;
}

export function instanceLines(netlist: Netlist, instance: number): string[] {
  const cell = netlist.cellOf(instance);
  const path: string[] = [];
  for (let at = instance; at !== TOP; at = netlist.instanceParent[at]) path.unshift(netlist.cellOf(at).name);
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [` ${title}:`, ...lines];
  const pins = (...directions: string[]): string[] =>
    netlist
      .pinsOf(instance)
      .filter((pin) => directions.includes(netlist.portOf(pin).direction))
      .map((pin) => `  ${netlist.portOf(pin).name} ${directionName(netlist.portOf(pin))} ${netNameOf(netlist, pin)}`);
  const children = cell.kind === "module" ? netlist.childrenOf(instance) : [];
  return [
    `Instance ${netlist.instanceName(instance)}`,
    ` Cell: ${cell.name}`,
    ` Library: ${cell.library?.name ?? "verilog"}`,
    ` Path cells: ${path.join("/")}`,
    ...section("Input pins", pins("input")),
    ...section("Output pins", pins("output", "inout")),
    ...section("Other pins", pins("internal")),
    ...section(
      "Children",
      children.map((child) => `  ${netlist.localInstanceName(child)} (${netlist.cellOf(child).name})`),
    ),
  ];
}

export function libraryCellLines(cell: Cell, style: TextStyle): string[] {
  const portLine = (port: Port): string =>
    [
      ` ${port.name} ${directionName(port)}`,
      port.threeState &&
        `enable=${logicText(cell, port.threeState.op === "not" ? port.threeState.operand : { op: "not", operand: port.threeState })}`,
      port.function && `function=${logicText(cell, port.function)}`,
      port.capacitance.some(Boolean) && rangeText(style, port.capacitance),
    ]
      .filter(Boolean)
      .join(" ");
  const file = cell.library?.file;
  return [
    `Cell ${cell.name}`,
    `Library ${cell.library?.name ?? ""}`,
    ...(file ? [`File ${file}`] : []),
    ...cell.ports.map(portLine),
  ];
}

export function libraryCellTable(cell: Cell): View {
  return tableView<Port>({
    title: `${cell.name} of ${cell.library?.name ?? "no library"}, area ${cell.area}`,
    rows: cell.ports,
    columns: [
      { heading: "Pin", value: ({ name }) => name, kind: "code" },
      { heading: "Direction", value: directionName },
      {
        heading: "Capacitance",
        value: ({ capacitance }) => Math.max(...capacitance),
        unit: "pF",
        digits: CAPACITANCE_DIGITS,
      },
      { heading: "Function", value: (port) => port.function && logicText(cell, port.function), kind: "code" },
    ],
  });
}

/** Such as "1ns" and "10fF". */
export function unitNames(units: Units): [string, string][] {
  const nameOf = (kind: UnitKind): string =>
    unitName(kind, units[kind])
      .replace(/^(?=\D)/, "1")
      .replace(/V$/, "v");
  return [...UNIT_KINDS.map((kind): [string, string] => [kind, nameOf(kind)]), ["distance", "1um"]];
}
