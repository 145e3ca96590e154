import type { Budget, PortBudget } from "../../analysis/managing/budget.ts";
import type { Comparison } from "../../analysis/managing/compare.ts";
import type { Merge } from "../../analysis/managing/merge.ts";
import type { Promotion } from "../../analysis/managing/promote.ts";
import type { Decision } from "../../analysis/managing/rewriting.ts";
import { statementText } from "../../constraints/writing/statement.ts";
import type { Units } from "../../design/library/library.ts";
import { describeLocation } from "../../support/errors.ts";
import { unitName } from "../../support/units.ts";
import { plural } from "../../support/wording.ts";
import { formatSlack, type Provenance } from "../format.ts";
import { stackViews, type TableColumn, tableView } from "../table.ts";
import type { View } from "../view.ts";
import { comparisonView, verdictSentence } from "./comparison.ts";

const ORDER: readonly Decision["action"][] = ["conflict", "dropped", "rewritten", "added", "kept"];
const LONGEST_STATEMENT = 160;
const MOST_DECISIONS_SHOWN = 200;

/** One row for each command that was written, however many objects, bounds and edges it set. */
function decisionsView(title: string, decisions: readonly Decision[], units: Units, notes: readonly string[]): View {
  const rows = new Map<string, { action: Decision["action"]; reason: string; text: string; place: string }>();
  for (const { action, reason, statement, origin = statement.origin } of decisions) {
    const isAsWritten =
      origin &&
      !origin.implied &&
      (action === "dropped" || action === "conflict" || statement.origin === origin) &&
      action !== "rewritten";
    const text = (isAsWritten ? origin.text : statementText(statement, { units })).replace(/\s*\\?\n\s*/g, " ");
    const row = {
      action,
      reason,
      text,
      place: origin ? describeLocation({ ...origin.location, column: undefined }).replace(/^.*[/\\]/, "") : "",
    };
    rows.set(JSON.stringify(row), row);
  }
  return tableView({
    title,
    notes,
    rows: [...rows.values()].sort((a, b) => ORDER.indexOf(a.action) - ORDER.indexOf(b.action)),
    maxRows: MOST_DECISIONS_SHOWN,
    empty: "Nothing had to be rewritten or dropped.",
    tone: ({ action }) => (action === "conflict" ? "warning" : action === "dropped" ? "muted" : undefined),
    columns: [
      { heading: "Action", value: ({ action }) => action },
      {
        heading: "Constraint",
        kind: "code",
        value: ({ text }) => (text.length > LONGEST_STATEMENT ? `${text.slice(0, LONGEST_STATEMENT)}…` : text),
      },
      { heading: "From", value: ({ place }) => place },
      { heading: "Why", value: ({ reason }) => reason },
    ],
  });
}

function isLoose({ verdict }: Comparison): boolean {
  return verdict === "looser" || verdict === "mixed";
}

function onlyLooser(comparison: Comparison): Comparison {
  return { ...comparison, differences: comparison.differences.filter(({ direction }) => direction === "looser") };
}

export function mergeView({ statements, decisions, checks, isSafe, hasSeparateClocks }: Merge, units: Units): View {
  const title = isSafe
    ? `The merged mode, of ${plural(statements.length, "command")}, is nowhere looser than any of the ${checks.length} modes`
    : `The merged mode is looser than ${checks
        .filter(isLoose)
        .map(({ names }) => names[0])
        .join(" and ")} on some paths`;
  const notes = [
    ...checks.map((check) => `Checked: ${verdictSentence(check)}.`),
    ...(hasSeparateClocks ? ["Each mode keeps its own clocks: sharing them would have loosened some paths."] : []),
    ...new Set(checks.flatMap(({ caveats }) => caveats)),
  ];
  return stackViews([
    decisionsView(title, decisions, units, notes),
    ...checks.filter(isLoose).map((check) => comparisonView(onlyLooser(check), units.time)),
  ]);
}

export function budgetView(
  name: string,
  { ports, decisions, check }: Budget,
  units: Units,
  provenance: Provenance,
): View {
  const figure = (
    heading: string,
    value: (port: PortBudget) => number | undefined,
    more: Partial<TableColumn<PortBudget>> = {},
  ): TableColumn<PortBudget> => ({
    heading,
    digits: 3,
    value: (port) => (port.clock === undefined ? undefined : (value(port) ?? 0) / units.time),
    ...more,
  });
  const rows = ports.toSorted((a, b) => (a.slackInBlock ?? Number.MAX_VALUE) - (b.slackInBlock ?? Number.MAX_VALUE));
  const failing = rows.filter(({ slackInBlock = 0 }) => slackInBlock < 0).length;
  const worst =
    rows[0]?.slackInBlock === undefined
      ? ""
      : `; the least slack is ${formatSlack(rows[0].slackInBlock / units.time)}, at ${rows[0].port}`;
  const table = tableView({
    title: `${name} ${failing > 0 ? `misses its budget at ${plural(failing, "port")}` : "meets its budget at every timed port"}${worst}`,
    provenance: { ...provenance, units: unitName("time", units.time) },
    rows,
    tone: ({ clock }) => (clock === undefined ? "muted" : undefined),
    columns: [
      { heading: "Port", kind: "name", value: ({ port }) => port },
      { heading: "Way", value: ({ way }) => way },
      { heading: "Clock outside", value: ({ clock }) => clock ?? "not timed" },
      ...["Before", "Inside", "After"].map((heading, index) => figure(heading, ({ delays }) => delays?.[index])),
      figure("Slack in design", (port) => port.slackInDesign, { kind: "slack" }),
      figure("Port delay", (port) => port.delay),
      figure("Slack in block", (port) => port.slackInBlock, { kind: "slack" }),
    ],
    notes: [
      "Setup, by each port's worst path. The block's slack is from timing its module alone, without parasitics.",
      `Checked: ${verdictSentence(check)}.`,
    ],
  });
  return stackViews([
    table,
    ...(decisions.length > 0 ? [decisionsView("Constraints that name the block's inside", decisions, units, [])] : []),
    ...(check.verdict === "equal" ? [] : [comparisonView(check, units.time)]),
  ]);
}

export function promotionView(name: string, { statements, decisions, inside, outside }: Promotion, units: Units): View {
  const conflicts = decisions.filter(({ action }) => action === "conflict").length;
  const title = `${plural(statements.length, "constraint")} promoted for ${name}, with ${conflicts > 0 ? plural(conflicts, "conflict") : "no conflict"}`;
  const notes = [
    `Checked inside the block: ${verdictSentence(inside)}.`,
    `Checked outside it: ${verdictSentence(outside)}.`,
  ];
  const unequal = [inside, outside].filter(({ verdict }) => verdict !== "equal");
  return stackViews([
    decisionsView(title, decisions, units, notes),
    ...unequal.map((check) => comparisonView(check, units.time)),
  ]);
}
