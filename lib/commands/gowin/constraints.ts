import { chosenSides } from "../../constraints/slots.ts";
import { endsOfWire } from "../../design/gowin/cells.ts";
import { findGrade, gradesOf } from "../../design/gowin/device.ts";
import { registerPorts } from "../../design/library/register-ports.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { gowinState, updateState } from "../../flows/gowin/state.ts";
import { type Edge, FALL, RISE, SIDES } from "../../support/edges.ts";
import type { Arguments } from "../framework/command.ts";
import { arg, type Call, type Command, defineCommand, ObjectList, Selection } from "../framework/index.ts";
import { setClockLatency } from "../sdc/clock-network.ts";
import { setClockGroups, setClockUncertainty } from "../sdc/clock-relations.ts";
import { createClock, createGeneratedClock } from "../sdc/clocks.ts";
import { setFalsePath, setMaxDelay, setMinDelay, setMulticyclePath } from "../sdc/exceptions.ts";
import { setInputDelay, setOutputDelay } from "../sdc/port-delays.ts";
import { defineConstraint, sourcePins } from "../sdc/shared.ts";

const dialect = "gowin";

function warnOfImpliedClocks(call: Call): void {
  const named = call.sequence.flatMap(({ value }) => (value instanceof Selection ? value.clocks : []));
  const implied = named.find(
    (name) => !call.constraints.clocks.has(name) || call.constraints.clocks.get(name)?.origin.implied,
  );
  if (implied === undefined) return;
  call.warn(
    `the vendor's tool makes "${implied}" only after it has read the constraints, so it cannot apply this one`,
    "It is applied here. For the vendor, write the clock with create_clock or create_generated_clock.",
  );
}

function inDialect<Options extends Arguments, Positionals extends Arguments>(
  standard: Command<Options, Positionals>,
  changes: Partial<Command<Options, Positionals>>,
): Command<Options, Positionals> {
  const { run } = { ...standard, ...changes };
  return {
    ...standard,
    ...changes,
    dialect,
    run(args, call) {
      warnOfImpliedClocks(call);
      return run(args, call);
    },
  };
}

/** Lists the command as Invalid in the timing report. */
function ignore({ session, origin }: Call): void {
  updateState(session, { ignored: [...gowinState(session).ignored, origin] });
}

const getRegs = defineCommand({
  name: "get_regs",
  aliases: ["get_registers"],
  role: "query",
  summary: "Finds sequential instances: flip-flops, latches, memories and registered DSP blocks.",
  example: "get_regs {uart/state_*}",
  positionals: { patterns: arg.objects(["cell"], "Names or patterns").required() },
  run({ patterns }, call) {
    const registers = patterns.instances.filter((instance) => registerPorts(call.netlist.cellOf(instance)));
    if (registers.length === 0 && !patterns.isEmpty)
      call.warn(`"${call.netlist.instanceName(patterns.instances[0])}" is not a register`);
    return new ObjectList("cell", registers, call.netlist);
  },
});

const CLOCK_TARGETS = ["port", "pin", "net", "cell"] as const;

/** A register stands for its outputs. */
function withOutputs(selection: Selection, { netlist }: Call): Selection {
  const outputs = selection.instances.flatMap((instance) =>
    netlist.pinsOf(instance).filter((pin) => netlist.portOf(pin).direction === "output"),
  );
  return new Selection({ port: selection.ports, pin: [...selection.pins, ...outputs], net: selection.nets });
}

/** Standard SDC replaces the first clock on an object; the vendor ignores the second. */
function isSecondClock(
  targets: Selection,
  { name, add }: { readonly name?: string; readonly add: boolean },
  call: Call,
): boolean {
  const pins = add || targets.isEmpty ? [] : sourcePins(targets, call);
  const own = name ?? (pins.length > 0 ? call.netlist.pinName(pins[0]) : "");
  const first = [...call.constraints.clocks.values()].find(
    (clock) => clock.name !== own && !clock.origin.implied && clock.pins.some((pin) => pins.includes(pin)),
  );
  if (!first) return false;
  call.warn(
    `ignored, as the vendor's tool keeps the clock "${first.name}" that is already there`,
    "Give -add for both, or the same -name to redefine it.",
  );
  ignore(call);
  return true;
}

