import { describe, expect, test } from "vitest";
import { Interrupted } from "../../lib/support/errors.ts";
import { type Circuit, randomCircuit, verilogText } from "../support/circuits.ts";
import { defined } from "../support/defined.ts";
import { BASE_SDC, designFolder, differingSlacks, HIERARCHY, slacksOf } from "../support/designs.ts";
import { pick, type Random, seededRandom } from "../support/random.ts";
import { randomCommand, randomConstraints, sdcCommands } from "../support/random-sdc.ts";
import { testWorkspace } from "../support/workspace.ts";

const { open, file, linking } = designFolder();
const SEEDS = Number(process.env.EDGEWISE_SEEDS ?? 15);

function notebook() {
  const opened = testWorkspace({ isNotebook: true });
  opened.cell("link", linking());
  opened.cell("clocks", BASE_SDC);
  return { ...opened, sdc: () => opened.printed("write_sdc") };
}

describe("a cell owns its constraints", () => {
  test("running it again replaces them, and deleting it withdraws them", () => {
    const { cell, sdc } = notebook();
    const plain = sdc();
    cell("cut", "set_false_path -to sum/D");
    cell("cut", "set_false_path -to far/D");
    expect(sdc()).toBe(`${plain}set_false_path -to [get_pins {far/D}]\n`);
    cell("other", "", ["cut"]);
    expect(sdc()).toBe(plain);
  });

  test("it keeps its place in the order, even through a run that makes none", () => {
    const { cell, sdc } = notebook();
    cell("first", "set_load 0.1 other");
    cell("second", "set_load 0.2 other");
    cell("first", "# nothing for now");
    cell("first", "set_load 0.3 other");
    expect(sdc()).toContain("set_load 0.2 ");
    cell("third", "", ["second"]);
    expect(sdc()).toContain("set_load 0.3 ");
  });

  test("later cells warn only of what is still wrong when it ends", () => {
    const { cell, seen } = notebook();
    cell("virtual", "create_clock -name V -period 3");
    cell("delay", "set_input_delay 1 -clock V other");
    const before = seen.warnings.length;
    cell("virtual", "report_units; create_clock -name V -period 4");
    expect(seen.warnings.slice(before)).toEqual([]);
    cell("virtual", "report_units; create_clock -name W -period 4; report_units");
    expect(seen.warnings.slice(before)).toEqual([
      expect.stringContaining('no clock matches "V"'),
      expect.stringContaining("not applied"),
    ]);
  });

  test("under Run All, a report beside the link is what it was in the first run", () => {
    const { workspace, tcl } = notebook();
    const code = `${linking()}; expr {[worst_slack] < 1e9}`;
    expect(notebook().cell("link", code)).toBe("1");
    expect(workspace.runCell({ id: "link", queuedCells: ["clocks"] }, () => tcl(code))).toBe("0");
    // The queue may yet be cancelled, so the later cell's clocks are back once this one has ended.
    expect(tcl("all_clocks")).toBe("C D H");
  });

  test("a report in it sees the later cells, and its own queries do not", () => {
    const { cell } = notebook();
    cell("early", "set_load 0.1 other");
    cell("late", "create_clock -name V -period 3");
    expect(cell("early", "set_load 0.1 other; all_clocks")).toBe("C D H");
    expect(
      cell("early", `set_load 0.1 other; write_sdc > [set f {${file("", "seen.sdc")}}]; read [open $f]`),
    ).toContain("-name V");
  });

  test("it may name a clock of a cell that first ran after it", () => {
    const { cell, sdc, seen } = notebook();
    cell("delays", "set_input_delay 0.3 -clock C sel");
    cell("inserted above", "create_clock -name V -period 3");
    cell("delays", "set_input_delay 0.3 -clock V sel");
    cell("clocks", BASE_SDC);
    expect(sdc()).toContain("set_input_delay 0.3 -clock [get_clocks {V}]");
    expect(seen.warnings).toEqual([]);
  });

  test("a later cell's queries are asked again", () => {
    const { cell, sdc } = notebook();
    cell("margins", "set_clock_uncertainty 0.1 [all_clocks]");
    cell("clocks", `${BASE_SDC}create_clock -name V -period 3`);
    expect(sdc()).toContain("set_clock_uncertainty 0.1 [get_clocks {V}]");
  });

  test("an answer kept in a variable does not grow to what was defined after it", () => {
    const { cell, sdc } = notebook();
    cell("margins", "set real [all_clocks]; create_clock -name V -period 3; set_clock_uncertainty 0.1 $real");
    const before = sdc();
    cell("clocks", BASE_SDC);
    expect(sdc()).toBe(before);
  });

  test("a constraint after a report in its cell still gets the objects of its own place", () => {
    const { cell, sdc } = notebook();
    const code = "report_wns; set_clock_uncertainty 0.1 [all_clocks]";
    cell("margins", code);
    cell("late", "create_clock -name V -period 3");
    const before = sdc();
    cell("margins", code);
    expect(sdc()).toBe(before);
  });

  test("a later constraint that loses its clock says so once, does not widen, and returns with the clock", () => {
    const { cell, sdc, seen } = notebook();
    cell("cut", "set_false_path -from [get_clocks D] -to other");
    const withCut = sdc();
    const withoutD = "create_clock -name C -period 1 clk";
    cell("clocks", withoutD);
    expect(sdc()).not.toContain("set_false_path");
    expect(seen.warnings.join("\n")).toMatch(/cell cut, line 1: set_false_path: not applied/);
    const { length } = seen.warnings;
    cell("clocks", withoutD);
    expect(seen.warnings).toHaveLength(length);
    cell("clocks", BASE_SDC);
    expect(sdc()).toBe(withCut);
  });

  test("a failed cell changes nothing", () => {
    const { cell, sdc, tcl } = notebook();
    cell("cut", "set_false_path -to sum/D");
    const before = sdc();
    const failing = "delete_clock C; set sta_crpr_enabled 0; replace_cell b0 BUF2; set_mode scan; error stop";
    expect(() => cell("cut", failing)).toThrow("stop");
    expect(() => cell("new", failing)).toThrow("stop");
    expect(sdc()).toBe(before);
    expect(tcl("list $sta_crpr_enabled [get_property [get_cells b0] ref_name] [get_modes]")).toBe("1 BUF1 default");
  });

  test("an interrupt at any moment changes nothing", () => {
    const { cell, sdc, frontEnd, session } = notebook();
    cell("cut", "set_false_path -to sum/D; set_load 0.1 other");
    const [before, slacks] = [sdc(), slacksOf(session)];
    let interrupts = 0;
    for (let isDone = false; !isDone; ) {
      let polls = interrupts;
      frontEnd.poll = () => {
        if (polls-- === 0) throw new Interrupted();
      };
      try {
        cell("clocks", BASE_SDC.replace("-period 1 ", "-period 2 "));
        isDone = true;
      } catch (error) {
        expect(error).toBeInstanceOf(Interrupted);
        interrupts++;
        expect(sdc()).toBe(before);
        expect(slacksOf(session)).toEqual(slacks);
      }
    }
    expect(interrupts).toBeGreaterThan(1);
  });

  test("without ids, constraints accumulate, and follow an earlier cell that runs again", () => {
    const { cell, sdc } = notebook();
    cell(undefined, "set_false_path -to sum/D");
    cell(undefined, "set_false_path -to far/D");
    cell("clocks", BASE_SDC);
    expect(sdc().match(/set_false_path/g)).toHaveLength(2);
  });

  test("an edit that runs twice applies once, and constraints on what it made stay", () => {
    const { cell, sdc, tcl } = notebook();
    const edit =
      "make_net n; make_instance fix BUF1; disconnect_pin muxed sum/D; connect_pin muxed fix/A; connect_pin n fix/Z; connect_pin n sum/D";
    cell("edit", edit);
    cell("cut", "set_false_path -through [get_pins fix/Z]");
    cell("edit", edit);
    expect(tcl("get_cells fix*")).toBe("fix");
    expect(sdc()).toContain("-through [get_pins {fix/Z}]");
  });

  test("a what-if leaves no trace, and a widget's changes replace each other", () => {
    const { session, tcl, sdc } = notebook();
    const before = sdc();
    expect(session.journal.whatIf(() => tcl("create_clock -name C -period 4 clk; get_property C period"))).toBe("4.0");
    expect(sdc()).toBe(before);
    for (const pin of ["sum/D", "far/D"]) session.asCell("slider", () => tcl(`set_false_path -to ${pin}`));
    expect(sdc()).toBe(`${before}set_false_path -to [get_pins {far/D}]\n`);
  });

  test("ends with the figures before and after, once there has been timing", () => {
    const { cell, seen, session } = notebook();
    cell("tight", "set_max_delay 5 -to sum/D");
    expect(seen.stdout).not.toContain("WNS");
    const before = Math.min(
      ...Object.entries(slacksOf(session))
        .filter(([name]) => name.startsWith("setup"))
        .map(([, slack]) => slack),
    );
    const after = (slacksOf(session)["setup sum/D"] - 5).toFixed(3);
    cell("tight", "set_max_delay 0 -to sum/D");
    expect(defined(seen.views.at(-1)).text()).toBe(
      `Setup WNS ${before.toFixed(3)} → ${after}, TNS 0.000 → ${after}, failing endpoints 0 → 1 (ns)`,
    );
    const { length } = seen.views;
    cell("tight", "set_max_delay 0 -to sum/D");
    expect(seen.views).toHaveLength(length);
  });

  test("keeps no more after many runs than after one", () => {
    const { cell, session } = notebook();
    const round = (count: number) => {
      cell("cut", `set_max_delay ${count} -to sum/D`);
      cell(`report ${count}`, "all_clocks");
      cell(`brief ${count}`, "set_load 0.1 other", [`brief ${count - 1}`]);
    };
    round(0);
    const { size } = session.journal;
    for (let count = 1; count < 300; count++) round(count);
    expect(session.journal.size).toBe(size);
  });
});

