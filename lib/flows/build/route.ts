import { join } from "node:path";
import { readText } from "../../formats/input/read.ts";
import { escapeSdfName, unescapeSdfName } from "../../formats/sdf/entries.ts";
import { isSet, type JsonDesign, type JsonModule, parseYosysJson } from "../../formats/yosys/json.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { ALIASES, outputsOf, passThroughName } from "./naming.ts";
import type { BuildPlan, Router } from "./plan.ts";
import { runStep, type StepResult } from "./step.ts";
import type { Synthesis } from "./synthesize.ts";
import { locateTool, runTool } from "./tools.ts";

/** The parts of nextpnr's `--report` that we use. Frequencies are in MHz, by clock net. */
export interface RouterReport {
  readonly fmax: Readonly<Record<string, { readonly achieved: number; readonly constraint: number }>>;
  readonly utilization: Readonly<Record<string, { readonly used: number; readonly available: number }>>;
}

export interface Routing {
  readonly design: JsonDesign;
  readonly sdf: string;
  readonly report: RouterReport;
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
  const { module, cellNames } = restoreNames(Object.values(routed.modules)[0], synthesis);
  const untimed = [...cellNames.keys()].filter((name) => name.endsWith("_passthrough_lut$")).length;
  if (untimed > 0) {
    monitor.note({
      message: `nextpnr added ${untimed} LUTs that its own report does not time. They are timed here, from the device data.`,
    });
  }
  return {
    design: { creator: routed.creator, modules: { [synthesis.top]: module } },
    sdf: renameInSdf(sdf, cellNames),
    report: JSON.parse(report),
    step,
    tool: `nextpnr ${/Version (?:nextpnr-)?([^)]+)/.exec(routed.creator ?? "")?.[1] ?? ""}`.trim(),
  };
}

function failure({ log, logFile }: StepResult, { cells }: JsonModule, { root }: BuildPlan): InputError {
  const cause = /^ERROR: (.*)/m.exec(log)?.[1] ?? `it stopped: ${log.trim().split("\n").at(-1)}`;
  const cell = cause.split(/[\s'"]+/).find((word) => Object.hasOwn(cells, word));
  const [, file, line] = /^(.*):(\d+)$/.exec(String(cells[cell ?? ""]?.attributes?.src)) ?? [];
  const location = file === undefined ? undefined : { file: join(root, file), line: Number(line) };
  return new InputError(`nextpnr: ${cause}`, { location, fix: `The log is ${logFile}.` });
}

/** A dollar sign is awkward in Tcl. `_c` is what Lattice's tools call the net behind a pad. */
function plainName(name: string): string {
  return name
    .replace(/\$(TRELLIS|SB)_IO_(IN|OUT)/g, "_c")
    .replace(/\$(tr|sb)_io$/, "_pad")
    .replace(/^\$|\$$/g, "")
    .replace(/_?\$_?/g, "_");
}

/** Gives packed cells the names of their registers, and brings back the aliases and places that nextpnr drops. */
function restoreNames(
  routed: JsonModule,
  { module: before, netAliases }: Synthesis,
): { module: JsonModule; cellNames: Map<string, string> } {
  const netsOf = ({ netnames }: JsonModule): Map<unknown, string> =>
    new Map(Object.entries(netnames).flatMap(([name, { bits }]) => (bits.length === 1 ? [[bits[0], name]] : [])));
  const [oldNets, newNets] = [netsOf(before), netsOf(routed)];
  const driverOf = new Map(
    Object.entries(before.cells).flatMap(([name, cell]) => outputsOf(cell).map((bit) => [oldNets.get(bit), name])),
  );
  const module: JsonModule = { ...routed, attributes: { ...before.attributes, top: 1 }, cells: {}, netnames: {} };
  const cellNames = new Map<string, string>();
  const free = (wanted: string, own: string, ...lists: object[]): string => {
    let name = wanted;
    while (name !== own && lists.some((list) => Object.hasOwn(list, name))) name += "_";
    return name;
  };

  for (const [name, cell] of Object.entries(routed.cells)) {
    let original = name.replace(/_(DFF)?LC$|_(RAM|DSP|PLL)$/, "");
    if (cell.type === "ICESTORM_LC" && isSet(cell.parameters, "DFF_ENABLE")) {
      // An iCE40 cell holds a LUT and a register, and is named after the LUT.
      const net = newNets.get(cell.connections.O?.[0]) ?? "";
      original = driverOf.get(net) ?? driverOf.get(net.replace(/\$SB_IO_OUT$/, "")) ?? original;
    }
    const source = Object.hasOwn(before.cells, name)
      ? name
      : Object.hasOwn(before.cells, original)
        ? original
        : undefined;
    const [register, isPassing] = name.split("_passthrough_lut");
    const passing = isPassing ? passThroughName(register) : name;
    const final = free(source ?? plainName(passing), name, routed.cells, module.cells);
    const { src, [ALIASES]: aliases } = before.cells[source ?? name.split("$")[0]]?.attributes ?? {};
    const { BEL_STRENGTH: _, module_not_derived: __, [ALIASES]: ___, ...attributes } = cell.attributes ?? {};
    const connections = Object.entries(cell.connections).filter(([, bits]) => bits.length > 0);
    module.cells[final] = {
      type: cell.type,
      parameters: cell.parameters,
      attributes: { ...attributes, ...(src && { src }), ...(source && aliases && { [ALIASES]: aliases }) },
      port_directions: Object.fromEntries(connections.map(([port]) => [port, cell.port_directions?.[port] ?? "input"])),
      connections: Object.fromEntries(connections),
    };
    if (final !== name) cellNames.set(name, final);
  }
  for (const [name, { attributes, hide_name: _, ...wire }] of Object.entries(routed.netnames)) {
    module.netnames[free(plainName(name), name, routed.netnames, module.netnames)] = {
      ...wire,
      attributes: { ROUTING: attributes?.ROUTING ?? "" },
    };
    // A clock buffer may take over the whole of a net.
    const original = name.replace(/^\$glbnet\$|_?\$glb_(clk|ce|sr)$/, "");
    const names = original === name || Object.hasOwn(routed.netnames, original) ? [name] : [original];
    const isOwn = (each: string): boolean => Object.hasOwn(netAliases, each);
    for (const alias of names.flatMap((each) => [
      ...(each === name ? [] : [plainName(each)]),
      ...(isOwn(each) ? netAliases[each] : []),
    ])) {
      if (!Object.hasOwn(routed.netnames, alias)) module.netnames[alias] = wire;
    }
  }
  return { module, cellNames };
}

function renameInSdf(sdf: string, cellNames: ReadonlyMap<string, string>): string {
  const rename = (name: string): string => escapeSdfName(cellNames.get(unescapeSdfName(name)) ?? unescapeSdfName(name));
  const renamePin = (pin: string): string => pin.replace(/^.*(?=\/)/, rename);
  return sdf
    .replace(/\(INSTANCE (\S+)\)/g, (_, name) => `(INSTANCE ${rename(name)})`)
    .replace(
      /\(INTERCONNECT (\S+) (\S+)/g,
      (_, driver, load) => `(INTERCONNECT ${renamePin(driver)} ${renamePin(load)}`,
    );
}
