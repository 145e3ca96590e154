import type { Circuit, Instance } from "./circuits.ts";
import { between, pick, type Random, some } from "./random.ts";

/** One command of any kind for a circuit of `randomCircuit` whose clocks are C0 and C1. */
export function randomCommand(random: Random, circuit: Circuit): string {
  const any = <Choice>(...choices: Choice[]) => pick(random, choices);
  const figure = (most: number) => (0.01 + random() * most).toFixed(3);
  const clock = any("C0", "C1");
  const gate = pick(random, circuit.gates).name;
  const register = pick(random, circuit.registers).name;
  const [input, output] = [pick(random, circuit.inputs), pick(random, Object.keys(circuit.outputs))];
  const slot = `${any("", "", "-min", "-max")} ${any("", "", "-rise", "-fall")}`;
  const exception = () => exceptionCommand(randomException(random, circuit));
  return any(
    exception,
    exception,
    exception,
    exception,
    () => `set_input_delay ${figure(0.3)} -clock ${clock} ${slot} ${any("", "-add_delay", "-clock_fall")} ${input}`,
    () => `set_output_delay ${figure(0.3)} -clock ${clock} ${slot} ${any("", "-add_delay")} ${output}`,
    () =>
      `set_clock_latency ${figure(0.1)} ${slot} ${any("", "-source", "-source -early", "-source -late")} [get_clocks ${clock}]`,
    () => `set_clock_latency ${figure(0.1)} [get_pins ${pick(random, circuit.clockGates).name}/Z]`,
    () =>
      `set_clock_uncertainty ${figure(0.1)} ${any("", "-setup", "-hold")} ${any("[all_clocks]", `${any("-from", "-rise_from")} C0 ${any("-to", "-fall_to")} ${clock}`)}`,
    () => `set_clock_transition ${figure(0.1)} ${slot} ${clock}`,
    () => `set_propagated_clock [get_clocks ${any(clock, "C*")}]`,
    () => `create_clock -name ${clock} -period ${any(0.5, 1, 2)} ck${clock[1]}`,
    () => `set_clock_groups -asynchronous -group C0 ${any("", "-group C1")}`,
    () => `set_case_analysis ${any("0", "1", "0", "1", "rise")} ${any(input, `${register}/Q`, `${gate}/A`)}`,
    () => `set_disable_timing ${any(`[get_pins ${gate}/A]`, `-from A -to Z [get_cells ${gate}]`)}`,
    () => `set_load ${figure(0.02)} ${any(`${slot} ${output}`, `[get_nets -of_objects ${gate}/Z]`)}`,
    () =>
      `${any(`set_input_transition ${figure(0.2)}`, `set_drive ${figure(5)}`, "set_driving_cell -lib_cell INV1")} ${slot} ${input}`,
    () =>
      `set_timing_derate ${any("-early 0.9", "-late 1.1")} ${any("", "-clock", "-data", "-cell_check", `[get_cells ${gate}]`)}`,
    () => `set_assigned_delay -cell -from ${gate}/A -to ${gate}/Z ${slot} ${figure(0.2)}`,
    () => `set_max_delay ${figure(1)} ${any("-from", "-to")} [get_pins ${gate}/Z]`,
    () => `unset_path_exceptions -to [get_pins ${register}/D]`,
  )();
}

export interface Points {
  kind: "pins" | "ports" | "clocks";
  names: string[];
  edge?: number;
}

export interface RandomException {
  command: "set_false_path" | "set_multicycle_path" | "set_max_delay" | "set_min_delay";
  value?: number;
  side?: "setup" | "hold";
  countedOn?: "start" | "end";
  from?: Points;
  throughs: Points[];
  to?: Points;
}

export interface RandomConstraints {
  /** Named `C0` and `C1`, on the ports of that number. */
  clocks: { period: number; rise: number; fall: number; uncertainty: number }[];
  isPropagated: boolean;
  /** Early, then late. */
  derates: [number, number];
  portDelays: Record<string, { clock: number; delay: number }>;
  outputLoad: number;
  exceptions: RandomException[];
}

