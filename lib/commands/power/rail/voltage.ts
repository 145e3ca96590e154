import { calculateRail, type RailRequest } from "../../../analysis/rail/calculate.ts";
import {
  cellDrops,
  effectiveDrops,
  pinDrops,
  type RailResult,
  requireLayout,
  type SolvedNet,
  solvedNets,
  summarizeNet,
} from "../../../analysis/rail/results.ts";
import {
  atOwnPlace,
  railResult,
  railState,
  updateRail,
  withoutResults,
  withResult,
} from "../../../analysis/rail/state.ts";
import type { Session } from "../../../session/session.ts";
import { plural } from "../../../support/wording.ts";
import { double, quote } from "../../../tcl/index.ts";
import { quantity } from "../../../views/power/quantities.ts";
import { describeResult, dropWord } from "../../../views/rail/context.ts";
import { dropHistogram, pinDropLines, pinDropTable, summaryLines, summaryTable } from "../../../views/rail/voltages.ts";
import { tableView } from "../../../views/table.ts";
import { arg, type Call, defineCommand, defineProperty, sceneOptions, selectScene } from "../../framework/index.ts";
import { report } from "../../reports/reporting.ts";
import { describedResult, noExpandOption, outdatedNotes, resultOption, supplyNets } from "./shared.ts";
import { notAvailable } from "./unavailable.ts";

const WORST_PINS = 5;

const forDynamic = arg.value("Not available: it is for -dynamic");
const dynamicOptions = {
  start_time: forDynamic,
  end_time: forDynamic,
  step_size: forDynamic,
  total_steps: forDynamic,
  report_start_offset: forDynamic,
};

export const storingOptions = {
  result: arg.text("The name to keep it under; it becomes the current result").default("rail_result"),
  replace: arg.flag("Replaces a result of that name without saying so"),
};

/** Calculates at the running cell's own place, and keeps the result as part of that cell. */
export function storeResult(request: RailRequest, mayReplace: boolean, call: Call): RailResult {
  const { session } = call;
  const result = atOwnPlace(session, () => {
    const isTaken = railState(session).rail.results.has(request.name);
    const made = calculateRail(session, request);
    if (isTaken && !mayReplace)
      call.note(`this replaces the earlier result ${request.name}`, "Name each with -result to keep both.");
    return made;
  });
  updateRail(session, "the rail result", ({ rail }) => ({ rail: withResult(rail, result) }));
  return result;
}

function netTitle({ circuit: { grid } }: SolvedNet): string {
  return `Largest ${dropWord(grid.kind)}s on ${grid.net}:`;
}

const calculateRailVoltage = defineCommand({
  name: "calculate_rail_voltage",
  summary: "Solves the supply grid under its average load, and keeps the voltages as a named result.",
  details:
    "It extracts the grid and works out the currents if that is not yet done. Metal and pins that no tap feeds are reported and left out. A result is a snapshot of the taps and loads up to its own cell.",
  example: "calculate_rail_voltage {VDD VSS} -static -result base",
  options: {
    static: arg.flag("From average currents; the default"),
    dynamic: arg.flag("Not available"),
    ...dynamicOptions,
    ...storingOptions,
    voltage_threshold: arg.voltage("Warns of pins whose drop or rise is larger", { min: 0 }),
    error_cell: arg.text("A name for the violations").noEffect("plot_floorplan -color ir_drop -range shows them"),
    resistivity: arg.flag("Also finds each pin's minimum path resistance"),
    ...noExpandOption,
    ...sceneOptions,
  },
  positionals: { nets: supplyNets },
  run(args, call) {
    const dynamic = call.sequence.find(({ name }) => name === "dynamic" || Object.hasOwn(dynamicOptions, name));
    if (dynamic) throw notAvailable("dynamic", `-${dynamic.name}`);
    const request = {
      name: args.result,
      nets: args.nets,
      scene: selectScene(args, call),
      wantsVoltages: true,
      wantsPaths: args.resistivity,
    };
    const result = storeResult(request, args.replace, call);
    const nets = solvedNets(result);
    const summaries = nets.map(summarizeNet);
    const supply = Math.max(...summaries.map(({ nominal }) => nominal));
    report(
      call,
      () => [
        describeResult(result),
        ...nets.flatMap((net, at) => [
          ...summaryLines(summaries[at]),
          ...pinDropLines(netTitle(net), pinDrops(net, WORST_PINS)),
        ]),
      ],
      () => summaryTable(summaries, supply, [describeResult(result)]),
    );
    const { voltage_threshold: threshold = Infinity } = args;
    nets.forEach(({ solution }, at) => {
      const { length } = solution.pinDrops.filter((drop) => Math.abs(drop) > threshold);
      const { net, kind, worst, worstAt } = summaries[at];
      if (supply > 0 && worst >= supply)
        call.warn(
          `the ${dropWord(kind)} of ${net} at ${worstAt} is more than the whole supply, so the cells could not draw this load`,
          "Add taps, or check the activity and the grid's integrity.",
        );
      if (length > 0)
        call.warn(
          `the ${dropWord(kind)} of ${net} passes ${quantity(threshold, "V")} at ${plural(length, "pin")}, most at ${worstAt}`,
        );
    });
  },
});

