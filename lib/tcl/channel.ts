import { closeSync, fstatSync, ftruncateSync, readSync, writeSync } from "node:fs";
import { findEncoding } from "./encodings.ts";
import { TclError, tooLarge } from "./errors.ts";
import { system } from "./file-system.ts";
import type { Interpreter } from "./interpreter.ts";
import { LIMITS } from "./limits.ts";
import { list, toText, type Value } from "./values.ts";

/** Where the bytes of a channel come from and go. */
export interface Device {
  /** The next bytes; none at the end. */
  read?(): Buffer;
  write?(bytes: Buffer): void;
  /** For the standard channels, which take text as it is. */
  writeText?(text: string): void;
  close?(): void;
}

const BLOCK_BYTES = 1 << 16;

export class FileDevice implements Device {
  readonly descriptor: number;
  /** Undefined for what cannot seek, such as a named pipe. */
  position: number | undefined;
  private readonly appends: boolean;

  constructor(descriptor: number, appends: boolean) {
    this.descriptor = descriptor;
    this.appends = appends;
    if (fstatSync(descriptor).isFile()) this.position = appends ? this.size : 0;
  }

  get size(): number {
    return fstatSync(this.descriptor).size;
  }

  read(): Buffer {
    const buffer = Buffer.allocUnsafe(BLOCK_BYTES);
    const count = readSync(this.descriptor, buffer, 0, BLOCK_BYTES, this.position ?? null);
    if (this.position !== undefined) this.position += count;
    return buffer.subarray(0, count);
  }

  write(bytes: Buffer): void {
    for (let done = 0; done < bytes.length; ) {
      const count = writeSync(this.descriptor, bytes, done, bytes.length - done, this.appends ? null : this.position);
      done += count;
      if (this.position !== undefined) this.position = this.appends ? this.size : this.position + count;
    }
  }

