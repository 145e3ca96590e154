import { describe, expect, it } from "vitest";
import { type Circuit, randomCircuit, verilogText } from "../support/circuits.ts";
import { pick, type Random, seededRandom } from "../support/random.ts";
import { exceptionCommand, randomConstraints, randomException, sdcCommands } from "../support/random-sdc.ts";
import { load } from "./harness.ts";

function randomEdit(random: Random, circuit: Circuit, step: number): string {
  const gate = pick(random, circuit.gates);
  const any = pick(random, [...circuit.gates, ...circuit.clockGates]);
  const resize = () => `replace_cell ${any.name} ${any.type.slice(0, -1)}${pick(random, [1, 2])}`;
  const netAt = `[get_nets -of_objects [get_pins ${any.name}/A]]`;
  return pick(random, [
    resize,
    resize,
    resize,
    () => (/^(BUF|INV)/.test(any.type) ? `replace_cell ${any.name} ${pick(random, ["BUF1", "INV2"])}` : resize()),
    () => `set net ${netAt}; make_net n${step}; make_instance b${step} BUF1; disconnect_pin $net ${any.name}/A
      connect_pin $net b${step}/A; connect_pin n${step} b${step}/Z; connect_pin n${step} ${any.name}/A`,
    () =>
      `disconnect_pin [get_nets -of_objects [get_pins ${gate.name}/A]] ${gate.name}/A; connect_pin ${pick(random, circuit.inputs)} ${gate.name}/A`,
    () => `make_instance d${step} INV1; connect_pin i0 d${step}/A; connect_pin ${netAt} d${step}/Z`,
    () => exceptionCommand(randomException(random, circuit)),
    () => `create_clock -name C0 -period ${pick(random, [0.4, 0.6, 1])} ck0`,
    () =>
      `create_clock -name C1 -period 0.8 -waveform {${pick(random, ["0.1 0.3", "0.5 0.9"])}} ${pick(random, ["ck0 -add", "ck1"])}`,
    () => `set_clock_latency ${pick(random, ["", "-source"])} ${pick(random, [0.05, 0.1])} [get_clocks C1]`,
    () => `set_clock_uncertainty ${pick(random, [0.02, 0.04])} [get_clocks C0]`,
    () => `set_output_delay ${pick(random, [0.1, 0.2])} -clock C0 [all_outputs]`,
    () => "set_clock_groups -asynchronous -group C0 -group C1",
    () => `set_clock_transition ${pick(random, [0.05, 0.2])} [get_clocks C1]`,
    () => `${pick(random, ["set", "unset"])}_propagated_clock [get_clocks ${pick(random, ["C0", "C1"])}]`,
    () => `set_case_analysis ${pick(random, [0, 1])} ${pick(random, [`${gate.name}/Z`, ...circuit.inputs])}`,
    () => `unset_case_analysis ${pick(random, circuit.inputs)}`,
    () => `set_disable_timing [get_pins ${gate.name}/A]`,
    () => `set_load ${pick(random, [0.01, 0.05])} ${pick(random, ["[all_outputs]", netAt])}`,
    () => `set_input_transition ${pick(random, [0.02, 0.2])} [get_ports ${pick(random, ["ck0", ...circuit.inputs])}]`,
    () => `set_assigned_delay -cell -from ${any.name}/A -to ${any.name}/Z 0.3`,
    () => `set_timing_derate -late 1.3 [get_cells ${any.name}]`,
  ])();
}

