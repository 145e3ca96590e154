import { resolve } from "node:path";
import { findDevice } from "../../design/gowin/device.ts";
import type { Library } from "../../design/library/library.ts";
import { buildDesign } from "../../flows/build/build.ts";
import { clockHints } from "../../flows/build/clock-hints.ts";
import { resultsFolder } from "../../flows/build/folders.ts";
import type { Target } from "../../flows/build/plan.ts";
import { BUILT_GOWIN_DIALECT } from "../../flows/dialects/built-gowin.ts";
import { updateState } from "../../flows/gowin/state.ts";
import { readSynthesisConstraints } from "../../flows/rtl/scoped-attributes.ts";
import { languageOf, type RtlSource } from "../../flows/rtl/sources.ts";
import { gowinTarget } from "../../flows/targets/gowin.ts";
import { readPhysicalStatements } from "../../flows/targets/gowin-pins.ts";
import { latticeTarget } from "../../flows/targets/lattice.ts";
import { standardCellTarget } from "../../flows/targets/standard-cells.ts";
import { canonicalPath } from "../../formats/input/input-log.ts";
import { readText } from "../../formats/input/read.ts";
import { parsePinAssignments } from "../../formats/lattice/lpf.ts";
import { InputError } from "../../support/errors.ts";
import { arg, type Call, defineCommand } from "../framework/index.ts";
import { applyConstraintFiles, buildView } from "./building.ts";

const GOWIN_FILES = ["cst", "gsc"];
const LATTICE_FILES = ["ldc", "pdc", "lpf", "pcf"];
const TIMING_FILES = ["sdc", "xdc", ...LATTICE_FILES];

function withEnding(paths: readonly string[], endings: readonly string[]): string[] {
  return paths.filter((path) => endings.includes(/\.(\w+)(\.gz)?$/.exec(path.toLowerCase())?.[1] ?? ""));
}

/** The RTL that was typed in the command, with the line on which it starts. */
function typedSource(text: string, { origin }: Call): RtlSource {
  const before = origin.text.slice(0, Math.max(0, origin.text.indexOf("-rtl")));
  const line = (origin.location.line ?? 1) + before.split("\n").length - 1;
  return { text, location: { ...origin.location, line }, language: "systemverilog" };
}

/** Those of the files, which are read if they have not been; with no files, all that have been read. */
function librariesOf(files: readonly string[], { session, interpreter }: Call): readonly Library[] {
  // Otherwise a library that the link is about to drop would pass for read.
  session.shelf.prepareLink();
  const from = (file: string): Library[] =>
    session.libraries.filter(
      (library) => library.file !== undefined && canonicalPath(library.file) === canonicalPath(file),
    );
  for (const file of files) if (from(file).length === 0) interpreter.call("read_liberty", file);
  if (session.libraries.length === 0)
    throw new InputError("There is nothing to map to.", { fix: "Give -liberty or -device." });
  return files.length > 0 ? files.flatMap(from) : session.libraries;
}

/** `WIDTH=8` and the like; a bare name is 1. */
function settingsOf(words: readonly string[]): Record<string, string> {
  return Object.fromEntries(words.map((word) => (word.includes("=") ? word.split(/=(.*)/s, 2) : [word, "1"])));
}

