import { join, resolve } from "node:path";
import { readText } from "../../formats/input/read.ts";
import type { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { clockHints } from "../build/clock-hints.ts";
import { resultsFolder } from "../build/folders.ts";
import type { BuildPlan } from "../build/plan.ts";
import { translateAttribute } from "../rtl/attributes.ts";
import { readSynthesisConstraints, type ScopedAttributes } from "../rtl/scoped-attributes.ts";
import { languageOf, type RtlSource } from "../rtl/sources.ts";
import { gowinTarget } from "../targets/gowin.ts";
import { readPhysicalStatements } from "../targets/gowin-pins.ts";
import type { GowinProject, ProjectFile } from "./gowin-project.ts";
import { projectPath } from "./paths.ts";

const RTL_TYPES = ["verilog", "sv", "vhdl", "vg", "netlist"];
export const USED_TYPES = [...RTL_TYPES, "cst", "sdc", "gsc"];

function defaultAttributes(project: GowinProject): ScopedAttributes[] {
  return ["ram", "rom", "dsp"].flatMap((kind) => {
    const attributes = translateAttribute(`syn_${kind}style`, project.option(`${kind}_style`));
    return typeof attributes === "string" ? [] : [{ attributes }];
  });
}

function routerOptions(project: GowinProject): string[] {
  const asked = ["ireg_in_iob", "oreg_in_iob", "ioreg_in_iob", "use_sspi_as_gpio", "use_i2c_as_gpio"].filter((name) =>
    project.isOn(name),
  );
  return [
    ...asked.flatMap((name) => ["--vopt", name.replace(/^use_/, "")]),
    ...(project.isOn("timing_driven") ? [] : ["--no-tmdriv"]),
    ...["--seed", String(Number(project.option("place_option")) + 1)],
    ...[[], ["--router", "router2", "--tmg-ripup"], ["--router", "router2"]][Number(project.option("route_option"))],
  ];
}

function sourceOf({ path, type, library }: ProjectFile, project: GowinProject): RtlSource {
  const isSystemVerilog =
    type === "sv" || project.option("verilog_std") === "sysv2017" || languageOf(path) === "systemverilog";
  return { path, library, language: type === "vhdl" ? type : isSystemVerilog ? "systemverilog" : "verilog" };
}

export function gowinPlan(project: GowinProject, { monitor, files }: Session): BuildPlan {
  const { device, folder } = project;
  if (!device) throw new InputError("The project has no device.", { fix: "Name one: set_device GW1NR-LV9QN88PC6/I5." });
  const paths = (type: string): string[] => project.enabledFiles(type).map(({ path }) => path);
  const synthesisOptions = [
    ...(project.isOn("disable_io_insertion") ? ["-noiopads"] : []),
    ...(project.isOn("rw_check_on_ram") ? [] : ["-no-rw-check"]),
    ...(project.option("opt_goal") === "area" ? ["-nowidelut"] : []),
  ];
  const settings = {
    device,
    physical: readPhysicalStatements(paths("cst"), files),
    synthesisOptions,
    routerOptions: routerOptions(project),
    isStrict: project.isOn("cst_warn_to_error"),
  };
  const includes = project.option("include_path").split(";").filter(Boolean);
  return {
    target: gowinTarget(settings, monitor),
    sources: project.enabledFiles(...RTL_TYPES).map((file) => sourceOf(file, project)),
    top: project.option("top_module") || undefined,
    name: project.option("output_base_name") || project.name,
    folder: resultsFolder(folder),
    root: folder,
    searchPath: [
      ...includes.map((path) => projectPath(path.trim(), folder)),
      folder,
      join(folder, "src"),
      resolve("."),
    ],
    attributes: [...readSynthesisConstraints(paths("gsc"), files), ...defaultAttributes(project)],
    vhdlStandard: ({ vhd2008: "08", vhd2019: "19" } as const)[project.option("vhdl_std")] ?? "93",
    showsAllWarnings: project.isOn("print_all_synthesis_warning") || project.isOn("show_all_warn"),
    frequency: project.defaultFrequency,
    periods: clockHints(paths("sdc").map((path) => readText(path, files))),
  };
}
