import { basename, extname, join, relative, resolve } from "node:path";
import type { Device } from "../../design/gowin/device.ts";
import { parsePhysicalConstraints } from "../../formats/gowin/cst.ts";
import { readText } from "../../formats/input/read.ts";
import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { InputError } from "../../support/errors.ts";
import { clockHints } from "../build/clock-hints.ts";
import type { BuildPlan } from "../build/plan.ts";
import type { IpCore } from "../ip/cores.ts";
import { translateAttribute } from "../rtl/attributes.ts";
import { parseSynthesisConstraints, type ScopedAttributes } from "../rtl/scoped-attributes.ts";
import { languageOf, type RtlSource } from "../rtl/staging.ts";
import { gowinTarget } from "../targets/gowin.ts";
import { optionDefault } from "./gowin-options.ts";

export interface ProjectFile {
  /** Absolute. */
  readonly path: string;
  readonly type: string;
  isEnabled: boolean;
  library?: string;
}

/** What Gowin's shell keeps between commands. A script that never creates a project has one all the same. */
export class GowinProject {
  readonly name: string;
  readonly folder: string;
  /** The working folder before `create_project` left it. */
  readonly launchFolder: string | undefined;
  device: Device | undefined;
  files: ProjectFile[] = [];
  readonly options = new Map<string, string>();
  readonly cores = new Map<string, IpCore>();
  controlFile: string | undefined;

  constructor(name: string, folder: string, launchFolder?: string) {
    this.name = name;
    this.folder = folder;
    this.launchFolder = launchFolder;
  }

  option(name: string): string {
    return this.options.get(name) ?? optionDefault(name);
  }

  isOn(name: string): boolean {
    return this.option(name) === "1";
  }

  /** Adding a file again leaves it in its place. */
  addFile(path: string, type = typeOfFile(path), isEnabled = true): void {
    const at = this.files.findIndex((file) => file.path === path);
    this.files[at < 0 ? this.files.length : at] = { ...this.files[at], path, type, isEnabled };
  }

  enabledFiles(...types: string[]): ProjectFile[] {
    return this.files.filter(({ type, isEnabled }) => isEnabled && types.includes(type));
  }

  /** In MHz: what the vendor's tool assumes for a clock with no constraint. */
  get defaultFrequency(): number {
    return Number(this.option("global_freq")) || (this.device?.family === "GW1N" ? 50 : 100);
  }
}

const projectSlot = defineSlot("session", (): { project?: GowinProject } => ({}));

/** The open project; or else a nameless one in the working folder. */
export function gowinProject(session: Session): GowinProject {
  return (session.get(projectSlot).project ??= new GowinProject("project", resolve(".")));
}

export function setGowinProject(session: Session, project: GowinProject | undefined): void {
  session.get(projectSlot).project = project;
}

export const RTL_TYPES = ["verilog", "sv", "vhdl", "vg", "netlist"];

export function typeOfFile(path: string): string {
  const language = languageOf(path);
  return language === "systemverilog" ? "sv" : (language ?? extname(path).slice(1).toLowerCase());
}

/** Scripts written on Windows use backslashes. */
export function projectPath(path: string, folder = "."): string {
  return resolve(folder, path.replaceAll("\\", "/"));
}

/** The IDE's project file, with paths relative to it. */
export function formatProject({ device, files, folder }: GowinProject): string {
  const text = (value: string): string => value.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  const lines = files.map(({ path, type, isEnabled }) => {
    const name = text(relative(folder, path).replaceAll("\\", "/"));
    return `    <File path="${name}" type="file.${text(type === "sv" ? "verilog" : type)}" enable="${Number(isEnabled)}"/>\n`;
  });
  const part = device ? `  <Device name="${text(device.name)}" pn="${text(device.part)}"></Device>\n` : "";
  const head =
    '<?xml version="1" encoding="UTF-8"?>\n<!DOCTYPE gowin-fpga-project>\n<Project>\n  <Template>FPGA</Template>\n  <Version>5</Version>\n';
  return `${head}${part}  <FileList>\n${lines.join("")}  </FileList>\n</Project>\n`;
}

