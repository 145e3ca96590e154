import type { ClockSkew, LatencyRange } from "../../analysis/reports/clock-skew.ts";
import type { MinimumPeriod } from "../../analysis/reports/min-period.ts";
import { latencyOf } from "../../analysis/reports/path-facts.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { edgeName } from "../../support/edges.ts";
import { describeLocation } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import type { Clock, ClockEvent } from "../../timing/types.ts";
import { formatNumber } from "../format.ts";
import { type TableColumn, tableView } from "../table.ts";
import type { View } from "../view.ts";
import { type TableStyle, timeColumn } from "./report-view.ts";
import { dashes, edgeMark, fieldWidth, fixed, type TextStyle, timeText } from "./text-style.ts";

const NO_CLOCKS = "No clock is defined: use create_clock or read_sdc.";

export function clockPropertyLines(clocks: readonly Clock[], style: TextStyle): string[] {
  const rows = clocks.map(({ name, period, waveform, master }) => {
    const [first, ...edges] = [period, ...waveform].map((time) => timeText(style, time).padStart(10));
    return `${name.padEnd(20)}${first}  ${edges.join("")}${master ? " (generated)" : ""}`;
  });
  return ["Clock                   Period          Waveform", dashes(52), ...rows];
}

export function clockKind({ master, definition }: Clock): "generated" | "virtual" | "primary" {
  return master ? "generated" : definition.pins.length === 0 ? "virtual" : "primary";
}

export function clockPropertyTable(netlist: Netlist, clocks: readonly Clock[], style: TableStyle): View {
  return tableView<Clock>({
    title: plural(clocks.length, "clock"),
    provenance: style.provenance,
    rows: clocks,
    empty: NO_CLOCKS,
    columns: [
      { heading: "Clock", value: ({ name }) => name, kind: "name" },
      timeColumn("Period", ({ period }) => period, style),
      { heading: "Frequency", value: ({ period }) => 1000 / period, unit: "MHz", digits: 2 },
      {
        heading: "Waveform",
        value: ({ waveform }) => waveform.map((time) => formatNumber(time, style.digits)).join(" "),
        unit: "ns",
      },
      { heading: "Kind", value: (clock) => (clock.master ? `generated from ${clock.master.name}` : clockKind(clock)) },
      { heading: "Network", value: ({ isPropagated }) => (isPropagated ? "propagated" : "ideal") },
      {
        heading: "Source",
        value: ({ definition }) => definition.pins.map((pin) => netlist.pinName(pin)).join(" "),
        kind: "name",
      },
      {
        heading: "Defined at",
        value: ({ definition: { origin } }) => origin.implied ?? describeLocation(origin.location),
      },
    ],
  });
}

export function minimumPeriodLines(results: readonly MinimumPeriod[], style: TextStyle): string[] {
  return results.map(
    ({ clock, minPeriod, fmax }) => `${clock.name} period_min = ${timeText(style, minPeriod)} fmax = ${fixed(fmax, 2)}`,
  );
}

export function minimumPeriodTable(netlist: Netlist, results: readonly MinimumPeriod[], style: TableStyle): View {
  const isSlow = ({ clock, minPeriod }: MinimumPeriod): boolean => minPeriod > clock.period;
  const slow = results.filter(isSlow);
  const timed = results.filter(({ path }) => path);
  const reaches = ({ clock, fmax }: MinimumPeriod): string =>
    `${clock.name} reaches ${fmax.toFixed(1)} MHz of the ${(1000 / clock.period).toFixed(1)} MHz asked for`;
  const worst = timed.toSorted((a, b) => b.minPeriod / b.clock.period - a.minPeriod / a.clock.period)[0];
  const allFast = `The paths within each clock allow its frequency; the closest is ${worst?.clock.name}, at ${worst?.fmax.toFixed(1)} MHz`;
  return tableView<MinimumPeriod>({
    title: !worst ? "No path runs between two registers of one clock" : slow.length > 0 ? reaches(worst) : allFast,
    provenance: style.provenance,
    rows: results,
    empty: NO_CLOCKS,
    tone: (row) => (isSlow(row) ? "failing" : row.path ? undefined : "muted"),
    columns: [
      { heading: "Clock", value: ({ clock }) => clock.name, kind: "name" },
      timeColumn("Period", ({ clock }) => clock.period, style),
      timeColumn("Shortest period", ({ path, minPeriod }) => path && minPeriod, style),
      { heading: "Asked for", value: ({ clock }) => 1000 / clock.period, unit: "MHz", digits: 2 },
      { heading: "Fmax", value: ({ path, fmax }) => path && fmax, unit: "MHz", digits: 2 },
      {
        heading: "Limiting path from",
        value: ({ path }) => (path ? netlist.pinName(path.startpoint) : "no path"),
        kind: "name",
      },
      { heading: "To", value: ({ path }) => path && netlist.pinName(path.endpoint), kind: "name" },
    ],
    notes: ["Paths between clocks, into latches or under a max delay do not count."],
  });
}

