import { isDeepStrictEqual } from "node:util";
import { addException, removeExceptions } from "../../constraints/exceptions.ts";
import type { ExceptionEffect, PathSpecification } from "../../constraints/model.ts";
import { recordSlip } from "../../constraints/slips.ts";
import { chosenEdges, chosenSides, type SlotFlags } from "../../constraints/slots.ts";
import { EARLY, LATE, type Side } from "../../support/edges.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command, PATH_EXCLUSIVE, pathOptions, pathSpecification } from "../framework/index.ts";
import { warnOfUselessEnds } from "./path-ends.ts";
import { checkFlags, commentOption, defineConstraint, warnIfNothingRemoved } from "./shared.ts";

const ANY_PATH_OPTION = [Object.keys(pathOptions)];

const endEdgeFlags = {
  rise: arg.flag("Only for a rising edge at the endpoint"),
  fall: arg.flag("Only for a falling edge at the endpoint"),
};

const exceptionOptions = {
  ...pathOptions,
  ...endEdgeFlags,
  reset_path: arg.flag("First removes the other exceptions on these points").since("extension"),
  ...commentOption,
};

function sole<Item>(items: readonly Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}

function chosenPaths(flags: SlotFlags, call: Call): PathSpecification {
  return { ...pathSpecification(call), endEdge: sole(chosenEdges(flags)) };
}

function checkedSide({ setup, hold }: { readonly setup: boolean; readonly hold: boolean }): Side | undefined {
  return sole(chosenSides(hold, setup));
}

function add(
  effect: ExceptionEffect,
  side: Side | undefined,
  args: SlotFlags & { readonly reset_path?: boolean; readonly comment?: string },
  call: Call,
): void {
  const paths = chosenPaths(args, call);
  if (effect.kind !== "path_delay") warnOfUselessEnds(paths, call);
  if (args.reset_path) removeExceptions(call.constraints, paths, effect.kind === "path_delay" ? undefined : side);
  const { constraints, origin, session } = call;
  for (const lost of addException(constraints, { ...paths, effect, side, comment: args.comment, origin })) {
    if (!isDeepStrictEqual(lost.effect, effect))
      recordSlip(constraints, session.journal, { kind: "exception", lost, origin });
  }
}

export const setFalsePath = defineConstraint({
  name: "set_false_path",
  since: "1.1",
  summary: "Stops timing some paths.",
  details: "It beats a max or min delay, which beats a multicycle. Delays and slews are still calculated.",
  example: "set_false_path -from [get_ports reset_n]",
  options: { ...checkFlags, ...exceptionOptions },
  exclusive: PATH_EXCLUSIVE,
  anyOf: ANY_PATH_OPTION,
  run: (args, call) => add({ kind: "false_path" }, checkedSide(args), args, call),
});

export const setMulticyclePath = defineConstraint({
  name: "set_multicycle_path",
  since: "1.1",
  summary: "Gives some paths another number of clock cycles.",
  details:
    "A setup multiplier N moves the setup edge and the hold edge N - 1 cycles later; a hold multiplier M " +
    "moves the hold edge M cycles back. Without -setup or -hold it is a setup multiplier.",
  example: "set_multicycle_path -setup 2 -to [get_pins sum*/D]\nset_multicycle_path -hold 1 -to [get_pins sum*/D]",
  options: {
    ...checkFlags,
    start: arg.flag("Counts cycles of the launching clock, as -hold does by default"),
    end: arg.flag("Counts cycles of the capturing clock, as -setup does by default"),
    ...exceptionOptions,
  },
  positionals: { multiplier: arg.integer("The number of cycles", { min: -1e9, max: 1e9 }).required() },
  exclusive: [...PATH_EXCLUSIVE, ["start", "end"]],
  run(args, call) {
    if (args.setup && args.hold)
      call.warn("with both -setup and -hold it is a setup multiplier", "Give each its own command.");
    const countedOn = args.start ? "start" : args.end ? "end" : undefined;
    add({ kind: "multicycle", multiplier: args.multiplier, countedOn }, checkedSide(args), args, call);
  },
});

