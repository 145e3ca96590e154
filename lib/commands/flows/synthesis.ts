import { dirname, relative } from "node:path";
import { buildDesign } from "../../flows/build/build.ts";
import { makeFolder, refuseLink, writeResult } from "../../flows/build/folders.ts";
import { LDC_DIALECT, targetFrequencySlot } from "../../flows/dialects/ldc.ts";
import { LatticeProject } from "../../flows/projects/lattice-project.ts";
import { LATTICE_SWITCHES } from "../../flows/projects/lattice-switches.ts";
import { readText } from "../../formats/input/read.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { arg, defineCommand } from "../framework/index.ts";
import { applyConstraintFiles, buildView } from "./building.ts";

const effective = Object.keys(LATTICE_SWITCHES).filter(
  (name) => !LATTICE_SWITCHES[name].stored && !/^(ertl_file|key)$/.test(name),
);

export const synthesis = defineCommand({
  name: "synthesis",
  summary: "Builds for a Lattice ECP5, MachXO2, MachXO3 or iCE40 with Yosys and nextpnr, and loads the routed design.",
  details:
    `It takes the Lattice Synthesis Engine's switches. These take effect: -${effective.join(", -")}. ` +
    "-constraints is not a switch of Lattice's tool: it names .lpf, .pdc and .pcf files. Results go to impl/edgewise; no bitstream is written.",
  example: "synthesis -a ECP5U -d LFE5U-25F -t CABGA256 -s 6 -top top -ver top.v -sdc top.ldc",
  isPrivileged: true,
  takesAnyOption: true,
  positionals: { switches: arg.text("The switches, or -f and a file of them").repeated().required() },
  run({ switches }, call) {
    const { session } = call;
    const project = new LatticeProject(
      switches.map((text) => ({ text })),
      session,
    );
    for (const [reason, names] of project.stored) call.note(`only stored: -${names.join(", -")} (${reason})`);
    const build = buildDesign(session, {
      plan: () => project.plan(),
      dialect: LDC_DIALECT,
      constrain() {
        session.set(targetFrequencySlot, project.frequency);
        applyConstraintFiles(call, project.constraintFiles, LDC_DIALECT);
      },
    });
    const outputs = {
      output_hdl: () => build.netlistAs("verilog"),
      output_edif: () => build.netlistAs("edif"),
      logfile: () => build.phases.map((phase) => readText(phase.logFile)),
    };
    for (const name of ["output_hdl", "output_edif", "logfile"] as const) {
      const output = project.output(name);
      if (output?.isResult) {
        makeFolder(refuseLink(dirname(output.path)));
        writeResult(output.path, outputs[name]());
        call.note(`-${name} of a switch file goes among the results: ${relative(".", output.path)}`);
      } else if (output) writeOutput(output.path, outputs[name](), session.files);
    }
    call.show(buildView(call, build, "outcome"));
    const paths = Math.floor(Number(project.value("twr_paths")));
    if (paths >= 1) call.interpreter.call("report_checks", "-group_path_count", String(paths));
  },
});
