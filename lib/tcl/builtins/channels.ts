import { closeSync, constants, fstatSync, openSync } from "node:fs";
import { type Channel, Channels, FileDevice } from "../channel.ts";
import { choose } from "../choices.ts";
import { TclError, wrongArguments } from "../errors.ts";
import { nativePath, posixError, system } from "../file-system.ts";
import type { Interpreter } from "../interpreter.ts";
import { asNumber, toBoolean, toInteger } from "../numbers.ts";
import { list, pairsOf, toList, toText, type Value } from "../values.ts";
import { PipeDevice } from "./exec.ts";
import { type Builtins, flag, matching } from "./table.ts";

const ACCESS_FLAGS = [
  "RDONLY",
  "WRONLY",
  "RDWR",
  "APPEND",
  "BINARY",
  "CREAT",
  "EXCL",
  "NOCTTY",
  "NONBLOCK",
  "TRUNC",
] as const;
const LETTER_FLAGS: Readonly<Record<string, string>> = { r: "", w: "CREAT TRUNC", a: "CREAT APPEND" };

function readAccess(access: string): (typeof ACCESS_FLAGS)[number][] {
  let words = access;
  if (/^[a-z]/.test(access)) {
    if (!/^[rwa](?:\+?b?|b\+)$/.test(access)) throw new TclError(`illegal access mode "${access}"`);
    const direction = access.includes("+") ? "RDWR" : access[0] === "r" ? "RDONLY" : "WRONLY";
    words = `${direction} ${LETTER_FLAGS[access[0]]} ${access.includes("b") ? "BINARY" : ""}`;
  }
  const flags = toList(words).map((word) => choose(word, ACCESS_FLAGS, "access mode", true));
  if (!flags.some((name) => /^(RD|WR)/.test(name)))
    throw new TclError("access mode must include either RDONLY, WRONLY, or RDWR");
  return flags;
}

function open(interpreter: Interpreter, [name, accessWord = "r", permissions = 0o666]: readonly Value[]): Value {
  const path = toText(name);
  const flags = readAccess(toText(accessWord));
  const access = { readable: !flags.includes("WRONLY"), writable: flags.includes("WRONLY") || flags.includes("RDWR") };
  const openFile = (): FileDevice => {
    if (flags.some((word) => word !== "RDONLY" && word !== "BINARY"))
      interpreter.requireUnrestricted("writing to a file");
    const bits = flags.reduce((all, word) => all | (word === "BINARY" ? 0 : constants[`O_${word}`]), 0);
    const action = `couldn't open "${path}"`;
    const descriptor = system(action, () => openSync(nativePath(path), bits, toInteger(permissions)));
    if (!fstatSync(descriptor).isDirectory()) return new FileDevice(descriptor, flags.includes("APPEND"));
    closeSync(descriptor);
    throw posixError(action, "EISDIR");
  };
  const device = path.startsWith("|")
    ? new PipeDevice(interpreter, toList(path.slice(1)).map(toText), access)
    : openFile();
  const channel = interpreter.state(Channels).add(device, access);
  if (flags.includes("BINARY")) setOption(channel, "-translation", "binary");
  return channel.name;
}

const OPTION_NAMES = ["-blocking", "-buffering", "-buffersize", "-encoding", "-eofchar", "-translation"] as const;

function getOption(channel: Channel, option: string): Value {
  if (option === "-encoding") return channel.encoding;
  if (option !== "-translation") return channel.settings.get(option) ?? "";
  return list([
    ...(channel.readable ? [channel.inputTranslation] : []),
    ...(channel.writable ? [channel.outputTranslation] : []),
  ]);
}

function setOption(channel: Channel, option: string, value: Value): void {
  if (option === "-encoding") channel.encoding = toText(value) || "binary";
  else if (option === "-buffering")
    channel.settings.set(option, choose(value, ["full", "line", "none"], "value for -buffering"));
  else if (option === "-buffersize") channel.settings.set(option, toInteger(value));
  else if (option === "-blocking") {
    if (!toBoolean(value) && channel.device instanceof PipeDevice)
      throw new TclError("non-blocking pipes are not supported");
    channel.settings.set(option, flag(toBoolean(value)));
  } else if (option === "-eofchar") {
    if (toList(value).some((character) => toText(character) !== ""))
      throw new TclError("an end-of-file character is not supported");
  } else {
    const modes = ["auto", "binary", "cr", "lf", "crlf", "platform"] as const;
    const [input = "auto", output = input] = toList(value).map((mode) =>
      choose(mode, modes, "value for -translation", true),
    );
    const platform = process.platform === "win32" ? "crlf" : "lf";
    channel.inputTranslation = input === "binary" ? "lf" : input === "platform" ? platform : input;
    channel.outputTranslation =
      output === "binary" ? "lf" : output === "platform" || output === "auto" ? platform : output;
    if (input === "binary" || output === "binary") channel.encoding = "binary";
  }
}

