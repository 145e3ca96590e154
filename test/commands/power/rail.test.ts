import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { quote } from "../../../lib/tcl/index.ts";
import { numbersOf, rowsOf } from "../../support/views.ts";
import {
  bench,
  DROPS,
  file,
  LEF,
  LOADS,
  load,
  millivolts,
  SOLVE,
  STRIPE,
  scratch,
  solved,
  TAPS,
  VIA,
} from "./small-grid.ts";
import { byName, library } from "./support.ts";

describe("static drop", () => {
  it("follows Ohm's law, and the taps carry the load", () => {
    const made = solved();
    expect(millivolts(made)).toEqual(DROPS);
    expect(made.rail.taps().array("amperes")).toEqual([expect.closeTo(3e-3, 12), expect.closeTo(3e-3, 12)]);
    expect(made.printed("report_rail_voltage VDD -limit 1")).toContain("1: 85.00 (mV) at u2/VDD (BUF)\n");
    expect(made.printed("report_rail_voltage -effective_voltage_drop_or_rise")).toContain(
      "1: 155.00 (mV) at u2 (BUF)\n",
    );
    expect(made.printed("report_rail_voltage VDD -primetime")).toContain(
      "set_voltage -cell u2 -pg_pin_name VDD 1.915000\n",
    );
    expect(made.tcl("get_property [get_cells u1] static_voltage")).toBe("-0.075");
    expect(made.tcl("get_attribute [get_pg_pins u2/VDD] static_voltage")).toBe("-0.085");
    expect(made.tcl("get_property [get_pg_pins u2/VSS] static_current")).toBe("2.0");
    expect(made.tcl("current_rail_result -clear; get_property [get_pg_pins u2/VSS] static_voltage")).toBe("UNINIT");
    expect(made.seen.warnings).toEqual([]);
  });

  it.each([
    [
      "a rail drawn twice and in parts",
      { vdd: `${STRIPE} ${VIA} NEW M1 200 ( 25000 2000 ) ( 5000 * ) NEW M1 100 ( 0 2000 ) ( 9000 * )` },
      85,
    ],
    [
      "a wire that goes on through a via",
      { rail: "M2 1000 ( 0 12000 ) ( * 2000 ) pair", vdd: "NEW M1 200 ( 0 2000 ) ( 40000 * )" },
      85,
    ],
    [
      "a rectangle and a polygon",
      {
        rail: "M1 0 ( 0 2000 ) pair",
        vdd: "+ RECT M2 ( -500 2000 ) ( 500 12000 ) + POLYGON M1 ( 0 1900 ) ( 40000 * ) ( * 2100 ) ( 0 * )",
      },
      85,
    ],
    ["a LEF via with its own 3 Ω", { vdd: `${STRIPE} NEW M1 0 ( 0 2000 ) fixed` }, 82],
    // The second via and 0.2 Ω of rail are in parallel with the first: 3 × 3.2 / 6.2 Ω, after 0.2 µm that no longer counts.
    [
      "an array of vias",
      { rail: "M1 200 ( -200 2000 ) ( 40000 * )", vdd: `${STRIPE} NEW M1 0 ( -200 2000 ) fixed DO 2 BY 1 STEP 200 0` },
      73 + (3 * 3 * 3.2) / 6.2,
    ],
    // √200 µm at 0.1 Ω/µm in place of the stripe's 1 Ω; the tap is on its far end.
    [
      "a slanting wire",
      {
        rail: "M1 200 ( 0 2000 ) ( 40000 * )",
        vdd: "NEW M2 1000 ( 0 12000 ) ( 10000 2000 ) NEW M1 0 ( 10000 2000 ) pair",
      },
      52 + 0.3 * Math.sqrt(200),
    ],
  ])("is extracted from %s", (_, parts, drop) => {
    expect(millivolts(solved(parts))["u2/VDD"]).toBeCloseTo(drop, 5);
  });

  it("runs through the pins of cells that abut where there is no rail", () => {
    const components = Array.from(
      { length: 9 },
      (_, at) => `- f${at} BUF + PLACED ( ${11000 + at * 2000} 0 ) N ;`,
    ).join(" ");
    const made = solved({ components, rail: "M1 200 ( 0 2000 ) ( 9000 2000 )" }, "set_rail_power 0 f*");
    expect(millivolts(made)).toMatchObject(DROPS);
  });

  // The RAM's M2 pin is 1 µm from the corner that each orientation carries to another side of its 8 by 4 outline.
  it.each(
    Object.entries({ N: [1, 2], S: [7, 2], FN: [7, 2], FS: [1, 2], W: [2, 1], E: [2, 7], FW: [2, 1], FE: [2, 7] }),
  )("reaches the two-layer pin of a macro turned %s", (orientation, [x, y]) => {
    const more = "create_taps -of_objects ram -supply_net VDD -name top; set_rail_power 24e-4 ram";
    const made = solved({ components: `- ram RAM + FIXED ( 10000 20000 ) ${orientation} ;` }, more);
    expect(rowsOf(made.rail.taps()).find(({ name }) => name === "top")).toMatchObject({
      x: expect.closeTo(10 + x),
      y: expect.closeTo(20 + y),
      amperes: expect.closeTo(1.2e-3, 9),
    });
    // By area, M1 takes 1.6 / 5.6 of 1.2 mA, through 1 µm of M2, one cut and 3 µm of M1.
    expect(millivolts(made)["ram/VDD"]).toBeCloseTo(((1.2 * 1.6) / 5.6) * 11.1, 4);
  });

  it("charges each supply of a cell with its own power", () => {
    const nets = "- VLOW ( s* VDDL ) + USE POWER + ROUTED M1 200 ( 30000 1000 ) ( 40000 1000 ) ;";
    const more = "create_taps -supply_net VLOW -layer 1 -point {40 1}";
    const made = solved({ components: "- s1 SHIFT + PLACED ( 34000 0 ) N ;", nets }, more);
    // 600 µW at 2 V and 100 µW at 1 V; the ground pin returns both.
    expect(byName(made.rail.pins(), "amperes")).toMatchObject({
      "s1/VDD": expect.closeTo(3e-4, 9),
      "s1/VDDL": expect.closeTo(1e-4, 9),
      "s1/VSS": expect.closeTo(4e-4, 9),
    });
    expect(byName(made.rail.pins(), "volts")["s1/VDDL"]).toBeCloseTo(1 - 5e-4, 9);
  });

  it("takes options for temperature, resistances and the parts of via arrays", () => {
    const drop = (options: string) =>
      millivolts(solved({}, `set_extract_supply_parasitics_options ${options}`))["u2/VDD"];
    expect(drop("-temperature 125 -temperature_coefficient 0.004")).toBeCloseTo(85 * 1.4, 5);
    expect(drop("-resistance {V1 2}")).toBeCloseTo(76, 5);
    const { rail } = solved({}, "set_extract_supply_parasitics_options -via_array_partition_size 1");
    expect(rail.resistors().array("cuts").filter(Boolean)).toEqual([1, 1]);
  });

  it("names a cell that draws current before an idle one with the same drop", () => {
    const { rail } = solved(
      {},
      "set_rail_power 0 u1; remove_taps; create_taps -top_pg; create_taps -supply_net VDD -layer M1 -point {40 2}",
    );
    expect(byName(rail.nets(), "worstAt", "net").VDD).toBe("u2/VDD");
  });

  it("warns of a drop that is larger than the supply", () => {
    // 0.1 A through 35 Ω.
    expect(solved({}, "set_rail_power 0.2 u2").seen.warnings.join()).toMatch(/VDD at u2\/VDD is more than the whole/);
  });

  it("warns of a via that is listed twice, and can count it once", () => {
    const parts = { vdd: `${STRIPE} ${VIA} ${VIA}` };
    const [listed, merged] = [
      solved(parts),
      solved(parts, "set_extract_supply_parasitics_options -repeated_vias merge"),
    ];
    // 3 mA through 2 Ω in place of 4.
    expect(millivolts(listed)["u2/VDD"]).toBe(79);
    expect(listed.seen.warnings.join()).toMatch(/lists 1 of the vias of VDD again.*too low/);
    expect(listed.printed("report_rail_voltage")).toContain("optimistic");
    expect(millivolts(merged)).toEqual(DROPS);
    expect(merged.seen.warnings).toEqual([]);
  });

  it("says where a net lacks a tap or a resistance, and what is not available", () => {
    const { tcl, seen } = bench(load());
    expect(() => tcl("calculate_rail_voltage VDD")).toThrow(/Net VDD has no valid tap/);
    tcl("create_taps -supply_net VDD -layer M2 -point {3 7}");
    expect(seen.warnings.join()).toMatch(
      /M2 \(3.000, 7.000\) touches no metal of VDD; the nearest is at \(0.500, 7.000\)/,
    );
    expect(() => tcl("calculate_rail_voltage VDD")).toThrow(/no valid tap.*TAP_1 at M2 \(3.000, 7.000\)/);
    expect(
      tcl("remove_taps; create_taps -supply_net VDD -layer M2 -point {3 7} -snap_distance 3; check_taps [get_taps]"),
    ).toBe("1");
    for (const command of [
      "calculate_rail_voltage -dynamic -step_size 1",
      "calculate_rush_currents -threshold 1",
      "create_rail_macro_model -cell x",
    ])
      expect(() => tcl(command)).toThrow(/is not available/);
    const bare = bench(`${load({}, { lef: LEF.replace("RESISTANCE 8 ;", "") })}; ${TAPS}`);
    expect(() => bare.tcl(SOLVE)).toThrow(/no resistance for V1, which VDD uses at M1 \(0.000, 2.000\)/);
  });
});

