import { delaySplit, type PathSummary, type PathTerm, sumOfTerms } from "../../analysis/explore/path-summary.ts";
import type { RtlSource } from "../../analysis/explore/timed-design.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { formatNumber, formatSlack, type Provenance, shortenName } from "../format.ts";
import { bar, element, escapeHtml, htmlText } from "../html.ts";
import {
  headingHtml,
  nameHtml,
  notesHtml,
  SCROLL_AFTER_ROWS,
  slackHtml,
  type TableColumn,
  type TableView,
  tableView,
  withinBudget,
} from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { NoteLookup, View } from "../view.ts";

export interface PathTableOptions {
  /** In the order to show them. At most MAX_PATH_ROWS are drawn, so there is no need to summarize more. */
  readonly paths: readonly PathSummary[];
  /** How many paths there are in all, if `paths` is only the first of them. */
  readonly pathCount?: number;
  /** Every path, for saving, if `paths` is only the first of them. */
  allPaths?(): readonly PathSummary[];
  /** By default, how many fail and the worst slack. */
  readonly title?: string;
  readonly provenance?: Provenance;
  readonly notes?: readonly string[];
  readonly digits?: number;
  /** Stands for the table in a terminal. */
  text?(): string;
}

export const MAX_PATH_ROWS = 200;
/** In bytes. With the rows themselves, this leaves a third of a megabyte for a text report. */
const DETAIL_BUDGET = 380_000;
const ROW_BUDGET = 260_000;
const NAME_LIMIT = 36;
const CHARACTER_WIDTH = 7.3;
const SPLIT_WIDTH = 110;
const STAGE_WIDTH = 240;
/** The middle of a longer path is left out. */
const STAGES_AT_EACH_END = 150;

export function pathNames({ startpoint, endpoint, stages }: PathSummary): string[] {
  return [startpoint, endpoint, ...stages.flatMap(({ pin, inputPin }) => (inputPin ? [inputPin, pin] : pin))];
}

function clocksOf({ launchClock, captureClock }: PathSummary): string {
  return launchClock === captureClock ? (launchClock ?? "") : `${launchClock ?? "none"} → ${captureClock ?? "none"}`;
}

function registersOf({ registers }: PathSummary): string {
  return registers?.map((name) => shortenName(name, 16)).join(" → ") ?? "";
}

function sourceHtml({ file, line, link }: RtlSource): string {
  const label = htmlText(`${file}:${line}`);
  if (link === undefined) return label;
  // JupyterLab's editor counts the lines of a fragment from zero.
  return `<a href="${escapeHtml(link)}#line=${line - 1}">${label}</a>`;
}

const LEGEND = `${bar(9, COLOURS.cell)} cell ${bar(9, COLOURS.wire)} wire`;

