import { describe, expect, it } from "vitest";
import * as edgewise from "../../lib/api/index.ts";
import { commandRegistry } from "../../lib/commands/index.ts";
import { LOAD_TINY } from "../support/tiny-design.ts";
import { chartOf } from "../support/views.ts";

function tinySession() {
  const seen = { text: "", warnings: [] as string[], outputs: [] as edgewise.Output[] };
  const session = edgewise.createSession({
    write: (_, text) => (seen.text += text),
    warn: ({ message }) => seen.warnings.push(message),
    show: (output) => seen.outputs.push(output),
  });
  session.tcl(`${LOAD_TINY}; create_clock -period 0.75 clk`);
  return { ...session, seen };
}

describe("the package", () => {
  it("exports a session and its error, and no more", () => {
    expect(Object.keys(edgewise).sort()).toEqual(["InputError", "createSession"]);
  });

  it("hands a program its text, warnings and pictures", () => {
    const { tcl, plot, seen } = tinySession();
    tcl`puts hello; for {set n 0} {$n < 25} {incr n} {get_pins nothing$n}`;
    plot.slack();
    expect(seen.text).toMatch(/^Note: .*FILL.*\nhello\n$/);
    expect(seen.warnings.at(-1)).toMatch(/^5 more warnings/);
    expect(chartOf(seen.outputs.at(-1)).description).toMatch(/^2 of 3 endpoints fail/);
  });

  it("has a function for each command that draws", () => {
    const { plot } = edgewise.createSession();
    const spelt = Object.keys(plot).map((name) => `plot_${name.replace(/[A-Z]/g, "_$&").toLowerCase()}`);
    const drawing = commandRegistry().groups.flatMap(({ commands }) =>
      commands.map(({ name }) => name).filter((name) => name.startsWith("plot_")),
    );
    expect(spelt).toEqual(expect.arrayContaining(drawing));
  });

  it("keeps two sessions apart", () => {
    const [first, second] = [tinySession(), tinySession()];
    second.tcl`create_clock -period 1 clk`;
    expect([first, second].map(({ timing }) => timing.totals().failing)).toEqual([2, 0]);
  });

  it("states where a table came from, until it holds figures of the user's own", () => {
    const { timing, display, plot, annotate, seen } = tinySession();
    const failing = timing.endpoints().filter((row) => row.slack < 0);
    annotate({ through: ["g", ["core/sum[0]", "b"]], note: "unmet" });
    annotate({ to: "core/sum[0]", note: "known" });
    display(failing, failing.derive({ slack: (row) => 1000 * row.slack }));
    plot.slack(failing);
    const [own, derived, histogram] = seen.outputs.slice(-3).map((output) => output.text());
    expect(own).toMatch(/^units: ns and pF · scene: default · delays: tables/);
    expect(derived).not.toContain("units");
    expect(histogram).toMatch(/\n▼1 to core\/sum\[0\]: known\nunits: ns · scene: default · delays: tables/);
  });

  it.each<[(session: edgewise.Session) => unknown, RegExp]>([
    [({ tcl }) => tcl`set_false_path -to ${undefined}`, /after "set_false_path -to" is undefined/],
    // @ts-expect-error: cells are not type-checked
    [({ plot }) => plot.path({ check: "max" }), /no check "max"/],
    // @ts-expect-error: cells are not type-checked
    [({ plot }) => plot.floorplan("slack"), /must be a plain object/],
    // @ts-expect-error: cells are not type-checked
    [({ saveTable }) => saveTable([{ a: 1 }], "rows.csv"), /takes an Arquero table/],
    [({ interact }) => interact({ a: { from: 0, to: 1, stpe: 1 } }, () => {}), /Did you mean "step"/],
    // @ts-expect-error: cells are not type-checked
    [({ constraints }) => constraints.compare("a", "b", { tolerence: 1 }), /Did you mean "tolerance"/],
    // @ts-expect-error: cells are not type-checked
    [({ gowin }) => gowin.paths({ cuont: 1 }), /Did you mean "count"/],
    // @ts-expect-error: cells are not type-checked
    [({ gowin }) => gowin.paths({ check: "max" }), /no check "max"/],
    // @ts-expect-error: cells are not type-checked
    [() => edgewise.createSession({ shw() {} }), /Did you mean "show"/],
  ])("refuses what would otherwise be ignored: %s", (misuse, message) => {
    expect(() => misuse(tinySession())).toThrow(message);
  });
});