  truncate(length: number): void {
    ftruncateSync(this.descriptor, length);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

const LINE_ENDINGS: Readonly<Record<string, string>> = { lf: "\n", cr: "\r", crlf: "\r\n" };

/** Text over a device. Output is never held back, so a script that forgets `close` loses nothing. */
export class Channel {
  readonly name: string;
  readonly device: Device;
  readonly readable: boolean;
  readonly writable: boolean;
  inputTranslation = "auto";
  outputTranslation = process.platform === "win32" ? "crlf" : "lf";
  /** Options that scripts may set and read back, but that change nothing for a channel that always blocks and flushes. */
  readonly settings = new Map<string, Value>([
    ["-blocking", 1],
    ["-buffering", "full"],
    ["-buffersize", 4096],
  ]);
  atEnd = false;
  private encodingName = "utf-8";
  private decode = findEncoding("utf-8").decoder();
  /** Decoded input that has not been read, with its line endings as they are. */
  private pending = "";
  private readonly interpreter: Interpreter;

  constructor(
    interpreter: Interpreter,
    name: string,
    device: Device,
    access: { readable: boolean; writable: boolean },
  ) {
    this.interpreter = interpreter;
    this.name = name;
    this.device = device;
    this.readable = access.readable;
    this.writable = access.writable;
  }

  get encoding(): string {
    return this.encodingName;
  }

  set encoding(name: string) {
    const decode = findEncoding(name).decoder();
    const position = this.tell();
    if (position >= 0) this.seek(position);
    else this.pending = decode(findEncoding(this.encodingName).encode(this.pending), false);
    this.encodingName = name;
    this.decode = decode;
  }

  /** Reads another block; false at the end. */
  private fill(): boolean {
    this.interpreter.monitor.poll();
    if (this.pending.length > LIMITS.stringLength) throw tooLarge("value");
    const bytes = system(`error reading "${this.name}"`, () => this.device.read?.() ?? Buffer.alloc(0));
    this.pending += this.decode(bytes, bytes.length === 0);
    return bytes.length > 0;
  }

  private get lineEnding(): RegExp {
    const { inputTranslation } = this;
    return inputTranslation === "auto" ? /\r\n?|\n/g : new RegExp(LINE_ENDINGS[inputTranslation], "g");
  }

  /** The next line, or undefined at the end. */
  readLine(): string | undefined {
    const ending = this.lineEnding;
    let line = "";
    for (let more = true; ; more = this.fill()) {
      const match = ending.exec(this.pending);
      const mayGrow = more && this.pending.endsWith("\r") && (!match || match.index === this.pending.length - 1);
      if (match && !mayGrow) {
        line += this.pending.slice(0, match.index);
        this.pending = this.pending.slice(ending.lastIndex);
        this.atEnd = false;
        return line;
      }
      ending.lastIndex = 0;
      line += mayGrow ? this.pending.slice(0, -1) : this.pending;
      this.pending = mayGrow ? "\r" : "";
      this.atEnd = !more;
      if (!more) return line === "" ? undefined : line;
    }
  }

  read(count = Infinity): string {
    let text = "";
    let more = true;
    while (text.length < count && (more || this.pending !== "")) {
      let take = Math.min(this.pending.length, count - text.length);
      // A CR is read together with what follows it, which may be its LF.
      if (this.pending[take - 1] === "\r" && ["auto", "crlf"].includes(this.inputTranslation)) {
        if (this.pending[take] === "\n") take++;
        else if (more && take === this.pending.length) take--;
      }
      if (take === 0) more = this.fill();
      text += this.pending.slice(0, take).replace(this.lineEnding, "\n");
      this.pending = this.pending.slice(take);
    }
    this.atEnd = text.length < count;
    return text;
  }

  write(text: string): void {
    if (this.device.writeText) {
      this.device.writeText(text);
      return;
    }
    if (this.pending !== "" && this.device instanceof FileDevice) this.seek(this.tell());
    const translated =
      this.outputTranslation === "lf" ? text : text.replaceAll("\n", LINE_ENDINGS[this.outputTranslation]);
    system(`error writing "${this.name}"`, () =>
      this.device.write?.(findEncoding(this.encodingName).encode(translated)),
    );
  }

  /** The byte position, or -1 if the channel cannot seek. */
  tell(): number {
    const position = this.device instanceof FileDevice ? this.device.position : undefined;
    return position === undefined ? -1 : position - findEncoding(this.encodingName).encode(this.pending).length;
  }

  seek(position: number): void {
    if (!(this.device instanceof FileDevice) || this.device.position === undefined || position < 0) {
      throw new TclError(`error during seek on "${this.name}": invalid argument`);
    }
    this.device.position = position;
    this.pending = "";
    this.decode = findEncoding(this.encodingName).decoder();
    this.atEnd = false;
  }
}

/** The open channels of an interpreter. Standard input is empty: a notebook has none. */
export class Channels {
  readonly open = new Map<string, Channel>();
  private readonly interpreter: Interpreter;
  private nextNumber = 3;

  constructor(interpreter: Interpreter) {
    this.interpreter = interpreter;
    this.open.set("stdin", new Channel(interpreter, "stdin", {}, { readable: true, writable: false }));
    for (const name of ["stdout", "stderr"] as const) {
      const device = { writeText: (text: string): void => interpreter.output[name](text) };
      this.open.set(name, new Channel(interpreter, name, device, { readable: false, writable: true }));
    }
  }

  add(device: Device, access: { readable: boolean; writable: boolean }): Channel {
    const channel = new Channel(this.interpreter, `file${this.nextNumber++}`, device, access);
    this.open.set(channel.name, channel);
    return channel;
  }

  find(nameWord: Value, use?: "reading" | "writing"): Channel {
    const name = toText(nameWord);
    const channel = this.open.get(name);
    if (!channel)
      throw new TclError(`can not find channel named "${name}"`, {
        errorCode: list(["TCL", "LOOKUP", "CHANNEL", name]),
      });
    if (use && !(use === "reading" ? channel.readable : channel.writable))
      throw new TclError(`channel "${name}" wasn't opened for ${use}`);
    if (use === "writing" && !channel.device.writeText) this.interpreter.requireUnrestricted("writing to a file");
    return channel;
  }
}
