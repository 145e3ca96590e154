import { describe, expect, it } from "vitest";
import { groupOf, modelPrimitive, portLookup, primitiveNames } from "../../../lib/design/gowin/catalogue.ts";
import { delayTables, findDevice } from "../../../lib/design/gowin/device.ts";
import { loadPartList } from "../../../lib/design/gowin/device-data.ts";
import { boxOf } from "../../../lib/design/gowin/grid.ts";
import { parseSite } from "../../../lib/formats/gowin/sites.ts";

const NANO_9K = "GW1NR-LV9QN88PC6/I5";

function model(type: string, parameters: Record<string, number | string> = {}, part = NANO_9K) {
  const device = findDevice(part);
  const lookUp = (name: string) => parameters[name]?.toString();
  return modelPrimitive(type, portLookup(device.family)(type) ?? [], lookUp, delayTables(device));
}

/** Which buses reach which, and which are checked, whatever the bits and inner nodes. */
function shape(type: string, parameters: Record<string, number | string>) {
  const { ports, arcs, checks } = model(type, parameters).cell;
  const name = (port: number) => ports[port].bus ?? ports[port].name;
  const isInner = (port: number) => ports[port].direction === "internal";
  const fromNode = [...new Set(arcs.filter(({ from }) => isInner(from)).map(({ to }) => name(to)))];
  const paths = arcs.flatMap(({ from, to }) =>
    isInner(from) ? [] : (isInner(to) ? fromNode : [name(to)]).map((end) => `${name(from)}>${end}`),
  );
  const checked = (role: string) =>
    [...new Set(checks.filter((check) => check.role === role).map(({ data }) => name(data)))].sort().join(" ");
  const into = (output: string) =>
    [...new Set(paths)]
      .filter((path) => path.endsWith(`>${output}`))
      .map((path) => path.split(">")[0])
      .sort()
      .join(" ");
  return {
    into,
    setup: checked("setup"),
    recovery: checked("recovery"),
    hasClock: ports.some(({ isClock }) => isClock),
  };
}

describe("devices", () => {
  it("knows a part's pins and banks", () => {
    const device = findDevice(NANO_9K);
    expect(device).toMatchObject({ name: "GW1NR-9C", packageName: "QFN88P", grade: "C6/I5" });
    expect(device.pins?.get("52")).toMatchObject({ site: "IOR17A", bank: 1 });
    expect(boxOf(device, parseSite("DSP_R19[1][A]"))).toEqual({ x1: 11, y1: 19, x2: 20, y2: 20 });
  });

  it("finds every listed part, with its pins and delays", () => {
    for (const [part, , name] of loadPartList().parts.filter((_, index) => index % 3 === 0)) {
      const device = findDevice({ part, name });
      expect(device.pins?.size, part).toBeGreaterThan(5);
      expect(delayTables(device).figures["lut.a_f"][2], part).toBeGreaterThan(0.2);
    }
  });

  it("takes an old project's name, package and speed", () => {
    expect(findDevice({ part: "GW1N-4", packageName: "LQFP144", speed: "6" })).toMatchObject({
      grade: "C6/I5",
      packageName: "LQFP144",
    });
  });

  it("times an unlisted die with its family's delays, and says so", () => {
    const device = findDevice("GW2A-LV55PG484C8/I7");
    expect(device.die).toBeUndefined();
    expect(delayTables(device).estimate).toMatch(/no data for GW2A-55/);
    expect(() => findDevice("XC7A35T")).toThrow(/not a GW1N/);
  });
});

