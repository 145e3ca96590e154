import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { Channels, FileDevice } from "../channel.ts";
import { choose, leadingOptions } from "../choices.ts";
import { findEncoding } from "../encodings.ts";
import { TclError, wrongArguments } from "../errors.ts";
import { isAccessible, nativePath, posixError, statsOf, system, systemCode, unlessFailing } from "../file-system.ts";
import type { Interpreter } from "../interpreter.ts";
import type { Implementation } from "../namespace.ts";
import { toInteger } from "../numbers.ts";
import { list, toText, type Value } from "../values.ts";
import { channelNames } from "./channels.ts";
import { joinPath, pathCommands, tailOf, withSlashes } from "./paths.ts";
import { type Builtins, flag } from "./table.ts";

function requireStats(name: Value, follow = true): fs.Stats {
  return system(`could not read "${toText(name)}"`, () =>
    follow ? fs.statSync(nativePath(toText(name))) : fs.lstatSync(nativePath(toText(name))),
  );
}

export function typeOf(stats: fs.Stats): string {
  if (stats.isFile()) return "file";
  if (stats.isDirectory()) return "directory";
  if (stats.isSymbolicLink()) return "link";
  return stats.isFIFO()
    ? "fifo"
    : stats.isSocket()
      ? "socket"
      : stats.isBlockDevice()
        ? "blockSpecial"
        : "characterSpecial";
}

const seconds = (milliseconds: number): number => Math.floor(milliseconds / 1000);

function statInto(follow: boolean): Implementation {
  return (interpreter, [name, array]) => {
    const stats = requireStats(name, follow);
    const { dev, ino, mode, nlink, uid, gid, size, blocks, blksize } = stats;
    const times = { atime: seconds(stats.atimeMs), mtime: seconds(stats.mtimeMs), ctime: seconds(stats.ctimeMs) };
    const fields = { dev, ino, mode, nlink, uid, gid, size, blocks, blksize, ...times, type: typeOf(stats) };
    for (const [key, value] of Object.entries(fields)) interpreter.frame.set(toText(array), value, key);
    return "";
  };
}

function fileTime(which: "atimeMs" | "mtimeMs"): Implementation {
  return (interpreter, [name, time]) => {
    if (time !== undefined) {
      interpreter.requireUnrestricted("changing a file");
      const [atimeMs, mtimeMs] = (["atimeMs", "mtimeMs"] as const).map((each) =>
        each === which ? toInteger(time) * 1000 : requireStats(name)[each],
      );
      system(`could not set time for file "${toText(name)}"`, () =>
        fs.utimesSync(nativePath(toText(name)), atimeMs / 1000, mtimeMs / 1000),
      );
    }
    return seconds(requireStats(name)[which]);
  };
}

function transfer(verb: "copying" | "renaming"): Implementation {
  return (interpreter, args, name) => {
    interpreter.requireUnrestricted(`${verb} a file`);
    const [options, words] = leadingOptions(args, ["-force", "--"], { exact: true });
    const sources = words.map(toText);
    const destination = sources.pop();
    if (destination === undefined || sources.length === 0)
      throw wrongArguments(`${name} ?-option value ...? source ?source ...? target`);
    const intoDirectory = statsOf(destination)?.isDirectory();
    if (sources.length > 1 && !intoDirectory)
      throw new TclError(`error ${verb}: target "${destination}" is not a directory`);
    for (const source of sources) {
      const target = intoDirectory ? joinPath([destination, tailOf(source)]) : destination;
      const [from, to] = [source, target].map(nativePath);
      const action = `error ${verb} "${source}" to "${target}"`;
      system(`error ${verb} "${source}"`, () => fs.lstatSync(from));
      if (statsOf(target, false) && !options.has("-force")) throw posixError(action, "EEXIST");
      if (!statsOf(dirname(to))) throw posixError(action, "ENOENT");
      if (resolve(from) === resolve(to)) continue;
      system(action, () => moveOrCopy(from, to, verb === "renaming"));
    }
    return "";
  };
}

