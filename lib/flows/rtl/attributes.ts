/** Yosys's attributes. Those that start with `edgewise_` are acted on by our synthesis script. */
export type YosysAttributes = Readonly<Record<string, string | number>>;

/** What a vendor's attribute becomes, or why it has no effect. */
export type Translation = YosysAttributes | string;

const isOn = (value: string): boolean => !/^(0|false|off|no)$/.test(value);
const whenOn =
  (attributes: YosysAttributes) =>
  (value: string): Translation =>
    isOn(value) ? attributes : {};

/** A value may be a list, such as "block_ram,no_rw_check". */
function oneOf(meanings: Readonly<Record<string, Translation>>): (value: string) => Translation {
  return (value) => {
    const parts = value.split(/[\s,]+/).filter(Boolean);
    const translations = parts.map((part) =>
      Object.hasOwn(meanings, part) ? meanings[part] : `its values are ${Object.keys(meanings).join(", ")}`,
    );
    return translations.find((each) => typeof each === "string") ?? Object.assign({}, ...translations);
  };
}

const multiplierStyle = oneOf({
  logic: { edgewise_multiplier: "logic" },
  dsp: { edgewise_multiplier: "dsp" },
  block_mult: { edgewise_multiplier: "dsp" },
  ebr: { edgewise_multiplier: "dsp" },
  auto: {},
});

const DESIGN_WIDE = "Yosys decides this for the whole design only";
const DIFFERENTIAL = "differential buffers are not inferred; instantiate a TLVDS_ or ELVDS_ primitive";

/** GowinSynthesis's attributes and the Lattice Synthesis Engine's, which share Synplify's spellings. */
const VENDOR_ATTRIBUTES: Readonly<Record<string, string | ((value: string) => Translation)>> = {
  syn_black_box: whenOn({ blackbox: 1 }),
  black_box_pad_pin: "a black box cannot be placed, so its pads are never built",
  syn_keep: whenOn({ keep: 1 }),
  syn_noprune: whenOn({ keep: 1 }),
  syn_force_pads: whenOn({ keep: 1 }),
  syn_preserve: whenOn({ edgewise_preserve: 1, fsm_encoding: "none" }),
  syn_dont_touch: whenOn({ keep: 1, edgewise_preserve: 1, fsm_encoding: "none" }),
  syn_hier: oneOf({ hard: { keep_hierarchy: 1 }, fixed: { keep_hierarchy: 1 }, soft: {}, remove: {}, flatten: {} }),
  syn_ramstyle: oneOf({
    block_ram: { ram_style: "block" },
    distributed_ram: { ram_style: "distributed" },
    distributed: { ram_style: "distributed" },
    registers: { ram_style: "logic" },
    no_rw_check: { no_rw_check: 1 },
    rw_check: { edgewise_rw_check: 1 },
    auto: {},
  }),
  syn_romstyle: oneOf({
    block_rom: { rom_style: "block" },
    ebr: { rom_style: "block" },
    distributed_rom: { rom_style: "logic" },
    distributed: { rom_style: "logic" },
    logic: { rom_style: "logic" },
    auto: {},
  }),
  syn_srlstyle: (value) => (/^(registers|auto)$/.test(value) ? {} : "shift registers are always built of registers"),
  syn_dspstyle: multiplierStyle,
  syn_multstyle: multiplierStyle,
  syn_encoding: oneOf({
    onehot: { fsm_encoding: "one-hot" },
    "one-hot": { fsm_encoding: "one-hot" },
    sequential: { fsm_encoding: "binary" },
    binary: { fsm_encoding: "binary" },
    original: { fsm_encoding: "none" },
    auto: {},
    gray: "Yosys has no Gray encoding",
    safe: "Yosys adds no recovery from illegal states; use syn_preserve to keep the machine as written",
  }),
  syn_state_machine: (value) => ({ fsm_encoding: isOn(value) ? "auto" : "none" }),
  syn_useioff: (value) => ({ syn_useioff: Number(isOn(value)) }),
  syn_netlist_hierarchy: "the netlist is always flattened, and names keep their paths",
  syn_insert_pad: "every port of the top module gets a buffer",
  syn_probe: "no port is added; bring the net out in the RTL",
  syn_maxfan: "Yosys does not replicate drivers",
  syn_replicate: "Yosys does not replicate drivers",
  syn_pipeline: "Yosys does not move registers into multipliers",
  syn_looplimit: "Yosys unrolls loops with no limit",
  syn_radhardlevel: (value) => (value === "none" ? {} : "NO REDUNDANCY IS BUILT, so the design is not hardened"),
  syn_tlvds_io: DIFFERENTIAL,
  syn_elvds_io: DIFFERENTIAL,
  syn_use_carry_chain: DESIGN_WIDE,
  syn_useenables: DESIGN_WIDE,
  syn_sharing: DESIGN_WIDE,
  gsr: "set the GSR parameter of the primitive instead",
  loc: (value) => ({ edgewise_pins: value.toUpperCase() }),
};

export function isVendorAttribute(name: string): boolean {
  return Object.hasOwn(VENDOR_ATTRIBUTES, name.toLowerCase());
}

/** Settings of Lattice's PLLs and pads, which nextpnr or the timer read from the netlist. */
const PASSED_ON =
  /^(FREQUENCY_PIN_\w+|ICP_CURRENT|LPF_RESISTOR|LPF_CAPACITOR|MFG_\w+|KVCO|IO_TYPE|PULLMODE|DRIVE|SLEWRATE)$/;

export function translateAttribute(name: string, value: string): Translation {
  if (PASSED_ON.test(name)) return { [name]: value };
  if (!isVendorAttribute(name)) return "Yosys has nothing like it";
  const rule = VENDOR_ATTRIBUTES[name.toLowerCase()];
  return typeof rule === "string" ? rule : rule(value.trim().toLowerCase());
}

/** `name`, `name=value` and `name="value"`, parted by blanks or commas. A bare name is on. */
export function parseSettings(text: string): { name: string; value: string; text: string }[] {
  return [...text.matchAll(/([A-Za-z_][\w$]*)(?:\s*=\s*(?:"([^"]*)"|((?:[^\s,(]|\([^()]*\))+)))?/g)].map((match) => ({
    name: match[1],
    value: match[2] ?? match[3]?.replace(/^\d*'[bdh]/, "") ?? "1",
    text: match[0],
  }));
}
