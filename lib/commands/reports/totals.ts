import { totalsOver } from "../../analysis/reports/totals.ts";
import { boundName, checkName, EARLY, LATE, type Side } from "../../support/edges.ts";
import { list } from "../../tcl/index.ts";
import type { Totals } from "../../timing/types.ts";
import { timeText } from "../../views/reports/text-style.ts";
import { totalsTable } from "../../views/reports/totals.ts";
import { arg, type Command, defineCommand, sceneOptions } from "../framework/index.ts";
import { pinObject, quantityValue } from "./path-objects.ts";
import { report, reportOptions, scenesOf, tableStyle, textStyle } from "./reporting.ts";

export const sideOptions = {
  max: arg.flag("Of the setup checks; the default").alias("setup"),
  min: arg.flag("Of the hold checks").alias("hold"),
};

export function sideOf({ min }: { readonly min: boolean }): Side {
  return min ? EARLY : LATE;
}

interface Figure {
  readonly label: string;
  readonly meaning: string;
  readonly reporter: string;
  readonly getter: string;
  of(totals: Totals): number;
}

const FIGURES: readonly Figure[] = [
  {
    label: "wns",
    meaning: "the worst negative slack, which is 0 if no endpoint fails",
    reporter: "report_wns",
    getter: "worst_negative_slack",
    of: ({ worstSlack }) => Math.min(0, worstSlack),
  },
  {
    label: "tns",
    meaning: "the sum of the negative slacks of all endpoints",
    reporter: "report_tns",
    getter: "total_negative_slack",
    of: ({ totalNegativeSlack }) => totalNegativeSlack,
  },
  {
    label: "worst slack",
    meaning: "the worst slack, which is INF if nothing is constrained",
    reporter: "report_worst_slack",
    getter: "worst_slack",
    of: ({ worstSlack }) => worstSlack,
  },
];

function commandsFor({ label, meaning, reporter, getter, of }: Figure): Command[] {
  return [
    defineCommand({
      name: reporter,
      summary: `Reports ${meaning}.`,
      example: `${reporter} -digits 3`,
      options: { ...sideOptions, ...reportOptions },
      exclusive: [["min", "max"]],
      run(args, call) {
        const [scenes, side] = [scenesOf(args, call), sideOf(args)];
        const totals = totalsOver(scenes, side);
        if (totals.constrained === 0 && !call.isDrawing) {
          call.warn(`no endpoint has a ${checkName(side)} constraint`, "check_constraints says what is missing.");
        }
        report(
          call,
          () => [`${label} ${boundName(side)} ${timeText(textStyle(args, call), of(totals))}`],
          () => totalsTable(checkName(side), totals, tableStyle(args, scenes)),
        );
      },
    }),
    defineCommand({
      name: getter,
      summary: `Returns ${meaning}.`,
      example: `if {[${getter} -max] < 0} { puts "setup fails" }`,
      options: { ...sideOptions, ...sceneOptions },
      exclusive: [["min", "max"]],
      run: (args, call) => quantityValue(of(totalsOver(scenesOf(args, call), sideOf(args))), call.units.time),
    }),
  ];
}

export const totalCommands = [
  ...FIGURES.flatMap(commandsFor),
  defineCommand({
    name: "sta::endpoints",
    summary: "Returns the pins and ports at which paths end, timed or not.",
    example: "llength [sta::endpoints]",
    run(_, { session, netlist }) {
      const { pin, count } = session.timing().endpoints(LATE);
      return list(Array.from(pin.subarray(0, count), (each) => pinObject(netlist, each)));
    },
  }),
  defineCommand({
    name: "endpoint_violation_count",
    summary: "Returns the number of failing endpoints.",
    example: "endpoint_violation_count max",
    options: sceneOptions,
    positionals: { side: arg.choice(["max", "min"], "max for setup, min for hold").default("max") },
    run: (args, call) => totalsOver(scenesOf(args, call), sideOf({ min: args.side === "min" })).failing,
  }),
];
