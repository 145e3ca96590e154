import type { Units } from "../../design/library/library.ts";
import { EARLY, LATE } from "../../support/edges.ts";
import type { DeratedDelay, Quad } from "../model.ts";
import { type Operand, type Option, options, type Statement, time } from "./statement.ts";
import { type Axes, BOUNDS, BOUNDS_AND_EDGES, type Writer } from "./writer.ts";

/** For the many commands of the form `command value flags object`. */
function figures(
  writer: Writer,
  command: string,
  settings: Quad | undefined,
  { unit, axes = BOUNDS_AND_EDGES, more = [] }: { unit?: keyof Units; axes?: Axes; more?: readonly Option[] },
  ...targets: Operand[]
): Generator<Statement> {
  return writer.slots(settings, axes, (flags, value) => ({
    command,
    options: [...more, ...flags],
    operands: [{ amounts: [value], unit }, ...targets],
  }));
}

export function* conditionStatements(writer: Writer): Generator<Statement> {
  const { ruleSettings, operatingConditions, wireLoadMode, wireLoads } = writer.constraints;
  const analysisType = ruleSettings.get("analysisType");
  const [min, max] = [operatingConditions.get(EARLY), operatingConditions.get(LATE)];
  const given = options({
    analysis_type: analysisType?.value as string | undefined,
    min: min?.value.name,
    max: max?.value.name,
  });
  if (given.length > 0)
    yield {
      command: "set_operating_conditions",
      options: given,
      operands: [],
      origin: (analysisType ?? max ?? min)?.origin,
    };
  for (const { value, origin } of wireLoadMode.values())
    yield { command: "set_wire_load_mode", options: [], operands: [value], origin };
  for (const [instance, models] of wireLoads.entries()) {
    yield* writer.slots(models, BOUNDS, (flags, { name }) => ({
      command: "set_wire_load_model",
      options: [["name", name], ...flags],
      operands: [writer.scope({ instance })],
    }));
  }
}

export function* driveAndLoadStatements(writer: Writer): Generator<Statement> {
  const { constraints } = writer;
  for (const [pin, { slew, resistance, cell }] of constraints.portDrives.entries()) {
    const port = writer.pin(pin);
    yield* figures(writer, "set_input_transition", slew, { unit: "time" }, port);
    yield* figures(writer, "set_drive", resistance, { unit: "resistance" }, port);
    yield* writer.slots(cell, BOUNDS_AND_EDGES, (flags, driver) => {
      const [rise, fall] = driver.inputSlews.map((each) => each > 0 && time(each));
      const given = options({
        lib_cell: driver.cell.name,
        library: driver.cell.library?.name,
        pin: driver.to,
        from_pin: driver.from,
        input_transition_rise: rise,
        input_transition_fall: fall,
        multiply_by: driver.multiplyBy,
      });
      return { command: "set_driving_cell", options: [...given, ...flags], operands: [port] };
    });
  }
  for (const [pin, load] of constraints.portLoads.entries()) {
    const port = writer.pin(pin);
    yield* figures(writer, "set_load", load.pin, { unit: "capacitance", more: [["pin_load"]] }, port);
    yield* figures(writer, "set_load", load.wire, { unit: "capacitance", more: [["wire_load"]] }, port);
    yield* writer.slots(load.fanout, BOUNDS, (flags, value) => ({
      command: "set_port_fanout_number",
      options: flags,
      operands: [value, port],
    }));
  }
  for (const [pin, { value, origin }] of constraints.fanoutLoads.entries()) {
    yield { command: "set_fanout_load", options: [], operands: [value, writer.pin(pin)], origin };
  }
  for (const [net, loads] of constraints.netLoads.entries()) {
    yield* writer.slots(loads, BOUNDS, (flags, { capacitance, subtractPinLoad }) => ({
      command: "set_load",
      options: [...flags, ...options({ subtract_pin_load: subtractPinLoad })],
      operands: [{ amounts: [capacitance], unit: "capacitance" }, writer.points({ nets: [net] })],
    }));
  }
  for (const [net, pair] of constraints.netResistances.entries()) {
    yield* figures(
      writer,
      "set_resistance",
      pair,
      { unit: "resistance", axes: BOUNDS },
      writer.points({ nets: [net] }),
    );
  }
}

export function* delayStatements(writer: Writer): Generator<Statement> {
  const { constraints } = writer;
  const at = (pin: number): Operand => writer.points({ pins: [pin] });
  for (const [pin, { value, origin }] of constraints.idealNetworks.entries()) {
    yield { command: "set_ideal_network", options: options({ no_propagate: !value }), operands: [at(pin)], origin };
  }
  for (const [pin, quad] of constraints.idealLatencies.entries())
    yield* figures(writer, "set_ideal_latency", quad, { unit: "time" }, at(pin));
  for (const [pin, quad] of constraints.idealSlews.entries())
    yield* figures(writer, "set_ideal_transition", quad, { unit: "time" }, at(pin));
  for (const { instance, cell, net, isIncrement, factors } of constraints.derates.values()) {
    const target = cell
      ? writer.libraryCell(cell)
      : net !== undefined
        ? writer.points({ nets: [net] })
        : instance !== undefined && writer.scope({ instance });
    for (const [delay, { clock, data }] of Object.entries(factors) as [DeratedDelay, { clock: Quad; data: Quad }][]) {
      // Other tools want -early or -late.
      for (const [side, role] of ["early", "late"].entries()) {
        const settings = [clock, data].flatMap((quad) => [quad[side * 2], quad[side * 2 + 1]]);
        const axes: Axes = [
          ["clock", "data"],
          ["rise", "fall"],
        ];
        const more = options({ [role]: true, [delay]: true, increment: isIncrement });
        yield* figures(writer, "set_timing_derate", settings, { axes, more }, ...(target ? [target] : []));
      }
    }
  }
  for (const { kind, from, to, corner, delays } of constraints.assignedDelays.values()) {
    const command = kind === "cell" || kind === "net" ? "set_assigned_delay" : "set_assigned_check";
    yield* figures(writer, command, delays, {
      unit: "time",
      more: options({ [kind]: true, from: at(from), to: at(to), corner }),
    });
  }
  for (const [pin, quad] of constraints.assignedSlews.entries())
    yield* figures(writer, "set_assigned_transition", quad, { unit: "time" }, at(pin));
}

export function* keptStatements(writer: Writer): Generator<Statement> {
  for (const { name, words, origin } of writer.constraints.keptCommands.values()) {
    const operandOf = ({ value }: (typeof words)[number]): Operand | undefined =>
      typeof value !== "object"
        ? value
        : "objects" in value
          ? writer.points(value.objects)
          : { amounts: [value.quantity], unit: value.unit };
    const given = words.flatMap((word): Option[] => (word.option ? [[word.option, operandOf(word)]] : []));
    yield {
      command: name,
      options: given,
      operands: words.flatMap((word) => (word.option ? [] : (operandOf(word) ?? []))),
      origin,
    };
  }
}
