import { clockLatencies, worstClockSkew } from "../../analysis/reports/clock-skew.ts";
import { type MinimumPeriod, minimumPeriod } from "../../analysis/reports/min-period.ts";
import { latencyOf } from "../../analysis/reports/path-facts.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import { checkName, EARLY, LATE, type Side } from "../../support/edges.ts";
import type { Clock } from "../../timing/types.ts";
import {
  clockPropertyLines,
  clockPropertyTable,
  latencyLines,
  latencyTable,
  minimumPeriodLines,
  minimumPeriodTable,
  type SkewRow,
  skewLines,
  skewTable,
} from "../../views/reports/clock-reports.ts";
import { arg, defineCommand, sceneOptions } from "../framework/index.ts";
import { quantityValue } from "./path-objects.ts";
import { chosenClocks, report, reportOptions, sceneOf, scenesOf, tableStyle, textStyle } from "./reporting.ts";
import { sideOf, sideOptions } from "./totals.ts";

const clocksOption = { clocks: arg.objects(["clock"], "Only these clocks").alias("clock") };
const internalLatency = {
  include_internal_latency: arg
    .flag("Counts the clock tree inside macros")
    .noEffect("a macro's own clock tree is not modelled"),
};

/** For each clock name, the result of the scene in which `badness` is greatest. */
function worstByClock<Result>(
  scenes: readonly SceneDesign[],
  names: readonly string[] | undefined,
  analyse: (scene: SceneDesign, clock: Clock) => Result,
  badness: (result: Result) => number,
): Result[] {
  const worst = new Map<string, Result>();
  for (const scene of scenes) {
    for (const clock of chosenClocks(scene, names)) {
      const [result, known] = [analyse(scene, clock), worst.get(clock.name)];
      if (!known || badness(result) > badness(known)) worst.set(clock.name, result);
    }
  }
  return [...worst.values()];
}

export function minimumPeriods(
  scenes: readonly SceneDesign[],
  names?: readonly string[],
  includePorts = false,
): MinimumPeriod[] {
  return worstByClock(
    scenes,
    names,
    (scene, clock) => minimumPeriod(scene, clock, includePorts),
    ({ minPeriod }) => minPeriod,
  );
}

export function clockSkews(scenes: readonly SceneDesign[], side: Side, names?: readonly string[]): SkewRow[] {
  return worstByClock(
    scenes,
    names,
    (scene, clock): SkewRow => ({ clock, skew: worstClockSkew(scene, clock, side) }),
    ({ skew }) => (skew ? (side === EARLY ? -skew.skew : skew.skew) : -Infinity),
  );
}

export const clockCommands = [
  defineCommand({
    name: "report_clock_properties",
    aliases: ["report_clocks", "report_clock"],
    summary: "Reports each clock's period and waveform.",
    example: "report_clock_properties",
    options: reportOptions,
    positionals: clocksOption,
    run(args, call) {
      const scene = sceneOf(args, call);
      const clocks = chosenClocks(scene, args.clocks?.clocks);
      report(
        call,
        () => clockPropertyLines(clocks, textStyle(args, call)),
        () =>
          clockPropertyTable(scene.netlist, clocks, {
            provenance: { units: "ns", scene: scene.name },
            digits: args.digits,
          }),
      );
    },
  }),
  defineCommand({
    name: "report_clock_min_period",
    summary: "Reports the shortest period and the highest frequency at which each clock meets setup.",
    details:
      "It counts the paths that one clock both launches and captures. Half-cycle and multicycle paths count in " +
      "proportion, at the same duty cycle. Paths into latches, or under a max delay, do not count.",
    example: "report_clock_min_period",
    options: {
      ...clocksOption,
      include_port_paths: arg.flag("Also paths from inputs and to outputs"),
      ...reportOptions,
    },
    run(args, call) {
      const scenes = scenesOf(args, call);
      const results = minimumPeriods(scenes, args.clocks?.clocks, args.include_port_paths);
      report(
        call,
        () => minimumPeriodLines(results, textStyle(args, call)),
        () => minimumPeriodTable(call.netlist, results, tableStyle(args, scenes)),
      );
    },
  }),
  defineCommand({
    name: "report_clock_skew",
    summary: "Reports each clock's worst skew between two registers that a data path joins.",
    example: "report_clock_skew -hold",
    options: { ...sideOptions, ...clocksOption, ...internalLatency, ...reportOptions },
    exclusive: [["min", "max"]],
    run(args, call) {
      const [scenes, side] = [scenesOf(args, call), sideOf(args)];
      const rows = clockSkews(scenes, side, args.clocks?.clocks);
      report(
        call,
        () => skewLines(call.netlist, rows, checkName(side), textStyle(args, call)),
        () => skewTable(call.netlist, rows, checkName(side), tableStyle(args, scenes)),
      );
    },
  }),
  defineCommand({
    name: "worst_clock_skew",
    summary: "Returns the worst skew of any clock.",
    example: "worst_clock_skew -setup",
    options: { ...sideOptions, ...internalLatency, ...sceneOptions },
    exclusive: [["min", "max"]],
    run(args, call) {
      const side = sideOf(args);
      const skews = clockSkews(scenesOf(args, call), side).flatMap(({ skew }) => skew?.skew ?? []);
      return quantityValue(
        skews.length === 0 ? 0 : side === LATE ? Math.max(...skews) : Math.min(...skews),
        call.units.time,
      );
    },
  }),
  defineCommand({
    name: "report_clock_latency",
    summary: "Reports the earliest and the latest arrival of each clock at its registers.",
    details: "With several scenes, each clock is shown in the one where it arrives latest.",
    example: "report_clock_latency",
    options: { ...clocksOption, ...internalLatency, ...reportOptions },
    run(args, call) {
      const scenes = scenesOf(args, call);
      const rows = worstByClock(
        scenes,
        args.clocks?.clocks,
        (scene, clock) => clockLatencies(scene, clock).map((range) => ({ ...range, clock })),
        (ranges) => Math.max(...ranges.map(({ latest }) => latencyOf(latest))),
      ).flat();
      report(
        call,
        () => latencyLines(call.netlist, rows, textStyle(args, call)),
        () => latencyTable(call.netlist, rows, tableStyle(args, scenes)),
      );
    },
  }),
];
