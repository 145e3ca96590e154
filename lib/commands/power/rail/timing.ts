import { provenanceOf } from "../../../analysis/explore/timed-design.ts";
import { applyAssignedVoltages, applyResult } from "../../../analysis/rail/applied-voltages.ts";
import { DEFAULT_ALPHA, DEFAULT_THRESHOLD_SHARE, SCALING_METHODS } from "../../../analysis/rail/delay-scaling.ts";
import {
  type DelayScale,
  delayScaleOf,
  RailTiming,
  type RailTimingOptions,
  type SaggedPath,
} from "../../../analysis/rail/rail-timing.ts";
import { atOwnPlace, railResult } from "../../../analysis/rail/state.ts";
import type { Scene, Session } from "../../../session/session.ts";
import { checkName, EARLY, LATE, opposite, type Side } from "../../../support/edges.ts";
import { InputError } from "../../../support/errors.ts";
import type { Provenance } from "../../../views/format.ts";
import {
  endpointChangeTable,
  saggedPathChart,
  saggedPathTable,
  totalsChangeTable,
} from "../../../views/rail/timing.ts";
import { stackViews } from "../../../views/table.ts";
import {
  arg,
  type Call,
  defineCommand,
  PATH_EXCLUSIVE,
  type Parsed,
  pathOptions,
  pathSpecification,
  sceneOptions,
  selectScene,
  selectScenes,
} from "../../framework/index.ts";
import { pictureOptions } from "../../plots/options.ts";
import { checkedResult, resultOption } from "./shared.ts";

const scalingOptions = {
  ...resultOption,
  method: arg.choice(
    SCALING_METHODS,
    "How delay follows voltage; by default the first of these that a cell has data for",
  ),
  libraries: arg.objects(
    ["lib"],
    "The libraries to interpolate between; by default those that differ in voltage alone",
  ),
  alpha: arg.number(`The exponent of the alpha-power law; default ${DEFAULT_ALPHA}`, { min: 1, max: 2 }),
  threshold_voltage: arg.voltage(`Its Vt; by default ${DEFAULT_THRESHOLD_SHARE} of the library's voltage`, { min: 0 }),
  late_only: arg.flag("Leaves early delays as they are, so that the drop never helps a check"),
};

function scalingOf(args: Parsed<typeof scalingOptions>): RailTimingOptions {
  const { alpha, threshold_voltage: thresholdVoltage, libraries } = args;
  const isLaw = alpha !== undefined || thresholdVoltage !== undefined;
  const method = args.method ?? (libraries ? "corners" : isLaw ? "alpha" : undefined);
  if ((isLaw && method !== "alpha") || (libraries && method !== "corners"))
    throw new InputError("-alpha and -threshold_voltage go with -method alpha, and -libraries with -method corners");
  return { method, libraries: libraries?.of("lib"), alpha, thresholdVoltage, isLateOnly: args.late_only || undefined };
}

/** With nothing chosen, the scaling that the scene already has, if it has any. */
export function railTimingOf(
  session: Session,
  scene: Scene,
  result: string | undefined,
  options: RailTimingOptions,
): RailTiming {
  const isChosen = result !== undefined || Object.values(options).some((value) => value !== undefined);
  const scale: DelayScale =
    (isChosen ? undefined : scene.corner.delayScale) ??
    delayScaleOf(session, scene, checkedResult(session, result), options);
  return new RailTiming(session, scene, scale);
}

