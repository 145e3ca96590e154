import { expect, it } from "vitest";
import { suiteScratch } from "../../support/suite-scratch.ts";
import { testWorkspace } from "../../support/workspace.ts";

const scratch = suiteScratch();

/** One buffer, whose delay is its input slew and whose own slew is 0.3. */
function library(name: string, middle: number, lower: number, upper: number, derate: number) {
  const points = { input: middle, output: middle, slew_lower: lower, slew_upper: upper };
  const each = (make: (edge: string) => string) => ["rise", "fall"].map(make).join(" ");
  return `library (${name}) { slew_derate_from_library : ${derate};
    ${Object.entries(points)
      .flatMap(([point, percent]) => each((edge) => `${point}_threshold_pct_${edge} : ${percent};`))
      .join(" ")}
    lu_table_template (by_slew) { variable_1 : input_net_transition; index_1 ("0, 1"); }
    cell (${name}) { pin (A) { direction : input; } pin (Z) { direction : output; function : "A"; timing () { related_pin : "A";
      ${each((edge) => `cell_${edge} (by_slew) { values ("0, 1"); } ${edge}_transition (scalar) { values ("0.3"); }`)} } } } }`;
}

it("converts slews and delays between libraries whose thresholds differ", () => {
  const { tcl } = testWorkspace();
  const netlist = "module top (input i, output o); CELL a (.A(i), .Z(n)); MACRO b (.A(n), .Z(o)); endmodule";
  tcl(`read_liberty {${scratch.write("a.lib", library("CELL", 50, 20, 80, 1))}}
    read_liberty {${scratch.write("b.lib", library("MACRO", 40, 10, 90, 0.5))}}
    read_verilog {${scratch.write("top.v", netlist)}}; link_design top; set_max_delay 0 -from i -to o`);
  const delay = (edge: string) => -Number(tcl(`get_property [lindex [find_timing_paths -${edge}_from i] 0] slack`));
  // The first ramp takes 0.3 / 0.6 = 0.5 in all. MACRO's slew is 0.5 * 0.8 / 0.5 = 0.8, and its threshold is crossed
  // 0.1 * 0.5 sooner on a rise. The port's is crossed 0.1 * 0.3 / 0.8 = 0.0375 later. A fall has both the other way.
  expect(delay("rise")).toBeCloseTo(0.8 - 0.05 + 0.0375, 5);
  expect(delay("fall")).toBeCloseTo(0.8 + 0.05 - 0.0375, 5);
});
