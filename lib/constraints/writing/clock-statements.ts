import { derivationOf } from "../clocks.ts";
import type { ClockDefinition, ClockSense } from "../model.ts";
import { clocks, type Option, options, type Statement, time } from "./statement.ts";
import { type Axes, BOUNDS_AND_EDGES, CHECKS, type Writer } from "./writer.ts";

/** A master comes before the clocks that name it. */
function inOrderOfMasters(definitions: ReadonlyMap<string, ClockDefinition>): ClockDefinition[] {
  const ordered = new Set<ClockDefinition>();
  for (const definition of definitions.values()) {
    const chain = new Set([definition]);
    for (const clock of chain) {
      const master = definitions.get(derivationOf(clock)?.master ?? "");
      if (master) chain.add(master);
    }
    for (const clock of [...chain].reverse()) ordered.add(clock);
  }
  return [...ordered];
}

function* definitions(writer: Writer): Generator<Statement> {
  const taken = new Set<number>();
  for (const { name, pins, shape, comment, origin } of inOrderOfMasters(new Map(writer.constraints.clocks.entries()))) {
    const add = pins.some((pin) => taken.has(pin));
    for (const pin of pins) taken.add(pin);
    const operands = pins.length > 0 ? [writer.points({ pins })] : [];
    if ("period" in shape) {
      const given = options({ name, period: time(shape.period), waveform: time(...shape.waveform), add, comment });
      yield { command: "create_clock", options: given, operands, origin };
      continue;
    }
    const given = options({
      name,
      source: writer.points({ pins: [shape.sourcePin] }),
      master_clock: shape.master !== undefined && clocks([shape.master]),
      divide_by: shape.divideBy ?? (shape.multiplyBy || shape.edges ? undefined : 1),
      multiply_by: shape.multiplyBy,
      duty_cycle: shape.dutyCycle,
      edges: shape.edges?.join(" "),
      edge_shift: shape.edgeShifts && time(...shape.edgeShifts),
      invert: shape.invert,
      combinational: shape.combinational,
      phase: shape.phase || undefined,
      offset: shape.offset ? time(shape.offset) : undefined,
      add,
      comment,
    });
    yield { command: "create_generated_clock", options: given, operands, origin };
  }
}

const SENSE_OPTIONS: { readonly [Sense in ClockSense["sense"]]?: readonly Option[] } = {
  positive: [["positive"]],
  negative: [["negative"]],
  stop: [["stop_propagation"]],
  leaf: [["stop_propagation"], ["clock_leaf"]],
  stop_data: [["type", "data"], ["stop_propagation"]],
};

export function* clockStatements(writer: Writer): Generator<Statement> {
  const { constraints } = writer;
  yield* definitions(writer);
  for (const { clock, pin, network, source } of constraints.clockLatencies.values()) {
    const forClock = options({ clock: pin !== undefined && clock !== undefined && clocks([clock]) });
    const latency = (flags: Option[], value: number): Statement => ({
      command: "set_clock_latency",
      options: [...flags, ...forClock],
      operands: [time(value), writer.scope({ clock, pin })],
    });
    const axes: Axes = [["early", "late"], ...BOUNDS_AND_EDGES];
    const byRole = source.flatMap((quad) => [0, 1, 2, 3].map((slot) => quad[slot]));
    yield* writer.slots(network, BOUNDS_AND_EDGES, latency);
    yield* writer.slots(byRole, axes, (flags, value) => latency([["source"], ...flags], value));
  }
  for (const { scope, value: origin } of constraints.propagated.values()) {
    yield { command: "set_propagated_clock", options: [], operands: [writer.scope(scope)], origin };
  }
  for (const [clock, slews] of constraints.clockSlews.entries()) {
    yield* writer.slots(slews, BOUNDS_AND_EDGES, (flags, value) => ({
      command: "set_clock_transition",
      options: flags,
      operands: [time(value), clocks([clock])],
    }));
  }
  for (const { scope, value: pair } of constraints.uncertainties.values()) {
    yield* writer.slots(pair, CHECKS, (flags, value) => ({
      command: "set_clock_uncertainty",
      options: flags,
      operands: [time(value), writer.scope(scope)],
    }));
  }
  for (const { from, to, values } of constraints.interClockUncertainties.values()) {
    yield* writer.betweenEdges("set_clock_uncertainty", values, clocks([from]), clocks([to]));
  }
  for (const {
    scope,
    value: { value, origin },
  } of constraints.jitters.values()) {
    if (scope.clock === undefined) yield { command: "set_system_jitter", options: [], operands: [time(value)], origin };
    else yield { command: "set_input_jitter", options: [], operands: [writer.scope(scope), time(value)], origin };
  }
  for (const { pin, clock, sense, origin } of constraints.clockSenses.values()) {
    const given = [
      ...(SENSE_OPTIONS[sense] ?? [["pulse", sense] as const]),
      ...options({ clocks: clock !== undefined && clocks([clock]) }),
    ];
    yield { command: "set_sense", options: given, operands: [writer.points({ pins: [pin] })], origin };
  }
  for (const { name, kind, groups, allowPaths, comment, origin } of constraints.clockGroups.values()) {
    const members = groups.map((group): Option => ["group", clocks(group)]);
    const given = options({ name, [kind]: true, allow_paths: allowPaths, comment });
    yield { command: "set_clock_groups", options: [...given, ...members], operands: [], origin };
  }
}
