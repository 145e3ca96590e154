import { slackBalance } from "../../analysis/course/balance.ts";
import { dataWindow, dividerOf, edgePairs, operatingPoint, routesOf } from "../../analysis/course/pictures.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import { EARLY, LATE, type Side } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import type { Clock } from "../../timing/types.ts";
import { slackBalanceView } from "../../views/course/balance.ts";
import { dividerView, edgePairsView } from "../../views/course/clock-pictures.ts";
import { delayTableView } from "../../views/course/delay-table.ts";
import { routesView } from "../../views/course/routes.ts";
import { dataWindowView } from "../../views/course/window.ts";
import {
  arg,
  type Call,
  defineCommand,
  PATH_EXCLUSIVE,
  pathOptions,
  pathSpecification,
  type Selection,
  sceneOptions,
} from "../framework/index.ts";
import { pictureOptions } from "../plots/options.ts";
import { chosenClocks, provenance, sceneOf } from "../reports/reporting.ts";
import { only } from "../sdc/shared.ts";

const MOST_ROUTES = 40;

const sideOf = (pathDelay: "max" | "min"): Side => (pathDelay === "min" ? EARLY : LATE);

function oneClock(scene: SceneDesign, { clocks }: Selection, what: string, call: Call): Clock {
  return only(chosenClocks(scene, clocks), what, call);
}

const plotWindow = defineCommand({
  name: "plot_window",
  summary: "Draws when the data at an endpoint changes and when it must be steady: its setup and hold in one picture.",
  details: "The endpoint is the one with the least setup slack among the paths named.",
  example: "plot_window -to [get_pins sum_reg/D]",
  options: { ...pathOptions, ...sceneOptions },
  exclusive: PATH_EXCLUSIVE,
  run(args, call) {
    const scene = sceneOf(args, call);
    call.show(dataWindowView(dataWindow(scene, pathSpecification(call)), provenance([scene])));
  },
});

const plotRoutes = defineCommand({
  name: "plot_routes",
  summary: "Draws several paths side by side as rows of delays, with those that are not timed in grey.",
  details: "In a design with hierarchy, each cell has the colour of its block.",
  example: "plot_routes -to [get_pins sum_reg/D]",
  options: {
    ...pathOptions,
    max_paths: arg.integer("The most rows", { min: 1, max: MOST_ROUTES }).default(8),
    waveforms: arg.flag("Draws the clocks too, and starts each row at its launching edge"),
    ...pictureOptions,
  },
  exclusive: PATH_EXCLUSIVE,
  run(args, call) {
    const scene = sceneOf(args, call);
    const routes = routesOf(scene, pathSpecification(call), sideOf(args.path_delay), args.max_paths);
    if (routes.length === 0) throw new InputError("No path matches", { fix: "explain_path says why." });
    const check = args.path_delay === "min" ? "hold" : "setup";
    const hasMore = routes.length === args.max_paths;
    call.show(routesView(routes, { check, hasMore, withWaveforms: args.waveforms, provenance: provenance([scene]) }));
  },
});

const plotBalance = defineCommand({
  name: "plot_balance",
  summary:
    "Draws the histograms of setup slack and of hold slack on one axis, to show what one gains at the other's cost.",
  example: "plot_balance -range {-2 10}",
  options: {
    range: arg.list(arg.time("The axis covers at least {least most}, and so stays still as a slider moves")),
    ...sceneOptions,
  },
  validate({ range }) {
    if (range && !(range.length === 2 && range[0] < range[1]))
      throw new InputError("-range needs two figures, the lesser first");
  },
  run(args, call) {
    const scene = sceneOf(args, call);
    call.show(slackBalanceView(slackBalance(scene, args.range), provenance([scene])));
  },
});

const plotEdges = defineCommand({
  name: "plot_edges",
  summary: "Draws each rising edge of one clock with the next of another, and picks out the closest pair.",
  example: "plot_edges fast slow",
  options: sceneOptions,
  positionals: {
    launch: arg.objects(["clock"], "The launching clock").required(),
    capture: arg.objects(["clock"], "The capturing clock").required(),
  },
  run(args, call) {
    const scene = sceneOf(args, call);
    const [launch, capture] = (["launch", "capture"] as const).map((role) => oneClock(scene, args[role], role, call));
    call.show(edgePairsView(edgePairs(scene, launch, capture), { units: "ns", scene: scene.name }));
  },
});

const plotDivider = defineCommand({
  name: "plot_divider",
  summary: "Draws a generated clock as it is declared and as its logic makes it, under its master's numbered edges.",
  example: "plot_divider half",
  options: sceneOptions,
  positionals: { clock: arg.objects(["clock"], "The generated clock").required() },
  run(args, call) {
    const scene = sceneOf(args, call);
    const divider = dividerOf(scene, oneClock(scene, args.clock, "clock", call));
    call.show(dividerView(divider, { units: "ns", scene: scene.name }));
  },
});

const plotDelayTable = defineCommand({
  name: "plot_delay_table",
  summary: "Draws the delay table of a cell's slowest arc, and the point on it that its slew and load pick.",
  example: "plot_delay_table u12",
  options: pictureOptions,
  positionals: { cell: arg.objects(["cell"], "The instance").required() },
  run(args, call) {
    const scene = sceneOf(args, call);
    const point = operatingPoint(scene, only(args.cell.instances, "cell", call), sideOf(args.path_delay));
    call.show(delayTableView(point, provenance([scene], "ns and pF")));
  },
});

export const pictureCommands = [plotWindow, plotRoutes, plotBalance, plotEdges, plotDivider, plotDelayTable];
