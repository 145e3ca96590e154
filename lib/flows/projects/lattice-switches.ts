import { InputError, type SourceLocation } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { all } from "./rule-table.ts";

export interface SwitchRule {
  /** How many words it takes; `list` runs to the next switch, and `optional` is a 1 or 0 that may be left out. */
  readonly takes: 0 | 1 | "list" | "optional";
  readonly choices?: readonly string[];
  /** Why it is only stored. Absent if it takes effect. */
  readonly stored?: string;
}

const BOOLEAN: SwitchRule = { takes: "optional" };
const NO_COUNTERPART = "Yosys has nothing like it";
const CLOSED_FORMAT = "the format is closed, so no file is written";

/** The switches of the Lattice Synthesis Engine, and `constraints`, which is ours. */
export const LATTICE_SWITCHES: Readonly<Record<string, SwitchRule>> = {
  ...all<SwitchRule>("a d t s top lib sdc frequency twr_paths output_hdl output_edif logfile f", { takes: 1 }),
  ...all<SwitchRule>("ver vhd p hdl_param constraints", { takes: "list" }),
  ...all<SwitchRule>("vh2008 allow_duplicate_modules use_dsp use_carry_chain rwcheckonram", BOOLEAN),
  optimization_goal: { takes: 1, choices: ["area", "timing", "balanced"] },
  ramstyle: { takes: 1, choices: ["auto", "distributed", "block_ram", "registers"] },
  romstyle: { takes: 1, choices: ["auto", "ebr", "logic"] },
  fsm_encoding_style: { takes: 1, choices: ["auto", "binary", "one-hot", "gray"] },
  mux_style: { takes: 1, choices: ["auto", "pfu_mux", "l6mux_single", "l6mux_multiple"] },
  use_io_reg: {
    takes: 1,
    choices: ["auto", "0", "1"],
    stored: "put syn_useioff on a register to move it into its pad",
  },
  use_io_insertion: { ...BOOLEAN, stored: "nextpnr gives every port a buffer" },
  lpf: { ...BOOLEAN, stored: "constraints are not exported as preferences; use write_sdc" },
  oc: { takes: 1, stored: "the delay data has one range of temperature" },
  ...all<SwitchRule>("max_fanout loop_limit bram_utilization dsp_utilization carry_chain_length force_gsr", {
    takes: 1,
    stored: NO_COUNTERPART,
  }),
  ...all<SwitchRule>(
    "resource_sharing propagate_constants remove_duplicate_regs decode_unreachable_states resolve_mixed_drivers",
    {
      ...BOOLEAN,
      stored: NO_COUNTERPART,
    },
  ),
  fix_gated_clocks: { ...BOOLEAN, stored: "gated clocks stay gated, so expect skew that LSE would remove" },
  ...all<SwitchRule>("r cbn ifd dt", { takes: 0, stored: NO_COUNTERPART }),
  ...all<SwitchRule>("comp syn_dont_touch", { ...BOOLEAN, stored: NO_COUNTERPART }),
  ...all<SwitchRule>("ngd ngo ip_dir corename", { takes: 1, stored: CLOSED_FORMAT }),
  ...all<SwitchRule>("ertl_file key", { takes: 1 }),
};

/** Releases of LSE write switches that its manual lacks. */
const UNKNOWN: SwitchRule = { takes: "list", stored: "it is not a known switch" };

export interface Switch {
  readonly name: string;
  readonly stored?: string;
  /** A choice is in small letters, and a Boolean is 1 or 0. */
  readonly values: readonly string[];
  readonly location?: SourceLocation;
}

export interface SwitchWord {
  readonly text: string;
  readonly location?: SourceLocation;
}

/** The words of a `.synproj` file, which may be quoted; `#` starts a comment. */
export function switchWords(text: string, file: string): SwitchWord[] {
  return text.split("\n").flatMap((line, index) => {
    const location = { file, line: index + 1 };
    if (/^[^#]*(^|\s)[“”–—]/.test(line))
      throw new InputError("This line holds a typographic quote or dash.", {
        location,
        fix: 'Type plain " and - instead.',
      });
    return [...line.matchAll(/"([^"]*)"|#.*|(\S+)/g)].flatMap(([, quoted, bare]) => {
      if (bare?.startsWith('"')) throw new InputError("This quote is never closed.", { location });
      return (quoted ?? bare) === undefined ? [] : { text: quoted ?? bare, location };
    });
  });
}

const isSwitch = (word: SwitchWord): boolean => /^-[a-z]/i.test(word.text);

export function parseSwitches(words: readonly SwitchWord[]): Switch[] {
  const switches: Switch[] = [];
  for (let at = 0; at < words.length; ) {
    const { text, location } = words[at];
    const name = text.slice(1).toLowerCase();
    const isKnown = Object.hasOwn(LATTICE_SWITCHES, name);
    const fix = isKnown
      ? undefined
      : didYouMean(
          text,
          Object.keys(LATTICE_SWITCHES).map((each) => `-${each}`),
        );
    if (!isSwitch(words[at]) || (!isKnown && (fix || !location)))
      throw new InputError(`${text} is not a switch of synthesis.`, { location, fix });
    const { takes, choices, stored } = isKnown ? LATTICE_SWITCHES[name] : UNKNOWN;
    let values: string[] = [];
    const most = takes === "list" ? Infinity : takes === "optional" ? 1 : takes;
    for (at++; values.length < most && at < words.length && !isSwitch(words[at]); at++) values.push(words[at].text);
    const refusal = (wanted: string): InputError => new InputError(`${text} needs ${wanted}.`, { location });
    if (takes === "optional") {
      const value = values[0]?.toLowerCase() ?? "1";
      if (!/^(1|true|yes|on|dsp|0|false|no|off|logic)$/.test(value)) throw refusal("1 or 0");
      values = [/^(1|true|yes|on|dsp)$/.test(value) ? "1" : "0"];
    } else if (isKnown && takes !== 0 && values.length === 0) throw refusal("a value");
    if (choices) values = [values[0].toLowerCase()];
    if (choices && !choices.includes(values[0])) throw refusal(`one of ${choices.join(", ")}`);
    if (name === "hdl_param" && values.length % 2 !== 0) throw refusal("pairs of a name and a value");
    if (/^(frequency|twr_paths)$/.test(name) && !(Number(values[0]) >= (name === "frequency" ? Number.MIN_VALUE : 0)))
      throw refusal("a positive number");
    switches.push({ name, stored, values, location });
  }
  return switches;
}