describe("what-if", () => {
  it("reads taps with resistances, and keeps results apart", () => {
    const made = solved();
    made.tcl(
      `create_taps -import ${file("taps.txt", "# far end\nVDD 1 40 2 R(5.0) L(1e-9)\n")}; calculate_rail_voltage -result more`,
    );
    // Both ends are now 15 Ω from a load, with 20 Ω between: 1 × 15 × 15 / 50 + 2 × 35 × 15 / 50.
    expect(millivolts(made)["u2/VDD"]).toBeCloseTo(25.5, 6);
    expect(millivolts(made, { result: "base" })).toEqual(DROPS);
    expect(made.printed("plot_floorplan -color ir_drop -compare_to base")).toMatch(
      /^Highest relief of effective drop is 59.5 mV/,
    );
    expect(() => made.tcl(`create_taps -import ${file("bad.txt", "\nVDD 7 0 0")}`)).toThrow(
      /bad.txt:2: There is no routing layer "7"/,
    );
  });

  it("takes no taps from later cells when a result's cell runs again", () => {
    const made = bench();
    made.cell("load", `${load()}; ${TAPS}; ${LOADS}`);
    made.cell("solve", SOLVE);
    made.cell("more", "create_taps -supply_net VDD -layer M1 -point {40 2}");
    made.cell("solve", SOLVE);
    expect(millivolts(made)).toEqual(DROPS);
  });

  it("puts pins before cells, and assigned power before scaled power", () => {
    const watts = (commands: string) => {
      const { rail } =
        bench(`${load({ components: "- u3 BUF + PLACED ( 35000 0 ) N ;" })}; ${TAPS}; set_power_activity -input -density 0
        set_annotated_power -internal_power 2 -leakage_power 0 u2; set_annotated_power -internal_power 2 -leakage_power 1 u3
        set_rail_power 1 u1; ${commands}; ${SOLVE}`);
      return numbersOf(rail.pins({ nets: ["VDD"] }), "amperes").map((amperes) => Number((amperes * 2).toFixed(6)));
    };
    expect(watts("scale_rail_power -target_power 11")).toEqual([1, 4, 6]);
    expect(watts("scale_rail_power -scale_factor 2 -exclude_leakage -include_annotated_power")).toEqual([2, 4, 5]);
    expect(
      watts(
        "set_rail_current -static -250 [get_pg_pins u2/VDD]; set_rail_power 7 [get_lib_cells BUF]; remove_rail_power u3",
      ),
    ).toEqual([7, 0.5, 3]);
    expect(watts(`set_rail_power -import ${file("power.txt", "LIB_CELL BUF 5\nPG_PIN u3 VDD 8")}`)).toEqual([5, 5, 8]);
    expect(() => watts("scale_rail_power -target_power 0.5")).toThrow(/cannot reach 0.5 W/);
  });

  it("writes powers that it can read back, and a deck that solves alike", () => {
    const made = solved();
    const [powers, deck] = ["out.txt", "out.sp"].map((name) => quote(scratch.path(name)));
    made.tcl(`write_rail_data -type instance_power ${powers}; write_rail_data -type spice ${deck}`);
    expect(readFileSync(scratch.path("out.txt"), "utf8")).toBe("CELL u2 4.00000000e-03\nCELL u1 2.00000000e-03\n");
    made.tcl(`remove_rail_power; set_rail_power -import ${powers}; ${SOLVE}`);
    expect(millivolts(made)).toEqual(DROPS);
    const { rail } = bench(`read_supply_parasitics -spice ${deck}; ${SOLVE}`);
    expect(rail.nets().array("worst")).toEqual([expect.closeTo(0.085, 9), expect.closeTo(0.07, 9)]);
  });
});

