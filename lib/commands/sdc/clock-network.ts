import { removeWhere } from "../../constraints/clocks.ts";
import { type ClockLatency, type ClockSense, type Constraints, type Scope, scopeKey } from "../../constraints/model.ts";
import { chosenSides, chosenSlots, isUnset, withSlots } from "../../constraints/slots.ts";
import { EARLY, LATE, SIDES } from "../../support/edges.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command, type Parsed, type Selection } from "../framework/index.ts";
import { countChanges, defineConstraint, scopesOf, setting, slotFlags, warnIfNothingRemoved } from "./shared.ts";

const NETWORK_KINDS = ["clock", "port", "pin"] as const;

function changeLatency(
  constraints: Constraints,
  { clock, pin }: Scope,
  change: (old: ClockLatency) => Partial<ClockLatency>,
): void {
  const key = `${pin ?? ""} ${clock ?? ""}`;
  const old = constraints.clockLatencies.get(key) ?? { clock, pin, network: [], source: [[], []] };
  const latency = { ...old, ...change(old) };
  constraints.clockLatencies.set(key, [latency.network, ...latency.source].every(isUnset) ? undefined : latency);
}

function latencyScopes(objects: Selection, clocks: Selection | undefined, call: Call): Scope[] {
  if (clocks && objects.clocks.length > 0) call.warn("-clock has no effect on an object that is itself a clock");
  const onPin = (pin: number): Scope[] => clocks?.clocks.map((clock) => ({ pin, clock })) ?? [{ pin }];
  return [...objects.clocks.map((clock) => ({ clock })), ...objects.portsAndPins.flatMap(onPin)];
}

function warnUnlessSource(pin: number, clock: string | undefined, call: Call): void {
  const clocks = [...call.constraints.clocks.values()].filter(({ name }) => (clock ?? name) === name);
  if (clocks.some(({ pins }) => pins.includes(pin))) return;
  call.warn(
    `-source has no effect on "${call.netlist.pinName(pin)}" while ${clock ? `"${clock}" is not` : "no clock is"} defined there`,
    "Name the clock or its source, or leave out -source for the latency of this pin's fanout.",
  );
}

export const setClockLatency = defineConstraint({
  name: "set_clock_latency",
  since: "1.1",
  summary: "Sets the delay of an ideal clock's network, or with -source the delay before a clock's source.",
  details: "A network latency makes a propagated clock ideal again. On a pin, it covers the pin's fanout.",
  example: "set_clock_latency -source -late 0.3 [get_clocks core]",
  options: {
    ...slotFlags,
    source: arg.flag("The delay before the source, which stays when the clock is propagated"),
    early: arg.flag("Only the earliest arrival"),
    late: arg.flag("Only the latest arrival"),
    clock: arg.objects(["clock"], "On a pin, only for these clocks").since("1.5"),
    dynamic: arg
      .time("The part of the delay that varies from edge to edge")
      .since("2.1")
      .noEffect("the whole latency counts as static"),
  },
  positionals: { delay: arg.time("The latency").required(), objects: arg.objects(NETWORK_KINDS, "Where").required() },
  needs: { early: ["source"], late: ["source"] },
  run(args, call) {
    const { constraints } = call;
    const slots = chosenSlots(args);
    const value = setting(args.delay, call);
    const roles = chosenSides(args.early, args.late);
    for (const scope of latencyScopes(args.objects, args.clock, call)) {
      changeLatency(constraints, scope, ({ network, source }) => {
        if (!args.source) return { network: withSlots(network, slots, value) };
        const changed = SIDES.map((role) =>
          roles.includes(role) ? withSlots(source[role], slots, value) : source[role],
        );
        return { source: [changed[EARLY], changed[LATE]] };
      });
      if (args.source && scope.pin !== undefined) warnUnlessSource(scope.pin, scope.clock, call);
      if (args.source || !constraints.propagated.has(scopeKey(scope))) continue;
      constraints.propagated.set(scopeKey(scope), undefined);
      call.warn(
        "a network latency makes the propagated clock ideal again",
        "Give -source for a delay outside the design.",
      );
    }
  },
});

