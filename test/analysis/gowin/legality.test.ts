import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { checkLegality } from "../../../lib/analysis/gowin/legality/index.ts";
import type { DesignObjects } from "../../../lib/analysis/gowin/legality/review.ts";
import { layOutPackage } from "../../../lib/analysis/gowin/package.ts";
import { findDevice } from "../../../lib/design/gowin/device.ts";
import { parsePhysicalConstraints } from "../../../lib/formats/gowin/cst.ts";
import { readText } from "../../../lib/formats/input/read.ts";
import { packageView } from "../../../lib/views/gowin/package.ts";
import { hasShared, sharedPath } from "../../support/requirements.ts";
import { expectValidChart } from "../../support/vega-lite.ts";

const [NANO, ARORA_25, ARORA_138] = ["GW1NR-LV9QN88PC6/I5", "GW5A-LV25UG324C2/I1", "GW5AST-LV138FPG676AC1/I0"];

/** An instance is named after its type, and a port after its direction, each with an optional number after `_`. */
const objects: DesignObjects = {
  portDirection: (name) => (["input", "output"] as const).find((direction) => name.startsWith(direction)),
  cellType: (name) => /^[A-Z][A-Z\d]+/.exec(name)?.[0],
  hasNet: (name) => name.startsWith("net"),
  isHidden: () => false,
  suggest: () => undefined,
};

const statementsOf = (text: string) => parsePhysicalConstraints(text, "a.cst").statements;
const findings = (part: string, text: string) =>
  checkLegality(statementsOf(text), findDevice(part), objects).findings.map(({ message }) => message);

describe("legality", () => {
  it.each([
    [ARORA_138, 'INS_LOC "DCS" PTR0[1]; INS_LOC "DCE" PTR0[2]; CLOCK_LOC "net" BUFG[8] = CLK;'],
    [ARORA_25, "USE_ADC_SRC bus0 IOT48 USE_ADC_SRC bus1 IOR24"],
    [NANO, 'INS_LOC "LUT4" R5C5[0][A]; INS_LOC "DFF" R5C5[0][A]; INS_LOC "SP" R10C5; INS_LOC "CLKDIV" TS[1];'],
    [NANO, 'LOC_RESERVE R5C5 -LUT; INS_LOC "DFF" R5C5[0][A]; INS_LOC "LUT4" R5C5, R6C6;'],
    [NANO, 'IO_LOC "output" 69,68; IO_PORT "output" IO_TYPE=LVDS25;'],
    [NANO, 'REL_GROUP r = {"LUT4" "DFF"}; INS_LOC "LUT4" R11C10; INS_RLOC "LUT4" R0C0; INS_RLOC "DFF" R3C5;'],
  ])("%s accepts %s", (part, text) => expect(findings(part, text)).toEqual([]));

  it.each([
    [ARORA_138, 'INS_LOC "DCS" PTR0[2];', /no site PTR0\[2\] for DCS/],
    [ARORA_138, 'INS_LOC "CLKDIV" TOPSIDE[0];', /no site TOPSIDE/],
    [ARORA_25, "USE_ADC_SRC bus0 IOT43", /cannot feed the ADC/],
    [ARORA_25, 'NET_LOC "net" V_TCK;', /V_TMS, V_TDI must too/],
    [NANO, 'CLOCK_LOC "net" BUFG[8] = CLK;', /BUFG\[7\] only/],
    [NANO, 'CLOCK_LOC "net1" BUFG[1] = CLK; CLOCK_LOC "net2" BUFG[1] = CLK;', /2 nets ask for BUFG\[1\]/],
    [NANO, 'CLOCK_LOC "net" LOCAL_CLOCK = CLK;', /takes no signal/],
    [NANO, 'IO_LOC "input" 1;', /Pin 1 is not a user I\/O pin/],
    [NANO, 'IO_LOC "inptu" 52;', /no port inptu/],
    [NANO, 'IO_LOC "input" 52; IO_LOC "output" IOR17[A];', /both fixed/],
    [NANO, 'IO_LOC "input" 52,53 exclusive; IO_LOC "output" 53;', /exclusive to input/],
    [NANO, 'LOC_RESERVE R[2:5]C[3:6]; INS_LOC "DFF" R3C4;', /reserves/],
    [NANO, 'INS_LOC "LUT4" PLL_L;', /takes only a PLL/],
    [NANO, 'INS_LOC "LUT8" R5C46;', /two logic grids/],
    [NANO, "LOC_RESERVE R[5:2]C3;", /reversed/],
    [NANO, 'GROUP a = {"DFF"} exclusive; GROUP b = {"DFF"}; GRP_LOC a R2C2; GRP_LOC b R3C3;', /also in b/],
    [NANO, 'GROUP a = {"LUT6" "LUT4"}; GRP_LOC a R2C2[0];', /needs 5 sites, but its region has 2/],
    [NANO, "GRP_LOC a R2C2;", /No GROUP defines a/],
    [NANO, 'INS_RLOC "DFF" R1C1;', /in no REL_GROUP/],
    [
      NANO,
      'REL_GROUP r = {"LUT4" "DFF"}; INS_LOC "LUT4" R27C10; INS_RLOC "LUT4" R0C0; INS_RLOC "DFF" R3C5;',
      /R30C15, off/,
    ],
    [
      NANO,
      'IO_LOC "output1" 52; IO_LOC "output2" 53; IO_PORT "output1" IO_TYPE=LVCMOS33; IO_PORT "output2" IO_TYPE=LVCMOS18;',
      /1.8 V in bank 1/,
    ],
    [NANO, 'IO_LOC "output" 69,52; IO_PORT "output" IO_TYPE=LVDS25;', /not the P and N/],
    [
      NANO,
      'USE_VREF_DRIVER v 17; IO_LOC "input" 52; IO_PORT "input" IO_TYPE=SSTL18_I VREF=v;',
      /in bank 1, but its reference V is in bank 2/,
    ],
    [NANO, 'IO_PORT "input" I3C_MODE=ON OPEN_DRAIN=ON;', /both I3C_MODE and OPEN_DRAIN/],
    [NANO, 'IO_PORT "input" PULL_MODE=SIDEWAYS;', /not a known value/],
  ])("%s finds the fault in %s", (part, text, message) =>
    expect(findings(part, text)).toEqual([expect.stringMatching(message)]),
  );

  it("says which checks lacked their data", () => {
    expect(checkLegality(statementsOf('IO_LOC "a" 999;'))).toEqual({
      findings: [],
      notRun: expect.stringMatching(/no device.*no design/),
    });
  });
});

