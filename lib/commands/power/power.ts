import type { DesignPower, PowerRow } from "../../analysis/power/power.ts";
import { annotatedPowerSlot, scenePower } from "../../analysis/power/scene-power.ts";
import { InputError } from "../../support/errors.ts";
import { double } from "../../tcl/index.ts";
import {
  calculationTable,
  instanceLines,
  type PowerContext,
  powerJson,
  powerTable,
  summaryLines,
} from "../../views/power/power-report.ts";
import {
  arg,
  type Call,
  defineCommand,
  defineProperty,
  type Selection,
  sceneOptions,
  selectScene,
} from "../framework/index.ts";
import { provenance, report, reportOptions, textStyle } from "../reports/reporting.ts";
import { activityNote } from "./activity.ts";

function powerContext({ activity }: DesignPower): PowerContext {
  return { provenance: { ...provenance([activity.scene]), units: undefined }, notes: [activityNote(activity)] };
}

function leavesOf({ instances }: Selection, { netlist }: Call): readonly number[] {
  const module = instances.find((instance) => netlist.scopes.has(instance));
  if (module === undefined) return instances;
  throw new InputError(`${netlist.instanceName(module)} is a module, not a leaf cell`, {
    fix: `Name the cells inside it: get_cells ${netlist.instanceName(module)}/*`,
  });
}

const reportPower = defineCommand({
  name: "report_power",
  summary: "Reports internal, switching and leakage power: by kind of cell, instance, module or clock.",
  details:
    "Figures are averages in watts, from the late slews and loads. A cell belongs to the fastest clock that drives it or launches its data. Power spent charging a net counts for its driver, so that of input ports is not the design's.",
  example: "report_power -digits 3",
  options: {
    ...reportOptions,
    instances: arg.objects(["cell"], "These instances; a module sums what is inside it"),
    highest_power_instances: arg.integer("This many leaves, those of most power", { min: 1 }),
    hierarchy: arg.flag("By module"),
    levels: arg.integer("How many levels of modules", { min: 1 }),
    clocks: arg.flag("By clock"),
    format: arg.choice(["text", "json"], "The form of the report").default("text"),
  },
  exclusive: [["instances", "highest_power_instances", "hierarchy", "clocks"]],
  needs: { levels: ["hierarchy"] },
  run(args, call) {
    const power = scenePower(call.session, selectScene(args, call));
    const { digits } = textStyle(args, call);
    const count = args.highest_power_instances;
    const instances = args.instances?.instances ?? (count === undefined ? undefined : power.highest(count));
    const [heading, rows] = instances
      ? ["Instance", power.ofInstances(instances)]
      : args.hierarchy
        ? ["Module", power.byModule(args.levels)]
        : args.clocks
          ? ["Clock", power.byClock()]
          : ["Group", power.byGroup()];
    const total = power.total();
    if (args.format === "json") call.print(powerJson(rows, instances ? undefined : total, digits));
    else
      report(
        call,
        () => (instances ? instanceLines(rows, digits) : summaryLines(heading, rows, total, digits)),
        () => powerTable(heading, rows, total, powerContext(power), args.digits),
      );
  },
});

const reportPowerCalculation = defineCommand({
  name: "report_power_calculation",
  summary: "Shows every term of a cell's power, with the energy, the rate and the share behind it.",
  example: "report_power_calculation [get_cells u1]",
  options: sceneOptions,
  positionals: { cells: arg.objects(["cell"], "Leaf cells").required() },
  run(args, call) {
    const power = scenePower(call.session, selectScene(args, call));
    const context = powerContext(power);
    for (const instance of leavesOf(args.cells, call)) {
      const [row] = power.ofInstances([instance]);
      const replaced = power.annotated.has(instance) ? ["set_annotated_power replaces some of these terms."] : [];
      const name = `${row.name} (${call.netlist.cellOf(instance).name})`;
      const notes = [...replaced, ...context.notes];
      call.show(calculationTable(name, row, power.calculator.termsOf(instance), { ...context, notes }));
    }
  },
});

const setAnnotatedPower = defineCommand({
  name: "set_annotated_power",
  summary: "Gives cells an internal or a leakage power in place of the library's.",
  example: "set_annotated_power -internal_power 2e-3 -leakage_power 1e-5 [get_cells ram]",
  role: "change",
  options: {
    internal_power: arg.number("In watts", { min: 0, max: 1e6 }),
    leakage_power: arg.number("In watts", { min: 0, max: 1e6 }),
  },
  positionals: { cells: arg.objects(["cell"], "Leaf cells").required() },
  anyOf: [["internal_power", "leakage_power"]],
  run({ cells, internal_power: internal, leakage_power: leakage }, call) {
    const entry = { instances: leavesOf(cells, call), internal, leakage };
    call.session.set(annotatedPowerSlot, { entry, earlier: call.session.get(annotatedPowerSlot) });
  },
});

export const powerCommands = [reportPower, reportPowerCalculation, setAnnotatedPower];

export const powerProperties = (["internal", "switching", "leakage", "total"] as const).map((part) =>
  defineProperty(["cell", "design"], `${part}_power`, (instance, { session }) => {
    const [row]: PowerRow[] = scenePower(session).ofInstances([instance]);
    return double(Number(row[part].toPrecision(6)));
  }),
);