const unsetClockLatency = defineConstraint({
  name: "unset_clock_latency",
  aliases: ["remove_clock_latency"],
  summary: "Removes a network latency, or with -source a source latency.",
  example: "unset_clock_latency -source [get_clocks core]",
  options: { source: arg.flag("The source latency"), clock: arg.objects(["clock"], "On a pin, only for these clocks") },
  positionals: { objects: arg.objects(NETWORK_KINDS, "Where").required() },
  run({ source, clock, objects }, call) {
    const { constraints } = call;
    const scopes = latencyScopes(objects, clock, call);
    const chosen = [...constraints.clockLatencies.values()].filter(
      (latency) =>
        scopes.some((scope) => scope.pin === latency.pin && (scope.clock ?? latency.clock) === latency.clock) &&
        !(source ? latency.source : [latency.network]).every(isUnset),
    );
    for (const latency of chosen)
      changeLatency(constraints, latency, () => (source ? { source: [[], []] } : { network: [] }));
    warnIfNothingRemoved(chosen.length, call);
  },
});

const setPropagatedClock = defineConstraint({
  name: "set_propagated_clock",
  since: "1.1",
  summary: "Times clocks through their real network, in place of an ideal latency and transition.",
  example: "set_propagated_clock [all_clocks]",
  positionals: {
    objects: arg.objects(NETWORK_KINDS, "Clocks, or the pins from which on they are propagated").required(),
  },
  run({ objects }, call) {
    const { constraints } = call;
    for (const scope of scopesOf(objects)) {
      if (scope.clock !== undefined && constraints.clocks.get(scope.clock)?.pins.length === 0) {
        call.note(`the virtual clock "${scope.clock}" has no network, so it stays ideal`);
        continue;
      }
      constraints.propagated.set(scopeKey(scope), { scope, value: call.origin });
      changeLatency(constraints, scope, () => ({ network: [] }));
    }
  },
});

const unsetPropagatedClock = defineConstraint({
  name: "unset_propagated_clock",
  aliases: ["remove_propagated_clock"],
  summary: "Makes clocks ideal again.",
  example: "unset_propagated_clock [all_clocks]",
  positionals: { objects: arg.objects(NETWORK_KINDS, "Which").required() },
  run({ objects }, call) {
    const { propagated } = call.constraints;
    const remove = (): void => {
      for (const scope of scopesOf(objects)) propagated.set(scopeKey(scope), undefined);
    };
    warnIfNothingRemoved(countChanges([propagated], remove), call);
  },
});

const setClockTransition = defineConstraint({
  name: "set_clock_transition",
  since: "1.1",
  summary: "Sets the slew with which an ideal clock reaches its registers.",
  example: "set_clock_transition 0.05 [get_clocks core]",
  options: slotFlags,
  positionals: {
    transition: arg.time("The slew", { min: 0 }).required(),
    clocks: arg.objects(["clock"], "Which").required(),
  },
  run(args, call) {
    const { clockSlews } = call.constraints;
    for (const clock of args.clocks.clocks) {
      clockSlews.set(clock, withSlots(clockSlews.get(clock), chosenSlots(args), setting(args.transition, call)));
    }
  },
});

const unsetClockTransition = defineConstraint({
  name: "unset_clock_transition",
  aliases: ["remove_clock_transition"],
  summary: "Removes the slew given to ideal clocks.",
  example: "unset_clock_transition [get_clocks core]",
  positionals: { clocks: arg.objects(["clock"], "Which").required() },
  run({ clocks }, call) {
    const { clockSlews } = call.constraints;
    warnIfNothingRemoved(clocks.clocks.filter((clock) => clockSlews.has(clock)).length, call);
    for (const clock of clocks.clocks) clockSlews.set(clock, undefined);
  },
});

const PULSES = [
  "rise_triggered_high_pulse",
  "rise_triggered_low_pulse",
  "fall_triggered_high_pulse",
  "fall_triggered_low_pulse",
] as const;

