import { describe, expect, test } from "vitest";
import { namePattern } from "../../../lib/commands/objects/pattern.ts";
import { toText } from "../../../lib/tcl/index.ts";
import { BASE_SDC, designFolder } from "../../support/designs.ts";
import { pick, seededRandom } from "../../support/random.ts";

const { open } = designFolder();
const shared = open(BASE_SDC);
const names = (query: string, { tcl } = shared) => tcl(`join [lsort [${query}]]`);

describe("patterns", () => {
  test.each([
    ["get_cells a?", "a0 a1"],
    ["get_cells u/*/g*", "u/s/g0 u/s/g1"],
    ["get_cells {u/s/r[0]}", "u/s/r[0]"],
    [String.raw`get_cells {u/s/r\[1\]}`, "u/s/r[1]"],
    ["get_cells -quiet *last", ""],
    ["get_cells -hierarchical *last", "u/last"],
    ["get_cells f*", "far flat/reg"],
    ["get_cells flat/*", "flat/reg"],
    ["get_pins flat/r*/D", "flat/reg/D"],
    ["get_pins -hsc @ flat/reg@D", "flat/reg/D"],
    ["get_pins -hsc . u.s.g0.Z", "u/s/g0/Z"],
    ["get_pins u/d", "u/d[0] u/d[1]"],
    ["get_pins -hierarchical g1/*", "u/s/g1/A u/s/g1/B u/s/g1/Z"],
    ["get_ports din", "din[0] din[1]"],
    ["get_ports dout[1]", "dout[1]"],
    ["get_ports {{din[0]} {sel  clk}} clk", "clk din[0] sel"],
    ["get_nets x", "x[0] x[1]"],
    ["get_nets u/s/n*", "u/s/n0 u/s/n1"],
    [String.raw`get_cells -regexp {u/./r\[\d\]}`, "u/s/r[0] u/s/r[1]"],
    ["get_cells -regexp -nocase {SLOW.}", "slow0 slow1"],
    ["get_lib_cells */NAND*", "planes/NAND1 planes/NAND2"],
    ["get_lib_pins planes/INV1/*", "planes/INV1/A planes/INV1/Z"],
    ["get_libs", "planes"],
    ["get_clocks -include_generated_clocks C", "C H"],
  ])("%s", (query, expected) => expect(names(query)).toBe(expected));

  test("a glob matches what the same regular expression does", () => {
    const random = seededRandom(1);
    const word = (letters: string[]) =>
      Array.from({ length: Math.floor(random() * 6) }, () => pick(random, letters)).join("");
    for (let round = 0; round < 3000; round++) {
      const [pattern, name] = [word(["a", "b", "é", "*", "?"]), word(["a", "b", "é"])];
      expect(namePattern(pattern).test(name), `${pattern} ${name}`).toBe(
        new RegExp(`^${pattern.replaceAll("?", ".").replaceAll("*", ".*")}$`).test(name),
      );
    }
  });

  test("many patterns with a prefix find what a scan does", () => {
    const all = Array.from({ length: 400 }, (_, at) => `n${(at * 7919) % 1000}`);
    const opened = open("", {
      verilog: `module top (a); input a; ${all.map((name) => `BUF1 ${name} (.A(a));`).join(" ")} endmodule`,
    });
    for (let prefix = 0; prefix < 120; prefix++) {
      expect(opened.tcl(`get_cells -quiet n${prefix}*`)).toBe(
        all.filter((name) => name.startsWith(`n${prefix}`)).join(" "),
      );
    }
  });

  test("start at the current instance and give full names", () => {
    const opened = open(BASE_SDC);
    opened.tcl("current_instance u/s");
    expect(names("get_cells g*", opened)).toBe("u/s/g0 u/s/g1");
    expect(opened.tcl("current_instance ..")).toBe("u");
    expect(names("all_registers -no_hierarchy", opened)).toBe("u/last");
    opened.tcl("current_instance; set_hierarchy_separator |");
    expect(names("get_pins u|last|D", opened)).toBe("u/last/D");
    expect(() => opened.tcl("current_instance sum")).toThrow(/instance of a module/);
  });
});

