import { checkName, FALL, LATE, RISE } from "../../support/edges.ts";
import { type Exception, type PathPoints, type Scope, scopeKey } from "../model.ts";
import { clocks, type Operand, type Option, options, type Statement, time } from "./statement.ts";
import { BOUNDS_AND_EDGES, type Writer } from "./writer.ts";

export function* portDelayStatements(writer: Writer): Generator<Statement> {
  for (const way of ["input", "output"] as const) {
    for (const [pin, delays] of writer.constraints[`${way}Delays`].entries()) {
      for (const delay of delays) {
        const reference = options({
          clock: delay.clock !== undefined && clocks([delay.clock]),
          clock_fall: delay.clockEdge === FALL,
          reference_pin: delay.referencePin !== undefined && writer.points({ pins: [delay.referencePin] }),
          source_latency_included: delay.sourceLatencyIncluded,
          network_latency_included: delay.networkLatencyIncluded,
          level_sensitive: delay.levelSensitive,
          add_delay: delays.length > 1,
        });
        yield* writer.slots(delay.delays, BOUNDS_AND_EDGES, (flags, value) => ({
          command: `set_${way}_delay`,
          options: [...reference, ...flags],
          operands: [time(value), writer.points({ pins: [pin] })],
        }));
      }
    }
  }
}

export function exceptionStatement(writer: Writer, exception: Exception): Statement {
  const { effect, side, from, throughs, to, endEdge, comment, origin } = exception;
  const part = (name: string, points: PathPoints | undefined): Option[] =>
    points ? [[`${["rise_", "fall_"][points.edge ?? -1] ?? ""}${name}`, writer.points(points)]] : [];
  const paths = [
    ...options({ rise: endEdge === RISE, fall: endEdge === FALL }),
    ...part("from", from),
    ...throughs.flatMap((points) => part("through", points)),
    ...part("to", to),
    ...options({ comment }),
  ];
  const check: Option[] = side === undefined ? [] : [[checkName(side)]];
  const statement = (command: string, own: readonly Option[], ...operands: Operand[]): Statement => ({
    command,
    options: [...own, ...paths],
    operands,
    origin,
  });
  switch (effect.kind) {
    case "false_path":
      return statement("set_false_path", check);
    case "multicycle":
      return statement(
        "set_multicycle_path",
        effect.countedOn ? [...check, [effect.countedOn]] : check,
        effect.multiplier,
      );
    case "path_delay": {
      const own = options({
        ignore_clock_latency: effect.ignoreClockLatency,
        datapath_only: effect.datapathOnly,
        probe: effect.isProbe,
      });
      return statement(side === LATE ? "set_max_delay" : "set_min_delay", own, time(effect.delay));
    }
    case "group":
      return statement(
        "group_path",
        options({ name: effect.name, default: effect.name === undefined, weight: effect.weight }),
      );
  }
}

export function* constantStatements(writer: Writer): Generator<Statement> {
  const { caseValues, logicValues, disabledTiming } = writer.constraints;
  for (const [pin, { value, origin }] of caseValues.entries()) {
    yield { command: "set_case_analysis", options: [], operands: [value, writer.points({ pins: [pin] })], origin };
  }
  for (const [pin, { value, origin }] of logicValues.entries()) {
    const command = `set_logic_${value === "dont_care" ? "dc" : value ? "one" : "zero"}`;
    yield { command, options: [], operands: [writer.points({ pins: [pin] })], origin };
  }
  for (const { pin, instance, cell, from, to, port, origin } of disabledTiming.values()) {
    const target = cell ? writer.libraryCell(cell, port) : writer.scope({ pin, instance });
    yield { command: "set_disable_timing", options: options({ from, to }), operands: [target], origin };
  }
}

export function* checkStatements(writer: Writer): Generator<Statement> {
  const { constraints } = writer;
  const where = (scope: Scope): Operand[] => (scopeKey(scope) === scopeKey({}) ? [] : [writer.scope(scope)]);
  for (const {
    scope,
    value: { margins, activeLevel },
  } of constraints.gatingChecks.values()) {
    const command = "set_clock_gating_check";
    const operands = where(scope);
    if (activeLevel !== undefined) yield { command, options: [[activeLevel ? "high" : "low"]], operands };
    for (const [side, check] of ["hold", "setup"].entries()) {
      yield* writer.slots(margins.slice(side * 2, side * 2 + 2), [["rise", "fall"]], (flags, value) => ({
        command,
        options: [[check, time(value)], ...flags],
        operands,
      }));
    }
  }
  for (const { scope, value: origin } of constraints.disabledGatingChecks.values()) {
    yield { command: "set_disable_inferred_clock_gating", options: [], operands: [writer.scope(scope)], origin };
  }
  for (const { from, to, clock, margins } of constraints.dataChecks.values()) {
    const forClock = options({ clock: clock !== undefined && clocks([clock]) });
    yield* writer.betweenEdges(
      "set_data_check",
      margins,
      writer.points({ pins: [from] }),
      writer.points({ pins: [to] }),
      forClock,
    );
  }
  for (const {
    scope,
    value: { value, origin },
  } of constraints.maxBorrows.values()) {
    yield { command: "set_max_time_borrow", options: [], operands: [time(value), writer.scope(scope)], origin };
  }
  for (const { scope, value: widths } of constraints.minPulseWidths.values()) {
    yield* writer.slots(widths, [["high", "low"]], (flags, value) => ({
      command: "set_min_pulse_width",
      options: flags,
      operands: [time(value), ...where(scope)],
    }));
  }
  for (const { kind, scope, path, edge, value, origin } of constraints.limits.values()) {
    const unit = kind === "max_fanout" ? undefined : kind === "max_transition" ? "time" : "capacitance";
    const flags = options({
      clock_path: path === "clock",
      data_path: path === "data",
      rise: edge === RISE,
      fall: edge === FALL,
    });
    yield {
      command: `set_${kind}`,
      options: flags,
      operands: [{ amounts: [value], unit }, writer.scope(scope)],
      origin,
    };
  }
}
