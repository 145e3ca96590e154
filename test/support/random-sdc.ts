import { exceptionCommand, pick, randomException } from "./circuits.ts";

/** One command of any kind for a circuit of `randomCircuit` whose clocks are C0 and C1. */
export function randomCommand(random, circuit) {
  const any = (...choices) => pick(random, choices);
  const figure = (most) => (0.01 + random() * most).toFixed(3);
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
    () => `set_case_analysis ${any(0, 1, 0, 1, "rise")} ${any(input, `${register}/Q`, `${gate}/A`)}`,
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
