import { InputError } from "../../support/errors.ts";
import type { ScopedAttributes } from "../rtl/scoped-attributes.ts";
import type { BuildPlan } from "./plan.ts";
import { INPUT_MARK, REGISTER_MARK } from "./signals.ts";

export const RTL_FILE = "rtl.json";
export const UNMAPPED_FILE = "unmapped.json";
export const PRIMITIVES_FILE = "primitives.v";
export const NETLIST_FILE = "netlist.json";

/** Attributes that all below a module or an instance inherits: their values, and the objects that they act on. */
const INHERITED: Readonly<Record<string, { readonly values: readonly (string | number)[]; readonly on: string }>> = {
  ram_style: { values: ["block", "distributed", "logic"], on: "m:*" },
  rom_style: { values: ["block", "logic"], on: "m:*" },
  no_rw_check: { values: [1], on: "m:*" },
  fsm_encoding: { values: ["one-hot", "binary", "none"], on: `a:${REGISTER_MARK}` },
  syn_useioff: { values: [0, 1], on: `a:${REGISTER_MARK}` },
  edgewise_preserve: { values: [1], on: `a:${REGISTER_MARK}` },
  edgewise_multiplier: { values: ["logic", "dsp"], on: "t:$mul" },
};

/** In the log once the sources have been read and elaborated. */
export const READING_DONE = "edgewise_reading_done";
/** As lenient as the vendors' tools are. */
const SLANG_OPTIONS =
  "-j 1 --keep-hierarchy --single-unit --allow-use-before-declare --relax-enum-conversions " +
  "--relax-string-conversions --allow-merging-ansi-ports --allow-hierarchical-const --timescale 1ns/1ps --ignore-timing --ignore-assertions --unroll-limit 100000";

const REGISTERS = "t:$*dff* t:$*dlatch* %u";

const FLATTEN_ALL = ["setattr -mod -unset keep_hierarchy", "setattr -unset keep_hierarchy", "flatten"];

/** Writes a flat copy of the design, and leaves the design as it was. */
function snapshot(file: string, ...commands: string[]): string[] {
  return ["design -save kept", ...FLATTEN_ALL, ...commands, `write_json ${file}`, "design -load kept"];
}

/** Goes just before ABC, which drops the names of wires: they are found again from the cells that it leaves alone. */
export function beforeLogicMapping(): string[] {
  return [
    "rename -enumerate -pattern edgewise_cell_% c:$* t:$* %d",
    ...snapshot(UNMAPPED_FILE, "blackbox =A:whitebox"),
  ];
}

/** One of Yosys's scripts for an FPGA. */
export function fpgaSynthesis(command: string): string[] {
  return [`${command} -run :map_luts`, ...beforeLogicMapping(), `${command} -run map_luts:`];
}

/** A word of the user's for a script, where a blank or a semicolon would start another argument or command. */
export function scriptWord(what: string, word: string, form = /^[A-Za-z_][\w$]*$/): string {
  if (form.test(word)) return word;
  throw new InputError(`"${word}" cannot be ${what}.`);
}

const setting = (name: string, value: string | number): string => `-set ${name} ${JSON.stringify(value)}`;
const lacking = (name: string): string => `a:${name} %d`;