describe("linking again", () => {
  test("later cells' constraints follow by name and by pattern", () => {
    const { cell, sdc } = notebook();
    cell("cuts", "set_false_path -to [get_pins a?/D]; foreach pin [get_pins sum/D] { set_max_delay 2 -to $pin }");
    cell("link", linking(HIERARCHY.replace("  BUF2 tree", "  DFF a2 (.CK(ck), .D(sel), .Q());\n  BUF2 tree")));
    expect(sdc()).toContain("set_false_path -to [get_pins {a2/D a0/D a1/D}]\nset_max_delay 2 -to [get_pins {sum/D}]");
  });

  test("a link further down starts with no constraints", () => {
    const { cell, tcl, seen } = notebook();
    cell("second design", linking(HIERARCHY, "stage"));
    expect(tcl("all_clocks")).toBe("");
    expect(seen.warnings.filter((warning) => warning.includes("clock"))).toEqual([]);
  });

  test("a cell that links and then fails leaves the old design; a first link stays", () => {
    const { cell, sdc } = notebook();
    const before = sdc();
    expect(() => cell("link", `${linking(HIERARCHY, "stage")}; error stop`)).toThrow("stop");
    expect(sdc()).toBe(before);
    const fresh = testWorkspace();
    expect(() => fresh.cell("link", `${linking()}\n${BASE_SDC}error stop`)).toThrow("stop");
    expect(fresh.tcl("list [current_design] [all_clocks]")).toBe("top {}");
  });

  test("delays read for the old netlist are dropped aloud", () => {
    const { cell, seen, session, workspace } = notebook();
    const delayScale = {
      description: "doubled",
      factors: [new Float32Array(99).fill(2), new Float32Array(99).fill(2)] as const,
    };
    workspace.runCell({ id: "scale", label: "3" }, () =>
      session.changeCorner(session.scene.corner, "the factors", { delayScale }),
    );
    cell("clocks", BASE_SDC);
    expect(session.scene.corner.delayScale).toBe(delayScale);
    cell("link", linking());
    expect(session.scene.corner.delayScale).toBeUndefined();
    expect(seen.warnings.at(-1)).toMatch(/cell 3: Linking again dropped the factors/);
  });
});