const senseOptions = {
  positive: arg.flag("Only the clock that is not inverted goes on"),
  negative: arg.flag("Only the inverted clock goes on"),
  stop_propagation: arg.flag("The clock stops here"),
  pulse: arg.choice(PULSES, "One edge of the clock makes a pulse here"),
  clocks: arg.objects(["clock"], "Only for these clocks").alias("clock"),
};
const sensePositionals = { pins: arg.objects(["pin", "port"], "Where").required() };
const SENSES = ["positive", "negative", "stop_propagation", "pulse"];

function setSenses(
  args: Parsed<typeof sensePositionals> & { clocks?: Selection },
  sense: ClockSense["sense"] | undefined,
  call: Call,
): void {
  for (const pin of args.pins.portsAndPins) {
    for (const clock of args.clocks?.clocks ?? [undefined]) {
      const key = `${sense === "stop_data" ? "data" : "clock"} ${pin} ${clock ?? ""}`;
      call.constraints.clockSenses.set(key, sense && { pin, clock, sense, origin: call.origin });
    }
  }
}

function chosenSense({
  positive,
  negative,
  stop_propagation,
  pulse,
}: Parsed<typeof senseOptions>): ClockSense["sense"] | undefined {
  return positive ? "positive" : negative ? "negative" : stop_propagation ? "stop" : pulse;
}

const setClockSense = defineConstraint({
  name: "set_clock_sense",
  since: "1.7",
  summary: "The older form of set_sense -type clock.",
  example: "set_clock_sense -stop_propagation -clocks test [get_pins mux/B]",
  options: senseOptions,
  positionals: sensePositionals,
  exclusive: [SENSES],
  anyOf: [SENSES],
  run: (args, call) => setSenses(args, chosenSense(args), call),
});

const setSense = defineConstraint({
  name: "set_sense",
  since: "2.1",
  summary: "Chooses the polarity with which a clock leaves a pin, or stops it there.",
  example: "set_sense -type clock -positive -clocks core [get_pins xor/Z]",
  options: {
    type: arg.choice(["clock", "data"], "Whether it is about the clock as a clock, or as data").default("clock"),
    ...senseOptions,
    non_unate: arg.flag("Both polarities go on, as they do by default"),
    clock_leaf: arg.flag("The clock arrives here and goes no further"),
  },
  positionals: sensePositionals,
  exclusive: [[...SENSES, "non_unate"]],
  anyOf: [[...SENSES, "non_unate", "clock_leaf"]],
  validate({ type, stop_propagation, clock_leaf, positive, negative, pulse, non_unate }) {
    if (type === "data" && !stop_propagation)
      throw new TclError("set_sense: -type data goes only with -stop_propagation");
    if (clock_leaf && (type === "data" || positive || negative || pulse || non_unate)) {
      throw new TclError("set_sense: -clock_leaf goes only with -stop_propagation of a clock");
    }
  },
  run: (args, call) =>
    setSenses(args, args.type === "data" ? "stop_data" : args.clock_leaf ? "leaf" : chosenSense(args), call),
});

const unsetSense = defineConstraint({
  name: "unset_sense",
  aliases: ["unset_clock_sense", "remove_sense", "remove_clock_sense"],
  summary: "Removes what set_sense said about pins.",
  example: "unset_sense [get_pins xor/Z]",
  options: { clocks: senseOptions.clocks },
  positionals: sensePositionals,
  run({ clocks, pins }, call) {
    const chosen = new Set(pins.portsAndPins);
    const isChosen = ({ pin, clock }: ClockSense): boolean =>
      chosen.has(pin) && (clocks?.clocks.includes(clock ?? "") ?? true);
    warnIfNothingRemoved(removeWhere(call.constraints.clockSenses, isChosen), call);
  },
});

export const clockNetworkCommands: readonly Command[] = [
  setClockLatency,
  unsetClockLatency,
  setPropagatedClock,
  unsetPropagatedClock,
  setClockTransition,
  unsetClockTransition,
  setSense,
  setClockSense,
  unsetSense,
];