describe("voltage-aware timing", () => {
  // The two buffers of 1 ns have 1.925 V and 1.845 V.
  const law = (volts: number) => volts / (volts - 0.6) ** 1.3;
  it.each([
    ["alpha-power law.*an estimate", "", "", (law(1.925) + law(1.845)) / law(2)],
    ["k_volt factors of round", "k_volt_cell_rise : -0.4; k_volt_cell_fall : -0.6;", "", 2 + 0.5 * 0.23],
    [
      "interpolation between low at 1.8 V and round at 2 V",
      "",
      library({ name: "low", volts: 1.8, delay: 1.2 }),
      2 + 0.23,
    ],
  ])("scales delays by the %s", (method, header, other, delay) => {
    const made = bench(
      `${load({}, { header })}; ${other && `read_liberty ${file("low.lib", other)}`}; ${TAPS}; ${LOADS}; ${SOLVE}`,
    );
    const slack = () => Number(made.tcl("worst_slack -max"));
    expect(made.rail.slacks().object(0)).toMatchObject({
      before: expect.closeTo(0.1, 5),
      after: expect.closeTo(2.1 - delay, 5),
    });
    expect(made.rail.path().array("drop")).toEqual([expect.closeTo(0.075, 6), expect.closeTo(0.155, 6)]);
    expect(slack()).toBeCloseTo(0.1, 5);
    made.tcl("apply_rail_voltage");
    expect(slack()).toBeCloseTo(2.1 - delay, 5);
    expect(made.printed("report_rail_timing")).toMatch(new RegExp(method));
    expect(made.printed("explain_path").replace(/\s+/g, " ")).toContain("drops most at u2, by 155 mV");
    made.tcl("reset_rail_voltage");
    expect(slack()).toBeCloseTo(0.1, 5);
    made.tcl(`${made.printed("report_rail_voltage -primetime")}; apply_rail_voltage -from_set_voltage`);
    expect(slack()).toBeCloseTo(2.1 - delay, 5);
  });

  it("warns of taps at another voltage than the library's, and of extrapolation", () => {
    const low = file("near.lib", library({ name: "near", volts: 1.9, delay: 1.1 }));
    const { tcl, seen } = solved({}, `read_liberty ${low}; set_supply_voltage 1.95 -object_list VDD`);
    // At 1 ns for each volt, both buffers lose 50 mV more than their drops of 75 and 155 mV.
    expect(Number(tcl("apply_rail_voltage; worst_slack -max"))).toBeCloseTo(0.1 - 0.33, 5);
    expect(seen.warnings.join()).toMatch(/taps give 1.95 V to cells of a library at 2 V.*extrapolated/s);
  });

  it("refuses a method with no data, and a cell that would not switch", () => {
    expect(() => solved().tcl("apply_rail_voltage -method corners")).toThrow(/No library has BUF at another voltage/);
    expect(() => solved({}, "set_rail_power 0.05 u2").tcl("apply_rail_voltage")).toThrow(/u2 has only 0.\d+ V/);
  });
});

