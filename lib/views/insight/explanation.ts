import type { Advice } from "../../analysis/insight/explain/advice.ts";
import type { BudgetTerm } from "../../analysis/insight/explain/budget.ts";
import type { PathExplanation } from "../../analysis/insight/explain/explain.ts";
import type { Statement } from "../../analysis/insight/untimed.ts";
import { ns, placeOf } from "../../analysis/insight/wording.ts";
import { describeProvenance, formatNumber, type Provenance, wrapWords } from "../format.ts";
import { bar, element, htmlText } from "../html.ts";
import { joinLines } from "../reports/text-style.ts";
import { headingHtml, MONOSPACE, slackHtml } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { View } from "../view.ts";
import { waveformLines } from "./path-waveform.ts";

const TEXT_WIDTH = 96;
const BAR_WIDTH = 220;
const MOST_CONSTRAINT_CHARACTERS = 200;

export function oneLine(text: string, limit = MOST_CONSTRAINT_CHARACTERS): string {
  const line = text.replace(/\s*\\?\n\s*/g, " ").trim();
  return line.length > limit ? `${line.slice(0, limit)}…` : line;
}

export function codeHtml(code: string): string {
  const style = `${MONOSPACE};font-size:12px;white-space:pre-wrap;overflow-wrap:anywhere;padding:2px 6px;margin:2px 0;background-color:${COLOURS.neutralTint}`;
  return element("div", style, htmlText(code));
}

/** A figure stays on one line with its unit. */
export function sentenceHtml(text: string): string {
  return htmlText(text.replace(/(\d) ns\b/g, "$1\u00a0ns"));
}

function signed(time: number, digits: number): string {
  return `${time > 0 ? "+" : ""}${formatNumber(time, digits)}`;
}

function sentenceOf({ text, gain, isAtMost }: Advice): string {
  return gain === undefined ? text : `${text} Gains ${isAtMost ? "at most" : "about"} ${ns(gain)}.`;
}

/** The constraint that a statement is about, as it was written. */
function quoted({ origin }: Advice, quotesOrigins: boolean): string | undefined {
  return quotesOrigins && origin && !origin.implied ? oneLine(origin.text) : undefined;
}

function statementLines(statements: readonly Advice[], quotesOrigins: boolean): string[] {
  return statements.flatMap((statement) => [
    ...wrapWords(sentenceOf(statement), TEXT_WIDTH).map((line, index) => `  ${index === 0 ? "-" : " "} ${line}`),
    ...((statement.command ?? quoted(statement, quotesOrigins))?.split("\n").map((line) => `      ${line}`) ?? []),
  ]);
}

function statementsHtml(statements: readonly Advice[], quotesOrigins: boolean): string {
  const items = statements.map((statement) => {
    const code = statement.command ?? quoted(statement, quotesOrigins);
    return element("li", "margin:2px 0", sentenceHtml(sentenceOf(statement)) + (code ? codeHtml(code) : ""));
  });
  return element("ul", "margin:2px 0;padding-left:20px", items.join(""));
}

function cell(content: string, style = "text-align:left"): string {
  return element("td", `padding:1px 8px;${style}`, content);
}

function plainTable(rows: readonly string[]): string {
  const body = rows.map((row) => element("tr", "background-color:transparent", row));
  return element(
    "table",
    "margin:2px 0 2px 12px;table-layout:auto;font-size:inherit",
    `<tbody>${body.join("")}</tbody>`,
  );
}

const ITEM_COLOURS: Partial<Record<BudgetTerm["item"], string>> = {
  launch: COLOURS.cell,
  logic: COLOURS.cell,
  wire: COLOURS.wire,
  input: COLOURS.note,
  borrowing: COLOURS.note,
  check: COLOURS.muted,
  other: COLOURS.muted,
};

/** Each bar starts where the one before ends, so the last ends at the slack. */
function budgetHtml(budget: readonly BudgetTerm[], slack: number, digits: number): string {
  const sums = budget.map((_, index) => budget.slice(0, index + 1).reduce((sum, { time }) => sum + time, 0));
  const least = Math.min(0, ...sums);
  const scale = BAR_WIDTH / Math.max(Math.max(0, ...sums) - least, 1e-9);
  const span = (from: number, to: number, colour: string): string =>
    cell(
      bar(Math.max(1, Math.abs(to - from) * scale), colour, (Math.min(from, to) - least) * scale),
      `text-align:left;width:${BAR_WIDTH + 20}px`,
    );
  const figure = (content: string): string => cell(content, "text-align:right;white-space:nowrap");
  return plainTable([
    ...budget.map(
      ({ item, label, time }, index) =>
        cell(htmlText(label)) +
        figure(signed(time, digits)) +
        span(sums[index] - time, sums[index], ITEM_COLOURS[item] ?? COLOURS.clock),
    ),
    cell("<b>slack (ns)</b>") +
      figure(`<b>${slackHtml(slack, digits)}</b>`) +
      span(0, slack, slack < 0 ? COLOURS.failing : COLOURS.passing),
  ]);
}

