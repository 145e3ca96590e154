import { resolve } from "node:path";
import { findDevice } from "../../design/gowin/device.ts";
import { buildDesign } from "../../flows/build/build.ts";
import type { Target } from "../../flows/build/plan.ts";
import { languageOf, type RtlSource } from "../../flows/rtl/staging.ts";
import { gowinTarget } from "../../flows/targets/gowin.ts";
import { latticeTarget } from "../../flows/targets/lattice.ts";
import { standardCellTarget } from "../../flows/targets/standard-cells.ts";
import { canonicalPath } from "../../formats/input/input-log.ts";
import { InputError } from "../../support/errors.ts";
import { arg, defineCommand } from "../framework/index.ts";
import { buildView, runCommand } from "./building.ts";

/** `WIDTH=8` and the like; a bare name is 1. */
function settingsOf(words: readonly string[]): Record<string, string> {
  return Object.fromEntries(words.map((word) => (word.includes("=") ? word.split(/=(.*)/s, 2) : [word, "1"])));
}

export const synthesize = defineCommand({
  name: "synthesize",
  summary: "Turns RTL into a timed netlist with Yosys: of standard cells, or placed and routed on an FPGA.",
  details:
    "Without -liberty or -device it maps to the libraries that have been read. The result is linked, and takes " +
    "standard SDC. Registers are named after their signals, as count_reg[3], or on a Gowin part as count_3_s0.",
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
    directory: arg.file("Where the results go").default("impl/edgewise"),
  },
  positionals: { files: arg.file("Verilog, SystemVerilog or VHDL files").repeated() },
  anyOf: [["rtl", "files"]],
  exclusive: [
    ["liberty", "device"],
    ["dont_use", "device"],
  ],
  needs: { package: ["device"], parameter: ["top"] },
  run(args, call) {
    const { session } = call;
    const { monitor } = session;
    const sources: RtlSource[] = args.files.map((path) => ({ path, language: languageOf(path) ?? "verilog" }));
    if (args.rtl !== undefined) {
      const { text, location } = call.origin;
      const line = (location.line ?? 1) + text.slice(0, Math.max(0, text.indexOf("-rtl"))).split("\n").length - 1;
      sources.push({ text: args.rtl, location: { ...location, line }, language: "systemverilog" });
    }
    const device = /^GW/i.test(args.device ?? "") ? findDevice(args.device ?? "") : undefined;
    const targetOf = (): Target => {
      if (device)
        return gowinTarget({ device, physical: [], synthesisOptions: [], routerOptions: [], isStrict: true }, monitor);
      if (args.device !== undefined) {
        return latticeTarget(
          { device: args.device, packageName: args.package },
          { usesDsp: true, usesCarryChain: true, pins: [] },
          monitor,
        );
      }
      const libraries = args.liberty.flatMap((file) => {
        const before = session.libraries;
        const known = before.filter(
          (library) => library.file !== undefined && canonicalPath(library.file) === canonicalPath(file),
        );
        if (known.length === 0) runCommand(call, "read_liberty", file);
        return known.length > 0 ? known : session.libraries.filter((library) => !before.includes(library));
      });
      if (session.libraries.length === 0)
        throw new InputError("There is nothing to map to.", { fix: "Give -liberty or -device." });
      return standardCellTarget(
        libraries.length > 0 ? libraries : session.libraries,
        { period: args.period, excluded: args.dont_use },
        session.files,
      );
    };
    const build = buildDesign(session, {
      device,
      plan: () => ({
        target: targetOf(),
        sources,
        top: args.top,
        name: args.top ?? "design",
        folder: resolve(args.directory),
        root: resolve("."),
        searchPath: [...args.include, "."],
        defines: settingsOf(args.define),
        parameters: settingsOf(args.parameter),
        frequency: args.period && 1000 / args.period,
      }),
    });
    call.show(buildView(call, build, false));
  },
});
