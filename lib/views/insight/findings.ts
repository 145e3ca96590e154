import type { ConstraintCheck, ConstraintFinding } from "../../analysis/insight/check-constraints.ts";
import type { Coverage } from "../../analysis/insight/coverage.ts";
import { SEVERITIES, type Severity } from "../../analysis/insight/rules/rule.ts";
import { placeOf } from "../../analysis/insight/wording.ts";
import { listed, plural } from "../../support/wording.ts";
import { describeProvenance, type Provenance, wrapWords } from "../format.ts";
import { element, htmlText } from "../html.ts";
import { joinLines } from "../reports/text-style.ts";
import { HTML_BUDGET, headingHtml, MONOSPACE, notesHtml, withinBudget } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { View } from "../view.ts";
import { coverageSentence } from "./coverage.ts";
import { codeHtml, oneLine, placeHtml, sentenceHtml } from "./explanation.ts";

const TEXT_WIDTH = 110;
/** Unless all are asked for. */
const MOST_FINDINGS_OF_A_RULE = 10;
const MOST_OBJECTS = 6;
const MOST_OBJECTS_IN_FULL = 200;

const SEVERITY_COLOURS: Record<Severity, string> = {
  error: COLOURS.failing,
  warning: COLOURS.warning,
  info: COLOURS.muted,
};
const SEVERITY_NOUNS: Record<Severity, string> = { error: "error", warning: "warning", info: "note" };

export interface FindingsStyle {
  readonly provenance: Provenance;
  readonly coverage: Coverage;
  /** Lists every finding, the waived ones too, with many more of its objects. */
  readonly isVerbose?: boolean;
}

function titleOf({ findings, ruleCount }: ConstraintCheck): string {
  const counts = SEVERITIES.flatMap((severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return count > 0 ? plural(count, SEVERITY_NOUNS[severity]) : [];
  });
  const isClean = findings.every(({ severity }) => severity === "info");
  return `${listed([...(isClean ? ["No errors or warnings"] : []), ...counts]).replace("warnings and", "warnings, and")} from ${plural(ruleCount, "rule")}`;
}

function selectFindings(
  check: ConstraintCheck,
  { isVerbose, coverage }: FindingsStyle,
): { shown: ConstraintFinding[]; notes: string[] } {
  const counts = new Map<string, number>();
  const isAmongFirst = ({ rule }: ConstraintFinding): boolean =>
    (counts.set(rule, (counts.get(rule) ?? 0) + 1).get(rule) ?? 0) <= MOST_FINDINGS_OF_A_RULE;
  const shown = isVerbose ? [...check.findings, ...check.waived] : check.findings.filter(isAmongFirst);
  const hidden = [...counts].filter(([, count]) => count > MOST_FINDINGS_OF_A_RULE);
  const notes = [
    ...hidden.map(
      ([rule, count]) => `${count - MOST_FINDINGS_OF_A_RULE} more of ${rule} not shown: -verbose lists all.`,
    ),
    ...(check.waived.length > 0 && !isVerbose
      ? [
          `${plural(check.waived.length, "finding")} waived: -verbose lists ${check.waived.length === 1 ? "it" : "them"}.`,
        ]
      : []),
    ...check.unusedWaivers.map(({ rule, origin }) => `The waiver of ${rule} (${placeOf(origin)}) matches no finding.`),
    coverageSentence(coverage, "setup"),
  ];
  return { shown, notes };
}

/** The labelled lines under a finding's message. */
function detailsOf(
  { objects, witness, scenes, waived, message }: ConstraintFinding,
  { isVerbose }: FindingsStyle,
): [string, string][] {
  const limit = isVerbose ? MOST_OBJECTS_IN_FULL : MOST_OBJECTS;
  const isSaid = objects.length <= limit && objects.every((object) => message.includes(object));
  const details: [string, string | undefined][] = [
    ["objects", isSaid ? undefined : listed(objects, limit)],
    ["witness", witness],
    ["scenes", scenes?.join(", ")],
    ["waived", waived],
  ];
  return details.filter((detail): detail is [string, string] => Boolean(detail[1]));
}