export const synthesize = defineCommand({
  name: "synthesize",
  summary: "Turns RTL into a timed netlist with Yosys: of standard cells, or placed and routed on an FPGA.",
  details:
    "Without -liberty or -device it maps to the libraries that have been read. The result is linked, and takes " +
    "standard SDC, unless constraint files bring a vendor's rules. Registers are named after their signals, as " +
    "count_reg[3], or on a Gowin part as count_3_s0.",
  example:
    "synthesize -liberty cells.lib -rtl {\n  module counter(input clk, output reg [7:0] count);\n" +
    "    always @(posedge clk) count <= count + 1;\n  endmodule\n}",
  isPrivileged: true,
  options: {
    liberty: arg.file("A library to read and map to").repeated(),
    device: arg.text("A Gowin part number, or a Lattice device such as LFE5U-25F or iCE40UP5K"),
    package: arg.text("A Lattice device's package"),
    rtl: arg.text("Verilog or SystemVerilog, in braces"),
    top: arg.text("The top module; by default the one that nothing instantiates"),
    period: arg.time("The clock period to aim for; it defines no clock", { above: 0 }),
    define: arg.text("A macro, as NAME=value").repeated(),
    parameter: arg.text("A parameter of the top module, as NAME=value").repeated(),
    include: arg.file("A folder of include files").repeated(),
    dont_use: arg.text("A pattern of library cells to leave unused").repeated(),
    directory: arg.file("Where the results go; by default impl/edgewise"),
  },
  positionals: {
    files: arg
      .file("Verilog, SystemVerilog and VHDL; and constraints: .sdc, .cst, .gsc, .ldc, .pdc, .lpf, .pcf")
      .repeated(),
  },
  anyOf: [["rtl", "files"]],
  exclusive: [
    ["liberty", "device"],
    ["dont_use", "device"],
  ],
  needs: { package: ["device"], parameter: ["top"] },
  validate({ device = "", package: packageName, files }) {
    const isGowin = /^GW/i.test(device);
    if (isGowin && packageName !== undefined)
      throw new InputError("A Gowin part number names its package, so -package is not for it.");
    const [stranger] = withEnding(files, [
      ...(isGowin ? [] : GOWIN_FILES),
      ...(device && !isGowin ? [] : LATTICE_FILES),
    ]);
    if (stranger) throw new InputError(`${stranger} is not for ${device || "standard cells"}.`);
  },
  run(args, call) {
    const { session } = call;
    const { monitor, files } = session;
    const constraintFiles = withEnding(args.files, [...GOWIN_FILES, ...TIMING_FILES]);
    const timingFiles = withEnding(args.files, TIMING_FILES);
    const sources = args.files
      .filter((path) => !constraintFiles.includes(path))
      .map((path): RtlSource => ({ path, language: languageOf(path) ?? "verilog" }));
    const device = /^GW/i.test(args.device ?? "") ? findDevice(args.device ?? "") : undefined;
    const physical = readPhysicalStatements(withEnding(args.files, ["cst"]), files);
    const target = (): Target => {
      if (device)
        return gowinTarget({ device, physical, synthesisOptions: [], routerOptions: [], isStrict: false }, monitor);
      if (args.device === undefined)
        return standardCellTarget(
          librariesOf(args.liberty, call),
          { period: args.period, excluded: args.dont_use },
          files,
        );
      const pins = withEnding(args.files, LATTICE_FILES).flatMap((path) =>
        parsePinAssignments(readText(path, files), path),
      );
      const strategy = { usesDsp: true, usesCarryChain: true, checksCollisions: true, pins };
      return latticeTarget({ device: args.device, packageName: args.package }, strategy, monitor);
    };
    const build = buildDesign(session, {
      device,
      plan: () => ({
        target: target(),
        sources: [...sources, ...(args.rtl === undefined ? [] : [typedSource(args.rtl, call)])],
        top: args.top,
        name: args.top ?? "design",
        folder: args.directory === undefined ? resultsFolder(resolve(".")) : resolve(args.directory),
        root: resolve("."),
        searchPath: [...args.include, "."],
        defines: settingsOf(args.define),
        parameters: settingsOf(args.parameter),
        attributes: readSynthesisConstraints(withEnding(args.files, ["gsc"]), files),
        frequency: args.period && 1000 / args.period,
        periods: clockHints(timingFiles.map((path) => readText(path, files))),
      }),
      constrain() {
        if (device) updateState(session, { physicalConstraints: physical });
        applyConstraintFiles(call, timingFiles, device && BUILT_GOWIN_DIALECT);
      },
    });
    call.show(buildView(call, build, "outcome"));
  },
});
