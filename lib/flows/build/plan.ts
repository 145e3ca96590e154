import type { JsonModule } from "../../formats/yosys/json.ts";
import type { ScopedAttributes } from "../rtl/scoped-attributes.ts";
import type { RtlSource } from "../rtl/sources.ts";
import type { NamingStyle } from "./naming.ts";
import type { ResourceKind, Resources, Utilisation } from "./resources.ts";
import type { Tool } from "./tools.ts";

/** How nextpnr is run for one device. */
export interface Router {
  readonly tool: Tool;
  /** The options, and the files that they name. It may adjust the netlist. */
  prepare(netlist: JsonModule): { readonly args: readonly string[]; readonly files: Readonly<Record<string, string>> };
  /** Mends what nextpnr wrote, given what it was given. Returns the SDF. */
  mend?(routed: JsonModule, sdf: string, given: JsonModule): string;
  /** The net on which nextpnr wants the period of a clock that enters at this port. */
  clockNet(port: string): string;
}

/** What a design is built for: an FPGA, or a library of standard cells. */
export interface Target {
  /** A part number, or the libraries' names. */
  readonly description: string;
  readonly naming: NamingStyle;
  /** Yosys commands before the RTL is read, and those that map it; with the files that they name. */
  readonly preamble?: readonly string[];
  /** The command that reads Yosys's declarations of the primitives. */
  readonly primitives?: string;
  readonly synthesis: readonly string[];
  readonly files?: Readonly<Record<string, string>>;
  readonly router?: Router;
  /** By default, a cell is taken for an FPGA's primitive. */
  kindOf?(type: string): ResourceKind;
  /** How much of the device a netlist would take, before it is placed. */
  utilisation?(resources: Resources): Utilisation[];
}

/** Everything that decides a build. */
export interface BuildPlan {
  readonly target: Target;
  readonly sources: readonly RtlSource[];
  /** The default is the module that nothing instantiates. */
  readonly top?: string;
  /** The stem of the results' names, and where they go. */
  readonly name: string;
  readonly folder: string;
  /** Places in the RTL are recorded relative to this folder. */
  readonly root: string;
  /** For includes and memory files. */
  readonly searchPath: readonly string[];
  readonly defines?: Readonly<Record<string, string>>;
  /** Of the top module. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** Strongest first; those of the RTL come after any that has a path and a location, and before the rest. */
  readonly attributes?: readonly ScopedAttributes[];
  /** For state machines that have no attribute. */
  readonly stateEncoding?: "binary" | "one-hot";
  readonly vhdlStandard?: "93" | "08" | "19";
  readonly allowsDuplicateModules?: boolean;
  readonly showsAllWarnings?: boolean;
  /** They steer the placer: a frequency in MHz for all clocks, and periods in ns for those of some ports. */
  readonly frequency?: number;
  readonly periods?: ReadonlyMap<string, number>;
}
