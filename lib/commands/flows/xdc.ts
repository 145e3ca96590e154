import { defineClock } from "../../constraints/clocks.ts";
import { storedProperties } from "../../flows/dialects/stored-properties.ts";
import { managedClock, XDC_DIALECT } from "../../flows/dialects/xdc.ts";
import { list, TclError } from "../../tcl/index.ts";
import { arg, type Command, defineCommand, type Selection } from "../framework/index.ts";
import { namePattern } from "../objects/pattern.ts";
import { coneCommands } from "../reports/cones.ts";
import { setClockGroups } from "../sdc/clock-relations.ts";
import { createClock, createGeneratedClock } from "../sdc/clocks.ts";
import { setOperatingConditions } from "../sdc/environment.ts";
import { setFalsePath, setMaxDelay, setMinDelay, setMulticyclePath } from "../sdc/exceptions.ts";
import { setInputDelay, setOutputDelay } from "../sdc/port-delays.ts";
import { only, sourcePins } from "../sdc/shared.ts";
import { storingCommand } from "./properties.ts";

const dialect = XDC_DIALECT.name;

function inXdc(command: Command, changes: Partial<Command> = {}): Command {
  const quiet = arg.flag("Accepted for Vivado's scripts").noEffect("a constraint that matches nothing always says so");
  return { ...command, dialect, ...changes, options: { ...command.options, quiet, ...changes.options } };
}

const standardGenerated: Command = createGeneratedClock;
const generatedClock = inXdc(standardGenerated, {
  details: "With only -name and the output of an MMCM or a PLL, it names the clock that is derived there.",
  options: { source: arg.objects(["port", "pin", "net"], "A place that the master reaches") },
  anyOf: [["source", "name"]],
  run(args, call) {
    const isRenaming =
      [args.divide_by, args.multiply_by, args.edges].every((factor) => factor === undefined) && !args.combinational;
    const targets = args.targets as Selection;
    if (!isRenaming && !args.source) throw new TclError("create_generated_clock: -source is missing");
    if (!isRenaming || targets.isEmpty) return standardGenerated.run(args, call);
    const pin = only(sourcePins(targets, call), "renaming", call);
    const shape = managedClock(call.netlist, pin);
    if (!shape) {
      throw new TclError(
        `create_generated_clock: no clock is derived at "${call.netlist.pinName(pin)}", so there is none to rename`,
        {
          fix: "Name an output of an MMCM or a PLL, or give -source and a factor.",
        },
      );
    }
    const name = String(args.name ?? call.netlist.pinName(pin));
    call.session.journal.noteClock(name);
    defineClock(call.constraints, { name, pins: [pin], shape, origin: call.origin });
  },
});

const standardGroups: Command = setClockGroups;
const clockGroups = inXdc(standardGroups, {
  options: { allow_paths: arg.flag("Accepted for Vivado's scripts").noEffect("XDC ignores it") },
  run: (args, call) => standardGroups.run({ ...args, allow_paths: false }, call),
});

const POWER_CONDITIONS = [
  "design_power_budget",
  "ambient_temp",
  "junction_temp",
  "airflow",
  "heatsink",
  "board",
  "board_layers",
  "thetaja",
  "grade",
  "process",
  "voltage",
];
const operatingConditions = inXdc(setOperatingConditions, {
  options: Object.fromEntries(
    POWER_CONDITIONS.map((name) => [
      name,
      arg.text("For Vivado's power report").noEffect("it is for Vivado's power report"),
    ]),
  ),
  anyOf: [],
});

/** Vivado gives the objects with no option before them. */
function withBareObjects(command: Command): Command {
  const { options = {} } = command;
  const name = options.to ? "to" : "from";
  const objects = arg.objects(["port", "pin", "net"], "Where the cone meets the rest");
  return {
    ...command,
    dialect,
    options: { ...options, [name]: objects },
    positionals: { objects },
    anyOf: [[name, "objects"]],
    exclusive: [[name, "objects"]],
    run: (args, call) => command.run({ ...args, [name]: args[name] ?? args.objects }, call),
  };
}

const getBanks = defineCommand({
  name: "get_iobanks",
  dialect,
  summary: "Gives I/O banks by number, for set_property.",
  example: "set_property INTERNAL_VREF 0.75 [get_iobanks 34]",
  role: "query",
  positionals: { banks: arg.list(arg.text("Their numbers")).required() },
  run: ({ banks }) => list(banks.map((bank) => `bank_${bank}`)),
});

const getBlocks = defineCommand({
  name: "get_pblocks",
  dialect,
  summary: "Gives the names of the pblocks that create_pblock has stored.",
  example: "resize_pblock [get_pblocks core] -add SLICE_X0Y0:SLICE_X9Y9",
  role: "query",
  options: { quiet: arg.flag("Says nothing if there is none") },
  positionals: { pattern: arg.text("With * and ?").default("*") },
  run({ pattern, quiet }, call) {
    const created = storedProperties(call.session)
      .filter(({ name }) => name === "create_pblock")
      .map(({ object }) => object);
    const found = created.filter((name) => namePattern(pattern, {}).test(name));
    if (found.length === 0 && !quiet) call.warn(`no pblock matches "${pattern}"`);
    return list(found);
  },
});

export const xdcCommands: readonly Command[] = [
  ...[createClock, setFalsePath, setMulticyclePath, setMaxDelay, setMinDelay, setInputDelay, setOutputDelay].map(
    (command) => inXdc(command),
  ),
  ...coneCommands.filter(({ name }) => /^get_fan(in|out)$/.test(name)).map((command) => withBareObjects(command)),
  generatedClock,
  clockGroups,
  operatingConditions,
  getBanks,
  getBlocks,
  storingCommand("create_pblock", ["add_cells_to_pblock", "resize_pblock"], "create_pblock core", dialect),
];
