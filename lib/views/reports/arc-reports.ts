import { senseOf, type TimingEdge, type Transition } from "../../analysis/reports/arcs.ts";
import type { Calculation, Lookup } from "../../analysis/reports/delay-calculation.ts";
import type { PinTimes } from "../../analysis/reports/pin-timing.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import { boundName, EARLY, EDGES, edgeName, LATE, SIDES } from "../../support/edges.ts";
import { describeLocation } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import { type TableColumn, tableView } from "../table.ts";
import type { View } from "../view.ts";
import { type TableStyle, timeColumn } from "./report-view.ts";
import { capacitanceText, dashes, edgeMark, fixed, type TextStyle, timeText } from "./text-style.ts";

const ROLE_NAMES: Partial<Record<TimingEdge["role"], string>> = {
  register: "Reg Clk to Q",
  latch_enable: "Latch En to Q",
  latch_data: "Latch D to Q",
  preset_clear: "Reg Set/Clr",
  tristate_enable: "tristate enable",
  tristate_disable: "tristate disable",
  pulse_width: "width",
  non_sequential_setup: "non-sequential setup",
  non_sequential_hold: "non-sequential hold",
};

export function roleName({ role }: TimingEdge): string {
  return ROLE_NAMES[role] ?? role;
}

/** A pin of the instance in question goes by its port's name. */
function nameWithin(netlist: Netlist, pin: number, instance: number): string {
  return netlist.pinInstance[pin] === instance ? netlist.portOf(pin).name : netlist.pinName(pin);
}

function rangeText(style: TextStyle, early: number, late: number): string {
  return `${timeText(style, early)}:${timeText(style, late)}`;
}

export function edgeLines(
  netlist: Netlist,
  edges: readonly TimingEdge[],
  instance: number,
  style: TextStyle,
): string[] {
  return edges.flatMap((edge) => [
    `${nameWithin(netlist, edge.from, instance)} -> ${nameWithin(netlist, edge.to, instance)} ${roleName(edge)}`,
    ...(edge.condition ? [`  Condition: ${edge.condition}`] : []),
    ...edge.transitions.map(
      ({ fromEdge, toEdge, delays }) =>
        `  ${edgeMark(fromEdge)} -> ${edgeMark(toEdge)} ${rangeText(style, delays[EARLY], delays[LATE])}`,
    ),
  ]);
}

function blockageText({ netlist, timing }: SceneDesign, { blockage, to }: TimingEdge): string {
  switch (blockage?.kind) {
    case "constant":
      return `constant ${nameWithin(netlist, blockage.pin, netlist.pinInstance[to])}=${timing.constantAt(blockage.pin)?.value ?? "X"}`;
    case "disabled":
      return "constraint";
    case "preset_clear":
      return "sta_preset_clear_arcs_enabled";
    default:
      return blockage?.kind ?? "";
  }
}

function edgeColumns<Row>(netlist: Netlist, edgeOf: (row: Row) => TimingEdge): TableColumn<Row>[] {
  return [
    { heading: "From", value: (row) => netlist.pinName(edgeOf(row).from), kind: "name" },
    { heading: "To", value: (row) => netlist.pinName(edgeOf(row).to), kind: "name" },
    { heading: "Role", value: (row) => roleName(edgeOf(row)) },
    { heading: "When", value: (row) => edgeOf(row).condition, kind: "code" },
  ];
}

function transitionText({ fromEdge, toEdge }: Pick<Transition, "fromEdge" | "toEdge">): string {
  return `${edgeName(fromEdge)}→${edgeName(toEdge)}`;
}