export interface SkewRow {
  readonly clock: Clock;
  readonly skew?: ClockSkew;
}

export function skewLines(netlist: Netlist, rows: readonly SkewRow[], check: string, style: TextStyle): string[] {
  const line = (time: number, label: string): string => `${timeText(style, time).padStart(fieldWidth(style))} ${label}`;
  const pin = (event: ClockEvent): string => `${netlist.pinName(event.pin)} ${edgeMark(event.pinEdge)}`;
  return rows.flatMap(({ clock, skew }) => [
    `Clock ${clock.name}`,
    ...(skew
      ? [
          line(latencyOf(skew.launch), `source latency ${pin(skew.launch)}`),
          line(-latencyOf(skew.capture), `target latency ${pin(skew.capture)}`),
          ...(skew.uncertainty === 0 ? [] : [line(skew.uncertainty, "clock uncertainty")]),
          line(skew.credit, "CRPR"),
          dashes(14),
          line(skew.skew, `${check} skew`),
        ]
      : ["No launch/capture paths found."]),
    "",
  ]);
}

export function skewTable(netlist: Netlist, rows: readonly SkewRow[], check: string, style: TableStyle): View {
  const isIdeal = rows.some(({ clock, skew }) => skew && !clock.isPropagated);
  return tableView<SkewRow>({
    title: `The worst ${check} skew between two registers that a path joins`,
    provenance: style.provenance,
    rows,
    empty: NO_CLOCKS,
    columns: [
      { heading: "Clock", value: ({ clock }) => clock.name, kind: "name" },
      timeColumn("Skew", ({ skew }) => skew?.skew, style),
      { heading: "Launch", value: ({ skew }) => (skew ? netlist.pinName(skew.launch.pin) : "no path"), kind: "name" },
      timeColumn("Launch latency", ({ skew }) => skew && latencyOf(skew.launch), style),
      { heading: "Capture", value: ({ skew }) => skew && netlist.pinName(skew.capture.pin), kind: "name" },
      timeColumn("Capture latency", ({ skew }) => skew && latencyOf(skew.capture), style),
      timeColumn("Uncertainty", ({ skew }) => skew?.uncertainty, style),
      timeColumn("Pessimism removed", ({ skew }) => skew && Math.abs(skew.credit), style),
    ],
    notes: isIdeal ? ["An ideal clock has only the skew that its constraints give it: see set_propagated_clock."] : [],
  });
}

export interface LatencyRow extends LatencyRange {
  readonly clock: Clock;
}

export function latencyLines(netlist: Netlist, rows: readonly LatencyRow[], style: TextStyle): string[] {
  const line = (times: readonly (number | undefined)[], label: string): string =>
    `${times.map((time) => (time === undefined ? "" : timeText(style, time)).padStart(fieldWidth(style))).join(" ")} ${label}`;
  return rows.flatMap(({ clock, edge, pinEdge, earliest, latest }, index) => [
    ...(rows[index - 1]?.clock === clock ? [] : [`Clock ${clock.name}`]),
    `${edgeName(edge)} -> ${edgeName(pinEdge)}`,
    ["min", "max"].map((word) => word.padStart(fieldWidth(style))).join(" "),
    line([earliest.sourceLatency, latest.sourceLatency], "source latency"),
    line([earliest.networkLatency, undefined], `network latency ${netlist.pinName(earliest.pin)}`),
    line([undefined, latest.networkLatency], `network latency ${netlist.pinName(latest.pin)}`),
    dashes(2 * fieldWidth(style) + 1),
    line([latencyOf(earliest), latencyOf(latest)], "latency"),
    line([undefined, latencyOf(latest) - latencyOf(earliest)], "skew"),
    "",
  ]);
}

export function latencyTable(netlist: Netlist, rows: readonly LatencyRow[], style: TableStyle): View {
  const extreme = (heading: string, pick: (row: LatencyRow) => ClockEvent): TableColumn<LatencyRow>[] => [
    timeColumn(heading, (row) => latencyOf(pick(row)), style),
    { heading: `${heading} at`, value: (row) => netlist.pinName(pick(row).pin), kind: "name" },
  ];
  return tableView<LatencyRow>({
    title: "When each clock reaches its registers",
    provenance: style.provenance,
    rows,
    empty: "No clock reaches a register.",
    columns: [
      { heading: "Clock", value: ({ clock }) => clock.name, kind: "name" },
      { heading: "Edge", value: ({ edge, pinEdge }) => `${edgeName(edge)} → ${edgeName(pinEdge)}` },
      { heading: "Registers", value: ({ registers }) => registers },
      ...extreme("Earliest", (row) => row.earliest),
      ...extreme("Latest", (row) => row.latest),
      timeColumn("Spread", ({ earliest, latest }) => latencyOf(latest) - latencyOf(earliest), style),
    ],
  });
}
