import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readText } from "../../formats/input/read.ts";
import { parsePinAssignments } from "../../formats/lattice/lpf.ts";
import type { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { appendTo } from "../../support/multimap.ts";
import { clockHints } from "../build/clock-hints.ts";
import { resultsFolder } from "../build/folders.ts";
import type { BuildPlan } from "../build/plan.ts";
import { locateProjectFile } from "../gowin/project-files.ts";
import { translateAttribute } from "../rtl/attributes.ts";
import type { ScopedAttributes } from "../rtl/scoped-attributes.ts";
import { languageOf, type RtlSource } from "../rtl/sources.ts";
import { latticeTarget } from "../targets/lattice.ts";
import { parseSwitches, type Switch, type SwitchWord, switchWords } from "./lattice-switches.ts";
import { projectPath } from "./paths.ts";

/** One `synthesis` command line, with the switches of its `-f` files in their place. */
export class LatticeProject {
  readonly switches: readonly Switch[];
  private readonly session: Session;
  private hasMoved = false;

  constructor(words: readonly SwitchWord[], session: Session) {
    this.session = session;
    this.switches = parseSwitches(words).flatMap((each) => {
      const [file] = each.values;
      return each.name === "f" ? parseSwitches(switchWords(readText(file, session.files), file)) : each;
    });
    for (const { name, location } of this.switches) {
      if (name === "f") throw new InputError("A switch file cannot name another.", { location });
      if (name === "ertl_file" || name === "key")
        throw new InputError("Encrypted RTL can be read only by Lattice's tools.", { location });
    }
  }

  /** By the reason, the switches that are only stored. */
  get stored(): Map<string, string[]> {
    const names = new Map<string, string[]>();
    for (const { name, stored } of this.switches) if (stored) appendTo(names, stored, name);
    return names;
  }

  /** Where an output goes, if it is asked for. A switch file may be someone else's, so it chooses only the name. */
  output(
    name: "output_hdl" | "output_edif" | "logfile",
  ): { readonly path: string; readonly isResult: boolean } | undefined {
    const { values: [given] = [], location } = this.switches.findLast((each) => each.name === name) ?? {};
    if (given === undefined) return undefined;
    if (!location) return { path: given, isResult: false };
    return { path: join(resultsFolder(resolve(".")), "outputs", basename(projectPath(given))), isResult: true };
  }

  /** The last one given. */
  value(name: string): string | undefined {
    return this.switches.findLast((each) => each.name === name)?.values[0];
  }

  private get switchFileFolders(): string[] {
    const files = new Set(this.switches.flatMap(({ location }) => location?.file ?? []));
    return [...files].flatMap((file) => [resolve(dirname(file)), resolve(dirname(file), "..")]);
  }

  /** In MHz. */
  get frequency(): number {
    return Number(this.value("frequency") ?? 200);
  }

  /** In the order in which they apply. */
  get constraintFiles(): string[] {
    return ["sdc", "constraints"].flatMap((name) => this.paths(name));
  }

  plan(): BuildPlan {
    const { files, monitor } = this.session;
    const [architecture, device, packageName, speed] = ["a", "d", "t", "s"].map((name) => this.value(name));
    if (architecture === undefined && device === undefined)
      throw new InputError("synthesis needs an architecture.", { fix: "Give one, such as -a ECP5U." });
    const constraints = this.constraintFiles.map((path) => ({ path, text: readText(path, files) }));
    const multiplexers = this.value("mux_style") ?? "auto";
    const strategy = {
      usesDsp: this.value("use_dsp") !== "0",
      usesCarryChain: this.value("use_carry_chain") !== "0",
      checksCollisions: this.value("rwcheckonram") !== "0",
      usesWideMultiplexers:
        multiplexers !== "auto" || { area: false, timing: true }[this.value("optimization_goal") ?? ""],
      pins: constraints.flatMap(({ path, text }) => parsePinAssignments(text, path)),
    };
    const encoding = this.value("fsm_encoding_style");
    if (encoding === "gray")
      monitor.note({ message: "-fsm_encoding_style gray is only stored: Yosys has no Gray encoding." });
    const parameters = this.switches.flatMap(({ name, values }) => (name === "hdl_param" ? values : []));
    return {
      target: latticeTarget({ architecture, device, packageName, speed }, strategy, monitor),
      sources: this.sources(),
      top: this.value("top"),
      name: this.value("top") ?? "design",
      folder: resultsFolder(resolve(".")),
      root: resolve("."),
      searchPath: [...this.paths("p"), resolve("."), ...this.switchFileFolders],
      parameters: Object.fromEntries(
        parameters.flatMap((name, index) =>
          index % 2 === 0 ? [[name, parameters[index + 1].replace(/^\{(".*")\}$/, "$1")]] : [],
        ),
      ),
      attributes: this.defaultAttributes(),
      stateEncoding: encoding === "binary" || encoding === "one-hot" ? encoding : undefined,
      vhdlStandard: this.value("vh2008") === "1" ? "08" : "93",
      allowsDuplicateModules: this.value("allow_duplicate_modules") === "1",
      frequency: this.frequency,
      periods: clockHints(constraints.map(({ text }) => text)),
    };
  }

  /**
   * From the working folder, else from the switch file's. Diamond writes that file into an implementation's folder,
   * below the project's, with the absolute paths of its own machine.
   */
  private pathOf(given: string, { location }: Switch): string {
    const folder = dirname(location?.file ?? ".");
    const paths = [".", folder].map((each) => projectPath(given, each));
    const found = paths.find(existsSync);
    if (found || !location || !/^([A-Za-z]:)?[\\/]/.test(given)) return found ?? paths[0];
    const moved = ["..", ".", "../.."].map((up) => locateProjectFile(resolve(folder, up), given)).find(Boolean);
    if (moved && !this.hasMoved)
      this.session.monitor.note({
        message: `${given} is not here, so ${moved} is taken, and likewise for other files.`,
        location,
      });
    this.hasMoved ||= moved !== undefined;
    return moved ?? paths[0];
  }

  private paths(name: string): string[] {
    return this.switches.flatMap((each) =>
      each.name === name ? each.values.map((value) => this.pathOf(value, each)) : [],
    );
  }

  private sources(): RtlSource[] {
    let library: string | undefined;
    return this.switches.flatMap((each): RtlSource[] => {
      if (each.name === "lib") [library] = each.values;
      // Diamond lists its own declarations of the primitives, which Yosys has too.
      return (each.name === "ver" || each.name === "vhd" ? each.values : [])
        .filter((given) => !/cae_library[\\/]synthesis/.test(given))
        .map((given) => this.pathOf(given, each))
        .map((path) => ({
          path,
          library,
          language: each.name === "vhd" ? "vhdl" : languageOf(path) === "systemverilog" ? "systemverilog" : "verilog",
        }));
    });
  }

  private defaultAttributes(): ScopedAttributes[] {
    return ["ramstyle", "romstyle"].flatMap((name) => {
      const attributes = translateAttribute(`syn_${name}`, this.value(name) ?? "auto");
      return typeof attributes === "string" ? [] : { attributes };
    });
  }
}
