import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { EXPLORER_CHANNEL, EXPLORER_MEDIA_TYPE } from "../../../lib/views/explorer/protocol.ts";
import { fakeChannels } from "../../support/channels.ts";
import { defined } from "../../support/defined.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";
import { fixture, LOAD_TINY, tinyDesign } from "../../support/tiny-design.ts";
import { chartOf, dataOf, figureOf, mediaOf, type ParsedJson } from "../../support/views.ts";
import { testWorkspace } from "../../support/workspace.ts";

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 5));
const WORST = "[get_pins {core/sum[1]/D}]";

const scratch = suiteScratch();

describe("annotate", () => {
  it.each([
    "plot_slack",
    "plot_floorplan",
    "plot_path",
    "plot_schematic",
    "plot_depth",
    "plot_modules",
    "report_causes",
    "report_checks",
    "report_annotations",
    "explain_path",
    "explore_timing",
  ])("shows in %s", (code) => {
    const { shown, tcl } = tinyDesign();
    tcl(`annotate ${WORST} -note "too deep" -owner core`);
    const view = shown(code);
    expect(view.html?.() ?? JSON.stringify(chartOf(view))).toContain("too deep");
  });

  it("marks only the paths that it names, or that enter its region", () => {
    const { shown, tcl } = tinyDesign();
    tcl("annotate -from [get_cells {core/sum[0]}] -to io/z -note short; annotate -region {11 5 15 8} -note crowded");
    expect(shown("plot_path -to io/z/D").text().match(/✎ \w+/g)).toEqual(["✎ short"]);
    expect(shown(`plot_path -to ${WORST}`).text().match(/✎ \w+/g)).toEqual(["✎ crowded"]);
    expect(shown("plot_path -to [get_pins {core/sum[0]/D}]").text()).not.toContain("✎");
  });

  it("tells the paths to a register from those that leave it", () => {
    const { shown, tcl } = tinyDesign();
    tcl("annotate -to [get_cells {core/sum[0]}] -note into; annotate -from [get_cells {core/sum[0]}] -note onward");
    tcl("annotate -from [get_cells {core/sum[0]}] -to io/z -note both; annotate -through i3/A -note input");
    const notesOf = (code: string) => [
      ...new Set(
        shown(code)
          .text()
          .match(/(?<=✎ )\w+/g),
      ),
    ];
    expect(notesOf("plot_path -to [get_pins {core/sum[0]/D}]")).toEqual(["into"]);
    expect(notesOf("plot_path -to io/z/D")).toEqual(["onward", "both"]);
    expect(notesOf("plot_schematic -to io/z/D")).toEqual(["onward", "both"]);
    expect(notesOf(`plot_path -to ${WORST}`)).toEqual(["input"]);
    const flags = chartOf(shown("plot_slack")).layer.at(-1).data.values;
    expect(flags.map(({ slack }: ParsedJson) => slack)).toEqual(near([-0.05, 0.2, 0.2, -0.15]));
  });

  it("refuses an end that no path has", () => {
    const { tcl } = tinyDesign();
    expect(() => tcl("annotate -from g -note x")).toThrow(/nothing at which a path starts/);
    expect(() => tcl("annotate -to io/z/Q -note x")).toThrow(/nothing at which a path ends/);
  });

  it("belongs to its cell", () => {
    const { cell, shown } = tinyDesign();
    cell("notes", "annotate g -note first");
    cell("notes", "annotate g -note second");
    expect(dataOf(shown("report_annotations")).rows.map((row) => row[1])).toEqual(["second"]);
  });
});

