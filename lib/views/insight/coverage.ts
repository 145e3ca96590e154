import { type ClockInteraction, type Coverage, isGap } from "../../analysis/insight/coverage.ts";
import { type Crossing, isUnsafe } from "../../analysis/insight/crossings.ts";
import type { ExceptionCoverage } from "../../analysis/insight/exceptions.ts";
import { placeOf } from "../../analysis/insight/wording.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { groupBy } from "../../support/multimap.ts";
import { formatCount, listed, plural } from "../../support/wording.ts";
import type { Clock } from "../../timing/types.ts";
import { element, htmlText } from "../html.ts";
import { type TableStyle, timeColumn } from "../reports/report-view.ts";
import { headingHtml, nameHtml, notesHtml, slackHtml, stackViews, tableView } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { View } from "../view.ts";
import { oneLine } from "./explanation.ts";

/** With more clocks than this a grid no longer fits a page, and the pairs are listed. */
const MOST_GRID_CLOCKS = 14;
const EXAMPLES = 3;

export interface ListingStyle extends TableStyle {
  /** Lists every object, and not only counts and examples. */
  readonly isVerbose?: boolean;
  /** Absent: the table's own limit. */
  readonly maxRows?: number;
}

/** Rounded down, so that only all is 100%. */
function percent(part: number, whole: number): number {
  return whole === 0 ? 0 : Math.floor((1000 * part) / whole) / 10;
}

function examples(netlist: Netlist, pins: readonly number[]): string {
  const names = pins.slice(0, EXAMPLES).map((pin) => netlist.pinName(pin));
  return `${names.join(", ")}${pins.length > EXAMPLES ? ", …" : ""}`;
}

export function coverageSentence({ endpoints, timed, states }: Coverage, check: string): string {
  const gaps = states.reduce((sum, { state, pins }) => sum + (isGap(state) ? pins.length : 0), 0);
  const rest = endpoints - timed - gaps;
  const parts = [
    rest > 0 && `${formatCount(rest)} cut on purpose, constant or unreached`,
    gaps > 0 && `${formatCount(gaps)} missing a constraint`,
  ].filter(Boolean);
  return `${formatCount(timed)} of ${plural(endpoints, "endpoint")} (${percent(timed, endpoints)}%) timed for ${check}${parts.map((part) => `; ${part}`).join("")}.`;
}

export function coverageView(netlist: Netlist, coverage: Coverage, check: string, style: ListingStyle): View {
  type Row = Coverage["states"][number];
  const summary = tableView<Row>({
    title: coverageSentence(coverage, check),
    provenance: style.provenance,
    rows: coverage.states,
    tone: ({ state }) => (state === "failing" ? "failing" : isGap(state) ? "warning" : undefined),
    columns: [
      { heading: "State", value: ({ state }) => state },
      { heading: "Endpoints", value: ({ pins }) => pins.length, hasBar: true },
      { heading: "Share", value: ({ pins }) => percent(pins.length, coverage.endpoints), unit: "%", digits: 1 },
      { heading: "For example", value: ({ pins }) => examples(netlist, pins), kind: "code" },
    ],
    notes: coverage.timed < coverage.endpoints ? ["explain_path -to says why an endpoint is not timed."] : [],
  });
  if (!style.isVerbose) return summary;
  const rows = coverage.states
    .filter(({ state }) => state !== "met" && state !== "failing")
    .flatMap(({ state, pins }) => pins.map((pin) => ({ state, pin })));
  const list = tableView<(typeof rows)[number]>({
    rows,
    maxRows: style.maxRows,
    empty: "Every endpoint is timed.",
    columns: [
      { heading: "Endpoint", value: ({ pin }) => netlist.pinName(pin), kind: "name" },
      { heading: "State", value: ({ state }) => state },
    ],
  });
  return { ...stackViews([summary, list]), table: list.table };
}

