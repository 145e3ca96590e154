import { escapeSdfName } from "../../formats/sdf/entries.ts";
import { EARLY, EDGES, type Edge, LATE, RISE, type Side } from "../../support/edges.ts";
import type { Arc, Cell, Check, CheckRole } from "../library/library.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import type { CurrentDelays } from "./annotator.ts";
import { formatCondition } from "./conditions.ts";
import { WireList } from "./wire-list.ts";

export interface WrittenDelays extends CurrentDelays {
  checkMargin(instance: number, check: number, side: Side): number;
}

export interface SdfStyle {
  readonly divider: "/" | ".";
  readonly digits: number;
  /** The mean of min and max, for readers that want all three fields. */
  readonly includesTypical: boolean;
  readonly date?: string;
  readonly version?: string;
}

const CHECK_KEYWORDS: Readonly<Record<CheckRole, string>> = {
  setup: "SETUP",
  hold: "HOLD",
  recovery: "RECOVERY",
  removal: "REMOVAL",
  non_sequential_setup: "SETUP",
  non_sequential_hold: "HOLD",
  pulse_width: "WIDTH",
  period: "PERIOD",
  skew: "SKEW",
};

const withEdge = (port: string, edge: Edge): string => `(${edge === RISE ? "posedge" : "negedge"} ${port})`;

/** One IOPATH: its text up to the values, and the arc for each value. */
interface PathLine {
  readonly opening: string;
  readonly closing: string;
  readonly arcs: number[];
}

/** SDF 3.0 in ns, without derating. An input's edge is written wherever leaving it out would lose a figure. */
export function writeSdf(
  netlist: Netlist,
  delays: WrittenDelays,
  style: SdfStyle,
  write: (text: string) => void,
): void {
  const { divider, digits } = style;
  const triple = (delay: (side: Side) => number): string => {
    const [early, late] = [delay(EARLY), delay(LATE)];
    const field = (value: number): string => (Number.isFinite(value) ? value.toFixed(digits) : "");
    if (!Number.isFinite(early) && !Number.isFinite(late)) return "()";
    return `(${field(early)}:${style.includesTypical ? field((early + late) / 2) : ""}:${field(late)})`;
  };
  const pathOf = (instance: number): string => {
    const levels: string[] = [];
    for (let at = instance; at !== TOP; at = netlist.instanceParent[at])
      levels.unshift(escapeSdfName(netlist.localInstanceName(at)));
    return levels.join(divider);
  };
  const pinOf = (pin: number): string => {
    const instance = netlist.pinInstance[pin];
    const port = portName(netlist.cellOf(instance), pin - netlist.instanceFirstPin[instance]);
    return instance === TOP ? port : pathOf(instance) + divider + port;
  };

  const top = quoted(netlist.cellOf(TOP).name);
  write(`(DELAYFILE\n (SDFVERSION "3.0")\n (DESIGN ${top})\n`);
  if (style.date) write(` (DATE ${quoted(style.date)})\n`);
  write(' (PROGRAM "Edgewise")\n');
  if (style.version) write(` (VERSION ${quoted(style.version)})\n`);
  write(` (DIVIDER ${divider})\n (TIMESCALE 1ns)\n (CELL\n  (CELLTYPE ${top})\n  (INSTANCE)\n  (DELAY\n   (ABSOLUTE\n`);
  new WireList(netlist).forEach((driver, load) => {
    const values = EDGES.map((edge) => triple((side) => delays.wireDelay(driver, load, edge, side)));
    write(`    (INTERCONNECT ${pinOf(driver)} ${pinOf(load)} ${values.join(" ")})\n`);
  });
  write("   )\n  )\n )\n");

  const linesByCell: PathLine[][] = [];
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    const cell = netlist.cellOf(instance);
    if (!cell || cell.arcs.length + cell.checks.length === 0) continue;
    const lines = (linesByCell[netlist.instanceCell[instance]] ??= pathLines(cell));
    const paths = lines.map(({ opening, closing, arcs }) => {
      const values = arcs.map((arc) => (arc === NONE ? "()" : triple((side) => delays.arcDelay(instance, arc, side))));
      return `    ${opening} ${values.join(" ")}${closing}\n`;
    });
    const checks = cell.checks.flatMap((check, index) => {
      // Readers differ in which field of a check they take, so both hold the figure that its analysis uses.
      const value = triple(() => delays.checkMargin(instance, index, /hold|removal/.test(check.role) ? EARLY : LATE));
      return value === "()" ? [] : `   (${CHECK_KEYWORDS[check.role]} ${checkPorts(cell, check)} ${value})\n`;
    });
    write(` (CELL\n  (CELLTYPE ${quoted(cell.name)})\n  (INSTANCE ${pathOf(instance)})\n`);
    if (paths.length > 0) write(`  (DELAY\n   (ABSOLUTE\n${paths.join("")}   )\n  )\n`);
    if (checks.length > 0) write(`  (TIMINGCHECK\n${checks.join("")}  )\n`);
    write(" )\n");
  }
  write(")\n");
}

function quoted(text: string): string {
  return `"${text.replaceAll('"', '\\"')}"`;
}

function portName({ ports }: Cell, port: number): string {
  return escapeSdfName(ports[port].name, ports[port].bus !== undefined);
}

/** The place of an arc's value among 01 10 0z z1 1z z0. */
function slotOf({ role, toEdge }: Arc): number {
  return role === "tristate_disable" ? 2 + toEdge * 2 : role === "tristate_enable" ? 3 + toEdge * 2 : toEdge;
}

/** Lines with no condition come first: a reader applies them to every arc between the ports. */
function pathLines(cell: Cell): PathLine[] {
  const lines = new Map<string, PathLine>();
  const keys = cell.arcs.map((arc) => `${arc.from} ${arc.to} ${formatCondition(cell, arc)}`);
  const slots = cell.arcs.map((arc, index) => `${keys[index]} ${slotOf(arc)}`);
  const ambiguous = new Set(keys.filter((_, index) => slots.indexOf(slots[index]) !== index));
  for (const [index, arc] of cell.arcs.entries()) {
    const hasEdge = ambiguous.has(keys[index]) || arc.role === "register" || arc.role === "latch_enable";
    const from = hasEdge ? withEdge(portName(cell, arc.from), arc.fromEdge) : portName(cell, arc.from);
    const condition = formatCondition(cell, arc);
    const opening = `${condition ? `(COND ${condition} ` : ""}(IOPATH ${from} ${portName(cell, arc.to)}`;
    const line = lines.get(opening) ?? { opening, closing: condition ? "))" : ")", arcs: [NONE, NONE] };
    while (slotOf(arc) > 1 && line.arcs.length < 6) line.arcs.push(NONE);
    line.arcs[slotOf(arc)] = index;
    lines.set(opening, line);
  }
  return [...lines.values()].sort((a, b) => a.closing.length - b.closing.length);
}

function checkPorts(cell: Cell, check: Check): string {
  const condition = formatCondition(cell, check);
  const plain = withEdge(portName(cell, check.data), check.dataEdge);
  const data = condition ? `(COND ${condition} ${plain})` : plain;
  const reference = withEdge(portName(cell, check.reference), check.referenceEdge);
  if (check.role === "pulse_width" || check.role === "period") return data;
  return check.role === "skew" ? `${reference} ${data}` : `${data} ${reference}`;
}
