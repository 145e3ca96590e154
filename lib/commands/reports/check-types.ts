import { periodChecks, pulseWidthChecks, skewChecks } from "../../analysis/reports/clock-pulses.ts";
import { type LimitQuery, limitChecks } from "../../analysis/reports/limits.ts";
import { bySlack } from "../../analysis/reports/path-facts.ts";
import { searchPaths } from "../../analysis/reports/path-search.ts";
import { type SceneDesign, sceneDesign } from "../../analysis/reports/scene.ts";
import { runSetupCheck, SETUP_CHECKS } from "../../analysis/reports/setup-check.ts";
import { EARLY, LATE, SIDES, type Side } from "../../support/edges.ts";
import type { CheckKind } from "../../timing/types.ts";
import {
  BOUND_KINDS,
  type BoundCheck,
  boundLines,
  boundTable,
  limitBound,
  periodBound,
  pulseBound,
  setupLines,
  setupTable,
  skewBound,
} from "../../views/reports/check-reports.ts";
import { stackViews, tableView } from "../../views/table.ts";
import type { View } from "../../views/view.ts";
import { arg, type Command, defineCommand, sceneOptions, selectScenes } from "../framework/index.ts";
import { quantityValue } from "./path-objects.ts";
import { formatOptions, pathLines, pathTable } from "./paths.ts";
import { report, reportOptions, scenesOf, tableStyle, textStyle, warningAfter } from "./reporting.ts";

const DATA_KINDS: readonly CheckKind[] = ["register", "latch", "output", "data", "path_delay"];

const PATH_TYPES = {
  max_delay: [LATE, DATA_KINDS],
  min_delay: [EARLY, DATA_KINDS],
  recovery: [LATE, ["asynchronous"]],
  removal: [EARLY, ["asynchronous"]],
  clock_gating_setup: [LATE, ["gating"]],
  clock_gating_hold: [EARLY, ["gating"]],
} as const satisfies Record<string, readonly [Side, readonly CheckKind[]]>;

export const BOUND_TYPES = {
  max_slew: "max_transition",
  max_fanout: "max_fanout",
  max_capacitance: "max_capacitance",
  min_capacitance: "min_capacitance",
  min_pulse_width: "pulse_width",
  min_period: "period",
  max_skew: "skew",
} as const;
export type BoundType = keyof typeof BOUND_TYPES;

function keysOf<Key extends string>(record: Readonly<Record<Key, unknown>>): Key[] {
  return Object.keys(record) as Key[];
}

function boundsIn(scene: SceneDesign, type: BoundType, query: LimitQuery): BoundCheck[] {
  const { netlist } = scene;
  const kind = BOUND_TYPES[type];
  if (kind === "pulse_width") return pulseWidthChecks(scene).map((check) => pulseBound(netlist, check));
  if (kind === "period") return periodChecks(scene).map(periodBound);
  if (kind === "skew") return skewChecks(scene).map((check) => skewBound(netlist, check));
  return limitChecks(scene, kind, query).map((check) => limitBound(netlist, check));
}

/** Worst first, each pin in the scene where it is worst. */
export function boundChecks(scenes: readonly SceneDesign[], type: BoundType, query: LimitQuery): BoundCheck[] {
  const seen = new Set<string>();
  const nameOf = ({ pin }: BoundCheck): string => scenes[0].netlist.pinName(pin);
  const pins = query.pins && new Set(query.pins);
  return scenes
    .flatMap((scene) => boundsIn(scene, type, query))
    .filter(({ pin, slack }) => (pins?.has(pin) ?? true) && (!query.violatorsOnly || slack < 0))
    .sort((a, b) => bySlack(a, b) || (nameOf(a) < nameOf(b) ? -1 : Number(nameOf(a) > nameOf(b))))
    .filter(({ pin, detail }) => seen.size < seen.add(`${pin} ${detail}`).size)
    .slice(0, query.count ?? (query.violatorsOnly ? Infinity : 1));
}

