import type { FailureGroup, FailureGroups, Trait } from "../../analysis/explore/failure-groups.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { formatNumber, type Provenance, shortenName } from "../format.ts";
import { element, htmlText } from "../html.ts";
import { type TableColumn, tableView } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { NoteLookup, View } from "../view.ts";

export interface FailureGroupOptions {
  readonly check: string;
  readonly maxGroups: number;
  readonly provenance?: Provenance;
}

function describeTrait({ kind, subject, stage }: Trait): string {
  const name = shortenName(subject, 56);
  const about =
    stage &&
    [stage.cell, stage.fanout && `fanout ${stage.fanout}`, stage.delay && `${formatNumber(stage.delay)} ns`]
      .filter(Boolean)
      .join(", ");
  return {
    crossing: `cross from clock ${subject}`,
    through: `run through ${name} (${about})`,
    from: `start at ${name}`,
    to: `end at ${name}`,
    input: `start at inputs of clock ${name}`,
    output: `end at outputs of clock ${name}`,
  }[kind];
}

function findingOf({ groups, failing, examined }: FailureGroups, check: string): string {
  if (failing === 0) return `No constrained endpoint fails ${check}`;
  const subject = `${examined < failing ? `The worst ${formatCount(examined)} of ` : ""}${plural(failing, `failing ${check} endpoint`)}`;
  const firstThree = groups.slice(0, 3).reduce((sum, { endpoints }) => sum + endpoints.length, 0);
  return `${subject}: ${plural(groups.length, "cause")}${groups.length > 3 ? `; the first 3 account for ${formatCount(firstThree)}` : ""}`;
}

export function failureGroupsView(result: FailureGroups, options: FailureGroupOptions, lookUp?: NoteLookup): View {
  const notesOn = ({ trait, endpoints }: FailureGroup): string => {
    if (!lookUp) return "";
    const counts = new Map<string, number>();
    const shared = trait.kind === "through" ? [trait.subject] : [];
    for (const note of endpoints.flatMap((endpoint) => lookUp([...shared, endpoint])))
      counts.set(note, (counts.get(note) ?? 0) + 1);
    const notes = [...counts].map(([note, count]) => (count < endpoints.length ? `${note} (${count} of them)` : note));
    return [...notes.slice(0, 3), ...(notes.length > 3 ? [`${notes.length - 3} more`] : [])].join("; ");
  };
  const noteColumn: TableColumn<FailureGroup> = {
    heading: "Note",
    value: notesOn,
    html: (group) => element("span", `color:${COLOURS.note}`, htmlText(notesOn(group))),
  };
  const view = tableView<FailureGroup>({
    title: findingOf(result, options.check),
    provenance: options.provenance,
    rows: result.groups,
    maxRows: options.maxGroups,
    columns: [
      { heading: "Endpoints", value: ({ endpoints }) => endpoints.length, hasBar: true },
      { heading: "Their worst paths all", value: ({ trait }) => describeTrait(trait) },
      { heading: "Worst slack", kind: "slack", value: ({ worstSlack }) => worstSlack },
      { heading: "Total slack", kind: "slack", value: ({ totalNegativeSlack }) => totalNegativeSlack },
      { heading: "Mean levels", digits: 1, value: ({ meanLevels }) => meanLevels },
      { heading: "Worst endpoint", kind: "name", value: ({ endpoints }) => endpoints[0] },
      ...(result.groups.slice(0, options.maxGroups).some(notesOn) ? [noteColumn] : []),
    ],
    notes:
      result.failing > 0
        ? ["Only the worst path to each endpoint is examined: curing a cause can uncover the next."]
        : [],
  });
  return { ...view, withNotes: (notes) => failureGroupsView(result, options, notes) };
}