function randomEdit(random: Random, circuit: Circuit, cellName: string) {
  const { name, type } = pick(random, circuit.gates);
  if (random() < 0.5) return `replace_cell ${name} ${type.slice(0, -1)}${pick(random, [1, 2])}`;
  const added = `${cellName}_${Math.floor(random() * 1e6)}`;
  return `make_instance ${added} BUF2; connect_pin ${pick(random, circuit.inputs)} ${added}/A`;
}

test("any sequence of edits, re-runs, failures, deletions and links equals a fresh load", () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const random = seededRandom(seed);
    const circuit = randomCircuit(random);
    const link = linking(verilogText(circuit));
    const live = testWorkspace({ isNotebook: true });
    const cells = new Map([
      ["link", link],
      ["base", sdcCommands(randomConstraints(random, circuit)).join("\n")],
    ]);
    for (const [id, code] of cells) live.cell(id, code);
    for (let step = 0; step < 14; step++) {
      const id = pick(random, ["link", "base", "a", "b", "c", "d", "a", "b"]);
      const command = () => (random() < 0.2 ? randomEdit(random, circuit, id) : randomCommand(random, circuit));
      const code =
        id.length > 1 ? defined(cells.get(id)) : [command(), pick(random, ["", "report_wns"]), command()].join("\n");
      const action = random();
      if (action < 0.15) expect(() => live.cell(id, `${code}\nerror stop`)).toThrow("stop");
      else if (action < 0.3 && id.length === 1) {
        live.cell("report", "report_tns", [id]);
        cells.delete(id);
      } else {
        live.cell(id, code);
        cells.set(id, code);
      }
    }
    const fresh = testWorkspace();
    fresh.tcl([...cells.values()].join("\n"));
    expect(live.printed("write_sdc"), `seed ${seed}`).toBe(fresh.printed("write_sdc"));
    expect(differingSlacks(slacksOf(live.session), slacksOf(fresh.session)), `seed ${seed}`).toEqual([]);
  }
});