/** Edits of data logic alone, which the timer follows in place. Later ones build on the gates that earlier ones made. */
function randomRewiring(random: Random, gates: string[], step: number): string {
  const [gate, other] = [pick(random, gates), pick(random, gates)];
  const netOf = (pin: string) => `[get_nets -quiet -of_objects [get_pins ${pin}]]`;
  const move = (pin: string, net: string) =>
    `foreach old ${netOf(pin)} { disconnect_pin $old ${pin} }; foreach new ${net} { connect_pin $new ${pin} }`;
  const add = (type: string, input: string) => {
    gates.push(`b${step}`);
    return `make_net n${step}; make_instance b${step} ${type}; ${move(`b${step}/A`, input)}; connect_pin n${step} b${step}/Z`;
  };
  return pick(random, [
    () => `${add(pick(random, ["BUF1", "INV2"]), netOf(`${gate}/A`))}; ${move(`${gate}/A`, `n${step}`)}`,
    () => `${add("BUF1", netOf(`${gate}/Z`))}; replace_cell b${step} BUF2; ${move(`${other}/A`, `n${step}`)}`,
    () => move(`${gate}/A`, netOf(`${other}/Z`)),
    () => move(`${gate}/Z`, netOf(`${other}/Z`)),
    () => move(`${gate}/A`, "{}"),
    () => `delete_instance ${gates.splice(gates.indexOf(gate), 1)}`,
    () => `foreach net ${netOf(`${gate}/Z`)} { set_multicycle_path 2 -through $net }`,
  ])();
}

function expectAsFresh({ session, slacks }: ReturnType<typeof load>, random: Random, edit: string): void {
  const fresh = session.timingOf(session.constraints, session.scenes[0].corner);
  // Skipping a side now and then leaves it several edits behind.
  for (const check of (["max", "min"] as const).filter(() => random() < 0.8)) {
    const expected = Object.entries(slacks(check, fresh)).map(([name, slack]) => [name, expect.closeTo(slack, 6)]);
    expect(slacks(check), edit).toEqual(Object.fromEntries(expected));
  }
}

const SEEDS = Array.from({ length: Number(process.env.EDGEWISE_SEEDS ?? 40) }, (_, seed) => seed);

describe("a timer that follows edits", () => {
  it.each(SEEDS)("equals a fresh one after each, with seed %i", (seed) => {
    const random = seededRandom(seed);
    const circuit = randomCircuit(random, { latches: seed % 3 === 0 ? 3 : 0 });
    const design = load(verilogText(circuit), sdcCommands(randomConstraints(random, circuit)).join("\n"));
    for (let step = 0; step < 12; step++) {
      const edit = randomEdit(random, circuit, step);
      design.tcl(edit);
      expectAsFresh(design, random, edit);
    }
  });

  it.each(SEEDS)("equals a fresh one after each rewiring, with seed %i", (seed) => {
    const random = seededRandom(seed);
    const circuit = randomCircuit(random);
    const commands = sdcCommands(randomConstraints(random, circuit));
    // With many exceptions the arrivals are begun afresh, so most seeds keep few.
    const kept = commands.filter((command) => seed % 4 === 0 || !/-from|-through/.test(command) || random() < 0.2);
    const design = load(verilogText(circuit), kept.join("\n"));
    const gates = circuit.gates.map(({ name }) => name);
    for (let step = 0; step < 8; step++) {
      expectAsFresh(design, random, `before step ${step}`);
      design.tcl(randomRewiring(random, gates, step));
    }
  });

  it("follows the slew at a clock pin that no clock reaches", () => {
    const design = load(
      "module top (ck, in); input ck, in; BUF1 b (.A(ck), .Z(k)); DFF r (.CK(k), .D(in), .Q()); endmodule",
      "set_max_delay 1 -to r/D",
    );
    const before = design.slacks("max")["r/D"];
    design.tcl("replace_cell b BUF2");
    expect(design.slacks("max")["r/D"]).not.toBe(before);
    expectAsFresh(design, () => 0, "replace_cell");
  });

  it("gives a driver its own load again when its module's pin is disconnected", () => {
    const design = load(
      `module inner (ck, z); input ck; output z; DFF a (.CK(ck), .D(z), .Q(q)); INV1 g (.A(q), .Z(z)); endmodule
       module top (ck); input ck; inner u (.ck(ck), .z(n)); DFF b (.CK(ck), .D(n), .Q()); endmodule`,
      "create_clock -period 1 ck",
    );
    const loaded = design.slacks("max")["u/a/D"];
    design.tcl("disconnect_pin n u/z");
    expect(design.slacks("max")["u/a/D"]).toBeGreaterThan(loaded);
    expectAsFresh(design, () => 0, "disconnect_pin");
  });
});