function* setVoltageLines(net: SolvedNet, limit: number, { netlist, units }: Call): Iterable<string> {
  for (const { name, volts = 0 } of pinDrops(net, limit)) {
    const cut = name.lastIndexOf("/");
    if (netlist.findInstance(name.slice(0, cut)) >= 0)
      yield `set_voltage -cell ${quote(name.slice(0, cut))} -pg_pin_name ${quote(name.slice(cut + 1))} ${(volts / units.voltage).toFixed(6)}`;
  }
}

const reportRailVoltage = defineCommand({
  name: "report_rail_voltage",
  summary: "Lists the supply pins with the largest drop or rise.",
  example: "report_rail_voltage -limit 10 -effective_voltage_drop_or_rise",
  options: {
    ...resultOption,
    limit: arg.integer(`How many for each net; 0 for all. By default ${WORST_PINS}, or all with -primetime`, {
      min: 0,
    }),
    effective_voltage_drop_or_rise: arg.flag("By cell: the drop of its power plus the rise of its ground"),
    primetime: arg.flag("As set_voltage commands"),
  },
  positionals: { nets: supplyNets },
  exclusive: [["primetime", "effective_voltage_drop_or_rise"]],
  run(args, call) {
    const { result, notes } = describedResult(call.session, args.result);
    const nets = solvedNets(result, args.nets);
    const { limit = args.primetime ? 0 : WORST_PINS } = args;
    if (args.primetime) {
      requireLayout(result);
      for (const net of nets) for (const line of setVoltageLines(net, limit, call)) call.print(line);
      return;
    }
    const groups = args.effective_voltage_drop_or_rise
      ? [{ rows: cellDrops(requireLayout(result), call.netlist, nets, limit), title: "Largest effective drops:" }]
      : nets.map((net) => ({ rows: pinDrops(net, limit), title: netTitle(net) }));
    const rows = groups.flatMap((group) => group.rows);
    const [worst] = rows.toSorted((a, b) => Math.abs(b.drop) - Math.abs(a.drop));
    const subject = args.effective_voltage_drop_or_rise ? "effective drop" : "drop or rise";
    const title = worst
      ? `The largest ${subject} is ${quantity(worst.drop, "V")}, at ${worst.name}`
      : "No pin has a voltage";
    report(
      call,
      () => [...notes, ...groups.flatMap((group) => [...pinDropLines(group.title, group.rows)])],
      () => pinDropTable(title, rows, notes),
    );
  },
});

const plotRailDrop = defineCommand({
  name: "plot_rail_drop",
  summary: "Draws a histogram of the drop: of the cells' effective drop, or of the pins of one net.",
  example: "plot_rail_drop -compare_to base",
  options: {
    ...resultOption,
    compare_to: arg.text("Another result, to draw with it"),
    supply_net: arg.text("Only this net"),
    bins: arg.integer("About how many bars", { min: 2, max: 200 }).default(30),
  },
  run({ result: name, compare_to: other, supply_net: net, bins }, call) {
    const described = [name, ...(other === undefined ? [] : [other])].map((each) =>
      describedResult(call.session, each),
    );
    const isByCell = net === undefined && described.every(({ result }) => result.layout);
    const series = described.map(({ result }) => {
      const nets = solvedNets(result, net === undefined ? undefined : [net]);
      const drops = isByCell
        ? effectiveDrops(requireLayout(result), nets)
        : Float64Array.from(nets.flatMap(({ solution }) => [...solution.pinDrops]));
      return { name: result.name, drops: drops.filter(Number.isFinite) };
    });
    const subject = isByCell ? "effective drop" : `drop or rise${net === undefined ? "" : ` on ${net}`}`;
    call.show(
      dropHistogram(
        series,
        subject,
        isByCell ? "cells" : "pins",
        bins,
        described.flatMap(({ notes }) => notes),
      ),
    );
  },
});