const reportCheckTypes = defineCommand({
  name: "report_check_types",
  aliases: ["report_constraint"],
  summary: "Reports the worst check of each type, or all that are violated.",
  details:
    "With no type it reports all. Slew, capacitance and fanout limits come from the library and from constraints such as set_max_transition; " +
    "they are not checked on constants or in the network of an ideal clock.",
  example: "report_check_types -max_slew -max_capacitance -max_fanout -violators",
  options: {
    violators: arg.flag("Every check that is violated, and no other").alias("all_violators"),
    verbose: arg.flag("Works each check through in the text"),
    max_count: arg.integer("The most checks of each type; by default one, or all violators", { min: 1 }),
    format: arg.choice(["slack_only", "end"], "The layout of the text for paths"),
    net: arg.objects(["net"], "Checks the limits only on these nets"),
    max_delay: arg.flag("Setup"),
    min_delay: arg.flag("Hold"),
    recovery: arg.flag("Recovery"),
    removal: arg.flag("Removal"),
    clock_gating_setup: arg.flag("Setup of clock gates"),
    clock_gating_hold: arg.flag("Hold of clock gates"),
    max_slew: arg.flag("Slew limits").alias("max_transition"),
    max_fanout: arg.flag("Fanout limits"),
    max_capacitance: arg.flag("Upper limits of capacitance"),
    min_capacitance: arg.flag("Lower limits of capacitance"),
    min_pulse_width: arg.flag("The width of clock pulses"),
    min_period: arg.flag("The least period that a cell allows"),
    max_skew: arg.flag("The skew that a cell allows between its clocks"),
    min_slew: arg
      .flag("Lower limits of slew")
      .alias("min_transition")
      .noEffect("SDC cannot set one, and a library's is not read"),
    min_fanout: arg.flag("Lower limits of fanout").noEffect("SDC cannot set one, and a library's is not read"),
    no_line_splits: formatOptions.no_line_splits,
    ...reportOptions,
  },
  run(args, call) {
    const { netlist } = call;
    const scenes = scenesOf(args, call);
    const wantsAll = ![...keysOf(PATH_TYPES), ...keysOf(BOUND_TYPES), "min_slew" as const, "min_fanout" as const].some(
      (type) => args[type],
    );
    const pathTypes = keysOf(PATH_TYPES)
      .filter((type) => wantsAll || args[type])
      .map((type) => PATH_TYPES[type]);
    const count = args.max_count ?? (args.violators ? Infinity : 1);
    const found = SIDES.flatMap((side) => {
      const kinds = pathTypes.flatMap(([own, ofType]) => (own === side ? ofType : []));
      const maxSlack = args.violators ? -Number.MIN_VALUE : undefined;
      return kinds.length === 0 ? [] : searchPaths(scenes, { sides: [side], kinds, groupCount: count, maxSlack });
    });
    const query = {
      violatorsOnly: args.violators,
      count,
      pins: args.net?.nets.flatMap((net) => netlist.pinsOnWire(net)),
    };
    const bounds = keysOf(BOUND_TYPES)
      .filter((type) => wantsAll || args[type])
      .map((type) => ({ kind: BOUND_KINDS[BOUND_TYPES[type]], checks: boundChecks(scenes, type, query) }));
    const format = args.format ?? (args.verbose ? "full" : args.violators ? "end" : "slack_only");
    function* lines(): Iterable<string> {
      if (found.length > 0) yield* pathLines(found, { ...args, format }, call);
      for (const { kind, checks } of bounds)
        yield* boundLines(netlist, kind, checks, textStyle(args, call), args.verbose);
    }
    const filled = bounds.filter(({ checks }) => checks.length > 0);
    const empty = bounds.filter(({ checks }) => checks.length === 0).map(({ kind }) => kind.title);
    const noPaths = (): View =>
      tableView({
        title: args.violators ? "Paths: 0 violations" : "Paths: none has such a check",
        columns: [],
        rows: [],
      });
    report(call, lines, () =>
      stackViews([
        ...(pathTypes.length === 0 ? [] : [found.length > 0 ? pathTable(found, scenes, call, args.digits) : noPaths()]),
        ...filled.map(({ kind, checks }) =>
          boundTable(netlist, kind, checks, tableStyle(args, scenes), args.violators),
        ),
        ...(empty.length === 0
          ? []
          : [
              tableView({
                columns: [],
                rows: [],
                empty: `${args.violators ? "No violation of" : "No pin has a check of"} ${empty.join(", ")}.`,
              }),
            ]),
      ]),
    );
  },
});

