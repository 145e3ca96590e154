import { countWaived } from "../../analysis/explore/notes.ts";
import { distributeSlacks } from "../../analysis/explore/slack-distribution.ts";
import {
  provenanceOf,
  rowsBySlack,
  type TimedDesign,
  type WorstEndpoints,
  worstEndpoints,
} from "../../analysis/explore/timed-design.ts";
import { endpointCoverage, isGap } from "../../analysis/insight/coverage.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import { writeOutput } from "../../formats/input/write.ts";
import type { Session } from "../../session/session.ts";
import type { Side } from "../../support/edges.ts";
import { checkName } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { describeProvenance, formatNumber } from "../../views/format.ts";
import { inputsView } from "../../views/inputs.ts";
import { describeSlacks } from "../../views/plots/slack-histogram.ts";
import { tableCsv, tableJson } from "../../views/table-files.ts";
import type { TableData, View } from "../../views/view.ts";
import { arg, type Call, defineCommand, type Parsed, type Shell, sceneOptions } from "../framework/index.ts";
import { timedDesign } from "../plots/options.ts";
import { scenesOf } from "../reports/reporting.ts";
import { notesSlot } from "./notes.ts";

/** The rows behind the last table or chart that `action` shows, none of which reaches the screen. */
export function tableShownBy(shell: Shell, action: () => unknown): TableData {
  const views: View[] = [];
  shell.divert({ show: (view) => void views.push(view), write() {} }, action);
  const table = views.findLast((view) => view.table)?.table?.();
  if (table) return table;
  throw new InputError("The script shows no table", { fix: "To save the text of a report, use: COMMAND > FILE" });
}

export function saveTable(session: Session, file: string, table: TableData): void {
  const kind = /\.(csv|json)(\.gz)?$/i.exec(file)?.[1].toLowerCase();
  if (!kind) throw new InputError(`Cannot tell the format of ${file}`, { fix: "End its name in .csv or .json." });
  writeOutput(file, kind === "csv" ? tableCsv(table) : tableJson(table), session.files);
}

export const saveTableCommand = defineCommand({
  name: "save_table",
  summary: "Saves the rows of a table, or the figures behind a chart, as CSV or JSON.",
  details: "Numbers are not rounded, and times are in nanoseconds.",
  example: "save_table paths.csv {report_checks -group_path_count 500}",
  isPrivileged: true,
  positionals: {
    file: arg.file("Its ending, .csv or .json, gives the format").required(),
    script: arg.value("The command that makes the table; of several tables, the last is saved").required(),
  },
  run({ file, script }, { shell, session, interpreter }) {
    saveTable(
      session,
      file,
      tableShownBy(shell, () => interpreter.eval(script)),
    );
  },
});

export const reportInputs = defineCommand({
  name: "report_inputs",
  summary: "Lists every file that has been read, with its size and hash, and the version of Edgewise.",
  example: "report_inputs",
  run: (_, call) => void call.show(inputsView(call.session.files.inputs.records())),
});

const assertionOptions = {
  path_delay: arg
    .choice(["max", "min", "min_max"], "Setup checks, hold checks or both")
    .default("min_max")
    .alias("delay_type"),
  wns: arg.time("The least slack allowed; 0 unless -tns is given"),
  tns: arg.time("The least total of the negative slacks allowed", { max: 0 }),
  max_unconstrained: arg.integer(
    "The most endpoints that may lack a constraint, not counting those cut on purpose; by default any number",
    { min: 0 },
  ),
  allow_waived: arg.flag("Accept a failing endpoint if annotate has waived all its failing paths"),
  ...sceneOptions,
};

/** The endpoints that no scene times, and that in some scene lack a clock or a port delay. */
function countGaps({ pin, slack }: WorstEndpoints, scenes: readonly SceneDesign[], side: Side): number {
  const states = scenes.flatMap((scene) => endpointCoverage(scene, side).states);
  const lacking = new Set(states.flatMap(({ state, pins }) => (isGap(state) ? pins : [])));
  return pin.filter((each, row) => slack[row] === Infinity && lacking.has(each)).length;
}

function judge(
  design: TimedDesign,
  args: Parsed<typeof assertionOptions>,
  call: Call,
): { summary: string; faults: string[] } {
  const endpoints = worstEndpoints(design);
  const check = checkName(design.side);
  const totals = distributeSlacks({ slack: endpoints.slack, group: endpoints.clock, groupNames: endpoints.clockNames });
  const least = args.wns ?? (args.tns === undefined ? 0 : -Infinity);
  const short = rowsBySlack(endpoints, -Infinity, least).map((row) => endpoints.pin[row]);
  const failing = rowsBySlack(endpoints, -Infinity, Math.min(0, least)).map((row) => endpoints.pin[row]);
  const waived = args.allow_waived ? countWaived(design, call.session.get(notesSlot), failing, call.frontEnd) : 0;
  const gaps = totals.unconstrained > 0 ? countGaps(endpoints, scenesOf(args, call), design.side) : 0;
  const faults = [
    totals.constrained === 0 && `no endpoint has a ${check} constraint`,
    short.length > waived &&
      `${check} slack is under ${formatNumber(least)} ns at ${plural(short.length - waived, "endpoint")}${args.allow_waived ? " with no waiver" : `, worst at ${design.netlist.pinName(short[0])}`}`,
    totals.totalNegativeSlack < (args.tns ?? -Infinity) &&
      `total negative ${check} slack is under ${formatNumber(args.tns ?? 0)} ns`,
    gaps > (args.max_unconstrained ?? Infinity) &&
      `${plural(gaps, "endpoint has", "endpoints have")} no ${check} constraint`,
  ];
  const remarks = [
    waived > 0 && `${formatCount(waived)} waived`,
    gaps > 0 && `${formatCount(gaps)} unconstrained`,
    totals.unconstrained > gaps && `${formatCount(totals.unconstrained - gaps)} cut, constant or unreached`,
  ];
  return {
    summary: [describeSlacks(totals, check), ...remarks].filter(Boolean).join("; "),
    faults: faults.filter((fault) => fault !== false),
  };
}

export const assertTiming = defineCommand({
  name: "assert_timing",
  summary: "Fails, and so gives a CI job exit code 1, unless timing is met.",
  details: "A design with no constrained endpoint never passes.",
  example: "assert_timing -wns 0 -max_unconstrained 0",
  options: assertionOptions,
  exclusive: [["tns", "allow_waived"]],
  run(args, call) {
    const delays = (["max", "min"] as const).filter((delay) => args.path_delay.includes(delay));
    const designs = delays.map((delay) => timedDesign({ ...args, path_delay: delay }, call));
    const verdicts = designs.map((design) => judge(design, args, call));
    for (const { summary } of verdicts) call.print(summary);
    call.print(describeProvenance(provenanceOf(designs[0])));
    const faults = verdicts.flatMap((verdict) => verdict.faults);
    if (faults.length > 0) throw new InputError(`Timing is not met: ${faults.join("; ")}`);
  },
});
