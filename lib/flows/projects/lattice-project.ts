import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { readText } from "../../formats/input/read.ts";
import { parsePinAssignments } from "../../formats/lattice/lpf.ts";
import type { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { clockHints } from "../build/clock-hints.ts";
import type { BuildPlan } from "../build/plan.ts";
import { translateAttribute } from "../rtl/attributes.ts";
import type { ScopedAttributes } from "../rtl/scoped-attributes.ts";
import { languageOf, type RtlSource } from "../rtl/staging.ts";
import { latticeTarget } from "../targets/lattice.ts";
import { projectPath } from "./gowin-project.ts";
import { LATTICE_SWITCHES, parseSwitches, type Switch, type SwitchWord, switchWords } from "./lattice-switches.ts";

/** One `synthesis` command line, with the switches of its `-f` files in their place. */
export class LatticeProject {
  readonly switches: readonly Switch[];
  private readonly session: Session;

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

  /** The switches that are only stored, and why. */
  get stored(): Map<string, string> {
    return new Map(
      this.switches.flatMap(({ name }) =>
        LATTICE_SWITCHES[name].stored ? [[name, LATTICE_SWITCHES[name].stored]] : [],
      ),
    );
  }

  /** The last one given. */
  value(name: string): string | undefined {
    return this.switches.findLast((each) => each.name === name)?.values[0];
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
      usesWideMultiplexers:
        multiplexers !== "auto" || { area: false, timing: true }[this.value("optimization_goal") ?? ""],
      pins: constraints.flatMap(({ path, text }) => parsePinAssignments(text, path)),
    };
    const parameters = this.switches.flatMap(({ name, values }) => (name === "hdl_param" ? values : []));
    return {
      target: latticeTarget({ architecture, device, packageName, speed }, strategy, monitor),
      sources: this.sources(),
      top: this.value("top"),
      name: this.value("top") ?? "design",
      folder: resolve("impl", "edgewise"),
      root: resolve("."),
      searchPath: [...this.paths("p"), resolve(".")],
      parameters: Object.fromEntries(
        parameters.flatMap((name, index) => (index % 2 === 0 ? [[name, parameters[index + 1]]] : [])),
      ),
      attributes: this.defaultAttributes(),
      vhdlStandard: this.value("vh2008") === "1" ? "08" : "93",
      allowsDuplicateModules: this.value("allow_duplicate_modules") === "1",
      frequency: this.frequency,
      periods: clockHints(constraints.map(({ text }) => text)),
    };
  }

  /** From the working folder, else from the switch file's. */
  private pathOf(given: string, { location }: Switch): string {
    const paths = [".", dirname(location?.file ?? ".")].map((folder) => projectPath(given, folder));
    return paths.find(existsSync) ?? paths[0];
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
      const paths =
        each.name === "ver" || each.name === "vhd" ? each.values.map((value) => this.pathOf(value, each)) : [];
      // Diamond lists its own declarations of the primitives, which Yosys has too.
      return paths
        .filter((path) => !/cae_library[\\/]synthesis/.test(path))
        .map((path) => ({
          path,
          library,
          language: each.name === "vhd" ? "vhdl" : languageOf(path) === "systemverilog" ? "systemverilog" : "verilog",
        }));
    });
  }

  private defaultAttributes(): ScopedAttributes[] {
    const attributeOf = {
      ramstyle: "syn_ramstyle",
      romstyle: "syn_romstyle",
      fsm_encoding_style: "syn_encoding",
      use_io_reg: "syn_useioff",
    };
    return Object.entries(attributeOf).flatMap(([name, attribute]) => {
      const value = this.value(name) ?? "auto";
      // On every register, these would recode counters, and demand pads for registers that are near none.
      const isDesignWide = name === "fsm_encoding_style" || name === "use_io_reg";
      const attributes =
        value === "auto" || value === "0"
          ? {}
          : isDesignWide
            ? `Yosys chooses; put ${attribute} on a register instead`
            : translateAttribute(attribute, value);
      if (typeof attributes !== "string") return { attributes };
      this.session.monitor.note({ message: `-${name} ${value} is only stored: ${attributes}.` });
      return [];
    });
  }
}