function defaultAttributes(project: GowinProject): ScopedAttributes[] {
  return ["ram", "rom", "dsp"].flatMap((kind) => {
    const attributes = translateAttribute(`syn_${kind}style`, project.option(`${kind}_style`));
    return typeof attributes === "string" ? [] : [{ attributes }];
  });
}

function routerOptions(project: GowinProject): string[] {
  // Packing registers into pads is on by default in the vendor's tool and experimental in nextpnr, so it must be asked for.
  const asked = ["ireg_in_iob", "oreg_in_iob", "ioreg_in_iob", "use_sspi_as_gpio", "use_i2c_as_gpio"].filter(
    (name) => project.options.get(name) === "1",
  );
  return [
    ...asked.flatMap((name) => ["--vopt", name.replace(/^use_/, "")]),
    ...(project.isOn("timing_driven") ? [] : ["--no-tmdriv"]),
    ...["--seed", String(Number(project.option("place_option")) + 1)],
    ...[[], ["--router", "router2", "--tmg-ripup"], ["--router", "router2"]][Number(project.option("route_option"))],
  ];
}

export function planOf(project: GowinProject, session: Session): BuildPlan {
  const { device, folder } = project;
  const { monitor, files } = session;
  if (!device) throw new InputError("The project has no device.", { fix: "Name one: set_device GW1NR-LV9QN88PC6/I5." });
  const isSystemVerilog = project.option("verilog_std") === "sysv2017";
  const sources = project.enabledFiles(...RTL_TYPES).map(({ path, type, library }): RtlSource => {
    const language =
      type === "vhdl"
        ? type
        : type === "sv" || isSystemVerilog || languageOf(path) === "systemverilog"
          ? "systemverilog"
          : "verilog";
    return { path, library, language };
  });
  const physical = project.enabledFiles("cst").flatMap(({ path }) => {
    const { statements, warnings } = parsePhysicalConstraints(readText(path, files), path);
    for (const warning of warnings) monitor.warn(warning);
    return statements;
  });
  const constrained = project
    .enabledFiles("gsc")
    .flatMap(({ path }) => parseSynthesisConstraints(readText(path, files), path, (warning) => monitor.warn(warning)));
  const synthesisOptions = [
    ...(project.isOn("disable_io_insertion") ? ["-noiopads"] : []),
    ...(project.isOn("rw_check_on_ram") ? [] : ["-no-rw-check"]),
    ...(project.option("opt_goal") === "area" ? ["-nowidelut"] : []),
  ];
  const settings = {
    device,
    physical,
    synthesisOptions,
    routerOptions: routerOptions(project),
    isStrict: project.isOn("cst_warn_to_error"),
  };
  const includes = project.option("include_path").split(";").filter(Boolean);
  return {
    target: gowinTarget(settings, monitor),
    sources,
    top: project.option("top_module") || undefined,
    name: basename(project.option("output_base_name") || project.name),
    // The vendor's own results, in impl/pnr, are left alone.
    folder: join(folder, "impl", "edgewise"),
    root: folder,
    searchPath: [
      ...includes.map((path) => projectPath(path.trim(), folder)),
      folder,
      join(folder, "src"),
      resolve("."),
    ],
    // The more levels a path has, the more particular it is.
    attributes: [...constrained.toSorted((a, b) => depthOf(b) - depthOf(a)), ...defaultAttributes(project)],
    vhdlStandard: ({ vhd2008: "08", vhd2019: "19" } as const)[project.option("vhdl_std")] ?? "93",
    showsAllWarnings: project.isOn("print_all_synthesis_warning") || project.isOn("show_all_warn"),
    frequency: project.defaultFrequency,
    periods: clockHints(project.enabledFiles("sdc").map(({ path }) => readText(path, files))),
  };
}

function depthOf({ path }: ScopedAttributes): number {
  return path?.split("/").length ?? 0;
}