test.each([
  ["get_pins -of_objects [get_nets s0]", "slow0/Z slow1/A"],
  ["get_pins -leaf -of_objects [get_nets u_q]", "mux/B u/drive/Z"],
  ["get_cells -of_objects [get_nets u_q]", "mux u"],
  ["get_nets -of_objects [get_cells slow0]", "a0_q s0"],
  ["get_ports -of_objects [get_nets -of_objects far/Q]", "other"],
  ["get_lib_cells -of_objects [get_cells {b0 b1 mux}]", "planes/BUF1 planes/MUX1"],
  ["get_clocks -of_objects [get_pins {slowed/CK u/ck}]", "C H"],
  ["get_cells -filter {ref_name =~ BUF* && name != b0 && !(name =~ slow*)}", "after b1 tree"],
  ["get_cells -filter {is_hierarchical == true || is_latch}", "hold u"],
  ["get_cells -filter {area > 1 and area <= 2}", "tree"],
  ["get_pins -filter {DIRECTION == OUT} mux/*", "mux/Z"],
  ["all_inputs -no_clocks", "din[0] din[1] sel"],
  ["all_outputs -clock D", "other"],
  ["all_registers -clock H", "slowed"],
  ["all_registers -level_sensitive -clock_pins", "hold/G"],
  ["all_registers -rise_clock D -data_pins -output_pins", "far/D far/Q"],
  ["all_registers -fall_clock D", ""],
  ["remove_from_collection [all_inputs] {clk* din}", "sel"],
  ["remove_from_collection -intersect [all_inputs] [get_ports {sel other}]", "sel"],
  ["add_to_collection -unique [get_ports sel] {sel other}", "other sel"],
  ["filter_collection [list [get_ports sel] [get_cells a0]] {object_class == port}", "sel"],
])("%s", (query, expected) => expect(names(query)).toBe(expected));

test.each([
  ["get_property [get_clocks H] period", "2.0"],
  ["get_property period [get_clocks D]", "1.5"],
  ["get_attribute [get_cells {a0 mux}] ref_name", "DFF MUX1"],
  ["get_property -object_type lib_pin planes/BUF2/A capacitance", "0.0043"],
  ["get_property [get_pins sum/CK] is_register_clock", "1"],
  ["[get_clocks C] sources", "clk"],
  ["get_name [get_cells u/s/g0]", "g0"],
  ["get_object_name [get_ports {din[0]}]", "din[0]"],
  ["index_collection [sort_collection -descending [get_cells {b0 sum tree}] area] 1", "tree"],
  ["sizeof_collection [all_registers]", "11"],
  ["compare_collections [get_ports {sel clk}] [get_ports {clk sel}]", "0"],
  ["set n 0; foreach_in_collection cell [get_cells a?] { incr n; break }; set n", "1"],
  ["append_to_collection fresh [get_cells a0]; append_to_collection fresh a1", "a0 a1"],
  ["get_property [lindex [lsort [concat [get_ports clk] [get_nets clk]]] 1] object_class", "net"],
])("%s", (query, expected) => expect(shared.tcl(query)).toBe(expected));

test.each([
  ["get_ports clk3", /no port matches "clk3"\n.*Did you mean "clk" or "clk2"/],
  ["get_pins summ/D", /Did you mean "sum\/D"/],
  ["get_cells last", /Further down there is "u\/last"/],
  ["get_clocks clk", /There is a port of that name/],
  ["get_ports {sel, clk}", /not commas/],
  ["get_cells -filter {ref_name == NOR}", /no cell passes the filter/],
])("%s warns", (query, warning) => {
  shared.tcl(query);
  expect(shared.seen.warnings.at(-1)).toMatch(warning);
});

test("a flood of warnings of one kind is counted", () => {
  const { tcl, seen } = open();
  tcl("for {set n 0} {$n < 100} {incr n} { get_pins missing$n/D }");
  expect(seen.warnings).toHaveLength(21);
  expect(seen.warnings.at(-1)).toMatch(/^80 more warnings/);
});

test("a broken filter is an error that says why, never a crash", () => {
  expect(() => shared.tcl("get_cells -filter {ref_nme == DFF}")).toThrow(/no property "ref_nme"/);
  expect(() => shared.tcl("get_cells -filter {(area > 1}")).toThrow(/a \) is missing/);
  const random = seededRandom(2);
  const tokens = ["(", ")", "!", "&&", "||", "==", "=~", "<", "area", "name", "1", '"', "{", "}", "defined", "&", "="];
  for (let round = 0; round < 400; round++) {
    const filter = Array.from({ length: 1 + Math.floor(random() * 7) }, () => pick(random, tokens)).join(
      pick(random, ["", " "]),
    );
    try {
      toText(shared.workspace.interpreter.call("get_cells", "-quiet", "-filter", filter));
    } catch (error) {
      expect((error as Error).name, filter).toBe("TclError");
    }
  }
});

test("objects in a variable follow a new link by name, and say if they are gone", () => {
  const { tcl, seen, printed } = open(BASE_SDC);
  tcl("set ends [get_pins {sum/D far/D}]; link_design top; delete_instance far; set_max_delay 1 -to $ends");
  expect(printed("write_sdc")).toContain("-to [get_pins {sum/D}]");
  expect(seen.warnings.at(-1)).toContain('the pin "far/D" no longer exists');
});
