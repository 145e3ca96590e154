import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { CLOCK, PIPE, roundDesigns } from "../../support/round-cells.ts";

const { load, file, path } = roundDesigns();

it("has every command in the sta namespace too, even one that a script has wrapped", () => {
  const { tcl } = load(PIPE, CLOCK);
  tcl("proc worst_slack {} { expr {2 * [sta::worst_slack -max]} }");
  expect(Number(tcl("worst_slack"))).toBeCloseTo(2 * (2 - 0.8), 5);
  expect(tcl("sta::sort_by_full_name [sta::get_cells {g1 b a}]")).toBe("a b g1");
});

it("parses a procedure's options as OpenSTA does", () => {
  const { tcl } = load(PIPE);
  tcl(`proc f {args} {
    sta::parse_key_args f args keys {-a -bb} flags {-c -dd}
    list $keys(-a) $keys(-bb) [array names flags] $args
  }`);
  expect(tcl("f -a 1 x -c -b 3 -4 y")).toBe("1 3 -c {x -4 y}");
  expect(() => tcl("f -z")).toThrow("f -z is not a known keyword or flag");
  expect(() => tcl("f -a")).toThrow("f -a missing value");
  expect(() => tcl("sta::check_argc_eq0 f {x}")).toThrow("f takes 0 positional arguments");
});

it("gives methods' times in seconds, and converts them", () => {
  const { tcl } = load(PIPE, `${CLOCK}set_cmd_units -time ps`);
  expect(Number(tcl("[get_clocks C] period"))).toBe(2e-9);
  expect(tcl("sta::format_time [[get_clocks C] period] 1")).toBe("2000.0");
  expect(Number(tcl("sta::time_ui_sta [get_property C period]"))).toBe(2e-9);
});

it("gives a limit's slack as a fraction of it", () => {
  const { tcl } = load(PIPE, `${CLOCK}set_max_transition 0.2 [current_design]`);
  expect(Number(tcl("sta::max_slew_check_slack_limit"))).toBeCloseTo((0.2 - 0.05) / 0.2, 5);
});

it("redirects between a begin and an end, or to the end of the cell", () => {
  const { tcl, cell, seen } = load(PIPE, CLOCK, { isNotebook: true });
  const report = path("timing.rpt");
  expect(tcl("sta::redirect_string_begin; report_worst_slack; sta::redirect_string_end")).toBe(
    "worst slack max 1.20\n",
  );
  cell("one", `sta::redirect_file_begin {${report}}; puts first; sta::redirect_file_end; puts shown`);
  cell("two", `sta::redirect_file_append_begin {${report}}; report_wns`);
  expect([readFileSync(report, "utf8"), seen.stdout]).toEqual(["first\nwns max 0.00\n", "shown\n"]);
});

it("goes on after an error in a file once sta_continue_on_error is set", () => {
  const { tcl, seen } = load(PIPE);
  const script = file(`no_such_command\n${CLOCK}`);
  expect(() => tcl(`include {${script}}`)).toThrow("no_such_command");
  for (const command of ["include", "read_sdc"])
    expect(tcl(`delete_clock -all; set sta_continue_on_error 1; ${command} {${script}}; all_clocks`)).toBe("C");
  expect(seen.warnings.filter((warning) => warning.includes("not applied"))).toHaveLength(2);
});

it("names a command of OpenSTA that is missing", () =>
  expect(() => load(PIPE).tcl("make_port spare input")).toThrow("that Edgewise does not have"));

it("gives power as a flat list, the design's first", () => {
  const { tcl } = load(PIPE, `${CLOCK}set_annotated_power -internal_power 0.002 -leakage_power 0.001 g0`);
  const figures = (command: string) => tcl(command).split(" ").map(Number);
  const design = figures("sta::design_power [lindex [sta::corners] 0]");
  const [internal, switching, leakage, total] = design;
  expect([design.length, internal, leakage]).toEqual([4 * 6, 0.002, 0.001]);
  expect(total).toBeCloseTo(0.003 + switching, 8);
  expect(figures("sta::instance_power g0")[0]).toBe(0.002);
});