export function edgeTable(scene: SceneDesign, edges: readonly TimingEdge[], style: TableStyle): View {
  const rows = edges.flatMap((edge) => edge.transitions.map((transition) => ({ ...transition, edge })));
  return tableView<(typeof rows)[number]>({
    title: `${plural(rows.length, "arc")}, before derating`,
    provenance: style.provenance,
    rows,
    tone: ({ edge }) => (edge.blockage ? "muted" : undefined),
    columns: [
      ...edgeColumns<(typeof rows)[number]>(scene.netlist, ({ edge }) => edge),
      { heading: "Edges", value: transitionText },
      timeColumn("Min", ({ delays }) => delays[EARLY], style),
      timeColumn("Max", ({ delays }) => delays[LATE], style),
      { heading: "Disabled by", value: ({ edge }) => blockageText(scene, edge) },
    ],
  });
}

export function disabledEdgeLines(scene: SceneDesign, edges: readonly TimingEdge[]): string[] {
  const { netlist } = scene;
  const line = (edge: TimingEdge): string => {
    const instance = edge.role === "wire" ? TOP : netlist.pinInstance[edge.to];
    const ends = [edge.from, edge.to].map((pin) => nameWithin(netlist, pin, instance));
    const words = [
      netlist.instanceName(instance),
      ...ends,
      edge.condition && `when: ${edge.condition}`,
      blockageText(scene, edge),
    ];
    return words.filter(Boolean).join(" ");
  };
  return edges.map(line).sort();
}

export function disabledEdgeTable(scene: SceneDesign, edges: readonly TimingEdge[]): View {
  return tableView<TimingEdge>({
    title: `${plural(edges.length, "arc or wire carries", "arcs and wires carry")} no signal`,
    provenance: { scene: scene.name },
    rows: edges,
    columns: [
      ...edgeColumns<TimingEdge>(scene.netlist, (edge) => edge),
      { heading: "Disabled by", value: (edge) => blockageText(scene, edge) },
      {
        heading: "At",
        value: ({ blockage }) => (blockage?.kind === "disabled" ? describeLocation(blockage.origin.location) : ""),
      },
    ],
  });
}

/** Rises, then falls, each as min:max; `figures` are by `side * 2 + edge`. */
export function riseFallText(figures: readonly number[], style: TextStyle, labels = ["r", "f"]): string {
  return EDGES.map(
    (edge) => `${labels[edge]} ${rangeText(style, figures[EARLY * 2 + edge], figures[LATE * 2 + edge])}`,
  ).join(" ");
}

export function riseFallColumns<Row>(
  figuresOf: (row: Row) => readonly number[],
  style: TableStyle,
  kind?: "slack",
): TableColumn<Row>[] {
  return EDGES.flatMap((edge) =>
    SIDES.map((side) => ({
      ...timeColumn<Row>(
        `${edge === 0 ? "Rise" : "Fall"} ${boundName(side)}`,
        (row) => {
          const figure = figuresOf(row)[side * 2 + edge];
          return Number.isNaN(figure) ? undefined : figure;
        },
        style,
      ),
      kind,
    })),
  );
}

export type PinFigure = "arrival" | "required" | "slack";

export function pinTimeLines(rows: readonly PinTimes[], figure: PinFigure, style: TextStyle): string[] {
  return rows.map(
    (row) =>
      `${row.clock ? ` (${row.clock.name} ${edgeMark(row.clockEdge)})` : ""} ${riseFallText(row[figure], style)}`,
  );
}

export function pinTimeTable(pin: string, rows: readonly PinTimes[], figure: PinFigure, style: TableStyle): View {
  return tableView<PinTimes>({
    title: `The ${figure}${figure === "slack" ? "" : " time"} at ${pin}, by launching edge`,
    provenance: style.provenance,
    rows,
    empty: "No signal arrives here: explain_path -through says why.",
    columns: [
      {
        heading: "Launched by",
        value: ({ clock, clockEdge }) => (clock ? `${clock.name} ${edgeName(clockEdge)}` : "no clock"),
      },
      ...riseFallColumns<PinTimes>((row) => row[figure], style, figure === "slack" ? "slack" : undefined),
    ],
  });
}

