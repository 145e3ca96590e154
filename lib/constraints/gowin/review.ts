const PORT_DELAY = "clock clock_fall rise fall max min add_delay source_latency_included delay objects";

/** The vendor's whole grammar: by command, the options and the positional arguments that it has. */
const VENDOR_GRAMMAR = new Map(
  Object.entries({
    create_clock: "period name waveform add sources",
    create_generated_clock:
      "name source master_clock divide_by multiply_by duty_cycle phase offset edges edge_shift invert add targets",
    set_clock_latency: "source rise fall late early clock delay objects",
    set_clock_uncertainty: "from rise_from fall_from to rise_to fall_to setup hold uncertainty objects",
    set_clock_groups: "asynchronous logically_exclusive group",
    set_input_delay: PORT_DELAY,
    set_output_delay: PORT_DELAY,
    set_max_delay: "from to through delay",
    set_min_delay: "from to through delay",
    set_false_path: "setup hold from to through",
    set_multicycle_path: "setup hold start end from to through multiplier",
    set_operating_conditions: "grade model speed setup hold max min max_min",
    get_ports: "patterns",
    get_pins: "patterns",
    get_nets: "patterns",
    get_clocks: "patterns",
    all_inputs: "",
    all_outputs: "",
    all_clocks: "",
  }).map(([command, names]) => [command, names.split(" ")]),
);

interface Remark {
  readonly message: string;
  readonly fix?: string;
}

const APPLIED_HERE = "It is applied here, but will not be in the vendor's own run.";

/** What the vendor's tool would make of a command, from its words alone. `given` names its arguments in order. */
export function reviewCommand(
  { name, since, role }: { readonly name: string; readonly since?: string; readonly role?: string },
  given: readonly string[],
  isInFile: boolean,
): Remark[] {
  // In a cell, a query may serve a report, which the vendor's tool never sees.
  if (since === undefined || (role !== "change" && !isInFile)) return [];
  const known = VENDOR_GRAMMAR.get(name);
  if (!known) {
    const fix = name === "get_cells" || name === "all_registers" ? "Use get_regs." : APPLIED_HERE;
    return [{ message: "the vendor's tool does not have this command", fix }];
  }
  const remarks: Remark[] = [...new Set(given)]
    .filter((option) => !known.includes(option))
    .map((option) => ({ message: `the vendor's tool does not have -${option}`, fix: APPLIED_HERE }));
  const has = (option: string): boolean => given.includes(option);
  if (given.filter((option) => option === "through").length > 1) {
    remarks.push({ message: "the vendor's tool takes -through only once", fix: APPLIED_HERE });
  }
  if (name === "create_clock" && !has("sources")) {
    remarks.push({
      message: "ignored, as the vendor's tool has no virtual clocks",
      fix: "Give port delays against a real clock.",
    });
  }
  if (name === "set_clock_latency" && !has("source")) {
    remarks.push({
      message: "ignored, as the vendor's tool propagates every clock",
      fix: "Give -source for a delay outside the device.",
    });
  }
  if (name === "set_clock_uncertainty" && has("objects")) {
    remarks.push({ message: "ignored, as the vendor's tool needs -from or -to", fix: "Name the clock with -to." });
  }
  return remarks;
}