const delayOptions = {
  ...exceptionOptions,
  ignore_clock_latency: arg.flag("Leaves out the latency of both clocks").since("2.1"),
  probe: arg.flag("Does not split the paths through a pin in mid-path").since("extension"),
};
const delayPositionals = { delay: arg.time("In place of the time between the clock edges").required() };
const DELAY_DETAILS =
  "Port delays, clock latency and the register's own margin still count. " +
  "A pin in mid-path in -from or -to splits the paths through it there.";

export const setMaxDelay = defineConstraint({
  name: "set_max_delay",
  since: "1.1",
  summary: "Limits the delay of some paths, in place of their setup relationship.",
  details: DELAY_DETAILS,
  example: "set_max_delay 1.5 -from [get_clocks core] -to [get_clocks bus]",
  options: {
    ...delayOptions,
    datapath_only: arg.flag("Leaves out clock latency and drops the hold check, as in XDC").since("extension"),
  },
  positionals: delayPositionals,
  exclusive: PATH_EXCLUSIVE,
  run(args, call) {
    const { delay, ignore_clock_latency: ignoreClockLatency, datapath_only: datapathOnly, probe: isProbe } = args;
    add({ kind: "path_delay", delay, ignoreClockLatency, datapathOnly, isProbe }, LATE, args, call);
  },
});

export const setMinDelay = defineConstraint({
  name: "set_min_delay",
  since: "1.1",
  summary: "Demands a least delay of some paths, in place of their hold relationship.",
  details: DELAY_DETAILS,
  example: "set_min_delay 0.2 -from [get_ports enable]",
  options: delayOptions,
  positionals: delayPositionals,
  exclusive: PATH_EXCLUSIVE,
  run(args, call) {
    const { delay, ignore_clock_latency: ignoreClockLatency, probe: isProbe } = args;
    add({ kind: "path_delay", delay, ignoreClockLatency, isProbe }, EARLY, args, call);
  },
});

const groupPath = defineConstraint({
  name: "group_path",
  since: "1.7",
  summary: "Reports some paths under a name of their own, in place of their capturing clock's.",
  example: "group_path -name inputs -from [all_inputs -no_clocks]",
  options: {
    name: arg.text("The group"),
    default: arg.flag("Puts the paths back in their clock's group"),
    weight: arg.number("For an optimiser", { min: 0 }).noEffect("it only guides synthesis, and is written back"),
    critical_range: arg.time("For an optimiser", { min: 0 }).since("extension").noEffect("it only guides synthesis"),
    ...pathOptions,
    ...commentOption,
  },
  exclusive: [...PATH_EXCLUSIVE, ["name", "default"]],
  anyOf: [["name", "default"]],
  validate({ name }) {
    if (name === "") throw new TclError("group_path: -name is empty");
  },
  run(args, call) {
    if (call.sequence.some(({ name }) => name in pathOptions)) {
      add({ kind: "group", name: args.name, weight: args.weight }, undefined, { comment: args.comment }, call);
    } else call.note("without -from, -through or -to it moves no path");
  },
});

const unsetPathExceptions = defineConstraint({
  name: "unset_path_exceptions",
  aliases: ["reset_path"],
  summary: "Removes false paths, multicycles and max and min delays.",
  details: "It removes those that name these very points with the same edges, whatever further points they name.",
  example: "unset_path_exceptions -to [get_pins sum/D]",
  options: { ...checkFlags, ...pathOptions, ...endEdgeFlags },
  exclusive: PATH_EXCLUSIVE,
  anyOf: ANY_PATH_OPTION,
  run: (args, call) =>
    warnIfNothingRemoved(removeExceptions(call.constraints, chosenPaths(args, call), checkedSide(args)), call),
});

export const exceptionCommands: readonly Command[] = [
  setFalsePath,
  setMulticyclePath,
  setMaxDelay,
  setMinDelay,
  unsetPathExceptions,
  groupPath,
];
