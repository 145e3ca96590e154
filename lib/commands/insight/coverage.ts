import { clockTrees } from "../../analysis/insight/clock-tree.ts";
import { clockInteractions, endpointCoverage } from "../../analysis/insight/coverage.ts";
import { findCrossings } from "../../analysis/insight/crossings.ts";
import { exceptionCoverage } from "../../analysis/insight/exceptions.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import { checkName } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { clockTreeView, clockWaveformsView } from "../../views/insight/clock-charts.ts";
import {
  clockMatrixView,
  coverageView,
  crossingsView,
  exceptionsView,
  type ListingStyle,
} from "../../views/insight/coverage.ts";
import { arg, type Call, defineCommand, sceneOptions } from "../framework/index.ts";
import { chosenClocks, provenance, reportOptions, sceneOf, tableStyle } from "../reports/reporting.ts";
import { sideOf, sideOptions } from "../reports/totals.ts";

function listingStyle(
  args: { readonly digits?: number; readonly verbose: boolean },
  scene: SceneDesign,
  call: Call,
): ListingStyle {
  return { ...tableStyle(args, [scene]), isVerbose: args.verbose, maxRows: call.isDrawing ? undefined : Infinity };
}

export const coverageCommands = [
  defineCommand({
    name: "report_exceptions",
    summary: "Reports how many endpoints each exception covers, and which are overridden or match nothing.",
    example: "report_exceptions",
    options: {
      ignored: arg.flag("Only those that are overridden somewhere, or have no effect"),
      verbose: arg.flag("Names every endpoint"),
      ...reportOptions,
    },
    run(args, call) {
      const scene = sceneOf(args, call);
      const rows = exceptionCoverage(scene).filter(({ status }) => !args.ignored || status !== "active");
      call.show(exceptionsView(scene.netlist, rows, listingStyle(args, scene, call)));
    },
  }),
  defineCommand({
    name: "report_coverage",
    aliases: ["report_analysis_coverage"],
    summary: "Reports the share of endpoints that are timed, and why the others are not.",
    example: "report_coverage -verbose",
    options: { ...sideOptions, verbose: arg.flag("Lists every endpoint that is not timed"), ...sceneOptions },
    exclusive: [["min", "max"]],
    run(args, call) {
      const [scene, side] = [sceneOf(args, call), sideOf(args)];
      call.show(
        coverageView(scene.netlist, endpointCoverage(scene, side), checkName(side), listingStyle(args, scene, call)),
      );
    },
  }),
  defineCommand({
    name: "report_clock_matrix",
    aliases: ["report_clock_interaction"],
    summary:
      "Reports, clock by clock, whether the paths between them are timed, cut, partly cut or unsafe, and their worst slack.",
    details:
      "A pair is unsafe if it is timed although its clocks have unrelated roots, or if data crosses it with no synchroniser.",
    example: "report_clock_matrix",
    options: reportOptions,
    run(args, call) {
      const scene = sceneOf(args, call);
      call.show(clockMatrixView(scene.timing.clocks(), clockInteractions(scene), tableStyle(args, [scene])));
    },
  }),
  defineCommand({
    name: "report_cdc",
    summary: "Reports the data that crosses between asynchronous clocks, and how each crossing is synchronised.",
    details:
      "Clocks are asynchronous if clock groups say so, or if they have unrelated roots and are in no group. " +
      "It recognises structures; it does not prove that a protocol is followed.",
    example: "report_cdc",
    options: { verbose: arg.flag("A row for each endpoint, and not for each bus"), ...reportOptions },
    run(args, call) {
      const scene = sceneOf(args, call);
      call.show(crossingsView(scene.netlist, findCrossings(scene), listingStyle(args, scene, call)));
    },
  }),
  defineCommand({
    name: "plot_clocks",
    summary: "Draws the clocks' waveforms, and their trees against latency.",
    example: "plot_clocks -tree",
    options: {
      waveforms: arg.flag("Only the waveforms"),
      tree: arg.flag("Only the trees"),
      until: arg.time("Where the waveforms end; by default after two periods of the slowest clock", { above: 0 }),
      ...sceneOptions,
    },
    positionals: { clocks: arg.objects(["clock"], "Only these clocks") },
    exclusive: [
      ["waveforms", "tree"],
      ["until", "tree"],
    ],
    run(args, call) {
      const scene = sceneOf(args, call);
      const clocks = chosenClocks(scene, args.clocks?.clocks);
      if (clocks.length === 0)
        throw new InputError("There is no clock to draw", { fix: "Define one with create_clock or read_sdc." });
      if (!args.tree) call.show(clockWaveformsView(clocks, args.until, { units: "ns", scene: scene.name }));
      if (args.waveforms) return;
      const nodes = clockTrees(scene, clocks);
      if (nodes.length > 0) call.show(clockTreeView(nodes, clocks, provenance([scene])));
      else if (args.tree) call.warn("a virtual clock has no tree");
    },
  }),
];
