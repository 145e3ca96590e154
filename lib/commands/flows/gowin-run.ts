import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { TOP } from "../../design/netlist/netlist.ts";
import { type Build, buildDesign } from "../../flows/build/build.ts";
import { BUILT_GOWIN_DIALECT } from "../../flows/dialects/built-gowin.ts";
import { updateState } from "../../flows/gowin/state.ts";
import {
  type GowinProject,
  gowinProject,
  planOf,
  RTL_TYPES,
  setGowinProject,
} from "../../flows/projects/gowin-project.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { placementSlot } from "../../session/placement.ts";
import { arg, type Call, defineCommand } from "../framework/index.ts";
import { readConstraintFile } from "../sdc/read-sdc.ts";
import { buildView, runCommand } from "./building.ts";

const USED_TYPES = [...RTL_TYPES, "cst", "sdc", "gsc"];

/** The files that the project's options ask for, beside the netlist and the SDF, which are always written. */
function writeResults(call: Call, project: GowinProject, build: Build): void {
  const { stem, report } = build;
  const { netlist, session, interpreter } = call;
  writeOutput(
    `${stem}_syn.rpt.html`,
    `<!DOCTYPE html>\n<meta charset="utf-8">\n${buildView(call, build, true).html?.()}\n`,
  );
  if (!report) return;
  if (project.isOn("gen_text_timing_rpt")) {
    const text = interpreter.capture(() =>
      runCommand(call, "report_checks", "-path_delay", "min_max", "-group_path_count", "25", "-digits", "3"),
    );
    writeOutput(`${stem}.tr`, text);
  }
  if (project.isOn("gen_verilog_sim_netlist")) runCommand(call, "write_verilog", `${stem}.vo`);
  if (project.isOn("gen_io_cst") || project.isOn("rpt_auto_place_io_info")) {
    writeOutput(`${stem}.io.cst`, readFileSync(join(dirname(stem), "nextpnr", "pins.cst")));
  }
  const placement = session.get(placementSlot);
  if (project.isOn("gen_posp") && placement) {
    writeOutput(`${stem}.posp`, (write) => {
      for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
        const [row, column] = [placement.y[instance], placement.x[instance]];
        if (!Number.isNaN(row)) write(`${netlist.instanceName(instance)} PLACE_R${row}C${column}\n`);
      }
    });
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
    for (const { path, type, isEnabled } of project.files) {
      if (isEnabled && !USED_TYPES.includes(type))
        call.warn(`${path} is only stored: the open tools use no ${type} file`);
    }
    const build = buildDesign(session, {
      plan: () => planOf(project, session),
      stopsAfterSynthesis: step === "syn",
      device: project.device,
      dialect: BUILT_GOWIN_DIALECT,
      constrain() {
        updateState(session, { defaultPeriod: 1000 / project.defaultFrequency });
        for (const { path } of project.enabledFiles("sdc"))
          readConstraintFile(call, path, { dialect: BUILT_GOWIN_DIALECT });
      },
    });
    writeResults(call, project, build);
    call.show(buildView(call, build, false));
    if (build.report)
      call.note("nextpnr repairs no hold violations", "Look at them with report_checks -path_delay min.");
  },
});

export const runClose = defineCommand({
  name: "run_close",
  summary: "Closes the Gowin project; the design stays loaded.",
  example: "run_close",
  run: (_, call) => closeProject(call),
});