describe("a result that has been overtaken", () => {
  const K_FACTORS = { header: "k_volt_cell_rise : -0.5; k_volt_cell_fall : -0.5;" };
  const EDIT = "make_instance u3 BUF";
  function notebook(edit = "") {
    const made = bench();
    const cells = {
      load: load({}, K_FACTORS),
      taps: TAPS,
      edit,
      loads: LOADS,
      solve: SOLVE,
      apply: "apply_rail_voltage",
    };
    for (const [id, code] of Object.entries(cells)) made.cell(id, code);
    return made;
  }

  it.each([
    [EDIT, "the netlist"],
    ["create_clock -name clk -period 3", "the clocks"],
    ["set_power_activity -input -activity 0.3", "the activity"],
    ["set_load 0.1 o", "the loads of nets"],
    ["set_voltage 1.9 -object_list VDD", "the voltages"],
    ["create_taps -supply_net VDD -layer M1 -point {40 2}; remove_rail_power", "the taps and the assigned power"],
  ])("says so after %s, and so does the timing, until that is withdrawn", (change, parts) => {
    const made = notebook();
    const phrase = `out of date, after changes to ${parts}`;
    made.cell("change", change);
    expect(made.printed("report_rail_voltage")).toContain(phrase);
    made.tcl("report_checks");
    made.rail.pins();
    expect(made.seen.warnings.filter((warning) => warning.includes(phrase))).toHaveLength(3);
    expect(made.printed("report_rail_timing").replace(/\s+/g, " ")).toContain(phrase);
    made.cell("change", "");
    expect(made.printed("report_rail_voltage; report_rail_timing")).not.toMatch(/out\s+of\s+date/);
  });

  it("stays current when cells are only replayed, and when other taps are tried beside a named result", () => {
    const made = notebook(EDIT);
    made.cell("taps", TAPS);
    expect(made.printed("report_rail_voltage")).not.toContain("out of date");
    made.cell("more", "create_taps -supply_net VDD -layer M1 -point {40 2}");
    expect(made.printed("report_rail_voltage -result base")).not.toContain("out of date");
  });

  it("is followed by the timing when its cell runs again, and withdrawn with it", () => {
    const made = notebook();
    const slack = () => Number(made.tcl("worst_slack -max"));
    // The buffers of 1 ns lack 75 and 155 mV, and then half of that.
    expect(slack()).toBeCloseTo(0.1 - 0.5 * 0.23, 5);
    made.cell("loads", "set_rail_power 1e-3 u1; set_rail_power 2e-3 u2");
    made.cell("solve", SOLVE);
    expect(slack()).toBeCloseTo(0.1 - 0.5 * 0.115, 5);
    made.cell("solve", "");
    expect(slack()).toBeCloseTo(0.1, 5);
    expect(made.seen.warnings.join()).toMatch(/apply_rail_voltage no longer applies/);
  });
});
