import { join, resolve } from "node:path";
import { readText } from "../../formats/input/read.ts";
import { type JsonDesign, type JsonModule, parseYosysJson } from "../../formats/yosys/json.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { BuildPlan, Router } from "./plan.ts";
import type { Utilisation } from "./resources.ts";
import { renameInSdf, restoreNames } from "./routed-names.ts";
import { runStep, type StepResult } from "./step.ts";
import type { Synthesis } from "./synthesize.ts";
import { locateTool, runTool } from "./tools.ts";

export interface Routing {
  readonly design: JsonDesign;
  readonly sdf: string;
  readonly utilisation: readonly Utilisation[];
  readonly step: StepResult;
  readonly tool: string;
}

const STAGES: readonly (readonly [RegExp, string, number])[] = [
  [/^Info: Pack/, "packing", 0.1],
  [/^Info: (Creating initial|Running main analytical)/, "placing", 0.25],
  [/^Info: Running simulated annealing/, "refining the placement", 0.5],
  [/^Info: Routing/, "routing", 0.7],
  [/^Info: Critical path report/, "timing", 0.95],
];
const OUTPUTS = ["routed.json", "routed.sdf", "report.json"];
/** We report the timing ourselves, and place free pins on purpose. */
const UNINTERESTING = /^(Max frequency|Hold\/min time|No PCF|IO '.*unconstrained|net .* does not exist|expected query)/;
/** Every design has one of each. */
const NO_RESOURCE = /^(GND|VCC|GSR|PINCFG)$/;
const USUAL_WARNINGS = 5;

export function placeAndRoute(plan: BuildPlan, router: Router, synthesis: Synthesis, monitor: Monitor): Routing {
  const netlist = structuredClone(synthesis.module);
  const prepared = router.prepare(netlist);
  // Left out, so that editing a comment does not place the design again.
  const withoutPlaces = (key: string, value: unknown): unknown =>
    key === "src" && typeof value === "string" ? undefined : value;
  const inputs = new Map(Object.entries(prepared.files));
  inputs.set("netlist.json", JSON.stringify({ modules: { [synthesis.top]: netlist } }, withoutPlaces));
  const args = ["--json", "netlist.json", "--write", OUTPUTS[0], "--sdf", OUTPUTS[1], "--report", OUTPUTS[2]];
  args.push("--timing-allow-fail", "--ignore-loops", ...prepared.args);
  if (plan.frequency) args.push("--freq", String(plan.frequency));
  const clocks = [...(plan.periods ?? [])].filter(([port]) => /^\w+$/.test(port) && Object.hasOwn(netlist.ports, port));
  if (clocks.length > 0) {
    inputs.set(
      "clocks.sdc",
      clocks.map(([port, period]) => `create_clock -period ${period} [get_nets ${router.clockNet(port)}]\n`).join(""),
    );
    args.push("--sdc", "clocks.sdc");
  }

  const folder = join(plan.folder, "nextpnr");
  const program = locateTool(router.tool, monitor);
  const step = runStep({ folder, program, args, inputs, outputs: OUTPUTS }, () => {
    const run = runTool(program, args, folder, monitor, (line) => {
      const stage = STAGES.find(([form]) => form.test(line));
      return stage && [`nextpnr: ${stage[1]}`, stage[2]];
    });
    // It writes its results before it fails for a hold violation, which is ours to report.
    return { ...run, isSuccess: run.isSuccess || /Program finished normally/.test(run.log) };
  });
  if (!step.isSuccess) throw failure(step, synthesis.module, plan);
  const warnings = [...step.log.matchAll(/^Warning: (.*)/gm)]
    .map(([, text]) => text)
    .filter((text) => !UNINTERESTING.test(text));
  const kinds = new Map(warnings.toReversed().map((text) => [text.replace(/\S*\d\S*/g, ""), text]));
  for (const text of [...kinds.values()].slice(0, plan.showsAllWarnings ? undefined : USUAL_WARNINGS)) {
    monitor.warn({ message: `nextpnr: ${text}` });
  }

  const [json, sdf, report] = OUTPUTS.map((name) => readText(join(folder, name)));
  const routed = parseYosysJson(json, join(folder, OUTPUTS[0]));
  const [placed] = Object.values(routed.modules);
  const mendedSdf = router.mend?.(placed, sdf, netlist) ?? sdf;
  const { module, cellNames } = restoreNames(placed, synthesis);
  const untimed = [...cellNames.keys()].filter((name) => name.endsWith("_passthrough_lut$")).length;
  if (untimed > 0) {
    monitor.note({
      message: `LUTs that nextpnr added, and that its own report does not time: ${untimed}. They are timed here, from the device data.`,
    });
  }
  return {
    design: { creator: routed.creator, modules: { [synthesis.top]: module } },
    sdf: renameInSdf(mendedSdf, cellNames),
    utilisation: Object.entries<Omit<Utilisation, "site">>(JSON.parse(report).utilization ?? {})
      .map(([site, { used, available }]) => ({ site, used, available }))
      .filter(({ site, used }) => used > 0 && !NO_RESOURCE.test(site)),
    step,
    tool: `nextpnr ${/Version (?:nextpnr-)?([^)]+)/.exec(routed.creator ?? "")?.[1] ?? ""}`.trim(),
  };
}

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [
    /(location|place).*(\$(sb|tr)_io|type '(SB|TRELLIS)_IO')/,
    "The package may have too few pins for the design's ports.",
  ],
  [
    /Unsupported MachXO2 chip/,
    "Its YoWASP build has the LCMXO2-1200 and the LCMXO3L(F)-4300 and -6900; for others, put your own on PATH.",
  ],
  [/no BELs remaining/, "The device has too few of these, or nextpnr does not support them."],
];

function failure({ log, logFile }: StepResult, { cells }: JsonModule, { root }: BuildPlan): InputError {
  const cause = /^ERROR: (.*)/m.exec(log)?.[1] ?? `it stopped: ${log.trim().split("\n").at(-1)}`;
  const cell = cause.split(/[\s'"]+/).find((word) => Object.hasOwn(cells, word));
  const [, file, line] = /^(.*):(\d+)$/.exec(String(cells[cell ?? ""]?.attributes?.src)) ?? [];
  const location = file === undefined ? undefined : { file: resolve(root, file), line: Number(line) };
  const advice = ADVICE.find(([form]) => form.test(cause))?.[1] ?? "";
  return new InputError(`nextpnr: ${cause}`, { location, fix: `${advice} The log is ${logFile}.`.trim() });
}
