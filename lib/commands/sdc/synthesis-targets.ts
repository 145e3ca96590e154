import type { KeptCommand } from "../../constraints/model.ts";
import type { Units } from "../../design/library/library.ts";
import { joinList } from "../../tcl/index.ts";
import { type Argument, arg, type Command, Selection } from "../framework/index.ts";
import { boundFlags, defineConstraint } from "./shared.ts";

type Word = KeptCommand["words"][number];

function keptValue(value: unknown, { traits: { type } }: Argument<unknown>, units: Units): Word["value"] {
  if (type === "flag") return undefined;
  if (value instanceof Selection) {
    return {
      objects: {
        pins: value.portsAndPins,
        instances: [...value.of("design"), ...value.instances],
        nets: value.nets,
        clocks: value.clocks,
      },
    };
  }
  if (type in units) return { quantity: value as number, unit: type as keyof Units };
  return Array.isArray(value) ? joinList(value.map(String)) : String(value);
}

/** A command that is only kept for `write_sdc`. A later one replaces it if their objects, name and flags are the same. */
function kept(command: Omit<Command, "run">, reason = "it only guides synthesis"): Command {
  return defineConstraint({
    ...command,
    details: `It does not affect timing: ${reason}. It is kept, and write_sdc writes it back.`,
    run(_, call) {
      const words: Word[] = [];
      const identity: unknown[] = [command.name];
      for (const { name, value } of call.sequence) {
        const option = command.options?.[name];
        const argument = option ?? (command.positionals?.[name] as Argument<unknown>);
        const word = { option: option && name, value: keptValue(value, argument, call.units) };
        words.push(word);
        if (
          word.value === undefined ||
          value instanceof Selection ||
          ["name", "object_list", "pg_pin_name"].includes(name)
        )
          identity.push(word);
      }
      call.constraints.keptCommands.set(JSON.stringify(identity), { name: command.name, words, origin: call.origin });
      call.note(`this does not affect timing, as ${reason}; it is kept and written back`);
    },
  });
}

function powerTarget(kind: string): Command {
  const units = ["GW", "MW", "KW", "W", "mW", "uW", "nW", "pW", "fW", "aW"];
  return kept({
    name: `set_max_${kind}_power`,
    since: "1.4",
    summary: `Sets a target for ${kind} power.`,
    example: `set_max_${kind}_power 5 mW`,
    options: { unit: arg.choice(units, "The older way to give the unit") },
    positionals: { power: arg.number("The target", { min: 0 }).required(), units: arg.choice(units, "Its unit") },
  });
}

export const synthesisCommands: readonly Command[] = [
  kept({
    name: "set_max_area",
    since: "1.1",
    summary: "Sets a target for area.",
    example: "set_max_area 0",
    positionals: { area: arg.number("The target", { min: 0 }).required() },
  }),
  kept({
    name: "set_dont_touch",
    summary: "Keeps an optimiser away from cells and nets.",
    example: "set_dont_touch [get_cells synchronizer*]",
    positionals: {
      objects: arg.objects(["cell", "net", "design"], "Which").required(),
      value: arg.choice(["true", "false"], "Whether it does"),
    },
  }),
  kept({
    name: "set_dont_touch_network",
    summary: "Keeps an optimiser away from what a port or a pin drives.",
    example: "set_dont_touch_network [get_ports clk]",
    positionals: { objects: arg.objects(["port", "pin", "net", "clock"], "Where it starts").required() },
  }),
  powerTarget("dynamic"),
  powerTarget("leakage"),
  kept({
    name: "set_min_porosity",
    since: "1.2",
    until: "1.6",
    summary: "Sets a target for the share of free routing tracks.",
    example: "set_min_porosity 20",
    positionals: {
      porosity: arg.number("In percent", { min: 0, max: 90 }).required(),
      designs: arg.objects(["design"], "Which"),
    },
  }),
  kept({
    name: "create_voltage_area",
    since: "1.6",
    summary: "Names the region of the die that some cells share a supply in.",
    example: "create_voltage_area -name low -coordinate {0 0 100 50} [get_cells core]",
    options: {
      name: arg.text("Its name").required(),
      coordinate: arg.list(arg.number("The corners of its rectangles")),
      guard_band_x: arg.number("The margin at its sides"),
      guard_band_y: arg.number("The margin above and below"),
    },
    positionals: { cells: arg.objects(["cell"], "What is in it").required() },
  }),
  kept({
    name: "set_level_shifter_strategy",
    since: "1.6",
    summary: "Says which crossings between supplies get level shifters.",
    example: "set_level_shifter_strategy -rule low_to_high",
    options: { rule: arg.choice(["all", "low_to_high", "high_to_low"], "Which") },
  }),
  kept({
    name: "set_level_shifter_threshold",
    since: "1.6",
    summary: "Says what difference of supplies needs a level shifter.",
    example: "set_level_shifter_threshold -voltage 0.1",
    options: { voltage: arg.voltage("As a voltage"), percent: arg.number("In percent") },
  }),
  kept(
    {
      name: "set_voltage",
      since: "1.8",
      summary: "States the voltage of supply nets or pins, for power and rail analysis.",
      example: "set_voltage 0.9 -min 1.1 -object_list VDD",
      options: {
        min: arg.voltage("In the fast case"),
        object_list: arg.list(arg.text("The supply nets")),
        cell: arg.objects(["cell"], "Only these cells").since("extension"),
        pg_pin_name: arg.text("Only this supply pin of theirs").since("extension"),
      },
      exclusive: [["object_list", "cell"]],
      needs: { pg_pin_name: ["cell"] },
      positionals: { voltage: arg.voltage("In the slow case").required() },
    },
    "it sets power and the voltage of taps, and delays follow that only after apply_rail_voltage",
  ),
  kept(
    {
      name: "set_pvt",
      summary: "States the process, voltage and temperature of cells.",
      example: "set_pvt -voltage 0.9 [get_cells core]",
      options: {
        ...boundFlags,
        process: arg.number("The process factor"),
        voltage: arg.voltage("The supply"),
        temperature: arg.number("In Celsius"),
      },
      positionals: { cells: arg.objects(["cell"], "Which").required() },
    },
    "delay tables are not scaled",
  ),
  kept(
    {
      name: "set_wire_load_selection_group",
      since: "1.1",
      summary: "Names the library's table that chooses a wire load model by area.",
      example: "set_wire_load_selection_group by_area",
      options: { library: arg.text("Where it is"), ...boundFlags },
      positionals: { group: arg.text("The table").required(), objects: arg.objects(["design", "cell"], "Where") },
    },
    "a model is used only where set_wire_load_model names it",
  ),
  kept(
    {
      name: "set_wire_load_min_block_size",
      since: "1.1",
      summary: "Sets the least area by which a wire load model is chosen.",
      example: "set_wire_load_min_block_size 200",
      positionals: { size: arg.number("The area", { min: 0 }).required() },
    },
    "a model is used only where set_wire_load_model names it",
  ),
];