function parameterValue(value: string): string {
  if (/^(\d+|\d*'s?[bodh][\da-fxz_]+)$/i.test(value)) return value;
  if (/^-\d{1,9}$/.test(value)) return `32'sd${2 ** 32 + Number(value)}`;
  // `hierarchy` takes only numbers, and a Verilog string is its bytes.
  const bytes = Buffer.from(value.replace(/^"(.*)"$/, "$1"));
  return `${Math.max(1, bytes.length) * 8}'h0${bytes.toString("hex")}`;
}

/** A submodule's definition beats its instantiation, which beats the top. */
function inheritance(usedAttributes: string): string[] {
  return Object.entries(INHERITED)
    .filter(([name]) => usedAttributes.includes(name))
    .flatMap(([name, { values, on }]) =>
      [`A:${name}=% A:top %d`, `c:* a:${name}=% %i %M %s`, `A:${name}=% A:top %d %s`, `A:${name}=% %s`].flatMap(
        (scopes) =>
          values.map(
            (value) => `setattr ${setting(name, value)} ${scopes.replace("=%", `=${value}`)} ${on} %i ${lacking(name)}`,
          ),
      ),
    );
}

/** After flattening. A constraint on the object itself beats the RTL; one on an instance above it does not. */
function scopedCommands({ path, attributes }: ScopedAttributes): string[] {
  const pattern = path?.replaceAll("/", ".").replace(/[[\]]/g, "?");
  return Object.entries(attributes).flatMap(([name, value]) => {
    const on = INHERITED[name]?.on ?? `a:${REGISTER_MARK}`;
    const below = `setattr ${setting(name, value)} ${pattern ? `*/${pattern}.* ${on} %i` : on} ${lacking(name)}`;
    return pattern ? [`setattr ${setting(name, value)} */${pattern}`, below] : [below];
  });
}

/** Only on the machines that Yosys finds: on any register, the attribute would recode a counter too. */
function encodeStateMachines(encoding: string): string[] {
  return [
    "tribuf -logic",
    "opt -nodffe -nosdff",
    "fsm_detect",
    `setattr ${setting("fsm_encoding", encoding)} a:fsm_encoding=auto`,
  ];
}

export interface ScriptFile {
  /** Staged. */
  readonly name: string;
  readonly isSystemVerilog: boolean;
  /** Its modules give way to others of their names. */
  readonly yields?: boolean;
}

/** The ways in which a script gives in to what Yosys refuses and the vendors' tools take. */
export interface Concessions {
  /** Reads with the slang front end, which knows far more of SystemVerilog, and which only a recent Yosys has. */
  readonly usesSlang?: boolean;
  /** Reads `PRIMITIVES_FILE` first. */
  readonly declaresPrimitives?: boolean;
  readonly allowsLatches?: boolean;
  /** Memories whose forced style the device cannot give. */
  readonly unstyled?: readonly string[];
  /** Registers whose first value the device cannot give. */
  readonly uninitialised?: readonly string[];
}

export interface ScriptInputs extends Concessions {
  readonly files: readonly ScriptFile[];
  /** The text of all of them. */
  readonly text: string;
}

function readingCommands(plan: BuildPlan, { files, usesSlang, declaresPrimitives }: ScriptInputs): string[] {
  const defines = Object.entries(plan.defines ?? {}).map(
    ([name, value]) =>
      ` -D${scriptWord("the name of a macro", name)}=${scriptWord("the value of a macro", value, /^[\w'.+-]*$/)}`,
  );
  const parameters = Object.entries(plan.parameters ?? {}).map(
    ([name, value]) => ` -chparam ${scriptWord("the name of a parameter", name)} ${parameterValue(value)}`,
  );
  const top = plan.top === undefined ? "-auto-top" : `-top ${scriptWord("the name of a module", plan.top)}`;
  if (usesSlang) {
    const settings = Object.entries(plan.parameters ?? {}).map(
      ([name, value]) =>
        ` -G ${name}=${/^-?[\w']+$/.test(value) && /^[-\d']/.test(value) ? value : parameterValue(value)}`,
    );
    const options = `${SLANG_OPTIONS}${plan.top === undefined ? "" : ` -${top}`}${defines.join("")}${settings.join("")}`;
    return [`read_slang ${options} ${PRIMITIVES_FILE} ${files.map(({ name }) => name).join(" ")}`, `hierarchy ${top}`];
  }
  const duplicates = (yields?: boolean): string =>
    yields ? " -nooverwrite" : plan.allowsDuplicateModules ? " -overwrite" : "";
  // Deferring spares modules that the top does not use, and defaults that make no sense; but then a top must be named.
  // A DPI import would call any function of the C library.
  const reading = `read_verilog${plan.top === undefined ? "" : " -defer"} -noblackbox -nodpi${defines.join("")}`;
  return [
    ...(declaresPrimitives ? [`read_verilog ${PRIMITIVES_FILE}`] : []),
    ...files.map(
      ({ name, isSystemVerilog, yields }) => `${reading}${duplicates(yields)}${isSystemVerilog ? " -sv" : ""} ${name}`,
    ),
    `hierarchy ${top}${parameters.join("")}`,
  ];
}

export function yosysScript(plan: BuildPlan, inputs: ScriptInputs): string {
  const { text, unstyled = [], uninitialised = [], allowsLatches } = inputs;
  const pattern = (name: string): string => name.replace(/[^\w.$]/g, "?");
  return [
    ...(plan.target.preamble ?? []),
    ...readingCommands(plan, inputs),
    `log ${READING_DONE}`,
    "proc -noopt",
    `setattr -set ${REGISTER_MARK} 1 ${REGISTERS} %co:+[Q] w:* %i`,
    `setattr -set ${INPUT_MARK} 1 i:*`,
    ...inheritance(text),
    // Merged, so that registers which synthesis makes one are seen to be one.
    ...snapshot(RTL_FILE, "opt_merge -share_all"),
    "flatten",
    ...(plan.attributes ?? []).flatMap(scopedCommands),
    ...unstyled.map((memory) => `setattr -unset ram_style -unset rom_style m:${pattern(memory)}`),
    ...uninitialised.map((register) => `setattr -unset init w:${pattern(register)}`),
    "setattr -unset no_rw_check a:edgewise_rw_check",
    `setattr -set keep 1 a:edgewise_preserve %ci1 ${REGISTERS} %i`,
    // A multiplier that is already an adder tree is passed over by the mapping to DSP blocks.
    "select -set soft a:edgewise_multiplier=logic w:* %i %ci6 a:edgewise_multiplier=logic %u t:$mul %i a:edgewise_multiplier=dsp %d",
    "wreduce @soft",
    "alumacc @soft",
    ...(plan.stateEncoding ? encodeStateMachines(plan.stateEncoding) : []),
    ...plan.target.synthesis.map((command) =>
      allowsLatches ? command.replace(/^synth_\w+/, "$& -latches warn") : command,
    ),
    ...FLATTEN_ALL,
    `write_json ${NETLIST_FILE}`,
    "",
  ].join("\n");
}