function lookupLines(lookup: Lookup, isCheck: boolean, style: TextStyle): string[] {
  const time = (value: number): string => timeText(style, value);
  const across = (value: number): string => (isCheck ? time(value) : capacitanceText(style, value));
  const [down, right] = isCheck
    ? ["related_pin_transition", "constrained_pin_transition"]
    : ["input_net_transition", "total_output_net_capacitance"];
  const cells = (texts: readonly string[]): string => texts.join("     ");
  return [
    `------- ${down} = ${time(lookup.x)}`,
    `|       ${right} = ${across(lookup.y)}`,
    `|        ${cells(lookup.ys.map(across))}`,
    `v      ${dashes(20)}`,
    ...lookup.xs.map((x, row) => `${time(x)} | ${cells(lookup.values[row].map(time))}`),
    `Table value = ${time(lookup.value)}`,
    `PVT scale factor = ${fixed(1, style.digits)}`,
  ];
}

export function calculationLines(netlist: Netlist, calculations: readonly Calculation[], style: TextStyle): string[] {
  return calculations.flatMap(({ edge, cell, fromEdge, toEdge, isCheck, delayTable, slewTable, delay }, index) => {
    const instance = netlist.pinInstance[edge.to];
    const conditions = cell.library?.defaultConditions;
    const figure = (value: number | undefined): string => fixed(value ?? Number.NaN, style.digits);
    const owner = edge.role === "wire" ? [] : [`Library: ${cell.library?.name ?? ""}`, `Cell: ${cell.name}`];
    const heading = [
      ...owner,
      `Arc sense: ${senseOf(edge)}`,
      `Arc type: ${roleName(edge)}`,
      ...(edge.condition ? [`Condition: ${edge.condition}`] : []),
    ];
    return [
      ...(calculations[index - 1]?.edge === edge ? [] : heading),
      `${nameWithin(netlist, edge.from, instance)} ${edgeMark(fromEdge)} -> ${nameWithin(netlist, edge.to, instance)} ${edgeMark(toEdge)}`,
      ...(delayTable && conditions
        ? [`P = ${figure(conditions.process)} V = ${figure(conditions.voltage)} T = ${figure(conditions.temperature)}`]
        : []),
      ...(delayTable ? lookupLines(delayTable, isCheck, style) : []),
      `${isCheck ? "Check" : "Delay"} = ${timeText(style, delay)}`,
      "",
      ...(slewTable ? [...lookupLines(slewTable, false, style), `Slew = ${timeText(style, slewTable.value)}`, ""] : []),
      ".".repeat(45),
      "",
    ];
  });
}

export function calculationTable(netlist: Netlist, rows: readonly Calculation[], style: TableStyle): View {
  const differs = rows.some(({ delayTable, delay }) => delayTable && Math.abs(delayTable.value - delay) > 1e-5);
  return tableView<Calculation>({
    title: "How each delay comes about, before derating",
    provenance: style.provenance,
    rows,
    columns: [
      ...edgeColumns<Calculation>(netlist, ({ edge }) => edge),
      { heading: "Edges", value: transitionText },
      timeColumn("Input slew", ({ inputSlew }) => inputSlew, style),
      { heading: "Load", value: (row) => (row.isCheck ? undefined : row.loadOrSlew), unit: "pF", digits: 5 },
      timeColumn("Slew", (row) => (row.isCheck ? row.loadOrSlew : row.slewTable?.value), style),
      timeColumn("Table", ({ delayTable }) => delayTable?.value, style),
      timeColumn("Used", ({ delay }) => delay, style),
      {
        heading: "Lookup",
        value: ({ delayTable }) => delayTable && (delayTable.isExtrapolated ? "extrapolated" : "interpolated"),
      },
    ],
    notes: differs
      ? [
          "The table is read at the whole load. The delay used differs where wire resistance shields the load, or an annotation replaces it.",
        ]
      : [],
  });
}