function findingLines(finding: ConstraintFinding, style: FindingsStyle): string[] {
  const { location, severity, rule, message, constraint, fix, waived } = finding;
  const details = [
    ...(constraint ? [["at", oneLine(constraint)]] : []),
    ...detailsOf(finding, style),
    ...(fix?.split("\n").map((line) => ["fix", line]) ?? []),
  ];
  return [
    `${location ? `${location}: ` : ""}${waived === undefined ? severity : "waived"} [${rule}]`,
    ...wrapWords(message, TEXT_WIDTH).map((line) => `  ${line}`),
    ...details.map(([label, text]) => `  ${`${label}:`.padEnd(8)} ${text}`),
    "",
  ];
}

function findingHtml(finding: ConstraintFinding, style: FindingsStyle): string {
  const { location, severity, rule, message, constraint, fix, waived } = finding;
  const colour = waived === undefined ? SEVERITY_COLOURS[severity] : COLOURS.muted;
  const muted = (text: string): string => element("span", `color:${COLOURS.muted}`, htmlText(text));
  const head = `${element("b", `color:${colour}`, waived === undefined ? severity : "waived")} ${element("b", MONOSPACE, rule)} ${element("span", `color:${COLOURS.muted}`, placeHtml(location))}`;
  const details = [...(constraint ? [["constraint", oneLine(constraint)]] : []), ...detailsOf(finding, style)].map(
    ([label, text]) =>
      element(
        "div",
        "font-size:12px;overflow-wrap:anywhere",
        `${muted(`${label}: `)}${element("span", MONOSPACE, htmlText(text))}`,
      ),
  );
  const body = `${element("div", "", sentenceHtml(message))}${details.join("")}${fix ? codeHtml(fix) : ""}`;
  const frame = `border-left:3px solid ${colour};padding-left:8px;margin:8px 0`;
  // Notes are folded, so that the errors and warnings stand out.
  if (severity !== "info" && waived === undefined) return element("div", frame, head + body);
  return element(
    "details",
    frame,
    `<summary>${head} ${sentenceHtml(message)}</summary>${details.join("")}${fix ? codeHtml(fix) : ""}`,
  );
}

export function findingsJson(findings: readonly ConstraintFinding[]): string {
  return `[${findings.map((finding) => `\n${JSON.stringify(finding)}`).join(",")}${findings.length > 0 ? "\n" : ""}]`;
}

export function findingsLines(check: ConstraintCheck, style: FindingsStyle): string[] {
  const { shown, notes } = selectFindings(check, style);
  return [
    ...shown.flatMap((finding) => findingLines(finding, style)),
    `${titleOf(check)} (${describeProvenance(style.provenance)}).`,
    ...notes,
  ];
}

export function findingsView(check: ConstraintCheck, style: FindingsStyle): View {
  const columns = ["rule", "severity", "message", "location", "objects", "witness", "fix", "waived"] as const;
  return {
    text: () => joinLines(findingsLines(check, style)),
    html() {
      const { shown, notes } = selectFindings(check, style);
      const items = withinBudget(shown, HTML_BUDGET, (finding) => findingHtml(finding, style));
      const rest =
        items.length < shown.length
          ? [`${plural(shown.length - items.length, "more finding")} not shown: -format json gives all.`]
          : [];
      return `<div class="edgewise" style="max-width:900px">${headingHtml(titleOf(check), style.provenance)}${items.join("")}${notesHtml([...rest, ...notes])}</div>`;
    },
    table: () => ({
      columns,
      rows: [...check.findings, ...check.waived].map((finding) =>
        columns.map((column) => (column === "objects" ? finding.objects.join(" ") : finding[column])),
      ),
    }),
  };
}
