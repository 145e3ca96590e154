import {
  type PeriodCheck,
  type PulseWidthCheck,
  pulseName,
  type SkewCheck,
} from "../../analysis/reports/clock-pulses.ts";
import type { LimitCheck } from "../../analysis/reports/limits.ts";
import { latencyOf } from "../../analysis/reports/path-facts.ts";
import type { SetupCheck } from "../../analysis/reports/setup-check.ts";
import type { LimitKind } from "../../constraints/model.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { edgeName } from "../../support/edges.ts";
import { formatCount, plural } from "../../support/wording.ts";
import type { ClockEvent } from "../../timing/types.ts";
import type { Provenance } from "../format.ts";
import { tableView } from "../table.ts";
import type { View } from "../view.ts";
import { PathLines } from "./path-lines.ts";
import type { TableStyle } from "./report-view.ts";
import {
  capacitanceText,
  dashes,
  describedRow,
  edgeMark,
  fieldWidth,
  fixed,
  ruleUnder,
  type TextStyle,
  timeText,
  verdict,
} from "./text-style.ts";

/** A figure at a pin against its bound: what all checks other than those of paths come to. */
export interface BoundCheck {
  readonly pin: number;
  /** Such as "high", for a pulse. */
  readonly detail?: string;
  readonly bound: number;
  readonly actual: number;
  readonly slack: number;
  /** The check worked through, for -verbose. */
  lines?(style: TextStyle): string[];
}

export interface BoundKind {
  readonly title: string;
  /** OpenSTA heads only some of its reports with their title. */
  readonly isTitled?: boolean;
  /** One or two lines of headings over the bound and the actual figure. */
  readonly headings: readonly (readonly [string, string])[];
  readonly unit?: "ns" | "pF";
}

export const BOUND_KINDS = {
  max_transition: { title: "max slew", isTitled: true, headings: [["Limit", "Slew"]], unit: "ns" },
  max_fanout: { title: "max fanout", isTitled: true, headings: [["Limit", "Fanout"]] },
  max_capacitance: { title: "max capacitance", isTitled: true, headings: [["Limit", "Cap"]], unit: "pF" },
  min_capacitance: { title: "min capacitance", isTitled: true, headings: [["Limit", "Cap"]], unit: "pF" },
  pulse_width: {
    title: "min pulse width",
    headings: [
      ["Required", "Actual"],
      ["Width", "Width"],
    ],
    unit: "ns",
  },
  period: {
    title: "min period",
    headings: [
      ["Min", "Actual"],
      ["Period", "Period"],
    ],
    unit: "ns",
  },
  skew: {
    title: "max skew",
    headings: [
      ["Required", "Actual"],
      ["Skew", "Skew"],
    ],
    unit: "ns",
  },
} as const satisfies Record<LimitKind | "pulse_width" | "period" | "skew", BoundKind>;

function figureText({ unit }: BoundKind, style: TextStyle, value: number): string {
  return unit === "ns"
    ? timeText(style, value)
    : unit === "pF"
      ? capacitanceText(style, value)
      : fixed(value, Number.isInteger(value) ? 0 : style.digits);
}

export function limitBound(netlist: Netlist, { kind, pin, edge, limit, actual, slack }: LimitCheck): BoundCheck {
  const bound = BOUND_KINDS[kind];
  const lines = (style: TextStyle): string[] => {
    const row = (label: string, value: number): string =>
      `${label.padEnd(bound.title.length)} ${figureText(bound, style, value).padStart(fieldWidth(style))}`;
    return [
      `Pin ${netlist.pinName(pin)}${edge === undefined ? "" : ` ${edgeMark(edge)}`}`,
      row(bound.title, limit),
      row(bound.title.slice(4), actual),
      dashes(bound.title.length + 1 + fieldWidth(style)),
      `${row("Slack", slack)} ${verdict(slack)}`,
      "",
    ];
  };
  return { pin, bound: limit, actual, slack, lines };
}

function pulseLines(netlist: Netlist, check: PulseWidthCheck, style: TextStyle): string[] {
  const name = netlist.pinName(check.pin);
  const body = new PathLines({ netlist }, { ...style, fields: [] });
  const writeEdge = (event: ClockEvent, time: number): void => {
    body.start(`clock ${event.clock.name} (${edgeName(event.edge)} edge)`, time);
    body.add(`clock network delay (${event.isPropagated ? "propagated" : "ideal"})`, latencyOf(event));
    body.add(name, 0);
  };
  body.heading();
  writeEdge(check.opening, check.openingTime);
  body.total("open edge arrival time", body.time);
  body.blank();
  writeEdge(check.closing, check.closingTime);
  body.add("clock reconvergence pessimism", check.credit);
  body.total("close edge arrival time", body.time);
  body.rule();
  body.total(`required pulse width (${pulseName(check)})`, check.required);
  body.total("actual pulse width", check.actual);
  body.rule();
  body.total(`slack ${verdict(check.slack)}`, check.slack);
  return [`Pin: ${name}`, "Check: sequential_clock_pulse_width", "", ...body.lines, "", ""];
}