function budgetLines(budget: readonly BudgetTerm[], slack: number, digits: number): string[] {
  return [...budget, { label: "slack (ns)", time: slack }].map(
    ({ label, time }) => `  ${signed(time, digits).padStart(digits + 6)}  ${label}`,
  );
}

function constraintLines(constraints: readonly Statement[]): string[] {
  return constraints.flatMap(({ origin, text }) =>
    origin ? [`  - ${placeOf(origin)}: ${text}`, `      ${oneLine(origin.text)}`] : [],
  );
}

/** A file goes by its own name; the pointer shows its folder. */
export function placeHtml(place: string): string {
  return element("span", "white-space:nowrap", htmlText(place.replace(/^.*[\\/]/, "")), place);
}

function constraintsHtml(constraints: readonly Statement[]): string {
  const place = `text-align:left;color:${COLOURS.muted}`;
  return plainTable(
    constraints.flatMap(({ origin, text }) =>
      origin
        ? cell(placeHtml(placeOf(origin)), place) + cell(codeHtml(oneLine(origin.text))) + cell(htmlText(text))
        : [],
    ),
  );
}

interface Section {
  readonly heading: string;
  readonly size: number;
  lines(): string[];
  html(): string;
}

function sectionsOf(explanation: PathExplanation, digits: number): Section[] {
  const { budget, slack, constraints, exceptions, startpoint } = explanation;
  const prose = (heading: string, statements: readonly Advice[], quotesOrigins = false): Section => ({
    heading,
    size: statements.length,
    lines: () => statementLines(statements, quotesOrigins),
    html: () => statementsHtml(statements, quotesOrigins),
  });
  const sections = [
    prose("Why not", explanation.whyNotTimed, exceptions.length === 0),
    prose("Why these edges", explanation.edges),
    {
      heading: "Where the time goes",
      size: budget.length,
      lines: () => budgetLines(budget, slack, digits),
      html: () => budgetHtml(budget, slack, digits),
    },
    prose("The supply", explanation.supply ?? []),
    {
      heading: "Constraints on this path",
      size: constraints.length,
      lines: () => constraintLines(constraints),
      html: () => constraintsHtml(constraints),
    },
    prose(
      "Exceptions",
      exceptions.length > 0 || startpoint === undefined ? exceptions : [{ text: "None matches this path." }],
      true,
    ),
    prose("Other paths to this endpoint", explanation.otherPaths),
    prose(slack < 0 ? "What would help most" : "What would add margin", explanation.advice),
  ];
  return sections.filter(({ size }) => size > 0);
}

export interface ExplanationStyle {
  readonly provenance: Provenance;
  readonly digits?: number;
  /** True if a chart has just given the verdict and the waveform. */
  readonly followsChart: boolean;
}

export function explanationView(
  explanation: PathExplanation,
  { provenance, digits = 3, followsChart }: ExplanationStyle,
): View {
  const { verdict, waveform, budget } = explanation;
  const sections = sectionsOf(explanation, digits);
  const opening = (): string[] => [
    verdict,
    describeProvenance(provenance),
    ...(waveform ? ["", ...waveformLines(waveform)] : []),
  ];
  const sectionHtml = ({ heading, html }: Section): string =>
    element("div", "font-weight:bold;margin-top:8px", heading) + html();
  return {
    text: () =>
      joinLines([
        ...(followsChart ? [] : opening()),
        ...sections.flatMap(({ heading, lines }) => ["", heading, ...lines()]),
        "",
      ]),
    html: () =>
      `<div class="edgewise" style="max-width:900px">${followsChart ? "" : headingHtml(verdict, provenance)}${sections.map(sectionHtml).join("")}</div>`,
    table: () => ({ columns: ["Term", "Time (ns)"], rows: budget.map(({ label, time }) => [label, time]) }),
  };
}