/** The whole path, a stage to a row, with each delay as a bar that starts where the one before ends. */
export function pathDetailHtml(path: PathSummary, digits = 3): string {
  const number = (value: number | undefined): string => (value === undefined ? "" : formatNumber(value, digits));
  const split = delaySplit(path);
  const start = sumOfTerms(path.launch);
  const hasSlews = path.stages.some(({ slew }) => slew);
  const scale = STAGE_WIDTH / Math.max(split.cell + split.wire, 1e-9);
  const left = (content: string): string => element("td", "text-align:left", content);
  const figures = (...texts: string[]): string => texts.map((text) => `<td>${text}</td>`).join("");
  const line = (label: string, delay: string, time: string, style: string): string =>
    element("tr", style, `<td colspan="5" style="text-align:left">${label}</td>${figures(delay, time, "")}`);
  const terms = (list: readonly PathTerm[]): string[] =>
    list.map(({ label, delay }, index) =>
      line(htmlText(label), number(delay), number(sumOfTerms(list.slice(0, index + 1))), `color:${COLOURS.muted}`),
    );
  const skipped = path.stages.length - 2 * STAGES_AT_EACH_END;
  const stages = path.stages.map((stage, index) => {
    if (index >= STAGES_AT_EACH_END && index < STAGES_AT_EACH_END + skipped) {
      return index > STAGES_AT_EACH_END
        ? ""
        : line(`${plural(skipped, "stage")} not shown`, "", "", "font-style:italic");
    }
    const offset = (stage.time - stage.cellDelay - stage.wireDelay - start) * scale;
    const wire = stage.wireDelay > 0 ? bar(stage.wireDelay * scale, COLOURS.wire, offset) : "";
    const cell = stage.cellDelay > 0 ? bar(stage.cellDelay * scale, COLOURS.cell, wire ? 0 : offset) : "";
    const arrow = stage.edge === undefined ? "" : stage.edge === "rise" ? "↑ " : "↓ ";
    const cells = [
      left(arrow + nameHtml(stage.pin, 52)),
      left(htmlText([stage.cell, stage.site].filter(Boolean).join(" at "))),
      figures(String(stage.fanout ?? ""), number(stage.slew || undefined)),
      figures(number(stage.wireDelay || undefined), number(stage.cellDelay || undefined), number(stage.time)),
      left(wire + cell),
    ];
    return `<tr>${cells.join("")}</tr>`;
  });
  const headings = ["Pin", "Cell", "Fanout", hasSlews ? "Slew" : "", "Wire", "Delay", "Time"].map((heading, index) =>
    element("th", index < 2 ? "text-align:left" : "", heading),
  );
  const rows = [
    ...terms(path.launch),
    ...stages,
    line("arrival", "", number(path.arrival), "font-weight:bold"),
    ...terms(path.capture),
    path.capture.length > 0 ? line("required", "", number(path.required), "font-weight:bold") : "",
    line(`${htmlText(path.check)} slack`, "", slackHtml(path.slack, digits), "font-weight:bold"),
  ];
  const sources = [
    path.startSource && `from ${sourceHtml(path.startSource)}`,
    path.endSource && `to ${sourceHtml(path.endSource)}`,
  ].filter(Boolean);
  const head = `<thead><tr>${headings.join("")}${element("th", `text-align:left;font-weight:normal;min-width:${STAGE_WIDTH + 4}px`, LEGEND)}</tr></thead>`;
  return (
    (sources.length > 0 ? element("div", "margin:4px 0 0 16px", `RTL: ${sources.join(" ")}`) : "") +
    element(
      "table",
      "margin:4px 0 10px 16px;table-layout:auto;white-space:nowrap;line-height:1",
      `${head}<tbody>${rows.join("")}</tbody>`,
    )
  );
}

interface RowColumn {
  readonly heading: string;
  readonly width: number;
  readonly isNumeric?: boolean;
  html(path: PathSummary): string;
}

function rowColumns(paths: readonly PathSummary[], digits: number): RowColumn[] {
  const textColumn = (heading: string, text: (path: PathSummary) => string, limit: number): RowColumn => {
    const longest = paths.reduce((most, path) => Math.max(most, text(path).length), heading.length);
    return { heading, width: Math.min(limit, longest) * CHARACTER_WIDTH, html: (path) => nameHtml(text(path), limit) };
  };
  const total = (path: PathSummary): number => delaySplit(path).cell + delaySplit(path).wire;
  const scale = SPLIT_WIDTH / paths.reduce((most, path) => Math.max(most, total(path)), 1e-9);
  const varies = (text: (path: PathSummary) => string | undefined): boolean => new Set(paths.map(text)).size > 1;
  const slackWidth = paths.reduce((most, { slack }) => Math.max(most, formatSlack(slack, digits).length), 5);
  return [
    {
      heading: "Slack",
      width: slackWidth * CHARACTER_WIDTH,
      isNumeric: true,
      html: (path) => slackHtml(path.slack, digits),
    },
    ...(varies((path) => path.check) ? [textColumn("Check", (path) => path.check, 10)] : []),
    ...(varies((path) => path.scene) ? [textColumn("Scene", (path) => path.scene ?? "", 16)] : []),
    textColumn("Startpoint", (path) => path.startpoint, NAME_LIMIT),
    textColumn("Endpoint", (path) => path.endpoint, NAME_LIMIT),
    ...(paths.some(({ registers }) => registers) ? [textColumn("In the RTL", registersOf, NAME_LIMIT)] : []),
    textColumn("Clock", clocksOf, 24),
    { heading: "Levels", width: 42, isNumeric: true, html: (path) => String(path.levels) },
    {
      heading: "Delay",
      width: (digits + 3) * CHARACTER_WIDTH,
      isNumeric: true,
      html: (path) => formatNumber(total(path), digits),
    },
    {
      heading: element("span", "font-weight:normal", LEGEND),
      width: SPLIT_WIDTH + 2,
      html: (path) =>
        bar(delaySplit(path).cell * scale, COLOURS.cell) + bar(delaySplit(path).wire * scale, COLOURS.wire),
    },
  ];
}