const currentRailResult = defineCommand({
  name: "current_rail_result",
  summary: "Chooses the result that reports and maps show, and returns its name.",
  example: "current_rail_result base",
  options: { clear: arg.flag("Leaves none chosen") },
  positionals: { name: arg.text("The result") },
  exclusive: [["clear", "name"]],
  run({ name, clear }, { session }) {
    if (name !== undefined) railResult(session, name);
    if (name !== undefined || clear)
      updateRail(session, "the current result", ({ rail }) => ({ rail: { ...rail, current: name } }));
    return railState(session).rail.current ?? "";
  },
});

const reportRailResults = defineCommand({
  name: "report_rail_results",
  summary: "Lists the rail results, with the worst drop of each net.",
  example: "report_rail_results",
  options: { verbose: arg.flag("Also says what each was made from") },
  run({ verbose }, call) {
    const { results, current } = railState(call.session).rail;
    const rows = [...results.values()].flatMap(({ name, nets }) =>
      nets.map(({ solution, ...net }) => ({ name, ...net, summary: solution && summarizeNet({ ...net, solution }) })),
    );
    call.show(
      tableView<(typeof rows)[number]>({
        title: `${plural(results.size, "rail result")}${current === undefined ? "" : `; the current one is ${current}`}`,
        rows,
        columns: [
          { heading: "Result", value: ({ name }) => name },
          { heading: "Net", value: ({ circuit }) => circuit.grid.net },
          { heading: "Taps", value: ({ circuit }) => circuit.sources.length },
          { heading: "Load", unit: "mA", value: ({ summary }) => summary && summary.load * 1e3 },
          { heading: "Worst", unit: "mV", value: ({ summary }) => summary && summary.worst * 1e3, hasBar: true },
          { heading: "Mean", unit: "mV", value: ({ summary }) => summary && summary.mean * 1e3 },
          {
            heading: "Has",
            value: ({ summary, paths }) =>
              [summary && "voltages", paths && "path resistances"].filter(Boolean).join(", "),
          },
        ],
        notes: [...results.values()].flatMap((result) => [
          ...(verbose ? [describeResult(result)] : []),
          ...outdatedNotes(call.session, result, true),
        ]),
      }),
    );
  },
});

const removeRailResult = defineCommand({
  name: "remove_rail_result",
  summary: "Forgets rail results.",
  example: "remove_rail_result base",
  options: { all: arg.flag("Every one") },
  positionals: { names: arg.list(arg.text("The results; by default the current one")) },
  exclusive: [["all", "names"]],
  run({ names, all }, { session }) {
    const removed = all
      ? [...railState(session).rail.results.keys()]
      : (names ?? [undefined]).map((name) => railResult(session, name).name);
    updateRail(session, "the removal of a result", ({ rail }) => ({ rail: withoutResults(rail, removed) }));
  },
});

export const voltageCommands = [
  calculateRailVoltage,
  reportRailVoltage,
  plotRailDrop,
  currentRailResult,
  reportRailResults,
  removeRailResult,
];

const dropsOfResult = new WeakMap<RailResult, Float64Array>();

/** Minus the effective drop of a cell in the current result. */
function staticVoltage(instance: number, session: Session): number {
  const { results, current = "" } = railState(session).rail;
  const result = results.get(current);
  if (!result?.layout || !result.nets.some(({ solution }) => solution)) return Number.NaN;
  const drops = dropsOfResult.get(result) ?? effectiveDrops(result.layout, solvedNets(result));
  dropsOfResult.set(result, drops);
  return 0 - (drops[instance] ?? Number.NaN);
}

export const railProperties = [
  defineProperty(["cell"], "static_voltage", (instance, { session, units }) => {
    const volts = staticVoltage(instance, session);
    return Number.isNaN(volts) ? "UNINIT" : double(Number((volts / units.voltage).toPrecision(6)));
  }),
];
