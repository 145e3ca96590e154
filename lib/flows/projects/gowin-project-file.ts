import { basename, dirname, extname, join, relative, resolve } from "node:path";
import type { Device } from "../../design/gowin/device.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { makeFolder } from "../build/folders.ts";
import { locateProjectFile, type ProjectFolder } from "../gowin/project-files.ts";
import { checkedValue, optionDefault } from "./gowin-options.ts";
import { GowinProject } from "./gowin-project.ts";
import { projectPath } from "./paths.ts";

const FLAG = { 0: false, 1: true };

/** By option, its name in the IDE's `_process_config.json`, and the IDE's spellings of its values where they differ. */
const SETTINGS: Readonly<Record<string, readonly [key: string, spellings?: Readonly<Record<string, unknown>>]>> = {
  top_module: ["TopModule"],
  output_base_name: ["OUTPUT_BASE_NAME"],
  global_freq: ["Global_Freq"],
  verilog_std: ["Verilog_Standard", { v1995: "Vlg_Std_1995", v2001: "Vlg_Std_2001", sysv2017: "Vlg_Std_Sysv2017" }],
  vhdl_std: ["VHDL_Standard", { vhd1993: "VHDL_Std_1993", vhd2008: "VHDL_Std_2008", vhd2019: "VHDL_Std_2019" }],
  disable_io_insertion: ["Disable_Insert_Pad", FLAG],
  rw_check_on_ram: ["Ram_RW_Check", FLAG],
  print_all_synthesis_warning: ["show_all_warnings", FLAG],
  show_all_warn: ["Show_All_Warnings", FLAG],
  timing_driven: ["Run_Timing_Driven", FLAG],
  cst_warn_to_error: ["Promote_Physical_Constraint_Warning_to_Error", FLAG],
  place_option: ["Place_Option"],
  route_option: ["Route_Option"],
  gen_text_timing_rpt: ["Generate_Plain_Text_Timing_Report", FLAG],
  gen_io_cst: ["Generate_Constraint_File_of_Ports", FLAG],
  gen_posp: ["Generate_Post_Place_File", FLAG],
  gen_verilog_sim_netlist: ["Generate_Post_PNR_Simulation_Model_File", FLAG],
  use_sspi_as_gpio: ["SSPI", FLAG],
  use_i2c_as_gpio: ["I2C", FLAG],
};

/** A project of the IDE's, as the commands of the vendor's shell go on from it. */
export function buildableProject(opened: ProjectFolder, device: Device, monitor: Monitor): GowinProject {
  const { path, files, disabledFiles, settings = {} } = opened;
  const folder = resolve(dirname(path));
  const project = new GowinProject(basename(path, extname(path)), folder);
  const locate = (file: string): string => locateProjectFile(folder, file) ?? projectPath(file, folder);
  project.device = device;
  for (const file of [...files, ...disabledFiles]) {
    project.setFile(locate(file.path), { type: file.type, library: file.library, isEnabled: files.includes(file) });
  }
  if (Array.isArray(settings.IncludePath) && settings.IncludePath.length > 0)
    project.options.set("include_path", settings.IncludePath.map(String).map(locate).join(";"));
  for (const [name, [key, spellings = {}]] of Object.entries(SETTINGS)) {
    const given = Object.entries(spellings).find(([, spelt]) => spelt === settings[key])?.[0] ?? settings[key] ?? "";
    if (given === "" || given === optionDefault(name)) continue;
    try {
      project.options.set(name, checkedValue(name, String(given)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      monitor.warn({
        message: `The setting ${key} is left out: ${error.diagnostic.message}`,
        location: { file: path },
      });
    }
  }
  return project;
}

function formatFileList({ device, files, folder }: GowinProject): string {
  const text = (value: string): string =>
    value.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
  const lines = [...files.values()].map(({ path, type, isEnabled, library }) => {
    const name = text(relative(folder, path).replaceAll("\\", "/"));
    const rest = `enable="${Number(isEnabled)}"${library ? ` library="${text(library)}"` : ""}`;
    return `    <File path="${name}" type="file.${text(type === "sv" ? "verilog" : type)}" ${rest}/>\n`;
  });
  const part = device ? `  <Device name="${text(device.name)}" pn="${text(device.part)}"></Device>\n` : "";
  const head =
    '<?xml version="1" encoding="UTF-8"?>\n<!DOCTYPE gowin-fpga-project>\n<Project>\n  <Template>FPGA</Template>\n  <Version>5</Version>\n';
  return `${head}${part}  <FileList>\n${lines.join("")}  </FileList>\n</Project>\n`;
}

function formatSettings(project: GowinProject): string {
  const settings = Object.entries(SETTINGS).flatMap(([name, [key, spellings]]) =>
    project.options.has(name) ? [[key, spellings?.[project.option(name)] ?? project.option(name)]] : [],
  );
  const IncludePath = project.option("include_path").split(";").filter(Boolean);
  return `${JSON.stringify({ ...Object.fromEntries(settings), IncludePath }, undefined, 1)}\n`;
}

/** A project that `create_project` made keeps its files up to date. One that was opened is never written. */
export function saveProject(project: GowinProject): void {
  const { folder, name, launchFolder } = project;
  if (launchFolder === undefined) return;
  makeFolder(join(folder, "impl"));
  writeOutput(join(folder, `${name}.gprj`), formatFileList(project));
  writeOutput(join(folder, "impl", `${name}_process_config.json`), formatSettings(project));
}