describe("assert_timing", () => {
  it("holds the design to its limits", () => {
    const { tcl } = tinyDesign();
    expect(() => tcl("assert_timing")).toThrow(
      /setup slack is under 0\.000 ns at 2 endpoints, worst at core\/sum\[1\]\/D/,
    );
    expect(() => tcl("assert_timing -tns -0.19")).toThrow(/total negative setup slack/);
    expect(() => tcl("assert_timing -wns -1 -max_unconstrained 2")).toThrow(/3 endpoints have no setup constraint/);
    expect(() =>
      tcl("assert_timing -wns -0.16; assert_timing -tns -0.21; assert_timing -path_delay min"),
    ).not.toThrow();
  });

  it("does not take a waiver of the paths from a register for one of the paths to it", () => {
    const { tcl } = tinyDesign();
    tcl("annotate -from [get_cells core/sum*] -waive onward; annotate -to [get_cells core/a*] -waive into");
    expect(() => tcl("assert_timing -allow_waived")).toThrow(/2 endpoints with no waiver/);
  });

  it("does not count an endpoint that is cut on purpose as one that lacks a constraint", () => {
    const { tcl, printed } = tinyDesign();
    tcl("set_false_path -from in");
    expect(() => tcl("assert_timing -wns -1 -max_unconstrained 0")).toThrow(/1 endpoint has no setup constraint/);
    tcl("set_false_path -to out");
    expect(printed("assert_timing -wns -1 -max_unconstrained 0")).toContain("; 3 cut, constant or unreached");
  });

  it("never passes a design with no constraints", () => {
    expect(() => testWorkspace().tcl(`${LOAD_TINY}; assert_timing`)).toThrow(/no endpoint has a setup constraint/);
  });

  it("heeds a waiver only if asked, only for all of an endpoint's paths, and keeps it in the totals", () => {
    const { tcl, printed } = tinyDesign();
    tcl("annotate -from [get_cells {core/a[0]}] -waive static");
    expect(() => tcl("assert_timing -allow_waived")).toThrow(/2 endpoints with no waiver/);
    tcl("annotate -from [get_cells {core/a[1]}] -waive static");
    expect(printed("assert_timing -allow_waived")).toContain(
      "2 of 3 endpoints fail setup: worst slack -0.150 ns, total -0.200 ns; 2 waived",
    );
    expect(() => tcl("assert_timing")).toThrow(/not met/);
  });
});

describe("sharing", () => {
  it("records the inputs in the cell that reads them, and only there", () => {
    const { seen } = tinyDesign();
    const bytes = readFileSync(fixture("tiny.def"));
    expect(seen.views).toHaveLength(1);
    expect(seen.views[0].text()).toMatch(
      new RegExp(
        `^Edgewise \\S+ read 3 files[^]*tiny.def +${bytes.length} +${createHash("sha256").update(bytes).digest("hex")}`,
      ),
    );
  });

  it("saves the table of a script, even outside a notebook", () => {
    const { tcl } = tinyDesign({ isNotebook: false });
    const { folder } = scratch;
    tcl(`save_table {${folder}/a.csv} plot_modules; save_table {${folder}/b.json} {report_checks -group_path_count 9}`);
    expect(readFileSync(join(folder, "a.csv"), "utf8")).toMatch(/^Module,Endpoints,Failing,.*\r\ncore,2,2,/);
    expect(JSON.parse(readFileSync(join(folder, "b.json"), "utf8")).map(({ Slack }: ParsedJson) => Slack)).toEqual(
      near([-0.15, -0.05, 0.2]),
    );
    expect(() => tcl(`save_table {${folder}/c.txt} plot_slack`)).toThrow(/Cannot tell the format/);
  });
});

describe("sweep", () => {
  it("times each value from the same constraints, and leaves them as they were", () => {
    const { shown, seen } = tinyDesign();
    const table = shown("sweep period -from 0.8 -to 1.1 -step 0.15 {create_clock -period $period clk}");
    expect(dataOf(table).rows.map((row) => row.slice(0, 2))).toEqual(
      [
        [0.8, -0.1],
        [0.95, 0.05],
        [1.1, 0.2],
      ].map(near),
    );
    expect(chartOf(seen.views.at(-2)).description).toBe("Worst setup slack crosses zero at period ≈ 0.9");
    expect(shown("plot_slack").text()).toContain("worst slack -0.150");
  }, 60_000);

  it("takes any measure, in either language", () => {
    const { shown, workspace } = tinyDesign();
    expect(
      dataOf(shown("sweep word -values {a bcd} {} -measure {dict create length [string length $word]}")).rows,
    ).toEqual([
      ["a", 1],
      ["bcd", 3],
    ]);
    const { sweep, tcl } = workspace.globals;
    const table = sweep("jitter", [0.1, 0.2], (jitter) => tcl`set_clock_uncertainty ${jitter} clk`);
    expect(table.array("worst setup slack")).toEqual(near([-0.25, -0.35]));
  });
});

