import { defineClock, derivationOf, removeClock } from "../../constraints/clocks.ts";
import type { ClockDefinition } from "../../constraints/model.ts";
import { recordSlip } from "../../constraints/slips.ts";
import { describeLocation } from "../../support/errors.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command } from "../framework/index.ts";
import { commentOption, defineConstraint, only, sourcePins } from "./shared.ts";

const SOURCE_KINDS = ["port", "pin", "net"] as const;

/** In ns. Edges are compared in whole femtoseconds. */
const PERIODS = { least: 1e-6, most: 1e10 };
const FACTORS = { min: 1, max: 2 ** 32 };

function isIncreasing(values: readonly number[]): boolean {
  return values.every((value, index) => index === 0 || value > values[index - 1]);
}

function addClock(definition: ClockDefinition, call: Call): void {
  call.session.journal.noteClock(definition.name);
  const { constraints, session } = call;
  const namesake = constraints.clocks.get(definition.name);
  const replaced = defineClock(constraints, definition);
  for (const lost of namesake ? [namesake, ...replaced] : replaced) {
    recordSlip(constraints, session.journal, { kind: "clock", lost, by: definition.name, origin: call.origin });
  }
  for (const { name, origin } of replaced) {
    if (origin.implied) continue;
    const place = describeLocation(origin.location);
    call.warn(
      `"${definition.name}" replaces the clock "${name}"${place && ` of "${place}"`}, and the constraints that name it go too`,
      "Give -add to keep both.",
    );
  }
}

export const createClock = defineConstraint({
  name: "create_clock",
  since: "1.1",
  summary: "Defines a clock on ports or pins, or a virtual clock.",
  details: "It replaces other clocks on its sources unless -add is given. Using a name again redefines that clock.",
  example: "create_clock -name core -period 2.5 [get_ports clk]",
  options: {
    period: arg.time("The period", { above: 0 }).required(),
    name: arg.text("By default, the first source's"),
    waveform: arg.list(arg.time("The times of the rise and the fall; by default 0 and half the period")),
    add: arg.flag("Keeps the other clocks on these sources").since("1.4"),
    ...commentOption,
  },
  positionals: {
    sources: arg.objects(SOURCE_KINDS, "Where it starts; a net stands for its driver. None for a virtual clock"),
  },
  anyOf: [["name", "sources"]],
  needs: { add: ["name"] },
  validate({ period, waveform }) {
    if (period < PERIODS.least || period > PERIODS.most)
      throw new TclError("create_clock: -period must be between 1 fs and 10 s");
    if (!waveform) return;
    const refuse = (why: string): TclError => new TclError(`create_clock: -waveform ${why}`);
    if (waveform.length === 0 || waveform.length % 2 !== 0) throw refuse("needs an even number of edges: rise, fall");
    if (!isIncreasing(waveform)) throw refuse("needs increasing times");
    if (waveform[waveform.length - 1] - waveform[0] >= period) throw refuse("spans a whole period or more");
  },
  run({ period, name, waveform = [0, period / 2], add, comment, sources }, call) {
    const pins = sources ? sourcePins(sources, call) : [];
    const { netlist, origin } = call;
    const firstName = (): string =>
      sources?.portsAndPins.length ? netlist.pinName(pins[0]) : netlist.netName(sources?.nets[0] ?? 0);
    addClock({ name: name ?? firstName(), pins, shape: { period, waveform }, isAdded: add, comment, origin }, call);
  },
});