export function exceptionsView(netlist: Netlist, rows: readonly ExceptionCoverage[], style: ListingStyle): View {
  const isIdle = ({ decided }: ExceptionCoverage): boolean => decided.length === 0;
  const idle = rows.filter(isIdle).length;
  const endpoints = ({ endpoints }: ExceptionCoverage): string =>
    style.isVerbose ? endpoints.map((pin) => netlist.pinName(pin)).join(" ") : examples(netlist, endpoints);
  return tableView<ExceptionCoverage>({
    title: `${plural(rows.length, "exception")}${idle > 0 ? `, of which ${idle} ${idle === 1 ? "has" : "have"} no effect` : ""}`,
    provenance: style.provenance,
    rows,
    maxRows: style.maxRows,
    tone: (row) => (isIdle(row) ? "warning" : undefined),
    columns: [
      { heading: "Place", value: ({ exception }) => placeOf(exception.origin) },
      { heading: "Exception", value: ({ exception }) => oneLine(exception.origin.text), kind: "code" },
      { heading: "Status", value: ({ status }) => status },
      { heading: "Endpoints", value: ({ endpoints }) => endpoints.length },
      {
        ...timeColumn<ExceptionCoverage>(
          "Worst slack",
          ({ worstSlack }) => (worstSlack < Infinity ? worstSlack : undefined),
          style,
        ),
        kind: "slack",
      },
      {
        heading: "Overridden by",
        value: ({ overriders, overriddenEndpoints: { length } }) =>
          length > 0 ? `${listed(overriders.map(({ citation }) => citation))} at ${plural(length, "endpoint")}` : "",
      },
      { heading: style.isVerbose ? "Covers" : "For example", value: endpoints, kind: "code" },
    ],
  });
}

const STATUS_TINTS: Record<ClockInteraction["status"], string> = {
  timed: "rgba(43,131,186,0.16)",
  cut: COLOURS.neutralTint,
  "partly cut": "rgba(181,101,167,0.18)",
  unsafe: "rgba(230,171,2,0.3)",
};

function gridHtml(clocks: readonly Clock[], pairs: readonly ClockInteraction[], digits?: number): string {
  const border = `border:1px solid ${COLOURS.rule};text-align:center`;
  const cellHtml = (pair: ClockInteraction | undefined): string => {
    if (!pair) return element("td", border, "");
    const { status, reason, worstSlack, timedEndpoints, cutEndpoints } = pair;
    const counts = [
      timedEndpoints > 0 && `${formatCount(timedEndpoints)} timed`,
      cutEndpoints > 0 && `${formatCount(cutEndpoints)} cut`,
    ]
      .filter(Boolean)
      .join(", ");
    const slack = worstSlack < Infinity ? ` ${slackHtml(worstSlack, digits)}` : "";
    return element(
      "td",
      `${border};background-color:${STATUS_TINTS[status]}`,
      `<b>${status}</b>${slack}${element("div", "font-size:11px", counts)}`,
      reason,
    );
  };
  const heading = ({ name }: Clock): string => element("th", border, nameHtml(name, 22));
  const rows = clocks.map((launch) => {
    const cells = clocks.map((capture) =>
      cellHtml(pairs.find((pair) => pair.launch === launch && pair.capture === capture)),
    );
    return element("tr", "background-color:transparent", heading(launch) + cells.join(""));
  });
  const corner = element("th", `${border};font-weight:normal;color:${COLOURS.muted}`, htmlText("from ↓ to →"));
  const table = `<thead><tr>${corner}${clocks.map(heading).join("")}</tr></thead><tbody>${rows.join("")}</tbody>`;
  return element(
    "div",
    "overflow:auto",
    element("table", "margin:4px 0;table-layout:auto;border-collapse:collapse", table),
  );
}