function titleOf({ paths, pathCount = paths.length, digits }: PathTableOptions): string {
  if (paths.length === 0) return "No paths found";
  const checks = new Set(paths.map((path) => path.check));
  const kind = checks.size === 1 ? `${paths[0].check} path` : "path";
  const worst = paths.reduce((least, path) => Math.min(least, path.slack), Infinity);
  const counted =
    pathCount > paths.length
      ? `The first ${formatCount(paths.length)} of ${plural(pathCount, kind)}`
      : plural(pathCount, kind);
  if (worst === Infinity) return `${counted}, unconstrained`;
  if (pathCount === 1)
    return `The ${kind} ${worst < 0 ? "fails" : "is met"}, with a slack of ${formatSlack(worst, digits)} ns`;
  const failing = paths.filter((path) => path.slack < 0).length;
  return `${counted}, ${failing === 0 ? "none" : formatCount(failing)} failing; worst slack ${formatSlack(worst, digits)} ns`;
}

/** Rows are `<details>`, which open with no script, and so also in an untrusted notebook or on a web page. */
function pathTableHtml(options: PathTableOptions, lookUp?: NoteLookup): string {
  const { digits = 3 } = options;
  const paths = options.paths.slice(0, MAX_PATH_ROWS);
  const columns = rowColumns(paths, digits);
  const line = (content: (column: RowColumn) => string): string =>
    columns
      .map((column) => {
        const style = `display:inline-block;width:${Math.ceil(column.width)}px;margin-right:14px`;
        return element("span", column.isNumeric ? `${style};text-align:right` : style, content(column));
      })
      .join("");
  const summaries = withinBudget(paths, ROW_BUDGET, (path) => {
    const notes = lookUp?.(pathNames(path)).join("; ");
    const note = notes
      ? element("div", `margin-left:16px;white-space:normal;color:${COLOURS.note}`, `✎ ${htmlText(notes)}`)
      : "";
    return line((column) => column.html(path)) + note;
  });
  const details = withinBudget(paths, DETAIL_BUDGET, (path) => pathDetailHtml(path, digits));
  const rowStyle = `padding:3px 0;border-top:1px solid ${COLOURS.neutralTint}`;
  const rows = summaries.map((summary, index) =>
    index < details.length
      ? `<details${paths.length === 1 ? " open" : ""}>${element("summary", `${rowStyle};cursor:pointer`, summary)}${details[index]}</details>`
      : element("div", `${rowStyle};padding-left:13px`, summary),
  );
  const hidden = (options.pathCount ?? options.paths.length) - rows.length;
  const notes = [
    details.length < rows.length
      ? `Only the first ${plural(details.length, "row")} open, to keep the notebook small.`
      : "",
    hidden > 0 ? `${plural(hidden, "more path")} not shown.` : "",
    ...(options.notes ?? []),
  ].filter(Boolean);
  const head = element(
    "div",
    "font-weight:bold;padding:6px 0 3px 13px",
    line((column) => column.heading),
  );
  const body =
    rows.length > 0
      ? `<div class="edgewise-path-rows" style="font-size:12px;white-space:nowrap;overflow:auto${rows.length > SCROLL_AFTER_ROWS ? ";max-height:720px" : ""}">${head}${rows.join("")}</div>`
      : "";
  return `<div class="edgewise edgewise-paths">${headingHtml(options.title ?? titleOf(options), options.provenance)}${body}${notesHtml(notes)}</div>`;
}

function flatColumns(digits: number | undefined): TableColumn<PathSummary>[] {
  return [
    { heading: "Slack", kind: "slack", digits, value: (path) => path.slack },
    { heading: "Check", value: (path) => path.check },
    { heading: "Startpoint", kind: "name", value: (path) => path.startpoint },
    { heading: "Endpoint", kind: "name", value: (path) => path.endpoint },
    { heading: "Clock", value: clocksOf },
    { heading: "Levels", value: (path) => path.levels },
    { heading: "Cell delay", unit: "ns", digits, value: (path) => delaySplit(path).cell },
    { heading: "Wire delay", unit: "ns", digits, value: (path) => delaySplit(path).wire },
  ];
}

/** One row for each path, which opens into the full path. */
export function pathTableView(options: PathTableOptions, lookUp?: NoteLookup): View {
  const flatten = (rows: readonly PathSummary[]): TableView => {
    const plain = tableView({
      title: options.title ?? titleOf(options),
      provenance: options.provenance,
      columns: flatColumns(options.digits),
      rows,
      rowCount: options.pathCount,
      notes: options.notes,
    });
    return lookUp ? plain.withNotes(lookUp) : plain;
  };
  return {
    text: options.text ?? flatten(options.paths).text,
    html: () => pathTableHtml(options, lookUp),
    table: () => flatten(options.allPaths?.() ?? options.paths).table(),
    withNotes: (notes) => pathTableView(options, notes),
  };
}