export function randomException(random: Random, circuit: Circuit): RandomException {
  const maybeEdge = () => (random() < 0.2 ? pick(random, [0, 1]) : undefined);
  const ends = (pin: (register: Instance) => string, ports: string[], pinEdge: () => number | undefined): Points =>
    pick(random, [
      {
        kind: "pins",
        names: some(random, circuit.registers, 3).map((register) => `${register.name}/${pin(register)}`),
        edge: pinEdge(),
      },
      { kind: "ports", names: some(random, ports, 2), edge: maybeEdge() },
      { kind: "clocks", names: [pick(random, ["C0", "C1"])], edge: maybeEdge() },
    ]);
  const gatePins = circuit.gates.flatMap(({ name }) => [`${name}/Z`, `${name}/A`]);
  const throughs = Array.from(
    { length: pick(random, [0, 0, 1, 1, 2]) },
    (): Points => ({ kind: "pins", names: some(random, gatePins, 6), edge: maybeEdge() }),
  );
  const from =
    random() < 0.5
      ? ends(
          ({ type }) => (type === "DFF" ? "CK" : "G"),
          circuit.inputs,
          () => undefined,
        )
      : undefined;
  const to =
    random() < 0.5 || (!from && throughs.length === 0)
      ? ends(() => "D", Object.keys(circuit.outputs), maybeEdge)
      : undefined;
  // Each multiplier has one reference clock, so that no two exceptions tie and yet differ.
  const cycles = pick(random, [0, 1, 2]);
  const countedOn = ([undefined, "start", "end"] as const)[cycles];
  const effect = pick<Omit<RandomException, "throughs">>(random, [
    { command: "set_false_path", side: pick(random, ["setup", "hold", undefined]) },
    { command: "set_multicycle_path", side: "setup", value: 2 + cycles, countedOn },
    { command: "set_multicycle_path", side: "hold", value: 1 + cycles, countedOn },
    { command: pick(random, ["set_max_delay", "set_min_delay"] as const), value: between(random, 0.1, 0.9) },
  ]);
  return { ...effect, from, throughs, to };
}

/** An exception replaces an earlier one for the objects that both name alike; that rule is tested by itself. */
function onDistinctPaths(exceptions: RandomException[]): RandomException[] {
  const pointsOf = ({ from, throughs, to }: RandomException) => [from, to, ...throughs];
  const share = (one?: Points, other?: Points) =>
    one && other ? one.names.some((name) => other.names.includes(name)) : one === other;
  const overlap = (one: RandomException, other: RandomException) =>
    one.throughs.length === other.throughs.length &&
    pointsOf(one).every((points, at) => share(points, pointsOf(other)[at]));
  return exceptions.filter((exception, at) => !exceptions.slice(0, at).some((earlier) => overlap(earlier, exception)));
}

export function randomConstraints(random: Random, circuit: Circuit): RandomConstraints {
  const clock = () => {
    const period = pick(random, [0.5, 0.75, 1, 1.25]);
    const rise = pick(random, [0, 0, 0.125]);
    return {
      period,
      rise,
      fall: rise + period * pick(random, [0.5, 0.25]),
      uncertainty: pick(random, [0, between(random, 0, 0.05)]),
    };
  };
  const ports = [...circuit.inputs, ...Object.keys(circuit.outputs)];
  return {
    clocks: [clock(), clock()],
    isPropagated: random() < 0.7,
    derates: random() < 0.6 ? [0.9, 1.15] : [1, 1],
    portDelays: Object.fromEntries(
      ports.map((port) => [port, { clock: pick(random, [0, 1]), delay: between(random, 0, 0.2) }]),
    ),
    outputLoad: between(random, 0, 0.02),
    exceptions: onDistinctPaths(
      Array.from({ length: pick(random, [0, 1, 2, 3, 5, 12, 25]) }, () => randomException(random, circuit)),
    ),
  };
}

export function exceptionCommand({ command, value, side, countedOn, from, throughs, to }: RandomException): string {
  const option = (name: string, points?: Points) =>
    points && `-${["rise_", "fall_"][points.edge ?? 2] ?? ""}${name} [get_${points.kind} {${points.names.join(" ")}}]`;
  const words = [
    command,
    value,
    side && `-${side}`,
    countedOn && `-${countedOn}`,
    option("from", from),
    ...throughs.map((points) => option("through", points)),
    option("to", to),
  ];
  return words.filter((word) => word !== undefined).join(" ");
}

/** One SDC command for each element. */
export function sdcCommands({
  clocks,
  isPropagated,
  derates,
  portDelays,
  outputLoad,
  exceptions,
}: RandomConstraints): string[] {
  return [
    ...clocks.flatMap(({ period, rise, fall, uncertainty }, at) => [
      `create_clock -name C${at} -period ${period} -waveform {${rise} ${fall}} [get_ports ck${at}]`,
      `set_clock_uncertainty ${uncertainty} [get_clocks C${at}]`,
    ]),
    ...(isPropagated ? ["set_propagated_clock [all_clocks]"] : []),
    ...(derates[0] === 1 ? [] : [`set_timing_derate -early ${derates[0]}`, `set_timing_derate -late ${derates[1]}`]),
    ...Object.entries(portDelays).map(
      ([port, { clock, delay }]) =>
        `set_${port.startsWith("i") ? "in" : "out"}put_delay ${delay} -clock C${clock} [get_ports ${port}]`,
    ),
    `set_load ${outputLoad} [all_outputs]`,
    ...exceptions.map(exceptionCommand),
  ];
}
