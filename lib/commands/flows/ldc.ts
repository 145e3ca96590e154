import { endsOfWire } from "../../design/gowin/cells.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { sourceOf, upstreamOf } from "../../flows/dialects/clock-cones.ts";
import { LDC_DIALECT, targetFrequencySlot } from "../../flows/dialects/ldc.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command, defineCommand, Selection } from "../framework/index.ts";
import { createGeneratedClock } from "../sdc/clocks.ts";
import { setFalsePath, setMaxDelay, setMinDelay, setMulticyclePath } from "../sdc/exceptions.ts";
import { storingCommand } from "./properties.ts";

const dialect = LDC_DIALECT.name;
const END_KINDS = ["clock", "port", "cell", "pin", "net"] as const;

/** A clock's port or net stands for the registers that it clocks, and any other net for what drives it. */
function inStandardTerms(selection: Selection, { netlist, constraints }: Call): Selection {
  const clocksOn = (pins: Iterable<number>): string[] => {
    const reached = new Set(pins);
    return [...constraints.clocks.values()]
      .filter((clock) => clock.pins.some((pin) => reached.has(pin)))
      .map(({ name }) => name);
  };
  const clock = [...selection.clocks, ...clocksOn(selection.of("port"))];
  const port = selection.of("port").filter((pin) => clocksOn([pin]).length === 0);
  const cell = [...selection.instances];
  for (const net of selection.nets) {
    const { drivers, loads } = endsOfWire(netlist, net);
    const isClockNet = loads.some((load) => netlist.portOf(load).isClock) || clocksOn(drivers).length > 0;
    const clocks = isClockNet ? clocksOn(drivers.flatMap((driver) => [...upstreamOf(netlist, driver)])) : [];
    clock.push(...clocks);
    for (const driver of clocks.length > 0 ? [] : drivers) {
      const source = sourceOf(netlist, driver);
      if (netlist.pinInstance[source] === TOP) port.push(source);
      else cell.push(netlist.pinInstance[driver]);
    }
  }
  return new Selection({
    clock: [...new Set(clock)],
    port: [...new Set(port)],
    cell: [...new Set(cell)],
    pin: selection.of("pin"),
  });
}

function withLatticeEnds(command: Command): Command {
  return {
    ...command,
    dialect,
    details:
      "A clock's port or net in -from or -to stands for its registers, and any other net for the register that drives it.",
    options: {
      ...command.options,
      from: arg.objects(END_KINDS, "Paths that start at any of these"),
      to: arg.objects(END_KINDS, "Paths that end at any of these"),
    },
    run(args, call) {
      call.sequence = call.sequence.map((entry) =>
        /^(from|to)$/.test(entry.name) && entry.value instanceof Selection
          ? { ...entry, value: inStandardTerms(entry.value, call) }
          : entry,
      );
      return command.run(args, call);
    },
  };
}

const standardGenerated: Command = createGeneratedClock;
const generatedClock: Command = {
  ...standardGenerated,
  dialect,
  details: "Both factors default to 1. Without -source, the first of two objects is taken as the source.",
  options: {
    ...standardGenerated.options,
    source: arg.objects(["port", "pin", "net"], "A place that the master reaches"),
  },
  positionals: {
    first: arg.objects(["port", "pin", "net"], "The source, if -source is not given"),
    ...standardGenerated.positionals,
  },
  anyOf: [],
  exclusive: [...(standardGenerated.exclusive ?? []), ["source", "first"]],
  run(args, call) {
    if (!args.source && !args.first) throw new TclError("create_generated_clock: -source is missing");
    if (args.first) call.warn("-source is missing, so the first object is taken as the source");
    return standardGenerated.run({ ...args, source: args.source ?? args.first }, call);
  },
};

const setTargetFrequency = defineCommand({
  name: "set_target_frequency",
  dialect,
  summary: "Sets the frequency at which Lattice's rules time a clock that has no constraint.",
  example: "set_target_frequency 50",
  role: "change",
  positionals: { frequency: arg.number("In MHz", { above: 0 }).required() },
  run: ({ frequency }, { session }) => session.set(targetFrequencySlot, frequency),
});

export const ldcCommands: readonly Command[] = [
  ...[setFalsePath, setMulticyclePath, setMaxDelay, setMinDelay].map((command) => withLatticeEnds(command)),
  generatedClock,
  setTargetFrequency,
  storingCommand(
    "ldc_set_location",
    ["port", "sysconfig", "attribute", "vcc"]
      .map((what) => `ldc_set_${what}`)
      .concat("ldc_create_group", "ldc_create_region", "ldc_create_vref", "ldc_prohibit"),
    "ldc_set_location -site B1 [get_ports clk]",
    dialect,
  ),
];