describe("in a notebook that answers", () => {
  const connected = () => {
    const channels = fakeChannels();
    const bench = tinyDesign({ isNotebook: true, channels });
    const model = (name: string) =>
      channels.opened.findLast(({ data }) => (data.state as ParsedJson)?._model_name === `${name}Model`);
    return { ...bench, channels, model };
  };

  it("redraws in place when a control moves, shows an error there, and changes no constraint", () => {
    const { cell, seen, model, shown, channels } = connected();
    cell(
      "knobs",
      "interact [slider period 0 2 -value 1] [dropdown delay {max min}] {create_clock -period $period clk; plot_slack -path_delay $delay}",
    );
    cell("later", "create_clock -period 0.7 clk");
    const place = seen.views.findIndex((view) => view.vegaLite);
    const { length } = seen.views;
    const moved = (name: string, state: { value: number } | { index: number }) => {
      defined(model(name)).receive({ method: "update", state });
      return seen.views[place].text();
    };
    expect(seen.views[place].text()).toContain("meet setup: worst slack 0.100");
    expect(moved("FloatSlider", { value: 0.5 })).toContain("fail setup: worst slack -0.400");
    expect(moved("Dropdown", { index: 1 })).toContain("meet hold");
    expect(moved("FloatSlider", { value: 0 })).toMatch(/^Error: .*period/);
    expect(seen.views).toHaveLength(length);
    expect(shown("plot_slack").text()).toContain("worst slack -0.200");

    const control = channels.connect("jupyter.widget.control", {});
    control.receive({ method: "request_states" });
    expect(control.sent[0].states[defined(model("Dropdown")).id].state.index).toBe(1);
  });

  it("gives TypeScript the same controls", () => {
    const { workspace, seen, model } = connected();
    workspace.globals.interact({ factor: [2, 3] }, ({ factor }) => 7 * factor);
    defined(model("Dropdown")).receive({ method: "update", state: { index: 1 } });
    expect(defined(seen.views.at(-2)).text()).toBe("21\n");
  });

  it("answers the explorer's gestures from the design as it is now", () => {
    const { shown, channels, cell } = connected();
    const { id, state, panels: first } = mediaOf(shown("explore_timing"))[EXPLORER_MEDIA_TYPE];
    let { fingerprint } = first.heading;
    const ask = (change: object, panels: string[]) =>
      channels.connect(EXPLORER_CHANNEL, { id, state: { ...state, ...change }, panels, fingerprint }).sent[0];
    const listed = (change: { range: number[] }) =>
      [...ask(change, ["paths"]).panels.paths.matchAll(/data-endpoint="(.*?)"/g)].map((match) => match[1]);
    expect(listed({ range: [-0.1, 0] })).toEqual(["core/sum[0]/D"]);
    expect(ask({ endpoint: "io/z/D" }, ["detail"]).panels.detail.title).toContain("io/z/D meets setup");
    expect(ask({ endpoint: "io/z/D", tab: "Explanation" }, ["detail"]).panels.detail.tabs[2].html).toMatch(
      /^<div.*io\/z/s,
    );
    const zoomed = JSON.stringify(ask({ window: { x1: 3, y1: 0, x2: 7, y2: 3 }, endpoint: "io/z/D" }, ["floorplan"]));
    expect(zoomed.match(/"\w+<br>/g)).toEqual(['"g<br>', '"i1<br>']);
    cell("clock", "create_clock -period 0.85 clk");
    // A brush of the old histogram must not select among the new slacks, under the old heading.
    const renewed = ask({ range: [-0.2, -0.1] }, ["paths"]);
    expect([renewed.isRenewed, renewed.panels.heading.title]).toEqual([true, expect.stringMatching(/^1 of 3/)]);
    expect(renewed.panels.paths).toContain(">3 endpoints<");
    ({ fingerprint } = renewed.panels.heading);
    expect(listed({ range: [-0.1, 0] })).toEqual(["core/sum[1]/D"]);
    expect(ask({ window: { x1: 1 } }, ["floorplan"]).error).toMatch(/malformed/);
    expect(channels.connect(EXPLORER_CHANNEL, { id: "old" }).sent[0].error).toMatch(/saved picture/);
  });
});

describe("display and plot", () => {
  it("show tables, Vega-Lite and Plotly, and the histogram of any table", () => {
    const { workspace, seen } = tinyDesign();
    const { display, plot, aq } = workspace.globals;
    const table = aq.table({ pin: ["a", "b"], slack: [-1, null] });
    display(table, { data: table, mark: "bar" }, { data: [{ y: Float64Array.of(1) }] });
    const [rows, chart, figure] = seen.views.slice(-3);
    expect([dataOf(rows).rows[0], chartOf(chart).data.values[0], figureOf(figure).data]).toEqual([
      ["a", -1],
      { pin: "a", slack: -1 },
      [{ y: [1] }],
    ]);
    plot.slack(table);
    expect(defined(seen.views.at(-1)).text()).toMatch(/^1 of 1 endpoint fails.*\nNot shown: 1 unconstrained/);
    expect(workspace.globals.tableOf(plot.causes).array("Endpoints")).toEqual([2]);
    plot.path({ check: "hold", to: "io/z/D" });
    expect(defined(seen.views.at(-1)).text()).toContain("meets hold with 0.400");
    // @ts-expect-error: cells are not type-checked
    expect(() => plot.floorplan({ colr: "slack" })).toThrow(/unknown option -colr/);
  });
});