describe("packages", () => {
  it("numbers leads anticlockwise from the top left, and pairs them", () => {
    const layout = layOutPackage(findDevice(NANO), statementsOf('IO_LOC "tx" 69,68;'));
    const lead = (name: string) => layout.leads.find((other) => other.name === name);
    expect(["1", "23", "45", "67"].map((name) => lead(name)?.side)).toEqual(["left", "bottom", "right", "top"]);
    expect(lead("69")).toMatchObject({ partner: "68", port: "tx" });
    expectValidChart(packageView(layout, false));
  });

  it("lays a ball grid out without the letter I", () => {
    const layout = layOutPackage(findDevice("GW5A-LV25MG121NES"), []);
    expect([layout.rowNames.join(""), layout.leads.length]).toEqual(["ABCDEFGHJKL", 121]);
    expectValidChart(packageView(layout, true));
  });
});

describe.runIf(hasShared())("real files", () => {
  it("every one reads, with no error on the part that it is for", () => {
    const folder = sharedPath("corpus", "constraints", "gowin-cst");
    const sources = readText(`${folder}/SOURCE.md`).split("\n");
    const errors = readdirSync(folder)
      .filter((name) => name.endsWith(".cst"))
      .flatMap((name) => {
        const part = /\| (GW\w+-[A-Z]V[\w/]+) \|/.exec(sources.find((line) => line.includes(`\`${name}\``)) ?? "")?.[1];
        const { statements } = parsePhysicalConstraints(readText(`${folder}/${name}`), name);
        expect(statements.length).toBeGreaterThan(0);
        const { findings } = checkLegality(statements, part ? findDevice(part) : undefined);
        return findings.filter(({ severity }) => severity === "error").map(({ message }) => `${name}: ${message}`);
      });
    expect(errors).toEqual([]);
  });
});
