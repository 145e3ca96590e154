import { readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { TOP } from "../../design/netlist/netlist.ts";
import { buildDesign, type FinishedBuild } from "../../flows/build/build.ts";
import { writeResult } from "../../flows/build/folders.ts";
import { BUILT_GOWIN_DIALECT } from "../../flows/dialects/built-gowin.ts";
import { updateState } from "../../flows/gowin/state.ts";
import { gowinPlan, USED_TYPES } from "../../flows/projects/gowin-plan.ts";
import { type GowinProject, gowinProject, setGowinProject } from "../../flows/projects/gowin-project.ts";
import { readPhysicalStatements } from "../../flows/targets/gowin-pins.ts";
import { placementSlot } from "../../session/placement.ts";
import { htmlText } from "../../views/html.ts";
import { arg, type Call, defineCommand } from "../framework/index.ts";
import { applyConstraintFiles, buildView } from "./building.ts";

const REPORTED_PATHS = 5;

function synthesisReport(call: Call, build: FinishedBuild): string {
  const { interpreter } = call;
  const paths = interpreter.capture(() =>
    interpreter.call("report_checks", "-group_path_count", String(REPORTED_PATHS), "-digits", "3", "-fields", "fanout"),
  );
  const head = `<!DOCTYPE html>\n<meta charset="utf-8">\n<title>${htmlText(build.top)}: synthesis</title>\n`;
  return `${head}${buildView(call, build, "whole").html?.()}\n<pre>${htmlText(paths)}</pre>\n`;
}

function formatSites({ netlist, session }: Call): string[] {
  const placement = session.get(placementSlot);
  const lines: string[] = [];
  for (let instance = TOP + 1; placement && instance < netlist.instanceCount; instance++) {
    const [row, column] = [placement.y[instance], placement.x[instance]];
    if (!Number.isNaN(row)) lines.push(`${netlist.instanceName(instance)} PLACE_R${row}C${column}\n`);
  }
  return lines;
}

/** What goes beside the JSON netlist and the SDF. A file of an earlier build is never left among them. */
function writeResults(call: Call, project: GowinProject, build: FinishedBuild): void {
  const { stem, isRouted } = build;
  writeResult(`${stem}.vg`, build.netlistAs("verilog"));
  writeResult(`${stem}_syn.rpt.html`, synthesisReport(call, build));
  const optional: readonly (readonly [ending: string, options: string[], write: (path: string) => void])[] = [
    [".tr", ["gen_text_timing_rpt"], (path) => call.interpreter.call("write_timing_report", "-format", "text", path)],
    [".vo", ["gen_verilog_sim_netlist"], (path) => call.interpreter.call("write_verilog", path)],
    [".posp", ["gen_posp"], (path) => writeResult(path, formatSites(call))],
    [
      ".io.cst",
      ["gen_io_cst", "rpt_auto_place_io_info"],
      (path) => writeResult(path, readFileSync(join(dirname(stem), "nextpnr", "pins.cst"))),
    ],
  ];
  for (const [ending, options, write] of optional) {
    rmSync(stem + ending, { force: true });
    if (isRouted && options.some((name) => project.isOn(name))) write(stem + ending);
  }
}

function closeProject({ session }: Call): void {
  const { launchFolder } = gowinProject(session);
  if (launchFolder) process.chdir(launchFolder);
  setGowinProject(session, undefined);
}

export const run = defineCommand({
  name: "run",
  summary: "Builds the Gowin project with Yosys and nextpnr, loads the result and applies the project's constraints.",
  details:
    "syn stops after synthesis, and times the netlist with estimated wires. pnr and all also place and route. " +
    "A step whose inputs have not changed is skipped. Results go to impl/edgewise; no bitstream is written.",
  example: "run all",
  isPrivileged: true,
  positionals: {
    step: arg.choice(["syn", "pnr", "all", "close"], "How far to go; close closes the project").required(),
  },
  run({ step }, call) {
    const { session } = call;
    if (step === "close") return closeProject(call);
    const project = gowinProject(session);
    for (const { path, type, isEnabled } of project.files.values()) {
      if (isEnabled && !USED_TYPES.includes(type))
        call.warn(`${path} is only stored: the open tools use no ${type} file`);
    }
    const paths = (type: string): string[] => project.enabledFiles(type).map(({ path }) => path);
    const build = buildDesign(session, {
      plan: () => gowinPlan(project, session),
      stopsAfterSynthesis: step === "syn",
      device: project.device,
      dialect: BUILT_GOWIN_DIALECT,
      constrain() {
        const physicalConstraints = readPhysicalStatements(paths("cst"), {});
        updateState(session, { defaultPeriod: 1000 / project.defaultFrequency, physicalConstraints });
        applyConstraintFiles(call, paths("sdc"), BUILT_GOWIN_DIALECT);
      },
    });
    writeResults(call, project, build);
    call.show(buildView(call, build, "outcome"));
  },
});

export const runClose = defineCommand({
  name: "run_close",
  summary: "Closes the Gowin project; the design stays loaded.",
  example: "run_close",
  isPrivileged: true,
  run: (_, call) => closeProject(call),
});
