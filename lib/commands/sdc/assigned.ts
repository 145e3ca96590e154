import { removeWhere } from "../../constraints/clocks.ts";
import type { AssignedDelay } from "../../constraints/model.ts";
import { chosenSlots, type SlotFlags, withSlots } from "../../constraints/slots.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command, type Selection } from "../framework/index.ts";
import { defineConstraint, setting, slotFlags, timedPins, unsetOnPins } from "./shared.ts";

const CHECKS = ["setup", "hold", "recovery", "removal"] as const;
const PIN_KINDS = ["pin", "port"] as const;

const arcOptions = {
  from: arg.objects(PIN_KINDS, "Where the arcs start").required(),
  to: arg.objects(PIN_KINDS, "Where they end").required(),
  ...slotFlags,
  corner: arg.text("Only in this scene or corner").alias("scene"),
};

function isJoined(netlist: Netlist, kind: AssignedDelay["kind"], from: number, to: number): boolean {
  const { pinNet, netRoot, pinInstance } = netlist;
  if (kind === "net")
    return from !== to && pinNet[from] >= 0 && pinNet[to] >= 0 && netRoot[pinNet[from]] === netRoot[pinNet[to]];
  if (pinInstance[from] !== pinInstance[to]) return false;
  const { arcs, checks } = netlist.cellOf(pinInstance[from]);
  const first = netlist.instanceFirstPin[pinInstance[from]];
  if (kind === "cell") return arcs.some((arc) => arc.from === from - first && arc.to === to - first);
  return checks.some(({ role, reference, data }) => role === kind && reference === from - first && data === to - first);
}

function assign(
  kind: AssignedDelay["kind"],
  args: SlotFlags & { from: Selection; to: Selection; corner?: string; delay: number },
  call: Call,
): void {
  const { assignedDelays } = call.constraints;
  const corner = args.corner === undefined ? undefined : call.session.findScene(args.corner).corner.name;
  const pairs = args.from.portsAndPins.flatMap((from) =>
    args.to.portsAndPins.filter((to) => isJoined(call.netlist, kind, from, to)).map((to) => ({ from, to })),
  );
  if (pairs.length === 0) {
    throw new TclError(
      `${call.command.name}: no ${kind === "cell" ? "arc" : kind === "net" ? "net" : `${kind} check`} leads from -from to -to`,
    );
  }
  for (const { from, to } of pairs) {
    const key = `${kind} ${from} ${to} ${corner ?? ""}`;
    const delays = withSlots(assignedDelays.get(key)?.delays, chosenSlots(args), setting(args.delay, call));
    assignedDelays.set(key, { kind, from, to, corner, delays });
  }
}

const setAssignedDelay = defineConstraint({
  name: "set_assigned_delay",
  aliases: ["set_annotated_delay"],
  summary: "Replaces the delay of a cell's arc or of a wire.",
  example: "set_assigned_delay -cell -from [get_pins gate/A] -to [get_pins gate/Z] 0.2",
  options: { cell: arg.flag("An arc of a cell"), net: arg.flag("A wire from a driver to a load"), ...arcOptions },
  positionals: { delay: arg.time("The delay").required() },
  exclusive: [["cell", "net"]],
  anyOf: [["cell", "net"]],
  run: (args, call) => assign(args.cell ? "cell" : "net", args, call),
});

const setAssignedCheck = defineConstraint({
  name: "set_assigned_check",
  aliases: ["set_annotated_check"],
  summary: "Replaces the margin of a cell's check.",
  example: "set_assigned_check -setup -from [get_pins sum/CK] -to [get_pins sum/D] 0.1",
  options: {
    setup: arg.flag("The setup margin"),
    hold: arg.flag("The hold margin"),
    recovery: arg.flag("The recovery margin"),
    removal: arg.flag("The removal margin"),
    ...arcOptions,
    clock: arg.choice(["rise", "fall"], "The clock's edge").noEffect("it applies for both edges of the clock"),
    cond: arg.text("An SDF condition").noEffect("it applies under every condition"),
  },
  positionals: { delay: arg.time("The margin").required() },
  exclusive: [CHECKS],
  anyOf: [CHECKS],
  run: (args, call) => assign(CHECKS.find((check) => args[check]) ?? "setup", args, call),
});

const setAssignedTransition = defineConstraint({
  name: "set_assigned_transition",
  aliases: ["set_annotated_transition"],
  summary: "Replaces the slew at pins.",
  example: "set_assigned_transition 0.1 [get_pins gate/A]",
  options: { ...slotFlags, corner: arcOptions.corner.noEffect("the slew applies in every scene of the mode") },
  positionals: {
    transition: arg.time("The slew", { min: 0 }).required(),
    pins: arg.objects(PIN_KINDS, "Where").required(),
  },
  run(args, call) {
    const { assignedSlews } = call.constraints;
    for (const pin of timedPins(args.pins, "loads", call)) {
      assignedSlews.set(pin, withSlots(assignedSlews.get(pin), chosenSlots(args), setting(args.transition, call)));
    }
  },
});

const unsetAssigned = defineConstraint({
  name: "unset_assigned_delays",
  summary: "Withdraws every assigned delay, check and transition.",
  example: "unset_assigned_delays",
  run(_, { constraints }) {
    removeWhere(constraints.assignedDelays, () => true);
    removeWhere(constraints.assignedSlews, () => true);
  },
});

export const assignedCommands: readonly Command[] = [
  setAssignedDelay,
  setAssignedCheck,
  setAssignedTransition,
  unsetAssigned,
  unsetOnPins("assigned_transition", "assignedSlews"),
];
