import type { DisabledTiming } from "../../constraints/model.ts";
import type { Cell } from "../../design/library/library.ts";
import { didYouMean } from "../../support/suggest.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command, type Parsed } from "../framework/index.ts";
import { fullName } from "../objects/objects.ts";
import { namePattern } from "../objects/pattern.ts";
import { defineConstraint, setting, unsetOnPins, warnIfNothingRemoved } from "./shared.ts";

const CASE_VALUES = {
  0: 0,
  1: 1,
  zero: 0,
  one: 1,
  rise: "rise",
  rising: "rise",
  fall: "fall",
  falling: "fall",
} as const;
const pins = arg.objects(["port", "pin"], "Where").required();

const setCaseAnalysis = defineConstraint({
  name: "set_case_analysis",
  since: "1.1",
  summary: "Holds pins at a constant, or to one edge, for the analysis.",
  details: "Constants spread through logic, but not through registers, and remove the arcs that they block.",
  example: "set_case_analysis 0 [get_ports scan_enable]",
  positionals: {
    value: arg.choice(["0", "1", "zero", "one", "rise", "rising", "fall", "falling"], "The value").required(),
    pins,
  },
  run(args, call) {
    for (const pin of args.pins.portsAndPins)
      call.constraints.caseValues.set(pin, setting(CASE_VALUES[args.value], call));
  },
});

const unsetCaseAnalysis = defineConstraint({
  name: "unset_case_analysis",
  aliases: ["remove_case_analysis"],
  summary: "Withdraws set_case_analysis.",
  example: "unset_case_analysis [get_ports scan_enable]",
  positionals: { pins },
  run(args, call) {
    const { caseValues } = call.constraints;
    warnIfNothingRemoved(args.pins.portsAndPins.filter((pin) => caseValues.has(pin)).length, call);
    for (const pin of args.pins.portsAndPins) caseValues.set(pin, undefined);
  },
});

function setLogic(name: string, value: 0 | 1 | "dont_care", summary: string): Command {
  return defineConstraint({
    name,
    since: "1.1",
    summary,
    example: `${name} [get_ports spare]`,
    positionals: { pins },
    run(args, call) {
      if (value === "dont_care")
        call.note("this only guides synthesis: it is kept and written back, and the pins are timed as usual");
      for (const pin of args.pins.portsAndPins) call.constraints.logicValues.set(pin, setting(value, call));
    },
  });
}

const disableOptions = {
  from: arg.text("On a cell, only arcs from this pin"),
  to: arg.text("On a cell, only arcs to this pin"),
};
const disablePositionals = { objects: arg.objects(["port", "cell", "pin", "lib_cell", "lib_pin"], "Where").required() };
type Disabling = Omit<DisabledTiming, "origin">;

function portNames(cell: Cell, given: string | undefined, call: Call): (string | undefined)[] {
  if (given === undefined) return [undefined];
  const pattern = namePattern(given.replace(/^.*\//, ""));
  const names = cell.ports
    .filter(({ name, bus }) => pattern.test(name) || (bus && pattern.test(bus)))
    .map(({ name }) => name);
  if (names.length > 0) return names;
  const all = cell.ports.map(({ name }) => name);
  throw new TclError(`${call.command.name}: ${cell.name} has no pin "${given}"`, {
    fix: didYouMean(given, all) ?? `It has: ${all.join(" ")}.`,
  });
}

function disablings(
  { from, to, objects }: Parsed<typeof disableOptions & typeof disablePositionals>,
  call: Call,
): Map<string, Disabling> {
  const { netlist } = call;
  if ((from ?? to) !== undefined && objects.portsAndPins.length + objects.of("lib_pin").length > 0) {
    throw new TclError(`${call.command.name}: -from and -to are only for cells and library cells`);
  }
  const found = new Map<string, Disabling>();
  const addArcs = (key: string, cell: Cell, target: Disabling): void => {
    for (const start of portNames(cell, from, call)) {
      for (const end of portNames(cell, to, call))
        found.set(`${key} ${start} ${end}`, { ...target, from: start, to: end });
    }
  };
  for (const pin of objects.portsAndPins) found.set(`pin ${pin}`, { pin });
  for (const instance of objects.instances) {
    const cell = netlist.cellOf(instance);
    if (cell.kind !== "module") addArcs(`instance ${instance}`, cell, { instance });
    else
      call.warn(
        `"${netlist.instanceName(instance)}" is a module and has no arcs, so it is left out`,
        "Name its pins or its cells.",
      );
  }
  for (const cell of objects.libraryCells) addArcs(`cell ${fullName("lib_cell", cell, netlist)}`, cell, { cell });
  for (const item of objects.of("lib_pin")) {
    found.set(`port ${fullName("lib_pin", item, netlist)}`, { cell: item.cell, port: item.cell.ports[item.port].name });
  }
  return found;
}

const setDisableTiming = defineConstraint({
  name: "set_disable_timing",
  since: "1.1",
  summary: "Removes arcs from the timing graph, so that neither paths nor slews pass them.",
  example: "set_disable_timing -from A -to Z [get_cells loop_gate]",
  options: disableOptions,
  positionals: disablePositionals,
  run(args, call) {
    for (const [key, target] of disablings(args, call))
      call.constraints.disabledTiming.set(key, { ...target, origin: call.origin });
  },
});

const unsetDisableTiming = defineConstraint({
  name: "unset_disable_timing",
  aliases: ["remove_disable_timing"],
  summary: "Withdraws a set_disable_timing with the same arguments.",
  example: "unset_disable_timing -from A -to Z [get_cells loop_gate]",
  options: disableOptions,
  positionals: disablePositionals,
  run(args, call) {
    const { disabledTiming } = call.constraints;
    const keys = [...disablings(args, call).keys()].filter((key) => disabledTiming.has(key));
    for (const key of keys) disabledTiming.set(key, undefined);
    warnIfNothingRemoved(keys.length, call);
  },
});

export const constantCommands: readonly Command[] = [
  setCaseAnalysis,
  unsetCaseAnalysis,
  setLogic("set_logic_zero", 0, "Ties inputs to 0."),
  setLogic("set_logic_one", 1, "Ties inputs to 1."),
  setLogic("set_logic_dc", "dont_care", "Marks inputs whose value does not matter to synthesis."),
  unsetOnPins("logic_zero", "logicValues", ["logic_one", "logic_dc"]),
  setDisableTiming,
  unsetDisableTiming,
];
