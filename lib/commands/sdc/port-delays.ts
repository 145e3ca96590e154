import type { Constraints, PortDelay } from "../../constraints/model.ts";
import { withoutPortDelays, withPortDelay } from "../../constraints/port-delays.ts";
import { recordSlip } from "../../constraints/slips.ts";
import { chosenSlots } from "../../constraints/slots.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { FALL, RISE } from "../../support/edges.ts";
import { arg, type Call, type Command, type Parsed } from "../framework/index.ts";
import { countChanges, defineConstraint, only, setting, slotFlags, timedPins, warnIfNothingRemoved } from "./shared.ts";

type Way = "input" | "output";

const options = {
  clock: arg.objects(["clock"], "The clock that the delay counts from"),
  clock_fall: arg.flag("From its falling edge"),
  ...slotFlags,
  add_delay: arg.flag("Keeps the delays against other clock edges; against the same edge, keeps the worse"),
  reference_pin: arg.objects(["pin", "port"], "Counts from the clock's arrival here").since("2.0"),
  source_latency_included: arg.flag("The clock's source latency is not added").since("1.4"),
  network_latency_included: arg.flag("An ideal clock's network latency is not added").since("1.4"),
  level_sensitive: arg.flag("The register outside is a latch").noEffect("it is timed as a flip-flop on that edge"),
};
const objects = arg.objects(["port", "pin"], "Where").required();
const positionals = { delay: arg.time("The delay outside the design").required(), objects };

function storeOf(way: Way, constraints: Constraints): Constraints["inputDelays"] {
  return way === "input" ? constraints.inputDelays : constraints.outputDelays;
}

/** On a module's pin, an input delay goes to the loads behind it and an output delay to its drivers. */
const LEAF_ROLES = { input: "loads", output: "drivers" } as const;

function setDelay(way: Way, args: Parsed<typeof options & typeof positionals>, call: Call): void {
  const { netlist, constraints } = call;
  const store = storeOf(way, constraints);
  const clock = args.clock && only(args.clock.clocks, "-clock", call);
  const reference = {
    clock,
    clockEdge: args.clock_fall ? FALL : RISE,
    referencePin: args.reference_pin && only(args.reference_pin.portsAndPins, "-reference_pin", call),
    sourceLatencyIncluded: args.source_latency_included,
    networkLatencyIncluded: args.network_latency_included,
    levelSensitive: args.level_sensitive,
  } as const;
  if (args.reference_pin && (args.source_latency_included || args.network_latency_included)) {
    call.warn("with -reference_pin, the options about included latency have no effect");
  }
  if (args.clock_fall && !args.clock && !args.reference_pin) call.warn("-clock_fall has no effect without -clock");
  const clockSources = (way === "input" && clock !== undefined && constraints.clocks.get(clock)?.pins) || [];
  const slots = chosenSlots(args);
  const value = setting(args.delay, call);
  for (const pin of timedPins(args.objects, LEAF_ROLES[way], call)) {
    const { direction } = netlist.portOf(pin);
    if (netlist.pinInstance[pin] === TOP && direction !== way && direction !== "inout") {
      call.warn(`"${netlist.pinName(pin)}" is an ${direction}, so it is left out`, `Use set_${direction}_delay.`);
    } else if (clockSources.includes(pin)) {
      call.warn(
        `"${netlist.pinName(pin)}" is the source of the clock itself, so it is left out`,
        "Use [all_inputs -no_clocks].",
      );
    } else {
      const old = store.get(pin);
      for (const lost of args.add_delay ? [] : (old ?? [])) {
        if (lost.clock === clock && lost.clockEdge === reference.clockEdge) continue;
        recordSlip(constraints, call.session.journal, { kind: way, lost, pin, origin: call.origin });
      }
      store.set(pin, withPortDelay(old, reference, slots, value, args.add_delay));
    }
  }
}

const DETAILS = "Without -add_delay it erases the delays against other clock edges. A port with no delay is not timed.";

export const setInputDelay = defineConstraint({
  name: "set_input_delay",
  since: "1.1",
  summary: "Says how long after a clock edge data reaches an input.",
  details: DETAILS,
  example: "set_input_delay -clock core -max 0.8 [all_inputs -no_clocks]",
  options,
  positionals,
  run: (args, call) => setDelay("input", args, call),
});

export const setOutputDelay = defineConstraint({
  name: "set_output_delay",
  since: "1.1",
  summary: "Says how long before a clock edge data must leave an output.",
  details: DETAILS,
  example: "set_output_delay -clock core -max 0.6 [all_outputs]",
  options,
  positionals,
  run: (args, call) => setDelay("output", args, call),
});

function unsetDelay(way: Way): Command {
  return defineConstraint({
    name: `unset_${way}_delay`,
    aliases: [`remove_${way}_delay`],
    summary: `Removes ${way} delays.`,
    example: `unset_${way}_delay -clock core [get_ports data*]`,
    options: {
      clock: arg.objects(["clock"], "Only those against the rising edge of these clocks; by default all"),
      clock_fall: arg.flag("Only those against a falling edge"),
      ...slotFlags,
    },
    positionals: { objects },
    run(args, call) {
      const store = storeOf(way, call.constraints);
      const isChosen = ({ clock, clockEdge }: PortDelay): boolean =>
        (args.clock?.clocks.includes(clock ?? "") ?? true) &&
        (args.clock_fall ? clockEdge === FALL : !args.clock || clockEdge === RISE);
      const remove = (): void => {
        for (const pin of timedPins(args.objects, LEAF_ROLES[way], call)) {
          const old = store.get(pin);
          if (old) store.set(pin, withoutPortDelays(old, isChosen, chosenSlots(args)));
        }
      };
      warnIfNothingRemoved(countChanges([store], remove), call);
    },
  });
}

export const portDelayCommands: readonly Command[] = [
  setInputDelay,
  setOutputDelay,
  unsetDelay("input"),
  unsetDelay("output"),
];
