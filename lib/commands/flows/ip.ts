import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { makeFolder } from "../../flows/build/folders.ts";
import { coreTemplate, formatCore, generateCore, type IpCore, newCore, parseCore } from "../../flows/ip/cores.ts";
import { gowinProject } from "../../flows/projects/gowin-project.ts";
import { projectPath } from "../../flows/projects/paths.ts";
import { readText } from "../../formats/input/read.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { list, toList, toText, type Value } from "../../tcl/index.ts";
import { arg, type Call, defineCommand } from "../framework/index.ts";
import { PropertyHolder } from "../objects/objects.ts";
import { namePattern } from "../objects/pattern.ts";
import { editProject, findFile } from "./gowin-project.ts";

/** A core in Tcl. Its text is its module's name. */
class CoreObject extends PropertyHolder {
  private readonly core: IpCore;

  constructor(core: IpCore) {
    super();
    this.core = core;
  }

  get propertyNames(): string[] {
    return [...this.core.properties.keys()].map((name) => `CONFIG.${name}`);
  }

  property(name: string): Value | undefined {
    return this.core.properties.get(name.replace(/^CONFIG\./i, ""));
  }

  toString(): string {
    return this.core.module;
  }
}

export function coresOf(values: readonly Value[], { session }: Call): IpCore[] {
  const { cores } = gowinProject(session);
  return values
    .flatMap((value) => toList(value))
    .map(toText)
    .map((name) => {
      const core = cores.get(name);
      if (core) return core;
      throw new InputError(`There is no IP core ${name}.`, {
        fix: didYouMean(name, cores.keys()) ?? "Make it with create_ipc.",
      });
    });
}

const pathOf = ({ folder, fileName }: IpCore, ending: string): string => join(folder, fileName + ending);

export function saveCore(core: IpCore): void {
  makeFolder(core.folder);
  writeOutput(pathOf(core, ".ipc"), formatCore(core));
}

const createCore = defineCommand({
  name: "create_ipc",
  summary: "Starts the configuration of a Gowin IP core.",
  details:
    "Memories (rom, sp, sdp, dp) and FIFOs (fifo, fifo_sc) can be generated, as Edgewise's own RTL with the vendor's ports.",
  example: "create_ipc -name fifo_sc -module_name queue",
  isPrivileged: true,
  options: {
    name: arg.text("The kind of core").required(),
    module_name: arg.text("The module to make").required(),
    language: arg.text("Verilog or VHDL").default("Verilog"),
    file_name: arg.text("By default, the module's name"),
    dir: arg.file("Within the project").default("src"),
    force: arg.flag("Replaces a core of that name"),
  },
  run({ name, module_name: module, language, file_name: fileName = module, dir, force }, call) {
    const project = gowinProject(call.session);
    if (!/^(verilog|vhdl)$/i.test(language)) throw new InputError(`-language is Verilog or VHDL, not ${language}.`);
    const isVhdl = /^vhdl$/i.test(language);
    const folder = join(projectPath(dir, project.folder), fileName);
    const core = newCore({ kind: name, module, fileName, folder, language: isVhdl ? "VHDL" : "Verilog" });
    if (!force && existsSync(pathOf(core, ".ipc")))
      throw new InputError(`${pathOf(core, ".ipc")} exists.`, { fix: "Add -force to replace it." });
    if (isVhdl) call.note("-language VHDL is only stored: cores are generated in Verilog");
    saveCore(core);
    project.cores.set(module, core);
    return new CoreObject(core);
  },
});

const readCore = defineCommand({
  name: "read_ipc",
  summary: "Reads a core's configuration that create_ipc wrote.",
  example: "read_ipc src/queue/queue.ipc",
  positionals: { file: arg.file("The .ipc file").required() },
  run({ file }, call) {
    const path = findFile(file, call);
    const core = parseCore(readText(path), path, dirname(path));
    gowinProject(call.session).cores.set(core.module, core);
    return new CoreObject(core);
  },
});