describe("primitives", () => {
  it.each([NANO_9K, "GW2A-LV18PG256C8/I7", "GW5A-LV25MG121NC1/I0"])(
    "%s: every modelled primitive has finite figures",
    (part) => {
      for (const type of primitiveNames(findDevice(part).family).filter(groupOf)) {
        const { cell, arcDelays, checkMargins } = model(type, {}, part);
        expect([...arcDelays, ...checkMargins].every(Number.isFinite), type).toBe(true);
        if (!/^(Constant|Configuration|Oscillator|PLL)$/.test(groupOf(type) ?? ""))
          expect(cell.arcs.length, type).toBeGreaterThan(0);
      }
    },
  );

  it("has the figures that the vendor's SDF gives a flip-flop and a block memory", () => {
    const rounded = (values: readonly number[]) => values.slice(0, 2).map((value) => value.toFixed(3));
    expect(rounded(model("DFF").arcDelays)).toEqual(["0.333", "0.458"]);
    expect(rounded(model("DFF").checkMargins)).toEqual(["0.250", "0.400"]);
    expect(rounded(model("SP").arcDelays)).toEqual(["3.460", "3.460"]);
    expect(model("SP", { READ_MODE: 1 }).arcDelays[1]).toBeLessThan(1);
  });

  it("takes a LUT's sense from its truth table", () => {
    const edges = (INIT: number) =>
      model("LUT2", { INIT })
        .cell.arcs.map(({ fromEdge, toEdge }) => `${fromEdge}${toEdge}`)
        .join(" ");
    expect(edges(0b1000)).toBe("00 11 00 11");
    expect(edges(0b0010)).toBe("00 11 01 10");
    expect(edges(0b0110)).toBe("00 01 10 11 00 01 10 11");
  });

  it("marks what is estimated or unmodelled", () => {
    expect(model("LUT4").cell.estimate).toBeUndefined();
    expect(model("IBUF").cell.estimate).toMatch(/typical/);
    expect(model("MULT12X12", {}, "GW5A-25A").cell).toMatchObject({
      arcs: [],
      estimate: expect.stringMatching(/no timing data/),
    });
  });
});

describe("DSP arcs follow the register parameters", () => {
  it("a default multiplier is combinational", () => {
    const { into, setup, hasClock } = shape("MULT18X18", {});
    expect([into("DOUT"), setup, hasClock]).toEqual(["A ASEL ASIGN B BSEL BSIGN SIA SIB", "", false]);
  });

  it("decides for each input", () => {
    const { into, setup } = shape("MULT9X9", { AREG: 1 });
    expect([into("DOUT"), into("SOA"), setup]).toEqual(["ASIGN B BSEL BSIGN CLK SIB", "CLK", "A ASEL CE RESET SIA"]);
  });

  it("a pin can have both a check and an arc", () => {
    const { into, setup, recovery } = shape("MULT18X18", { OUT_REG: 1, MULT_RESET_MODE: "ASYNC" });
    expect([into("DOUT"), into("SOA"), recovery]).toEqual(["CLK RESET", "A ASEL SIA", "RESET"]);
    expect(setup).toMatch(/^A ASEL/);
  });

  it.each([
    ["MULT36X36", { OUT0_REG: 1 }, "CLK"],
    ["ALU54D", {}, "A ACCLOAD ASIGN B BSIGN"],
    ["ALU54D", { ALUMODE: 1, BREG: 1 }, "ACCLOAD BSIGN CASI CLK"],
    ["MULTALU36X18", { PIPE_REG: 1 }, "C CLK"],
    ["MULTALU18X18", { MULTALU18X18_MODE: 2, PIPE_REG: 1 }, "CASI CLK D DSIGN"],
    ["MULTADDALU18X18", { MULTADDALU18X18_MODE: 1, PIPE0_REG: 1, PIPE1_REG: 1 }, "ACCLOAD CLK"],
    ["PADD18", {}, "A ASEL SBI SI"],
    ["PADD9", { BSEL_MODE: 0, AREG: 1 }, "B CLK"],
  ])("%s %j", (type, parameters, inputs) => expect(shape(type, parameters).into("DOUT")).toBe(inputs));

  it("says that paths between its own registers are unchecked", () => {
    expect(model("MULT18X18", { AREG: 1, OUT_REG: 1 }).cell.estimate).toMatch(/unchecked/);
  });
});
