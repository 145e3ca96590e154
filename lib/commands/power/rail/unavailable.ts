import { InputError } from "../../../support/errors.ts";
import { arg, type Command, defineCommand } from "../../framework/index.ts";

const AREAS = {
  dynamic: {
    subject: "dynamic rail analysis",
    fix: "For the average over a busy stretch, use read_vcd -time and calculate_rail_voltage -static.",
    commands: [
      ...[
        "set_probes",
        "report_probes",
        "remove_probes",
        "check_ccs_power",
        "set_intrinsic_rc",
        "set_effective_voltage_options",
      ],
      ...["insert_virtual_decap_cells", "report_virtual_decap_cells", "remove_virtual_decap_cells"],
    ],
  },
  package: {
    subject: "package models",
    fix: "Give taps a series resistance with create_taps -resistance, or put the package in a deck for read_supply_parasitics -spice.",
    commands: ["set_tap_package_model", "set_tap_package_connection"],
  },
  switches: {
    subject: "power switches and in-rush analysis",
    fix: "Analyse a switched net by itself, with a tap on each switch: create_taps -of_objects SWITCHES -resistance OHMS.",
    commands: [
      ...["calculate_rush_currents", "set_mtcmos_switch_lib_cell", "set_annotated_mtcmos_switch_cell"],
      ...["create_mtcmos_switch_cell_sequence", "set_switched_net_state", "report_supply_network"],
    ],
  },
  macros: {
    subject: "rail macro models",
    fix: "A macro's power is spread evenly over its LEF supply pins; give it a figure with set_rail_power.",
    commands: [
      "create_rail_macro_model",
      "set_rail_macro_mode_sequence",
      "report_rail_macro_model",
      "get_macro_current_sources",
    ],
  },
  formats: {
    subject: "reader for Milkyway, TLUPlus or FSDB",
    fix: "Use read_lef and read_def for the layout and its resistances, and read_vcd or read_saif for activity.",
    commands: ["open_mw_lib", "open_mw_cel", "set_tlu_plus_files", "read_fsdb"],
  },
} as const;

export function notAvailable(area: keyof typeof AREAS, what: string): InputError {
  return new InputError(`${what} is not available: Edgewise has no ${AREAS[area].subject}`, { fix: AREAS[area].fix });
}

export const unavailableCommands: Command[] = (Object.keys(AREAS) as (keyof typeof AREAS)[]).flatMap((area) =>
  AREAS[area].commands.map((name) =>
    defineCommand({
      name,
      summary: `Not available: Edgewise has no ${AREAS[area].subject}.`,
      details: AREAS[area].fix,
      example: `catch ${name}`,
      takesAnyOption: true,
      positionals: { words: arg.value("Whatever a script gives it").repeated() },
      run() {
        throw notAvailable(area, name);
      },
    }),
  ),
);
