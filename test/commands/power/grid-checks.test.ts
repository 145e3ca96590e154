import { describe, expect, it } from "vitest";
import { rowsOf } from "../../support/views.ts";
import { bench, type def, file, load, millivolts, STRIPE, solved, TAPS, VIA } from "./small-grid.ts";
import { byName } from "./support.ts";

describe("integrity", () => {
  const faults = (parts: Parameters<typeof def>[0], options = "") => {
    const { rail } = bench(`${load(parts)}; ${TAPS}; check_supply_net_integrity ${options}`);
    return rowsOf(rail.faults()).map(({ kind, layers, x1, detail }) => [kind, layers, Number(x1.toFixed(3)), detail]);
  };
  const BROKEN = { rail: "M1 200 ( 0 2000 ) ( 20000 * ) NEW M1 200 ( 20050 2000 ) ( 40000 * )" };

  it("finds nothing in a sound grid", () => expect(faults({})).toEqual([]));

  it("finds a gap, and what floats behind it", () => {
    expect(faults(BROKEN, "-enable_discontinuous_connection_check")).toEqual([
      ["floating shape", "M1", 20.05, null],
      ["floating pin", "M1", 29, "u2/VDD"],
      ["gap", "M1", 20, "0.050 µm"],
    ]);
    expect(faults(BROKEN, "-excluded_area_polygon_list {{{25 0} {35 0} {35 5} {25 5}}}")).toEqual([]);
    const made = solved(BROKEN);
    expect(millivolts(made)).toMatchObject({ "u1/VDD": 15, "u2/VDD": null });
    expect(made.seen.warnings.join()).toMatch(
      /No tap of VDD feeds u2\/VDD at M1 \(30.000, 2.000\): their 0.00200 A is left out/,
    );
  });

  it("finds missing and dangling vias", () => {
    const vdd = `${STRIPE} ${VIA} NEW M2 1000 ( 0 12000 ) ( 20000 * ) ( * 1000 ) NEW M1 0 ( 35000 2000 ) fixed`;
    expect(faults({ vdd })).toEqual([
      ["dangling via", "V1", 34.95, "open on M2"],
      ["missing via", "M1 M2", 19.5, null],
    ]);
    const parallel = { vdd: `${STRIPE} ${VIA} NEW M2 1000 ( 1000 2000 ) ( 21000 * ) NEW M1 0 ( 6000 2000 ) fixed` };
    expect(
      faults(parallel, "-missing_via_rule {M1 net_shape M2 net_shape} -max_via_distance_along_parallel_wires 10"),
    ).toEqual([["missing via", "M1 M2", 6.05, null]]);
  });

  it("finds the open edges of a block's pin", () => {
    const parts = { components: "- ram RAM + FIXED ( -1000 12000 ) N ;" };
    expect(faults(parts, "-dangling_pin_shape_edge_check").map(([, layer, x]) => `${layer} ${x}`)).toEqual([
      "M1 -1",
      "M1 7",
      "M2 -0.5",
    ]);
  });
});

describe("resistance and electromigration", () => {
  it("has effective resistance equal to that of the path on a tree, and less with two taps", () => {
    const made = solved();
    const effective = () => byName(made.rail.effectiveResistances({ nets: ["VDD"] }), "ohms");
    expect(byName(made.rail.pins(), "pathResistance")).toMatchObject({
      "u1/VDD": expect.closeTo(15),
      "u2/VDD": expect.closeTo(35),
    });
    expect(effective()).toEqual({ "u1/VDD": expect.closeTo(15), "u2/VDD": expect.closeTo(35) });
    expect(made.printed("report_minimum_path u2/VDD")).toMatch(
      /M1 \(0.000, 2.000\) +5.000\nM2 \(0.000, 2.000\) +1.000/,
    );
    expect(
      made.printed(
        `calculate_effective_resistance -import ${file("p2p.txt", "(VDD 1 22 2) (1 2 2) ; along the rail")}`,
      ),
    ).toContain("is 20.0 Ω");
    made.tcl("create_taps -supply_net VDD -layer M1 -point {40 2}; calculate_minimum_path_resistances VDD");
    expect(byName(made.rail.pins(), "pathResistance")["u2/VDD"]).toBeCloseTo(10);
    expect(effective()["u2/VDD"]).toBeCloseTo((35 * 10) / 45);
  });

  it("holds currents against the LEF's limits", () => {
    const made = solved({}, "set_rail_power 2e-3 [get_pg_pins u2/VDD]; set_em_options -scale_factor 0.8");
    // 2 mA against 0.8 × 10 mA/µm × 0.2 µm, and against 0.8 × 100 mA/µm² × 0.02 µm².
    const failing = rowsOf(made.rail.electromigration({ nets: ["VDD"] })).filter(({ ratio }) => ratio > 1);
    expect(Object.fromEntries(failing.map(({ layer, recommendedSize }) => [layer, recommendedSize]))).toEqual({
      M1: expect.closeTo(0.25, 6),
      V1: expect.closeTo(0.025, 6),
    });
    expect(made.printed("report_em_violations")).toMatch(
      /^3 electromigration violations.*Not checked, for want of a limit: M2/s,
    );
    made.tcl(
      `read_em_rules ${file("em.lef", "LAYER M2 TYPE ROUTING ; DCCURRENTDENSITY AVERAGE WIDTH 0.5 1.5 ; TABLEENTRIES 2 1 ; END M2")}`,
    );
    expect(made.rail.electromigration().object(0)).toMatchObject({
      layer: "M2",
      ratio: expect.closeTo(2 / (0.8 * 1.5), 6),
    });
  });
});

describe("maps", () => {
  it.each([
    ["ir_drop", /^Highest effective drop is 155 mV/],
    ["ir_drop -supply_net VDD -layer M2", /^Highest VDD drop on M2 is 3 mV/],
    ["ir_drop -range {0 100}", /^Highest effective drop is 75 mV/],
    ["path_resistance", /^Highest minimum path resistance is 35 Ω/],
    ["current_density", /^Highest current density is 15 mA\/µm/],
    ["current_density -layer V1", /^Highest current density on V1 is 150 mA\/µm²/],
    ["electromigration", /^Highest current is 150 % of its limit/],
    ["wire_resistance", /^Highest wire resistance is 1 Ω\/µm/],
    // 6 mW on 44 × 32 µm.
    ["power -bins 1", /^Highest power density is 4260 mW\/mm²/],
  ])("draws %s", (options, title) => {
    expect(solved().printed(`plot_floorplan -color ${options}`)).toMatch(title);
  });
});
