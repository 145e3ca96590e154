import { expect, it } from "vitest";
import { designFolder } from "../../support/designs.ts";
import { SMALL_LIBRARY } from "../../support/netlists.ts";
import { testWorkspace } from "../../support/workspace.ts";

const { file } = designFolder();

/** A buffer takes 0.1 ns + 2 ns/pF in the fast library, and 0.3 ns + 2 ns/pF in the slow one. */
const FAST = file(SMALL_LIBRARY, "fast.lib");
const SLOW = file(SMALL_LIBRARY.replace("(small)", "(slow)").replaceAll('"0.1, 2.1"', '"0.3, 2.3"'), "slow.lib");
const NETLIST = file("module top (input a, output z); BUF d (.A(a), .Z(n)); BUF e (.A(n), .Z(z)); endmodule");
const PORTS = "create_clock -name c -period 1; set_input_delay 0 -clock c a; set_output_delay 0 -clock c z";
const BOTH = `read_liberty {${FAST}}; read_liberty {${SLOW}}`;
const SCENES = "define_scene ff -liberty small; define_scene ss -liberty slow";

function open(libraries: string, more = "") {
  const space = testWorkspace();
  space.tcl(`${libraries}; read_verilog {${NETLIST}}; link_design top; ${PORTS}; ${more}`);
  space.seen.notes.length = 0;
  /** The longest and the shortest delay from a to z. */
  const delays = (options = "") =>
    [1 - Number(space.tcl(`worst_slack -max ${options}`)), space.tcl(`worst_slack -min ${options}`)].map((delay) =>
      Number(Number(delay).toFixed(5)),
    );
  return { ...space, delays };
}

it("takes late delays from read_liberty -max and early ones from -min, in either order", () => {
  const [late, early] = [`read_liberty -max {${SLOW}}`, `read_liberty -min {${FAST}}`];
  expect(open(`${late}; ${early}`).delays()).toEqual([0.62, 0.22]);
  expect(open(`${early}; ${late}`).delays()).toEqual([0.62, 0.22]);
});

it("gives the figures at a pin as the worst of all scenes, or of one", () => {
  const { printed, delays } = open(BOTH, SCENES);
  expect([delays(), delays("-scenes ff")]).toEqual([
    [0.62, 0.22],
    [0.22, 0.22],
  ]);
  expect(printed("report_arrival z")).toBe(" (c ^) r 0.22:0.62 f 0.22:0.62\n");
  expect(printed("report_slack z")).toBe(" (c ^) r 0.22:0.38 f 0.22:0.38\n");
  expect(printed("report_slack -scenes ss z")).toBe(" (c ^) r 0.62:0.38 f 0.62:0.38\n");
});

it("says which scene a report about one is of, until one is chosen", () => {
  const { tcl, printed, seen } = open(BOTH, SCENES);
  expect(printed("report_edges -from e/A")).toContain("0.10:0.10");
  expect(seen.notes).toEqual([expect.stringContaining("about scene ff alone")]);
  tcl("sta::set_cmd_corner [lindex [sta::corners] 1]");
  expect(printed("report_edges -from e/A")).toContain("0.30:0.30");
  expect([tcl("[sta::cmd_corner] name"), seen.notes.length]).toEqual(["ss", 1]);
});

it("checks the setup of every scene's mode", () => {
  const { tcl } = open(BOTH, "define_scene full; define_scene bare -mode bare");
  expect([tcl("check_setup -scenes full"), tcl("check_setup")]).toEqual(["1", "0"]);
});

it("finds parasitics by their file's name", () => {
  const spef = (name: string, load: number) =>
    file(`*SPEF "1"\n*C_UNIT 1 PF\n*R_UNIT 1 KOHM\n*D_NET n ${load}\n*CONN\n*I d:Z O\n*I e:A I\n*END\n`, name);
  const { delays } = open(
    BOTH,
    `read_spef {${spef("light.spef", 0.1)}}; read_spef {${spef("heavy.spef", 0.2)}}
    define_scene one -spef light; define_scene other -spef heavy.spef`,
  );
  expect(delays()).toEqual([0.22 + 2 * 0.2, 0.22 + 2 * 0.1].map((delay) => expect.closeTo(delay, 5)));
});

it("drops the annotated delays of a replaced cell, and has them again when the edit is withdrawn", () => {
  const sdf = file(`(DELAYFILE (SDFVERSION "3.0") (TIMESCALE 1ns)
    (CELL (CELLTYPE "BUF") (INSTANCE d) (DELAY (ABSOLUTE (IOPATH A Z (0.5)))))
    (CELL (CELLTYPE "BUF") (INSTANCE e) (DELAY (ABSOLUTE (IOPATH A Z (0.25))))))`);
  const { cell, delays, seen } = open(`read_liberty {${FAST}}`, `read_sdf {${sdf}}`);
  expect(delays()[0]).toBe(0.75);
  for (let run = 0; run < 2; run++) {
    cell("edit", "replace_cell d BUF2");
    expect(delays()[0]).toBeCloseTo(0.1 + 1 * 0.01 + 0.25, 5);
  }
  expect(seen.warnings.join()).toContain('the annotated delays of "d" were those of its old cell');
  cell("edit", "");
  expect(delays()[0]).toBe(0.75);
});
