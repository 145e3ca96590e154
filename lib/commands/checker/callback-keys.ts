import { list, type Value } from "../../tcl/index.ts";
import type { Command } from "../framework/index.ts";
import type { Word } from "../framework/parse.ts";

/** The names under which callbacks written for other SDC parsers expect positional arguments, in order. */
// biome-ignore format: a table
const POSITIONAL_KEYS: readonly (readonly [commands: RegExp, keys: string])[] = [
  [/^get_(?:cells|clocks|libs|lib_cells|lib_pins|nets|pins|ports)$/, "patterns"],
  [/^create_(?:generated_)?clock$/, "port_pin_list"],
  [/^set_(?:in|out)put_delay$/, "delay_value port_pin_list"],
  [/^set_m(?:ax|in)_delay$/, "delay_value"],
  [/^set_multicycle_path$/, "path_multiplier"],
  [/^set_case_analysis$/, "value port_or_pin_list"],
  [/^set_clock_latency$/, "delay object_list"],
  [/^set_clock_transition$/, "transition clock_list"],
  [/^set_clock_uncertainty$/, "uncertainty object_list"],
  [/^set_(?:disable_timing|propagated_clock|clock_gating_check|wire_load_model)$/, "object_list"],
  [/^set_(?:driving_cell|logic_dc|logic_one|logic_zero)$/, "port_list"],
  [/^set_drive$/, "resistance port_list"],
  [/^set_fanout_load$/, "value port_list"],
  [/^set_input_transition$/, "transition port_list"],
  [/^set_port_fanout_number$/, "fanout_number port_list"],
  [/^set_load$/, "value objects"],
  [/^set_resistance$/, "value net_list"],
  [/^set_m(?:ax|in)_capacitance$/, "capacitance_value object_list"],
  [/^set_max_fanout$/, "fanout_value object_list"],
  [/^set_max_time_borrow$/, "delay_value object_list"],
  [/^set_max_transition$/, "transition_value object_list"],
  [/^set_max_area$/, "area_value"],
  [/^set_max_(?:dynamic|leakage)_power$/, "power"],
  [/^set_min_porosity$/, "value design_list"],
  [/^set_data_check$/, "value"],
  [/^set_operating_conditions$/, "condition"],
  [/^set_hierarchy_separator$/, "separator"],
  [/^set_wire_load_min_block_size$/, "size"],
  [/^set_wire_load_mode$/, "mode_name"],
  [/^set_wire_load_selection_group$/, "group_name object_list"],
];

/**
 * The keys and values of a callback's array. A flag is 1, and an option that may be repeated is the list of its
 * values. `isStandard` is false for a command from `sdc::declare`, whose own names hold.
 */
export function callbackEntries(command: Command, words: readonly Word[], isStandard: boolean): Value {
  const keys = (isStandard && POSITIONAL_KEYS.find(([commands]) => commands.test(command.name))?.[1].split(" ")) || [];
  const positionals = Object.keys(command.positionals ?? {});
  const entries = words.flatMap(({ name, isOption, argument: { traits }, value }): Value[] => {
    const key = isOption ? `-${name}` : (keys[positionals.indexOf(name)] ?? name);
    const values = words.filter((word) => word.name === name).map((word) => word.value);
    if (traits.isRepeated && (isOption || values.length > 1)) return [key, list(values)];
    return [key, traits.type === "flag" ? 1 : value];
  });
  return list(entries);
}
