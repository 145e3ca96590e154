import { lineOf } from "../../analysis/insight/wording.ts";
import type { Comparison, Difference, Witness } from "../../analysis/managing/compare.ts";
import type { Origin } from "../../constraints/model.ts";
import { unitName } from "../../support/units.ts";
import { plural } from "../../support/wording.ts";
import { formatSlack, type Provenance, shortenName } from "../format.ts";
import { element, htmlText } from "../html.ts";
import { oneLine } from "../insight/explanation.ts";
import { MONOSPACE, nameHtml, slackHtml, tableView } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { View } from "../view.ts";

const MOST_DIFFERENCES_SHOWN = 50;
const LONGEST_COMMAND = 110;

function describeOrigin(origin: Origin): string {
  return [lineOf(origin), oneLine(origin.text, LONGEST_COMMAND)].filter(Boolean).join(": ");
}

export function verdictSentence({ verdict, names: [first, second] }: Comparison): string {
  if (verdict === "equal") return `${second} and ${first} demand the same of every path`;
  return verdict === "mixed"
    ? `${second} is tighter than ${first} on some paths and looser on others`
    : `${second} is ${verdict} than ${first}`;
}

function route({ points }: Witness): string {
  return points.map(({ pin, edge }) => `${pin} ${edge === "rise" ? "↑" : "↓"}`).join("  ");
}

/** Enough that the two slacks of a witness never look alike. */
function digitsFor({ slacks: [first, second] }: Witness, unit: number): number {
  return Math.min(6, Math.max(3, Math.ceil(-Math.log10(Math.abs(second - first) / unit))));
}

function slackText(slack: number, digits: number): string {
  return Number.isFinite(slack) ? formatSlack(slack, digits) : "not timed";
}

function differenceText(
  { direction, check, summary, endpointCount, origins, witness }: Difference,
  names: readonly string[],
  unit: number,
): string {
  const lines = [`${direction}, ${check}, ${plural(endpointCount, witness ? "endpoint" : "object")}: ${summary}`];
  for (const origin of origins) if (origin) lines.push(`  ${describeOrigin(origin)}`);
  if (witness) {
    lines.push(`  witness: ${route(witness)}`);
    lines.push(
      `  slack: ${witness.slacks.map((slack, index) => `${slackText(slack / unit, digitsFor(witness, unit))} in ${names[index]}`).join(", ")}`,
    );
  }
  return lines.join("\n");
}

/** `unit` is the user's time unit. */
export function comparisonView(comparison: Comparison, unit: number, provenance: Provenance = {}): View {
  const { differences, names, endpointCount, classCount, caveats } = comparison;
  const title = verdictSentence(comparison);
  const notes = [
    `Compared ${plural(classCount, "class", "classes")} of paths at ${plural(endpointCount, "endpoint")}, for setup and hold.`,
    ...caveats,
  ];
  const small = `color:${COLOURS.muted};font-size:12px`;
  const table = tableView<Difference>({
    title,
    provenance: { ...provenance, units: unitName("time", unit) },
    rows: differences,
    maxRows: MOST_DIFFERENCES_SHOWN,
    notes,
    empty: "No path differs.",
    tone: ({ direction }) => (direction === "looser" ? "warning" : undefined),
    columns: [
      { heading: "Change", value: ({ direction }) => direction },
      { heading: "Check", value: ({ check }) => check },
      { heading: "Endpoints", value: (row) => row.endpointCount },
      {
        heading: "Cause",
        value: ({ summary }) => summary,
        html: ({ summary, origins }) =>
          htmlText(summary) +
          origins
            .map((origin) => (origin ? element("div", `${small};${MONOSPACE}`, htmlText(describeOrigin(origin))) : ""))
            .join(""),
      },
      {
        heading: "Witness",
        value: ({ witness }) => witness && route(witness),
        html: ({ witness }) =>
          witness
            ? `<details><summary>${nameHtml(witness.startpoint, 32)} → ${nameHtml(witness.endpoint, 32)}</summary>${element("div", `${small};${MONOSPACE}`, htmlText(route(witness)))}</details>`
            : "",
      },
      ...names.map((name, index) => ({
        heading: `Slack in ${shortenName(name, 20)}`,
        kind: "slack" as const,
        value: ({ witness }: Difference) => witness && witness.slacks[index] / unit,
        html: ({ witness }: Difference) =>
          witness
            ? slackHtml(witness.slacks[index] / unit, digitsFor(witness, unit)).replace("unconstrained", "not timed")
            : "",
      })),
    ],
  });
  const hidden = differences.length - MOST_DIFFERENCES_SHOWN;
  const text = (): string =>
    [
      `${title} (times in ${unitName("time", unit)}).`,
      ...differences.slice(0, MOST_DIFFERENCES_SHOWN).map((difference) => differenceText(difference, names, unit)),
      ...(hidden > 0 ? [`... and ${plural(hidden, "more difference")}.`] : []),
      ...notes,
    ].join("\n");
  return { ...table, text };
}