export function clockMatrixView(clocks: readonly Clock[], pairs: readonly ClockInteraction[], style: TableStyle): View {
  const unsafe = pairs.filter(({ status }) => status === "unsafe");
  const title = `Data runs between ${plural(pairs.length, "pair")} of clocks; ${unsafe.length === 0 ? "none is" : `${unsafe.length} ${unsafe.length === 1 ? "is" : "are"}`} unsafe`;
  const list = tableView<ClockInteraction>({
    title,
    provenance: style.provenance,
    rows: pairs,
    tone: ({ status }) => (status === "unsafe" ? "warning" : status === "cut" ? "muted" : undefined),
    columns: [
      { heading: "From", value: ({ launch }) => launch.name, kind: "name" },
      { heading: "To", value: ({ capture }) => capture.name, kind: "name" },
      { heading: "Status", value: ({ status }) => status },
      { heading: "Timed", value: ({ timedEndpoints }) => timedEndpoints },
      { heading: "Cut", value: ({ cutEndpoints }) => cutEndpoints },
      timeColumn("Allowed", ({ relationship }) => relationship, style),
      {
        ...timeColumn<ClockInteraction>(
          "Worst slack",
          ({ worstSlack }) => (worstSlack < Infinity ? worstSlack : undefined),
          style,
        ),
        kind: "slack",
      },
      { heading: "Why", value: ({ reason }) => reason },
    ],
  });
  if (clocks.length > MOST_GRID_CLOCKS || pairs.length === 0) return list;
  const notes = [
    "Each cell gives the worst setup slack and the endpoints. An empty one has no path.",
    ...unsafe.map(({ launch, capture, reason }) => `${launch.name} → ${capture.name}: ${reason}.`),
  ];
  return {
    text: list.text,
    table: list.table,
    html: () =>
      `<div class="edgewise">${headingHtml(title, style.provenance)}${gridHtml(clocks, pairs, style.digits)}${notesHtml(notes)}</div>`,
  };
}

/** The bits of one bus that cross in the same way are one row. */
function busesOf(netlist: Netlist, crossings: readonly Crossing[]): Crossing[][] {
  const stem = ({ path }: Crossing): string =>
    netlist
      .pinName(path.endpoint)
      .replace(/\d+/g, (digits, at, name) => (/[[_]/.test(name[at - 1] ?? "") ? "*" : digits));
  return [
    ...groupBy(crossings, (each) =>
      [each.launch.index, each.capture.index, each.scheme, each.stages, each.constraint, stem(each)].join(" "),
    ).values(),
  ];
}

export function crossingsView(netlist: Netlist, crossings: readonly Crossing[], style: ListingStyle): View {
  const sorted = crossings.toSorted((a, b) => Number(isUnsafe(b)) - Number(isUnsafe(a)));
  const rows = style.isVerbose ? sorted.map((crossing) => [crossing]) : busesOf(netlist, sorted);
  const unsafe = crossings.filter(isUnsafe).length;
  const has = (test: (crossing: Crossing) => boolean): boolean => crossings.some(test);
  const delayOf = (row: readonly Crossing[]): number =>
    row.reduce((most, { path }) => Math.max(most, path.arrival - path.points()[0].time), 0);
  return tableView<Crossing[]>({
    title:
      crossings.length === 0
        ? "No data crosses between asynchronous clocks"
        : `Data crosses between asynchronous clocks at ${plural(crossings.length, "endpoint")}; ${unsafe === 0 ? "none is" : `${formatCount(unsafe)} ${unsafe === 1 ? "is" : "are"}`} unsafe`,
    provenance: style.provenance,
    rows,
    maxRows: style.maxRows,
    tone: ([first]) => (isUnsafe(first) ? "failing" : first.constraint === "timed" ? "warning" : undefined),
    columns: [
      { heading: "Clocks", value: ([{ launch, capture }]) => `${launch.name} → ${capture.name}` },
      { heading: "From", value: ([{ path }]) => netlist.pinName(path.startpoint), kind: "name" },
      { heading: "To", value: ([{ path }]) => netlist.pinName(path.endpoint), kind: "name" },
      { heading: "Endpoints", value: (row) => row.length },
      { heading: "Scheme", value: ([{ scheme }]) => (scheme === "none" ? "no synchroniser" : scheme) },
      {
        heading: "Stages",
        value: ([{ scheme, stages }]) =>
          scheme.endsWith("synchroniser") && scheme !== "reset synchroniser" ? stages : undefined,
      },
      { heading: "Constraint", value: ([{ constraint }]) => constraint },
      timeColumn("Delay", delayOf, style),
    ],
    notes: [
      ...(rows.some((row) => row.length > 1 && row[0].scheme === "synchroniser")
        ? [
            "Bits that are synchronised one by one can arrive in different cycles: such a bus must change one bit at a time, as a Gray code does.",
          ]
        : []),
      ...(has(({ scheme }) => scheme === "qualified")
        ? [
            "Qualified: the receiver has a control of its own, which a synchroniser can affect. That the control waits for it is not proved.",
          ]
        : []),
      ...(has(({ constraint }) => constraint === "timed")
        ? ["Timed: the slack assumes a phase between the clocks that nothing fixes. Cut or bound these paths."]
        : []),
    ],
  });
}