export function pulseBound(netlist: Netlist, check: PulseWidthCheck): BoundCheck {
  const { pin, required, actual, slack } = check;
  return {
    pin,
    detail: pulseName(check),
    bound: required,
    actual,
    slack,
    lines: (style) => pulseLines(netlist, check, style),
  };
}

export function periodBound({ pin, clock, required, slack }: PeriodCheck): BoundCheck {
  return { pin, bound: required, actual: clock.period, slack };
}

export function skewBound(netlist: Netlist, { pin, reference, limit, skew, slack }: SkewCheck): BoundCheck {
  return { pin, detail: `after ${netlist.portOf(reference).name}`, bound: limit, actual: skew, slack };
}

export function boundLines(
  netlist: Netlist,
  kind: BoundKind,
  checks: readonly BoundCheck[],
  style: TextStyle,
  isVerbose: boolean,
): string[] {
  if (checks.length === 0) return [];
  const title = kind.isTitled ? [kind.title, ""] : [];
  if (isVerbose && checks[0].lines) return [...title, ...checks.flatMap((check) => check.lines?.(style) ?? [])];
  const headings = kind.headings.map((pair, index) =>
    index === kind.headings.length - 1 ? describedRow(style, "Pin", [...pair, "Slack"]) : describedRow(style, "", pair),
  );
  const rows = checks.map(({ pin, detail, bound, actual, slack }) => {
    const figures = [bound, actual, slack].map((value) => figureText(kind, style, value));
    return `${describedRow(style, `${netlist.pinName(pin)}${detail ? ` (${detail})` : ""}`, figures)} ${verdict(slack)}`;
  });
  return [...title, ...headings, ruleUnder(style, 3), ...rows, ""];
}

export function boundTable(
  netlist: Netlist,
  kind: BoundKind,
  rows: readonly BoundCheck[],
  style: TableStyle,
  violatorsOnly: boolean,
): View {
  const { title, unit } = kind;
  const digits = style.digits ?? (unit === "pF" ? 5 : unit ? 3 : 0);
  const failing = rows.filter(({ slack }) => slack < 0).length;
  const outcome = violatorsOnly
    ? plural(failing, "violation")
    : rows.length === 0
      ? "no pin has this check"
      : failing > 0
        ? "violated"
        : "met";
  return tableView<BoundCheck>({
    title: `${title[0].toUpperCase()}${title.slice(1)}: ${outcome}`,
    provenance: rows.length > 0 ? { ...style.provenance, units: unit } : undefined,
    rows,
    columns: [
      { heading: "Pin", value: ({ pin }) => netlist.pinName(pin), kind: "name" },
      ...(rows[0]?.detail ? [{ heading: "Which", value: ({ detail }: BoundCheck) => detail }] : []),
      { heading: title.startsWith("max") ? "Limit" : "Required", value: ({ bound }) => bound, unit, digits },
      { heading: "Actual", value: ({ actual }) => actual, unit, digits },
      { heading: "Slack", value: ({ slack }) => slack, unit, digits, kind: "slack" },
    ],
  });
}

/** Each check's noun phrase, for one and for several. */
const SETUP_NOUNS: Record<SetupCheck, (plural: string) => string> = {
  no_input_delay: (s) => `input port${s} missing set_input_delay`,
  no_output_delay: (s) => `output port${s} missing set_output_delay`,
  no_clock: (s) => `unclocked register/latch pin${s}`,
  multiple_clock: (s) => `register/latch pin${s} with multiple clocks`,
  unconstrained_endpoints: (s) => `unconstrained endpoint${s}`,
  loops: (s) => `combinational loop${s} in the design`,
  generated_clocks: (s) => `generated clock${s} not connected to a clock source`,
};

export interface SetupResult {
  readonly check: SetupCheck;
  readonly names: readonly string[];
}

export function setupLines(results: readonly SetupResult[], isVerbose: boolean): string[] {
  return results.flatMap(({ check, names }) => {
    if (names.length === 0) return [];
    const phrase =
      names.length === 1 ? `is 1 ${SETUP_NOUNS[check]("")}` : `are ${names.length} ${SETUP_NOUNS[check]("s")}`;
    return [`Warning: There ${phrase}.`, ...(isVerbose ? names.map((name) => `  ${name}`) : [])];
  });
}

export function setupTable(results: readonly SetupResult[], isVerbose: boolean, provenance: Provenance): View {
  const limit = isVerbose ? 500 : 4;
  const failed = results.filter(({ names }) => names.length > 0).length;
  return tableView<SetupResult>({
    title: failed === 0 ? "The setup is complete" : `${failed} of ${plural(results.length, "check")} found something`,
    provenance,
    rows: results,
    tone: ({ names }) => (names.length > 0 ? "warning" : "muted"),
    columns: [
      { heading: "Count", value: ({ names }) => names.length },
      { heading: "Of", value: ({ check }) => SETUP_NOUNS[check]("s") },
      {
        heading: "Which",
        value: ({ names }) =>
          names.slice(0, limit).join(", ") +
          (names.length > limit ? `, and ${formatCount(names.length - limit)} more` : ""),
        kind: "code",
      },
    ],
    notes: failed > 0 ? ["check_constraints gives the causes, and commands that mend them."] : [],
  });
}