const vendorClock = inDialect(createClock, {
  details: "A second clock on an object is ignored unless -add is given, and so is a clock with no object.",
  positionals: {
    sources: arg.objects(CLOCK_TARGETS, "Where it starts; a net stands for its driver, a register for its output"),
  },
  needs: {},
  run(args, call) {
    const sources = args.sources && withOutputs(args.sources, call);
    if (!sources) ignore(call);
    else if (!isSecondClock(sources, args, call)) createClock.run({ ...args, sources }, call);
  },
});

const vendorGeneratedClock = inDialect(createGeneratedClock, {
  details:
    "It starts at its target with no delay from its master. -invert shifts it by half a period and keeps its duty cycle.",
  positionals: {
    targets: arg
      .objects(CLOCK_TARGETS, "Where it starts; a net stands for its driver, a register for its output")
      .required(),
  },
  anyOf: [],
  needs: { edge_shift: ["edges"] },
  run(args, call) {
    const targets = withOutputs(args.targets, call);
    // Standard SDC would scale the master's waveform.
    const duty_cycle = args.duty_cycle ?? ((args.divide_by ?? 1) * (args.multiply_by ?? 1) > 1 ? 50 : undefined);
    if (args.invert && (args.duty_cycle ?? 50) !== 50)
      call.note("the vendor's -invert shifts by half a period, where standard SDC swaps the edges");
    if (!isSecondClock(targets, args, call)) createGeneratedClock.run({ ...args, targets, duty_cycle }, call);
  },
});

const vendorLatency = inDialect(setClockLatency, {
  details:
    "Clocks are always propagated, so only -source has an effect. A late latency under the early one takes the early one's value.",
  run: (args, call) => (args.source ? setClockLatency.run(args, call) : ignore(call)),
});

const vendorGroups = inDialect(setClockGroups, {
  anyOf: [],
  run: (args, call) =>
    setClockGroups.run({ ...args, asynchronous: !args.logically_exclusive && !args.physically_exclusive }, call),
});

const edgeOf = (rise: unknown, fall: unknown): Edge | undefined => (rise ? RISE : fall ? FALL : undefined);

const vendorUncertainty = inDialect(setClockUncertainty, {
  details: "One of -from and -to is enough: the other is then every clock. The form with an object is ignored.",
  anyOf: [["from", "rise_from", "fall_from", "to", "rise_to", "fall_to", "objects"]],
  run(args, call) {
    const from = (args.from ?? args.rise_from ?? args.fall_from)?.clocks;
    const to = (args.to ?? args.rise_to ?? args.fall_to)?.clocks;
    if (args.objects) return ignore(call);
    if ((from && to) || (from ?? to)?.length === 0) return setClockUncertainty.run(args, call);
    const open = {
      from,
      to,
      launchEdge: edgeOf(args.rise_from, args.fall_from),
      captureEdge: edgeOf(args.rise_to, args.fall_to),
      sides: chosenSides(args.hold, args.setup),
      setting: { value: args.uncertainty, origin: call.origin },
    };
    updateState(call.session, { openUncertainties: [...gowinState(call.session).openUncertainties, open] });
  },
});

/** A net in -from stands for the register or port that drives it, and in -to for the pins that it drives. */
function withoutNets(name: string, selection: Selection, { netlist }: Call): Selection {
  const pins = selection.nets.flatMap((net) => endsOfWire(netlist, net)[name === "from" ? "drivers" : "loads"]);
  const inner = pins.filter((pin) => netlist.pinInstance[pin] !== TOP);
  return new Selection({
    clock: selection.clocks,
    port: [...selection.ports, ...pins.filter((pin) => netlist.pinInstance[pin] === TOP)],
    pin: [...selection.pins, ...(name === "to" ? inner : [])],
    cell: [...selection.instances, ...(name === "from" ? inner.map((pin) => netlist.pinInstance[pin]) : [])],
  });
}