export const createGeneratedClock = defineConstraint({
  name: "create_generated_clock",
  since: "1.3",
  summary: "Defines a clock that is derived from another, and follows it.",
  details:
    "The declaration counts, not the circuit. If the clock is propagated, the delay from its master is its source latency.",
  example: "create_generated_clock -name half -source clk -divide_by 2 [get_pins divider/Q]",
  options: {
    source: arg.objects(SOURCE_KINDS, "A place that the master reaches").required(),
    name: arg.text("By default, the first target's"),
    master_clock: arg.objects(["clock"], "Chooses among several clocks at the source").since("1.4"),
    divide_by: arg.integer("Divides the frequency", FACTORS),
    multiply_by: arg.integer("Multiplies the frequency", FACTORS),
    duty_cycle: arg.number("In percent", { above: 0, max: 100 }),
    edges: arg.list(
      arg.integer("The master's edges that make the rise, the fall and the next rise; 1 is its first rise", FACTORS),
    ),
    edge_shift: arg.list(arg.time("Added to each of -edges")),
    invert: arg.flag("Inverts the result"),
    combinational: arg.flag("Counts only paths from the master that pass no register").since("1.7"),
    add: arg.flag("Keeps the other clocks on these targets").since("1.4"),
    phase: arg.number("Delays it by degrees of its own period").since("extension"),
    offset: arg.time("Delays it by a time").since("extension"),
    ...commentOption,
  },
  positionals: { targets: arg.objects(SOURCE_KINDS, "Where it starts; a net stands for its driver").required() },
  exclusive: [
    ["edges", "divide_by"],
    ["edges", "multiply_by"],
    ["edges", "duty_cycle"],
  ],
  anyOf: [["divide_by", "multiply_by", "edges", "combinational"]],
  needs: { add: ["name"], edge_shift: ["edges"] },
  validate({ edges, edge_shift }) {
    if (!edges) return;
    const refuse = (why: string): TclError => new TclError(`create_generated_clock: ${why}`);
    if (edges.length < 3 || edges.length % 2 === 0) throw refuse("-edges needs an odd number of edges, at least three");
    if (edge_shift && edge_shift.length !== edges.length) throw refuse("-edge_shift needs one time for each of -edges");
    const isOrdered = edges.every(
      (edge, at) => at === 0 || edge > edges[at - 1] || (edge_shift && edge === edges[at - 1]),
    );
    if (!isOrdered) throw refuse("-edges must increase");
  },
  run(args, call) {
    const pins = sourcePins(args.targets, call);
    const name = args.name ?? call.netlist.pinName(pins[0]);
    const master = args.master_clock && only(args.master_clock.clocks, "-master_clock", call);
    if (master === name) throw new TclError(`create_generated_clock: "${name}" cannot be its own master`);
    const shape = {
      sourcePin: only(sourcePins(args.source, call), "-source", call),
      master,
      divideBy: args.divide_by ?? (args.multiply_by || args.edges ? undefined : 1),
      multiplyBy: args.multiply_by,
      dutyCycle: args.duty_cycle,
      edges: args.edges,
      edgeShifts: args.edge_shift,
      invert: args.invert,
      combinational: args.combinational,
      phase: args.phase,
      offset: args.offset,
    };
    addClock({ name, pins, shape, isAdded: args.add, comment: args.comment, origin: call.origin }, call);
  },
});

function deletion(name: string, aliases: readonly string[], isOnlyGenerated: boolean): Command {
  return defineConstraint({
    name,
    aliases,
    summary: `Removes ${isOnlyGenerated ? "generated " : ""}clocks, and the constraints that name them.`,
    example: `${name} [get_clocks half]`,
    options: { all: arg.flag("All of them") },
    positionals: { clocks: arg.objects(["clock"], "Which") },
    exclusive: [["all", "clocks"]],
    anyOf: [["all", "clocks"]],
    run({ clocks }, call) {
      const { constraints } = call;
      for (const clock of clocks?.clocks ?? [...constraints.clocks.keys()]) {
        const definition = constraints.clocks.get(clock);
        if (definition && (!isOnlyGenerated || derivationOf(definition))) removeClock(constraints, clock);
        else if (clocks)
          call.warn(`"${clock}" is not a ${isOnlyGenerated ? "generated" : "user's"} clock, so it stays`);
      }
    },
  });
}

export const clockCommands: readonly Command[] = [
  createClock,
  createGeneratedClock,
  deletion("delete_clock", ["remove_clock", "unset_clock"], false),
  deletion("delete_generated_clock", ["remove_generated_clock", "unset_generated_clock"], true),
];
