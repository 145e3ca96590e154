import type { Monitor } from "../../support/monitor.ts";
import type { NamePool } from "../../support/name-pool.ts";
import { GroupedWarnings } from "../input/grouped-warnings.ts";
import { InputFile } from "../input/input-file.ts";
import type { FileContext } from "../input/input-log.ts";
import { type BlockSource, textSource } from "../input/line-window.ts";
import type { ModuleDefinition } from "../netlist/module.ts";
import { Keywords, skipTo } from "./keywords.ts";
import { ModuleReader } from "./module-reader.ts";
import { COLON, END, Scanner, SEMICOLON, startsName } from "./scanner.ts";
import { readAttributes } from "./values.ts";

const NEEDS_SYNTHESIS =
  "RTL needs synthesis first, with Yosys for example. Then read the netlist that synthesis writes.";

export interface VerilogFile {
  readonly modules: readonly ModuleDefinition[];
  /** The line on which each encrypted region starts. What it holds is unknown. */
  readonly encrypted: readonly number[];
}

export function readVerilog(path: string, names: NamePool, files: FileContext = {}): VerilogFile {
  return InputFile.with(path, files, (file) => readModules(file, names, files.monitor));
}

export function parseVerilog(text: string | Buffer, path: string, names: NamePool, monitor?: Monitor): VerilogFile {
  return readModules(textSource(path, text), names, monitor);
}

function readModules(source: BlockSource, names: NamePool, monitor: Monitor | undefined): VerilogFile {
  const scanner = new Scanner(source, names);
  const keywords = new Keywords(scanner);
  const warnings = new GroupedWarnings();
  const modules = new Map<string, ModuleDefinition>();
  const warn = (kind: string, line: number | undefined, message: string, fix: string): void =>
    warnings.add(kind, () => ({ message, location: { file: source.path, line }, fix }));

  let hasPrimitives = false;

  while (scanner.peek() !== END) {
    if (scanner.accept(SEMICOLON)) continue;
    const attributes = readAttributes(scanner);
    if (!startsName(scanner.peek())) throw scanner.unexpected('"module"');
    const symbol = scanner.name();
    const keyword = keywords.of(symbol);
    if (keyword === "primitive") {
      skipTo(scanner, "endprimitive");
      hasPrimitives = true;
    } else if (keyword === "module") {
      const module = new ModuleReader(scanner, keywords, warnings).read(attributes);
      const { name, location, opaque } = module;
      if (scanner.accept(COLON)) scanner.name();
      if (modules.has(name))
        warn(
          "repeated",
          location.line,
          `Module ${name} is defined again, and this definition is used.`,
          "Remove one of them.",
        );
      if (opaque?.kind === "behavioural")
        warn(
          "rtl",
          opaque.line,
          `Module ${name} is RTL, not a gate-level netlist: it has ${opaque.cause}.`,
          NEEDS_SYNTHESIS,
        );
      modules.set(name, module);
    } else {
      const fix =
        keyword === "behaviour" || keyword === "initial" || keyword === "parameter"
          ? NEEDS_SYNTHESIS
          : "Check that this is a Verilog netlist.";
      throw scanner.fault(`Expected "module" but found "${names.text(symbol).slice(0, 40)}".`, fix);
    }
  }

  const { encryptedLines: encrypted, includeLines } = scanner.directives;
  const unencrypted = "Use a netlist that is not encrypted, or a Liberty model of what it holds.";
  if (modules.size === 0 && encrypted.length > 0)
    throw scanner.fault("The netlist is encrypted, so it cannot be timed.", unencrypted, encrypted[0]);
  if (modules.size === 0) {
    // Lists of sources often include a library's primitives, or a file of macros.
    if (!hasPrimitives && scanner.directives.macros.size === 0)
      throw scanner.fault("The file holds no module.", "Check that this is a Verilog netlist.", 1);
    warn(
      "empty",
      1,
      "The file holds no module, so it has no effect.",
      "Macros hold only in the file that defines them.",
    );
  }
  for (const line of encrypted)
    warn("encrypted", line, "A part of the netlist is encrypted, so no path through it can be timed.", unencrypted);
  for (const line of includeLines)
    warn("include", line, "`include is not followed.", "Read that file with read_verilog as well.");
  warnings.flush(monitor);
  return { modules: [...modules.values()], encrypted };
}
