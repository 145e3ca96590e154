import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { makeFolder } from "../../flows/build/folders.ts";
import {
  checkedValue,
  GOWIN_OPTIONS,
  optionDefault,
  optionName,
  optionRule,
  SECRET_OPTION,
} from "../../flows/projects/gowin-options.ts";
import { GowinProject, gowinProject, setGowinProject, typeOfFile } from "../../flows/projects/gowin-project.ts";
import { saveProject } from "../../flows/projects/gowin-project-file.ts";
import { projectPath } from "../../flows/projects/paths.ts";
import { deviceOf } from "../../flows/targets/gowin.ts";
import { readText } from "../../formats/input/read.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { list, toText } from "../../tcl/index.ts";
import { arg, type Call, defineCommand } from "../framework/index.ts";

const revisionOption = arg.text("The silicon's revision: NA, B, C or D");

/** Changes the project as part of the running cell. */
export function editProject({ session, interpreter }: Call, edit: (project: GowinProject) => void): void {
  // It may rewrite the project's file, and decides what the next build reads and writes.
  interpreter.requireUnrestricted("Changing the project");
  const project = gowinProject(session);
  project.editAs(session.journal.runningCell, () => edit(project));
  saveProject(project);
}

/** Scripts give paths from the working folder, the project's or their own. */
export function findFile(given: string, call: Call): string {
  const { folder, launchFolder = "." } = gowinProject(call.session);
  const candidates = [".", folder, launchFolder, dirname(resolve(launchFolder, call.location.file ?? "cell"))].map(
    (each) => projectPath(given, each),
  );
  const found = candidates.find(existsSync);
  if (found) return found;
  throw new InputError(`There is no file ${given}.`, { fix: `It was looked for at ${candidates[0]}.` });
}

function listedPath(given: string, { files, folder, launchFolder }: GowinProject): string {
  const paths = [".", folder, launchFolder].map((each) => projectPath(given, each));
  const path = paths.find((each) => files.has(each));
  if (path) return path;
  throw new InputError(`${given} is not in the project.`, {
    fix: didYouMean(paths[0], files.keys()) ?? "Add it with add_file.",
  });
}