function takingNets(standard: Command, details = standard.details): Command {
  const kinds = ["clock", "port", "cell", "pin", "net"] as const;
  const ends = {
    from: arg.objects(kinds, "Paths that start at any of these"),
    to: arg.objects(kinds, "Paths that end at any of these"),
  };
  return inDialect(standard, {
    details,
    options: { ...standard.options, ...ends },
    run(args, call) {
      call.sequence = call.sequence.map((word) =>
        Object.hasOwn(ends, word.name)
          ? { ...word, value: withoutNets(word.name, word.value as Selection, call) }
          : word,
      );
      if (standard === setMulticyclePath && !args.hold && !call.constraints.ruleSettings.get("setupMovesHold")?.value) {
        call.note(
          "the hold check stays where it was, as the vendor documents",
          "set_multicycle_hold standard moves it as standard SDC does.",
        );
      }
      return standard.run(args, call);
    },
  });
}

const setMulticycleHold = defineConstraint({
  name: "set_multicycle_hold",
  summary: "Chooses whether a setup multicycle with no hold partner moves the hold check.",
  details:
    "The Gowin dialect leaves it unmoved, as the vendor's manual says; standard SDC moves it with the setup edge.",
  example: "set_multicycle_hold standard",
  positionals: { rule: arg.choice(["unmoved", "standard"], "Which").required() },
  run: ({ rule }, call) =>
    call.constraints.ruleSettings.set("setupMovesHold", { value: rule === "standard", origin: call.origin }),
});

const setOperatingConditions = defineConstraint({
  name: "set_operating_conditions",
  dialect,
  since: "1.1",
  summary: "Chooses the speed grade and the delay model for setup checks, hold checks or both.",
  details:
    "By default setup uses the slow model and hold the fast one, at the part's own grade. Another grade scales the delays, and results say so.",
  example: "set_operating_conditions -grade c -model slow -speed 6 -setup -hold",
  options: {
    grade: arg.choice(["c", "i", "a"], "Commercial, industrial or automotive"),
    model: arg.choice(["slow", "fast"], "The corner"),
    speed: arg.text("The speed grade's number"),
    setup: arg.flag("For setup and recovery checks"),
    hold: arg.flag("For hold and removal checks"),
    max: arg.flag("The same as -setup"),
    min: arg.flag("The same as -hold"),
    max_min: arg.flag("For both"),
  },
  run(args, call) {
    const { device, conditions } = gowinState(call.session);
    if (!device)
      return call.warn("not applied, because no Gowin device is known", "Load the design with open_project.");
    const wanted = args.speed && (/^\d$/.test(args.speed) ? `${args.grade ?? "c"}${args.speed}` : args.speed);
    const grade = wanted ? findGrade(device.family, wanted) : undefined;
    if (wanted && !grade)
      call.warn(
        `${device.name} has no grade ${wanted.toUpperCase()}, so ${device.grade} stays`,
        `Its family has ${gradesOf(device.family).join(", ")}.`,
      );
    if (args.grade && !args.speed) call.note("-grade has no effect without -speed");
    const sides = chosenSides(args.hold || args.min || args.max_min, args.setup || args.max || args.max_min);
    const chosen = SIDES.map((side) =>
      sides.includes(side)
        ? { model: args.model ?? (["fast", "slow"] as const)[side], grade, origin: call.origin }
        : conditions[side],
    );
    updateState(call.session, { conditions: chosen });
  },
});

export const constraintCommands: readonly Command[] = [
  getRegs,
  vendorClock,
  vendorGeneratedClock,
  vendorLatency,
  vendorGroups,
  vendorUncertainty,
  ...[setInputDelay, setOutputDelay].map((standard) =>
    inDialect(standard, {
      details: "A delay for only one bound, or one edge, also stands for the other until that is given.",
    }),
  ),
  ...[setFalsePath, setMaxDelay, setMinDelay].map((standard) => takingNets(standard)),
  takingNets(
    setMulticyclePath,
    "Both multipliers count cycles of the capturing clock by default, and a setup multiplier alone leaves the hold check unmoved.",
  ),
  setMulticycleHold,
  setOperatingConditions,
];