function moveOrCopy(from: string, to: string, move: boolean): void {
  try {
    if (move) {
      fs.renameSync(from, to);
      return;
    }
  } catch (thrown) {
    if (systemCode(thrown) !== "EXDEV") throw thrown;
  }
  fs.cpSync(from, to, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
  if (move) fs.rmSync(from, { recursive: true });
}

function remove(interpreter: Interpreter, args: readonly Value[]): Value {
  interpreter.requireUnrestricted("deleting a file");
  const [options, names] = leadingOptions(args, ["-force", "--"], { exact: true });
  for (const name of names.map(toText)) {
    const stats = statsOf(name, false);
    system(`error deleting "${name}"`, () => {
      if (stats?.isDirectory() && !options.has("-force")) fs.rmdirSync(nativePath(name));
      else if (stats) fs.rmSync(nativePath(name), { recursive: true });
    });
  }
  return "";
}

function readLink(name: Value): Value {
  return system(`could not read link "${toText(name)}"`, () => withSlashes(fs.readlinkSync(nativePath(toText(name)))));
}

function link(interpreter: Interpreter, args: readonly Value[]): Value {
  if (args.length === 1) return readLink(args[0]);
  interpreter.requireUnrestricted("making a link");
  const hard = args.length === 3 && choose(args[0], ["-symbolic", "-hard"]) === "-hard";
  const [name, target] = args.slice(-2).map(toText);
  system(`could not create new link "${name}"`, () =>
    (hard ? fs.linkSync : fs.symlinkSync)(nativePath(target), nativePath(name)),
  );
  return target;
}

function attributes(interpreter: Interpreter, [name, option, value]: readonly Value[]): Value {
  const mode = requireStats(name).mode & 0o7777;
  const permissions = mode.toString(8).padStart(5, "0");
  if (option === undefined) return list(["-permissions", permissions]);
  choose(option, ["-permissions"]);
  if (value === undefined) return permissions;
  interpreter.requireUnrestricted("changing a file");
  const [, who, how, what] = /^([ugoa]*)([-+=])([rwx]*)$/.exec(toText(value)) ?? [];
  const sum = (letters: string, bits: Readonly<Record<string, number>>): number =>
    [...letters].reduce((all, letter) => all | bits[letter], 0);
  const mask = sum(who || "a", { u: 0o700, g: 0o070, o: 0o007, a: 0o777 });
  const bits = mask & sum(what ?? "", { r: 0o444, w: 0o222, x: 0o111 });
  const next =
    how === "+" ? mode | bits : how === "-" ? mode & ~bits : how === "=" ? (mode & ~mask) | bits : toInteger(value);
  system(`could not set permissions for file "${toText(name)}"`, () => fs.chmodSync(nativePath(toText(name)), next));
  return "";
}

export const fileCommands: Builtins = {
  ...pathCommands,
  "exists name": (_, [name]) => flag(statsOf(toText(name)) !== undefined),
  "isfile name": (_, [name]) => flag(statsOf(toText(name))?.isFile() ?? false),
  "isdirectory name": (_, [name]) => flag(statsOf(toText(name))?.isDirectory() ?? false),
  "readable name": (_, [name]) => flag(isAccessible(toText(name), fs.constants.R_OK)),
  "writable name": (_, [name]) => flag(isAccessible(toText(name), fs.constants.W_OK)),
  "executable name": (_, [name]) => flag(isAccessible(toText(name), fs.constants.X_OK)),
  "owned name": (_, [name]) => flag(statsOf(toText(name))?.uid === (process.getuid?.() ?? 0)),
  "size name": (_, [name]) => requireStats(name).size,
  "type name": (_, [name]) => typeOf(requireStats(name, false)),
  "stat name varName": statInto(true),
  "lstat name varName": statInto(false),
  "atime name ?time?": fileTime("atimeMs"),
  "mtime name ?time?": fileTime("mtimeMs"),
  "attributes name ?-permissions? ?value?": attributes,
  "channels ?pattern?": channelNames,
  "copy ?-option value ...? source ?source ...? target": transfer("copying"),
  "rename ?-option value ...? source ?source ...? target": transfer("renaming"),
  "delete ?-force? ?--? ?name ...?": remove,
  "link ?-linktype? linkname ?target?": link,
  "readlink name": (_, [name]) => readLink(name),
  "mkdir ?dir ...?": (interpreter, names) => {
    interpreter.requireUnrestricted("making a directory");
    for (const name of names.map(toText))
      system(`can't create directory "${name}"`, () => fs.mkdirSync(nativePath(name), { recursive: true }));
    return "";
  },
  "tempfile ?nameVar? ?template?": (interpreter, [variable, templateWord = "tcl"]) => {
    interpreter.requireUnrestricted("writing to a file");
    const template = toText(templateWord);
    const name = basename(template).replace(/(\.[^.]*)?$/, `_${randomBytes(4).toString("hex")}$1`);
    const path = join(basename(template) === template ? tmpdir() : dirname(template), name);
    const descriptor = system("can't create temporary file", () => fs.openSync(path, "wx+", 0o600));
    if (variable === undefined) unlessFailing(() => fs.unlinkSync(path));
    else interpreter.frame.set(toText(variable), withSlashes(path));
    return interpreter.state(Channels).add(new FileDevice(descriptor, false), { readable: true, writable: true }).name;
  },
};

export const directoryCommands: Builtins = {
  pwd: () => withSlashes(system("error getting working directory name", () => process.cwd())),
  "cd ?dirName?": (interpreter, [name = "~"]) => {
    interpreter.requireUnrestricted("changing the directory");
    system(`couldn't change working directory to "${toText(name)}"`, () => process.chdir(nativePath(toText(name))));
    return "";
  },
  "source ?-encoding name? fileName": (interpreter, args, name) => {
    if (args.length === 2) throw wrongArguments(`${name} ?-encoding name? fileName`);
    const file = toText(args[args.length - 1]);
    if (args.length === 1) return interpreter.evalFile(nativePath(file));
    choose(args[0], ["-encoding"], "option", true);
    const decode = findEncoding(toText(args[1])).decoder();
    const bytes = system(`couldn't read file "${file}"`, () => fs.readFileSync(nativePath(file)));
    return interpreter.evalChunks([decode(bytes, true).replace(/^\ufeff/, "")], { origin: { file } });
  },
};
