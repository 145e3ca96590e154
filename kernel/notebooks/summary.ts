import { plural } from "../../lib/support/wording.ts";
import { type TableColumn, tableView } from "../../lib/views/table.ts";
import type { TableValue, View } from "../../lib/views/view.ts";
import type { Run } from "./batch.ts";

function parameterColumn(name: string): TableColumn<Run> {
  return { heading: name, value: (run) => run.parameters.find((parameter) => parameter.name === name)?.text };
}

function figureColumn(heading: string): TableColumn<Run> {
  const value = ({ figures }: Run): TableValue => (figures?.[heading] === null ? Infinity : figures?.[heading]);
  return { heading, value, kind: heading.endsWith("(ns)") ? "slack" : undefined };
}

/** One row for each run of a batch. */
export function summaryView(runs: readonly Run[]): View {
  const names = new Set(runs.flatMap(({ parameters }) => parameters.map(({ name }) => name)));
  const headings = new Set(runs.flatMap(({ figures }) => Object.keys(figures ?? {})));
  const count = (outcome: Run["outcome"]): number => runs.filter((run) => run.outcome === outcome).length;
  const numbers = new Map(runs.map((run, index) => [run, index + 1]));
  return tableView({
    title: `${plural(runs.length, "run")}: ${count("ran")} ran to the end, ${count("failed")} failed, ${count("lost")} lost`,
    rows: runs,
    maxRows: runs.length,
    columns: [
      { heading: "Run", value: (run) => numbers.get(run) },
      ...[...names].map(parameterColumn),
      { heading: "Outcome", value: (run) => run.outcome },
      ...[...headings].map(figureColumn),
      { heading: "Attempts", value: (run) => run.attempts },
      { heading: "Error", value: (run) => run.explanation?.split("\n")[0] },
    ],
  });
}
