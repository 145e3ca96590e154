import { InputError } from "../../support/errors.ts";
import { all } from "./rule-table.ts";

export interface OptionRule {
  /** The allowed values, the default first; or the form of a value, with `fallback` as the default. */
  readonly values: readonly string[] | RegExp;
  readonly fallback?: string;
  /** Why it is only stored. Absent if it takes effect. */
  readonly stored?: string;
  /** What is done for a value, where that is only near to what the vendor's tool does. */
  approximation?(value: string): string | undefined;
}

const OFF = ["0", "1"];
const ON = ["1", "0"];
const ANY = /^.*$/s;
const STYLES = ["auto", "block_ram", "distributed_ram", "registers"];

const NO_BITSTREAM = "no bitstream is written";
const NO_COUNTERPART = "the open tools have nothing like it";
const NO_PIN_SHARING = "nextpnr uses any pin that a constraint names";

const bitstream = (values: OptionRule["values"], fallback?: string): OptionRule => ({
  values,
  fallback,
  stored: NO_BITSTREAM,
});
const unmatched = (values: OptionRule["values"], fallback?: string): OptionRule => ({
  values,
  fallback,
  stored: NO_COUNTERPART,
});

/** The options of `set_option`. */
export const GOWIN_OPTIONS: Readonly<Record<string, OptionRule>> = {
  output_base_name: { values: /^(?!\.+$)[^\\/:*?"<>|]*$/ },
  global_freq: { values: /^(default|(?=.*[1-9])\d+(\.\d*)?)$/i, fallback: "default" },
  ...all("top_module include_path", { values: ANY }),
  verilog_std: { values: ["v2001", "v1995", "sysv2017"] },
  vhdl_std: { values: ["vhd1993", "vhd2008", "vhd2019"] },
  ...all("disable_io_insertion rw_check_on_ram print_all_synthesis_warning show_all_warn", { values: OFF }),
  netlist_hierarchy: { values: ON, stored: "the netlist is always flattened, and names keep their paths" },
  ram_style: { values: STYLES },
  shift_reg: { values: STYLES, stored: "shift registers are always built of registers" },
  rom_style: { values: ["auto", "block_rom", "distributed_rom", "logic"] },
  dsp_style: { values: ["auto", "logic", "dsp"] },
  opt_goal: {
    values: ["auto", "area", "timing"],
    approximation: (goal) =>
      ({ area: "builds no LUT of more than four inputs", timing: "is what Yosys always does" })[goal],
  },
  multi_file_compilation_unit: { values: OFF, stored: "a macro always lasts into the files after it" },
  map_option: unmatched(["1", "2", "3", "4"]),
  synthesis_tool: { values: ANY, fallback: "GowinSynthesis", stored: "Yosys does the synthesis" },
  looplimit: unmatched(/^\d+$/, "2000"),
  max_fanout: unmatched(/^\d+$/, "1000"),

  ...all("timing_driven cst_warn_to_error", { values: ON }),
  // These are on by default in the vendor's tool and experimental in nextpnr, so they must be asked for.
  ...all("ireg_in_iob oreg_in_iob ioreg_in_iob", { values: OFF }),
  place_option: {
    values: ["0", "1", "2", "3", "4"],
    approximation: (value) => (value === "0" ? undefined : `makes nextpnr use seed ${Number(value) + 1}`),
  },
  route_option: {
    values: ["0", "1", "2"],
    approximation: (value) => (value === "0" ? undefined : "makes nextpnr use its second router"),
  },
  ...all("gen_text_timing_rpt gen_io_cst gen_posp gen_verilog_sim_netlist rpt_auto_place_io_info", {
    values: OFF,
  }),
  gen_sdf: { values: OFF, stored: "the SDF is always written" },
  show_init_in_vo: { values: OFF, stored: "the netlist has the parameters that synthesis set" },
  ...all("vcc vccx", { values: /^\d+(\.\d+)?$/, stored: "the delay data has one supply voltage" }),
  ...all("gen_ibis gen_vhdl_sim_netlist replicate_resources serdes_retiming co-place_io_registers", unmatched(OFF)),
  ...all("clock_route_order convert_sdp32_36_to_sdp16_18", unmatched(OFF)),
  route_maxfan: unmatched(/^([1-9]\d?|100)$/, "23"),
  correct_hold_violation: { values: ON, stored: "nextpnr repairs no hold violations" },
  ...all("inc_place inc_pnr", unmatched(ANY, "0")),

  ...all("use_sspi_as_gpio use_i2c_as_gpio", { values: OFF }),
  ...all("use_jtag_as_gpio use_mspi_as_gpio use_ready_as_gpio use_done_as_gpio", {
    values: OFF,
    stored: NO_PIN_SHARING,
  }),
  ...all("use_reconfig_as_gpio use_cpu_as_gpio use_mode_as_gpio", { values: OFF, stored: NO_PIN_SHARING }),

  bit_format: bitstream(["bin", "txt"]),
  ...all("bit_crc_check bit_compress bit_security bit_incl_bsram_init", bitstream(ON)),
  bit_encrypt_key: bitstream(ANY),
  bsram_init_print_mode: bitstream(["default", "partial"]),
  bg_programming: bitstream(["off", "jtag", "i2c", "goconfig", "userlogic", "i2c_jtag_sspi_qsspi", "jtag_sspi_qsspi"]),
  i2c_slave_addr: bitstream(/^[0-7]?[\da-f]$/i, "00"),
  loading_rate: bitstream(ANY, "2.500MHz"),
  seu_handler_mode: bitstream(["auto", "userlogic"]),
  osc_div: bitstream(["8", "4", "16", "32"]),
  ext_cclk_div: bitstream(/^\d+$/),
  ...all("multiboot_address_width mspijump_address_width", bitstream(["24", "32"])),
  ...all("multiboot_spi_flash_address mspijump_spi_flash_address", bitstream(/^[\da-f]+$/i, "000000")),
  ...all("multiboot_mode mspijump_mode", bitstream(["single", "normal", "fast", "dual", "quad"])),
  user_code: bitstream(/^(default|[\da-f]{1,8})$/i, "default"),
  unused_pin: bitstream(["default", "open_drain"]),
  ...all("bit_encrypt hotboot secure_mode seu_handler seu_handler_checksum error_detection", bitstream(OFF)),
  ...all("error_detection_correction stop_seu_handler error_injection ext_cclk multi_boot mspi_jump", bitstream(OFF)),
  ...all("merge_jumpbit program_done_bypass power_on_reset_monitor turn_off_bg wakeup_mode", bitstream(OFF)),
};

/** Older releases' names. */
const SYNONYMS = new Map([
  ["maxfan", "max_fanout"],
  ["serdesretiming", "serdes_retiming"],
  ["gen_sim_netlist", "gen_verilog_sim_netlist"],
  ["use_reconfign_as_gpio", "use_reconfig_as_gpio"],
]);

export const SECRET_OPTION = "bit_encrypt_key";

export function optionName(given: string): string {
  const name = given.toLowerCase();
  return SYNONYMS.get(name) ?? name;
}

export function optionRule(name: string): OptionRule | undefined {
  return Object.hasOwn(GOWIN_OPTIONS, name) ? GOWIN_OPTIONS[name] : undefined;
}

export function optionDefault(name: string): string {
  const rule = optionRule(name);
  return rule?.fallback ?? (Array.isArray(rule?.values) ? rule.values[0] : "");
}

/** The value in its one spelling. An unknown option takes any. */
export function checkedValue(name: string, given: string): string {
  const { values = ANY } = optionRule(name) ?? {};
  if (values instanceof RegExp) {
    if (values.test(given)) return given;
    throw new InputError(`"${given}" is not a value of -${name}.`);
  }
  const value = given
    .toLowerCase()
    .replace(/^true$/, "1")
    .replace(/^false$/, "0")
    .replace(/^vhdl/, "vhd");
  if (values.includes(value)) return value;
  throw new InputError(`"${given}" is not a value of -${name}.`, {
    fix: `Its values are ${values.toSorted().join(", ")}.`,
  });
}