const createProject = defineCommand({
  name: "create_project",
  summary: "Starts a Gowin project in a new folder, and makes that the working folder.",
  example: "create_project -name blink -pn GW1NR-LV9QN88PC6/I5 -device_version C -force",
  isPrivileged: true,
  options: {
    name: arg.text("Of the project and of its folder").default("fpga_project"),
    dir: arg.file("Where to make the folder").default("."),
    pn: arg.text("The part number"),
    device_version: revisionOption,
    force: arg.flag("Replaces a project of that name; its other files stay"),
  },
  run({ name, dir, pn, device_version, force }, { session }) {
    if (!/^[^\\/:*?"<>|]+$/.test(name) || /^\.+$/.test(name))
      throw new InputError(`"${name}" cannot be the name of a project.`);
    const device = pn === undefined ? undefined : deviceOf(pn, device_version);
    // A cell that is run again must not make its project inside the last one.
    const last = gowinProject(session);
    const launchFolder = (last.folder === resolve(".") && last.launchFolder) || resolve(".");
    const project = new GowinProject(name, join(projectPath(dir, launchFolder), name), launchFolder);
    if (!force && existsSync(join(project.folder, `${name}.gprj`))) {
      throw new InputError(`There is already a project in ${project.folder}.`, {
        fix: "Add -force to replace it, or use open_project.",
      });
    }
    project.device = device;
    makeFolder(join(project.folder, "src"));
    saveProject(project);
    process.chdir(project.folder);
    setGowinProject(session, project);
  },
});

const setDevice = defineCommand({
  name: "set_device",
  summary: "Chooses the Gowin part that the project is built for.",
  example: "set_device GW1NR-LV9QN88PC6/I5 -name GW1NR-9C",
  options: { name: arg.text("The device, where several share the part number"), device_version: revisionOption },
  positionals: { part: arg.text("The part number").required() },
  run({ part, name, device_version }, call) {
    editProject(call, (project) => {
      project.device = deviceOf(part, device_version, name);
    });
  },
});

const addFile = defineCommand({
  name: "add_file",
  summary: "Adds sources and constraint files to the Gowin project.",
  example: "add_file top.v top.cst top.sdc",
  options: {
    type: arg.text("verilog, sv, vhdl, vg, cst, sdc or gsc; by default from the ending"),
    disable: arg.flag("Lists the files without using them"),
  },
  positionals: { files: arg.file("The files").repeated().required() },
  run({ files, type, disable }, call) {
    const paths = files.map((file) => findFile(file, call));
    editProject(call, (project) => {
      for (const path of paths)
        project.setFile(path, { type: type?.toLowerCase() ?? typeOfFile(path), isEnabled: !disable });
    });
  },
});

const removeFile = defineCommand({
  name: "rm_file",
  summary: "Drops files from the Gowin project; they stay on disk.",
  example: "rm_file old.v",
  positionals: { files: arg.file("The files").repeated().required() },
  run({ files }, call) {
    editProject(call, (project) => {
      for (const path of files.map((file) => listedPath(file, project))) project.files.delete(path);
    });
  },
});

function filesUnder(folder: string): string[] {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile()).sort();
}

/** A copy takes the place of its original in the project. */
function importInto(project: GowinProject, paths: readonly string[], replaces: boolean): void {
  const copies = new Map(paths.map((path) => [path, join(project.folder, "src", basename(path))]));
  const seen = new Set<string>();
  for (const [path, copy] of copies) {
    if (seen.has(copy)) throw new InputError(`Two of the files are named ${basename(copy)}.`);
    if (!replaces && path !== copy && existsSync(copy))
      throw new InputError(`${copy} exists.`, { fix: "Add -force to replace it." });
    seen.add(copy);
  }
  makeFolder(join(project.folder, "src"));
  // A copy that a build has read may be replaced all the same: -force asked for it.
  for (const [path, copy] of copies) if (path !== copy) writeOutput(copy, readFileSync(path), { gzip: false });
  const listed = [...project.files.values()];
  project.files.clear();
  for (const file of listed) {
    const copy = copies.get(file.path);
    project.files.set(copy ?? file.path, copy ? { ...file, path: copy } : file);
  }
  for (const copy of seen) if (!project.files.has(copy)) project.setFile(copy);
}

const importFiles = defineCommand({
  name: "import_files",
  summary: "Copies files into the project's src folder and adds the copies; by default, all that were added.",
  example: "import_files -dir ../rtl -force",
  isPrivileged: true,
  options: {
    file: arg.file("A file; further files may follow").repeated(),
    dir: arg.file("A folder, with all below it"),
    fileList: arg.file("A file with a path on each line"),
    force: arg.flag("Replaces files of the same name"),
  },
  positionals: { more: arg.file("Further files").repeated() },
  run({ file, more, dir, fileList, force }, call) {
    const list = fileList === undefined ? "" : readText(findFile(fileList, call), call.session.files);
    const named = [
      ...file,
      ...more,
      ...list
        .split("\n")
        .map((line) => line.trim())
        .filter(Boolean),
    ];
    const chosen = [
      ...named.map((each) => findFile(each, call)),
      ...(dir === undefined ? [] : filesUnder(findFile(dir, call))),
    ];
    const isAll = named.length === 0 && dir === undefined && fileList === undefined;
    editProject(call, (project) => importInto(project, isAll ? [...project.files.keys()] : chosen, force));
  },
});

const setFileEnable = defineCommand({
  name: "set_file_enable",
  summary: "Says whether a file of the project is used.",
  example: "set_file_enable debug.v false",
  positionals: {
    file: arg.file("The file").required(),
    state: arg.choice(["true", "false", "1", "0"], "Whether it is used").default("true"),
  },
  run({ file, state }, call) {
    editProject(call, (project) =>
      project.setFile(listedPath(file, project), { isEnabled: state === "true" || state === "1" }),
    );
  },
});

const setFileProperty = defineCommand({
  name: "set_file_prop",
  summary: "Puts VHDL files of the project into a library.",
  example: "set_file_prop types.vhd -lib common",
  options: { lib: arg.text("The library").default("work") },
  positionals: { files: arg.file("The files").repeated().required() },
  run({ files, lib }, call) {
    editProject(call, (project) => {
      for (const path of files.map((each) => listedPath(each, project))) project.setFile(path, { library: lib });
    });
  },
});

const setControlFile = defineCommand({
  name: "set_csr",
  summary: "Stores the name of a SerDes register file; it has no effect.",
  example: "set_csr serdes.csr",
  positionals: { file: arg.file("The file").required() },
  run({ file }, call) {
    gowinProject(call.session).controlFile = file;
    call.note("the file is only stored: no bitstream is written");
  },
});

const setOption = defineCommand({
  name: "set_option",
  summary: "Sets options of the Gowin project; one that has no effect here says so.",
  details: `These take effect: ${Object.keys(GOWIN_OPTIONS)
    .filter((name) => !GOWIN_OPTIONS[name].stored)
    .join(", ")}. Any other is kept for saveto.`,
  example: "set_option -top_module top -verilog_std sysv2017",
  takesAnyOption: true,
  positionals: { settings: arg.text("Pairs of -name and value").repeated().required() },
  run({ settings }, call) {
    const pairs = Array.from({ length: Math.ceil(settings.length / 2) }, (_, index) => {
      const [option, value] = settings.slice(index * 2);
      if (!option.startsWith("-") || value === undefined)
        throw new InputError("set_option takes pairs of -name and value.");
      const name = optionName(option.slice(1));
      return [name, checkedValue(name, value)];
    });
    editProject(call, ({ options }) => {
      for (const [name, value] of pairs) options.set(name, value);
    });
    for (const [name, value] of pairs) {
      const rule = optionRule(name);
      const approximation = rule?.approximation?.(value);
      if (!rule)
        call.warn(`-${name} is not a known option, and is only stored`, didYouMean(name, Object.keys(GOWIN_OPTIONS)));
      else if (rule.stored) call.note(`-${name} is only stored: ${rule.stored}`);
      else if (approximation) call.note(`-${name} ${value} ${approximation}`);
    }
  },
});

const saveTo = defineCommand({
  name: "saveto",
  summary: "Writes the Gowin project as a script that makes it again.",
  example: "saveto project.tcl",
  isPrivileged: true,
  options: { all_options: arg.flag("Also writes the options that have their default value") },
  positionals: { file: arg.file("The script to write").required() },
  run({ file, all_options }, call) {
    const project = gowinProject(call.session);
    const { device, files, options, controlFile } = project;
    const names = [...new Set([...options.keys(), ...(all_options ? Object.keys(GOWIN_OPTIONS) : [])])];
    if (options.has(SECRET_OPTION)) call.warn(`-${SECRET_OPTION} is a secret, and is left out`);
    const commands = [
      ...(device ? [["set_device", device.part, "-name", device.name]] : []),
      ...[...files.values()].flatMap(({ path, type, isEnabled, library }) => [
        ["add_file", "-type", type, ...(isEnabled ? [] : ["-disable"]), path],
        ...(library ? [["set_file_prop", path, "-lib", library]] : []),
      ]),
      ...(controlFile ? [["set_csr", controlFile]] : []),
      ...names
        .filter(
          (name) =>
            name !== SECRET_OPTION &&
            project.option(name) !== "" &&
            (all_options || project.option(name) !== optionDefault(name)),
        )
        .map((name) => ["set_option", `-${name}`, project.option(name)]),
    ];
    writeOutput(
      file,
      commands.map((words) => `${toText(list(words))}\n`),
      call.session.files,
    );
  },
});

const encrypt = defineCommand({
  name: "encrypt",
  summary: "Always fails: the vendor's cipher is not public.",
  example: "encrypt -verilog -i top.v -o top.vp",
  takesAnyOption: true,
  positionals: { words: arg.text("The vendor's options").repeated() },
  run() {
    throw new InputError("Sources cannot be encrypted here: the vendor's cipher is not public. Nothing was written.", {
      fix: "Use the vendor's gw_sh for this step.",
    });
  },
});

export const projectCommands = [
  createProject,
  setDevice,
  addFile,
  removeFile,
  importFiles,
  setFileEnable,
  setFileProperty,
  setControlFile,
  setOption,
  saveTo,
  encrypt,
];