const reportPulseWidths = defineCommand({
  name: "report_pulse_width_checks",
  aliases: ["report_min_pulse_width"],
  summary: "Reports the width of the clock's pulses at each register against the least that it needs.",
  example: "report_pulse_width_checks -verbose r0/CK",
  options: { verbose: arg.flag("Works each check through in the text"), ...reportOptions },
  positionals: { pins: arg.objects(["pin"], "Only these pins") },
  run(args, call) {
    const scenes = scenesOf(args, call);
    const checks = boundChecks(scenes, "min_pulse_width", { count: Infinity, pins: args.pins?.pins });
    if (checks.length === 0 && !call.isDrawing) call.warn("no such pin has a clock and a minimum pulse width");
    report(
      call,
      () => boundLines(call.netlist, BOUND_KINDS.pulse_width, checks, textStyle(args, call), args.verbose),
      () => boundTable(call.netlist, BOUND_KINDS.pulse_width, checks, tableStyle(args, scenes), false),
    );
  },
});

/** The figures that flow scripts record for a limit. */
function limitFigures(type: "max_slew" | "max_fanout" | "max_capacitance"): Command[] {
  const noun = type.replace("_", " ");
  const define = (
    suffix: string,
    summary: string,
    of: (scenes: readonly SceneDesign[], unit: number) => ReturnType<typeof quantityValue>,
  ): Command =>
    defineCommand({
      name: `sta::${type}_${suffix}`,
      summary,
      example: `sta::${type}_${suffix}`,
      run: (_, call) =>
        of(
          scenesOf({}, call),
          { max_slew: call.units.time, max_capacitance: call.units.capacitance, max_fanout: 1 }[type],
        ),
    });
  const worst = (scenes: readonly SceneDesign[]): BoundCheck | undefined => boundChecks(scenes, type, {})[0];
  return [
    define(
      "violation_count",
      `Returns the number of pins that break a ${noun} limit.`,
      (scenes) => boundChecks(scenes, type, { violatorsOnly: true }).length,
    ),
    define("check_slack", `Returns the worst slack against a ${noun} limit.`, (scenes, unit) =>
      quantityValue(worst(scenes)?.slack ?? Infinity, unit),
    ),
    define(
      "check_slack_limit",
      `Returns the worst slack against a ${noun} limit, as a fraction of that limit.`,
      (scenes) => {
        const check = worst(scenes);
        return quantityValue(check ? check.slack / check.bound : Infinity, 1);
      },
    ),
    define("check_limit", `Returns the ${noun} limit that has the worst slack.`, (scenes, unit) =>
      quantityValue(worst(scenes)?.bound ?? Infinity, unit),
    ),
  ];
}

const checkSetup = defineCommand({
  name: "check_setup",
  aliases: ["check_timing"],
  summary: "Counts missing clocks and port delays, unconstrained endpoints and loops; returns 1 if there are none.",
  details: "With no check named it makes all. check_constraints goes much further, and gives causes.",
  example: "check_setup -verbose",
  options: {
    verbose: arg.flag("Names them"),
    no_input_delay: arg.flag("Inputs with no delay"),
    no_output_delay: arg.flag("Outputs with no delay"),
    no_clock: arg.flag("Registers with no clock"),
    multiple_clock: arg.flag("Registers with several clocks"),
    unconstrained_endpoints: arg.flag("Endpoints with no slack that nothing cuts on purpose"),
    loops: arg.flag("Combinational loops"),
    generated_clocks: arg.flag("Generated clocks with no master"),
    ...sceneOptions,
  },
  run(args, call) {
    const scenes = selectScenes(args, call).map((scene) => sceneDesign(call.session, scene));
    const named = SETUP_CHECKS.filter((check) => args[check]);
    const results = (named.length > 0 ? named : SETUP_CHECKS).map((check) => ({
      check,
      names: [...new Set(scenes.flatMap((scene) => runSetupCheck(scene, check)))],
    }));
    report(
      call,
      () => setupLines(results, args.verbose),
      () => setupTable(results, args.verbose, { scene: scenes.map(({ name }) => name).join(", ") }),
    );
    return results.every(({ names }) => names.length === 0);
  },
});

export const checkTypeCommands = [
  warningAfter(reportCheckTypes),
  reportPulseWidths,
  ...(["max_slew", "max_fanout", "max_capacitance"] as const).flatMap(limitFigures),
  checkSetup,
];
