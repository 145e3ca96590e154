import { buildDesign } from "../../flows/build/build.ts";
import { LDC_DIALECT, targetFrequencySlot } from "../../flows/dialects/ldc.ts";
import { LatticeProject } from "../../flows/projects/lattice-project.ts";
import { LATTICE_SWITCHES } from "../../flows/projects/lattice-switches.ts";
import { readText } from "../../formats/input/read.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { arg, defineCommand } from "../framework/index.ts";
import { readConstraintFile } from "../sdc/read-sdc.ts";
import { buildView, runCommand } from "./building.ts";

const effective = Object.keys(LATTICE_SWITCHES).filter(
  (name) => !LATTICE_SWITCHES[name].stored && !/^(ertl_file|key)$/.test(name),
);

export const synthesis = defineCommand({
  name: "synthesis",
  summary: "Builds for a Lattice ECP5, MachXO2, MachXO3 or iCE40 with Yosys and nextpnr, and loads the routed design.",
  details:
    `It takes the Lattice Synthesis Engine's switches. These take effect: -${effective.join(", -")}. ` +
    "-constraints is ours, and names .lpf, .pdc and .pcf files. Results go to impl/edgewise; no bitstream is written.",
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
    const reasons = new Map<string, string[]>();
    for (const [name, reason] of project.stored) reasons.set(reason, [...(reasons.get(reason) ?? []), `-${name}`]);
    for (const [reason, names] of reasons) call.note(`only stored: ${names.join(", ")} (${reason})`);

    const build = buildDesign(session, {
      plan: () => project.plan(),
      dialect: LDC_DIALECT,
      constrain() {
        session.set(targetFrequencySlot, project.frequency);
        for (const path of project.constraintFiles.filter((each) => !/\.pcf$/i.test(each))) {
          readConstraintFile(call, path, { dialect: LDC_DIALECT, keepGoing: true });
        }
      },
    });
    const [netlistFile, logFile, paths] = ["output_hdl", "logfile", "twr_paths"].map((name) => project.value(name));
    if (netlistFile !== undefined) runCommand(call, "write_verilog", netlistFile);
    if (logFile !== undefined) {
      writeOutput(
        logFile,
        build.phases.map((phase) => readText(phase.logFile)),
        session.files,
      );
    }
    call.show(buildView(call, build, false));
    if (Number(paths) >= 1) runCommand(call, "report_checks", "-group_path_count", String(Math.floor(Number(paths))));
  },
});