function configure(interpreter: Interpreter, [name, ...words]: readonly Value[], command: string): Value {
  const channel = interpreter.state(Channels).find(name);
  if (words.length === 0) return list(OPTION_NAMES.flatMap((option) => [option, getOption(channel, option)]));
  if (words.length === 1) return getOption(channel, choose(words[0], OPTION_NAMES));
  if (words.length % 2 !== 0) throw wrongArguments(`${command} channelId ?-option value ...?`);
  for (const [option, value] of pairsOf(words)) setOption(channel, choose(option, OPTION_NAMES), value);
  return "";
}

function read(interpreter: Interpreter, args: readonly Value[]): Value {
  const chomp = args.length === 2 && toText(args[0]) === "-nonewline";
  const [name, countWord] = chomp ? args.slice(1) : args;
  const channel = interpreter.state(Channels).find(name, "reading");
  const count = countWord === undefined ? Infinity : asNumber(countWord);
  if (typeof count !== "number" || count < 0 || Math.floor(count) !== count) {
    throw new TclError(`expected non-negative integer but got "${toText(countWord)}"`);
  }
  const text = channel.read(count);
  return chomp && text.endsWith("\n") ? text.slice(0, -1) : text;
}

function copy(interpreter: Interpreter, [from, to, option, size = -1]: readonly Value[]): Value {
  if (option !== undefined) choose(option, ["-size"]);
  const channels = interpreter.state(Channels);
  const target = channels.find(to, "writing");
  const text = channels.find(from, "reading").read(toInteger(size) < 0 ? Infinity : toInteger(size));
  target.write(text);
  return text.length;
}

/** These are both commands and subcommands of `chan`. */
const shared: Builtins = {
  "puts ?-nonewline? ?channelId? string": (interpreter, args, name) => {
    const bare = args.length > 1 && toText(args[0]) === "-nonewline";
    const words = bare ? args.slice(1) : args;
    if (words.length > 2) throw wrongArguments(`${name} ?-nonewline? ?channelId? string`);
    const channel = interpreter.state(Channels).find(words.length === 2 ? words[0] : "stdout", "writing");
    channel.write(toText(words[words.length - 1]) + (bare ? "" : "\n"));
    return "";
  },
  "gets channelId ?varName?": (interpreter, [name, variable]) => {
    const line = interpreter.state(Channels).find(name, "reading").readLine();
    if (variable === undefined) return line ?? "";
    interpreter.frame.set(toText(variable), line ?? "");
    return line?.length ?? -1;
  },
  "read channelId ?numChars?": read,
  "eof channelId": (interpreter, [name]) => flag(interpreter.state(Channels).find(name).atEnd),
  "flush channelId": (interpreter, [name]) => {
    interpreter.state(Channels).find(name, "writing");
    return "";
  },
  "tell channelId": (interpreter, [name]) => interpreter.state(Channels).find(name).tell(),
  "seek channelId offset ?origin?": (interpreter, [name, offset, originWord = "start"]) => {
    const channel = interpreter.state(Channels).find(name);
    const origin = choose(originWord, ["start", "current", "end"], "origin");
    const size = channel.device instanceof FileDevice ? channel.device.size : 0;
    channel.seek(toInteger(offset) + (origin === "start" ? 0 : origin === "end" ? size : channel.tell()));
    return "";
  },
  "close channelId ?direction?": (interpreter, [name, direction]) => {
    const channels = interpreter.state(Channels);
    const channel = channels.find(name);
    const { device } = channel;
    const side = direction === undefined ? undefined : choose(direction, ["read", "write"], "direction");
    if (side === "write" && channel.readable && device instanceof PipeDevice) device.pipeline.endInput();
    // The standard channels outlive any one script.
    else if (device.close) {
      channels.open.delete(channel.name);
      system(`error closing "${channel.name}"`, () => device.close?.());
    }
    return "";
  },
};

function blocked(interpreter: Interpreter, [name]: readonly Value[]): Value {
  interpreter.state(Channels).find(name, "reading");
  return 0;
}

export function channelNames(interpreter: Interpreter, [pattern]: readonly Value[]): Value {
  return matching(interpreter.state(Channels).open.keys(), pattern);
}

export const channelCommands: Builtins = {
  ...shared,
  "open fileName ?access? ?permissions?": open,
  "fconfigure channelId ?-option value ...?": configure,
  "fblocked channelId": blocked,
  "fcopy input output ?-size size?": copy,
};

export const chanCommands: Builtins = {
  ...shared,
  "configure channelId ?-option value ...?": configure,
  "blocked channelId": blocked,
  "copy input output ?-size size?": copy,
  "names ?pattern?": channelNames,
  "truncate channelId ?length?": (interpreter, [name, length]) => {
    const channel = interpreter.state(Channels).find(name, "writing");
    const { device } = channel;
    const action = `error during truncate on "${channel.name}"`;
    if (!(device instanceof FileDevice)) throw posixError(action, "EINVAL");
    const size = toInteger(length ?? channel.tell());
    system(action, () => device.truncate(size));
    return "";
  },
};