const applyRailVoltage = defineCommand({
  name: "apply_rail_voltage",
  summary:
    "Puts each cell's voltage from a rail result into the timing, so that every report and picture shows its cost.",
  details:
    "A cell's delays and slews are scaled by one factor: by interpolation between libraries at other voltages, else by its library's k_volt factors, else by the alpha-power law, which is an estimate. Results name the method. Wire delays and the margins of checks are not scaled. In a notebook it follows the result when the cell that calculates it runs again; after any other change, results say that the voltages are out of date.",
  example: "apply_rail_voltage -result base",
  options: {
    ...scalingOptions,
    from_set_voltage: arg.flag("Takes the voltages of set_voltage, not of a rail result"),
    ...sceneOptions,
  },
  exclusive: [["result", "from_set_voltage"]],
  run(args, call) {
    const { session } = call;
    const options = scalingOf(args);
    const scenes = atOwnPlace(session, () => {
      const own = args.from_set_voltage ? undefined : railResult(session, args.result).scene;
      return selectScenes({ scenes: args.scenes ?? (own === undefined ? undefined : [own]) }, call);
    });
    for (const { name } of scenes) {
      const { description, factors } = args.from_set_voltage
        ? applyAssignedVoltages(session, name, options)
        : applyResult(session, name, args.result, options);
      const slowest = factors[LATE].reduce((most, factor) => Math.max(most, factor), 1);
      call.print(`Scene ${name}: ${description}. The largest factor is ${slowest.toFixed(4)}.`);
    }
  },
});

const resetRailVoltage = defineCommand({
  name: "reset_rail_voltage",
  summary: "Times the design with an ideal supply again.",
  example: "reset_rail_voltage",
  options: sceneOptions,
  run(args, call) {
    for (const { corner } of selectScenes(args, call))
      call.session.changeCorner(corner, "the ideal supply", { delayScale: undefined });
  },
});

const comparingOptions = { ...scalingOptions, ...pictureOptions, ...pathOptions };

function compare(
  args: Parsed<typeof comparingOptions>,
  count: number,
  call: Call,
): { timing: RailTiming; side: Side; paths: SaggedPath[]; provenance: Provenance } {
  const scene = selectScene(args, call);
  const timing = railTimingOf(call.session, scene, args.result, scalingOf(args));
  const side = args.path_delay === "min" ? EARLY : LATE;
  const paths =
    count > 0 ? timing.paths({ ...pathSpecification(call), side, groupCount: count, totalCount: count }) : [];
  return {
    timing,
    side,
    paths,
    provenance: provenanceOf({ netlist: call.netlist, scenes: [{ name: scene.name, timing: timing.sagged }] }),
  };
}

const reportRailTiming = defineCommand({
  name: "report_rail_timing",
  summary: "Reports the slack with an ideal supply and with the drop, and the drop along the worst paths.",
  details:
    "It changes nothing. With no result or method named, it shows what apply_rail_voltage applied, or else the current result.",
  example: "report_rail_timing -paths 2",
  options: {
    ...comparingOptions,
    endpoints: arg.integer("How many endpoints to list", { min: 0 }).default(5),
    paths: arg.integer("How many paths to follow; -from, -through and -to choose them", { min: 0, max: 20 }).default(1),
  },
  exclusive: PATH_EXCLUSIVE,
  run(args, call) {
    const { timing, side, paths, provenance } = compare(args, args.paths, call);
    if (args.paths > 0 && paths.length === 0) call.warn("no timed path matches");
    const endpoints = args.endpoints > 0 ? timing.endpoints(side) : [];
    const listed = endpoints.slice(0, args.endpoints).map((row) => ({ ...row, name: call.netlist.pinName(row.pin) }));
    call.show(
      stackViews([
        totalsChangeTable(
          [side, opposite(side)].map((each) => ({ check: checkName(each), ...timing.totals(each) })),
          provenance,
        ),
        ...(args.endpoints > 0 ? [endpointChangeTable(listed, endpoints.length)] : []),
        ...paths.map((path) => saggedPathTable(path)),
      ]),
    );
  },
});

const plotRailPath = defineCommand({
  name: "plot_rail_path",
  summary: "Draws the drop at each cell of the worst path, beside the delay that it adds.",
  example: "plot_rail_path",
  options: comparingOptions,
  exclusive: PATH_EXCLUSIVE,
  run(args, call) {
    const { paths, provenance } = compare(args, 1, call);
    if (paths.length === 0)
      throw new InputError("No timed path matches", { fix: "check_constraints says what is missing." });
    call.show(saggedPathChart(paths[0], provenance));
  },
});

export const railTimingCommands = [applyRailVoltage, resetRailVoltage, reportRailTiming, plotRailPath];