const getCores = defineCommand({
  name: "get_ips",
  summary: "Finds the project's IP cores.",
  example: "report_property [get_ips queue]",
  role: "script",
  positionals: { patterns: arg.text("Names of modules, with * and ?; by default all").repeated() },
  run({ patterns }, call) {
    const cores = [...gowinProject(call.session).cores.values()];
    const found = (patterns.length > 0 ? patterns : ["*"]).flatMap((pattern) => {
      const matches = cores.filter(({ module }) => namePattern(pattern, {}).test(module));
      if (matches.length === 0)
        call.warn(
          `no IP core matches "${pattern}"`,
          didYouMean(
            pattern,
            cores.map(({ module }) => module),
          ),
        );
      return matches;
    });
    return list([...new Set(found)].map((core) => new CoreObject(core)));
  },
});

const generateTarget = defineCommand({
  name: "generate_target",
  summary: "Writes the RTL of IP cores, which also simulates them, and a template; adds the RTL to the project.",
  example: "generate_target [get_ips queue] -force",
  isPrivileged: true,
  options: { force: arg.flag("Replaces files that differ") },
  positionals: { cores: arg.value("From get_ips").repeated().required() },
  run({ cores, force }, call) {
    const generated = coresOf(cores, call).map((core) => {
      const [path, rtl] = [
        pathOf(core, ".v"),
        generateCore(core, (file) => readText(findFile(file, call), call.session.files)),
      ];
      if (!force && existsSync(path) && readText(path) !== rtl)
        throw new InputError(`${path} exists.`, { fix: "Add -force to replace it." });
      return { core, path, rtl };
    });
    if (generated.length === 0) throw new InputError("There is no core to generate.");
    for (const { core, path, rtl } of generated) {
      writeOutput(path, rtl);
      writeOutput(pathOf(core, "_tmp.v"), coreTemplate(core.module, rtl));
    }
    editProject(call, (project) => {
      for (const { path } of generated) project.setFile(path);
    });
  },
});

function scriptOf({ kind, module, language, properties }: IpCore, name = module): string {
  const creation = toText(list(["create_ipc", "-name", kind, "-module_name", name, "-language", language, "-force"]));
  const settings = toText(list([list([...properties].flatMap(([key, value]) => [`CONFIG.${key}`, value]))]));
  return `${creation}\nset_property -dict ${settings} [get_ips ${toText(list([name]))}]\n`;
}

const writeCoreScript = defineCommand({
  name: "write_ip_tcl",
  summary: "Writes a script that configures IP cores again.",
  example: "write_ip_tcl cores.tcl [get_ips]",
  isPrivileged: true,
  options: {
    ip_name: arg.text("A new name for the one core"),
    multiple_files: arg.flag("Writes a script for each core, named after its module"),
    force: arg.flag("Replaces existing scripts"),
  },
  positionals: {
    words: arg
      .value("The cores, and the script to write; by default it is named after the project")
      .repeated()
      .required(),
  },
  exclusive: [["ip_name", "multiple_files"]],
  run({ words, ip_name, multiple_files, force }, call) {
    const project = gowinProject(call.session);
    const files = words.filter(
      (word) => !project.cores.has(toText(word)) && !toList(word).every((each) => each instanceof CoreObject),
    );
    const cores = coresOf(
      words.filter((word) => !files.includes(word)),
      call,
    );
    if (cores.length === 0 || files.length > (multiple_files ? 0 : 1)) {
      throw new InputError(`write_ip_tcl takes cores and ${multiple_files ? "no file" : "at most one file"}.`);
    }
    if (ip_name !== undefined && cores.length > 1) throw new InputError("-ip_name needs a single core.");
    const scripts = multiple_files
      ? cores.map((core) => [`${core.module}.tcl`, scriptOf(core)])
      : [
          [
            files.length > 0 ? toText(files[0]) : `${project.name}.tcl`,
            cores.map((core) => scriptOf(core, ip_name)).join(""),
          ],
        ];
    const existing = scripts.find(([path]) => existsSync(path));
    if (existing && !force) throw new InputError(`${existing[0]} exists.`, { fix: "Add -force to replace it." });
    for (const [path, text] of scripts) writeOutput(path, text, call.session.files);
  },
});

export const ipCommands = [createCore, readCore, getCores, generateTarget, writeCoreScript];