test("a query never changes a later answer", () => {
  const queries = [
    "all_registers -clock C0 -data_pins",
    "get_clocks -of_objects [get_pins r*/CK]",
    "get_pins -quiet -filter {slack_max < 0.5} */*",
    "report_checks -from [get_clocks C1] -through g3/Z",
    "report_checks -path_delay min -unconstrained -group_path_count 5",
    "find_timing_paths -to [get_clocks C0] -endpoint_path_count 3",
    "get_fanin -to r0/D",
    "compare_constraints default default",
    "write_sdc",
  ];
  for (let seed = 0; seed < SEEDS; seed++) {
    const random = seededRandom(seed);
    const circuit = randomCircuit(random, { latches: seed % 2 });
    const base = sdcCommands(randomConstraints(random, circuit)).join("\n");
    const [asked, quiet] = [0, 1].map(() => open(base, { verilog: verilogText(circuit) }));
    for (let step = 0; step < 6; step++) {
      asked.tcl(pick(random, queries));
      const command = randomCommand(random, circuit);
      for (const { tcl } of [asked, quiet]) tcl(command);
    }
    asked.tcl(pick(random, queries));
    expect(slacksOf(asked.session), `seed ${seed}`).toEqual(slacksOf(quiet.session));
    expect(asked.printed("report_checks -digits 5"), `seed ${seed}`).toBe(quiet.printed("report_checks -digits 5"));
  }
});
