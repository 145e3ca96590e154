import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatStatement, parsePhysicalConstraints } from "../../../lib/formats/gowin/cst.ts";
import { parseHeader } from "../../../lib/formats/gowin/header.ts";
import { parsePlacement } from "../../../lib/formats/gowin/placement.ts";
import { parseProcessOptions, parseProject } from "../../../lib/formats/gowin/project.ts";
import { parseTimingReport } from "../../../lib/formats/gowin/report-reader.ts";
import { gowinToTcl } from "../../../lib/formats/gowin/sdc-syntax.ts";
import { extentOf, parseSite } from "../../../lib/formats/gowin/sites.ts";
import type { TimingReport } from "../../../lib/formats/gowin/timing-report.ts";
import { readText } from "../../../lib/formats/input/read.ts";
import { InputError } from "../../../lib/support/errors.ts";
import { reportHtml, reportText } from "../../../lib/views/gowin/report.ts";
import { reportBlocks } from "../../../lib/views/gowin/report-blocks.ts";
import { SAMPLE_REPORT } from "../../support/gowin.ts";
import { hasShared, sharedPath } from "../../support/requirements.ts";

const CST = `// Every statement.
IO_LOC "tx_p" 33,34; IO_PORT "tx_p" IO_TYPE = LVDS25 DRIVE=3.5;;
\u00a0
io_loc "d[0]" A11, IOR3 exclusive; # either
INS_LOC "\\a.b " R[2:4]C[2:6][1][A]; /* two
lines */ INS_LOC "u/div" TS[0];
GROUP g = { "a" "b" } exclusive; GROUP g += {"c"};
GRP_LOC g BSRAM_R10[2], DSP_R19[1][A], PLL_L[0], DDRDLLM_TL;
REL_GROUP r = { "a" }; INS_RLOC "a" R2C3;
LOC_RESERVE R[2:5]C[3:6], R3C[8:9] -LUT;
USE_VREF_DRIVER v; USE_VREF_DRIVER w E16;
Clock_LOC "n" BUFG[1] = CLK | CE LEFT; CLOCK_LOC "m" LOCAL_CLOCK; NET_LOC "k" V_JTAGSELN;
SET_PARAM "pll" CLKIN_SEL=CLKIN5;
USE_ADC_SRC bus0 IOT48
`;

const PROJECT = `<?xml version="1" encoding="UTF-8"?>
<!DOCTYPE gowin-fpga-project>
<Project><Device name="GW1NR-9C" pn="GW1NR-LV9QN88PC6/I5">gw1nr9c-004</Device>
<FileList><File path="C:\\a b\\top.v" type="file.verilog" enable="1"/>
<File path="src/old.sdc" type="file.sdc" enable="0"/></FileList></Project>`;

const tcl = (text: string) => gowinToTcl(text, (line) => ({ file: "a.sdc", line }));
const squeezed = (text: string) => tcl(text).script.replace(/ +/g, " ").replace(/ $/gm, "");
const written = (text: string) => parsePhysicalConstraints(text, "a.cst").statements.map(formatStatement);

describe("physical constraints", () => {
  it("reads the whole grammar and writes it back", () => {
    const lines = written(CST);
    expect(lines).toEqual([
      'IO_LOC "tx_p" 33,34;',
      'IO_PORT "tx_p" IO_TYPE=LVDS25 DRIVE=3.5;',
      'IO_LOC "d[0]" A11,IOR3 exclusive;',
      'INS_LOC "\\a.b " R[2:4]C[2:6][1][A];',
      'INS_LOC "u/div" TS[0];',
      'GROUP g = { "a" "b" } exclusive;',
      'GROUP g += { "c" };',
      "GRP_LOC g BSRAM_R10[2],DSP_R19[1][A],PLL_L[0],DDRDLLM_TL;",
      'REL_GROUP r = { "a" };',
      'INS_RLOC "a" R2C3;',
      "LOC_RESERVE R[2:5]C[3:6],R3C[8:9] -LUT;",
      "USE_VREF_DRIVER v;",
      "USE_VREF_DRIVER w E16;",
      'CLOCK_LOC "n" BUFG[1] = CLK|CE LEFT;',
      'CLOCK_LOC "m" LOCAL_CLOCK;',
      'NET_LOC "k" V_JTAGSELN;',
      'SET_PARAM "pll" CLKIN_SEL=CLKIN5;',
      "USE_ADC_SRC bus0 IOT48;",
    ]);
    expect(written(lines.join("\n"))).toEqual(lines);
    expect(parsePhysicalConstraints(CST, "a.cst").warnings).toEqual([]);
  });

  it("warns of stray spaces and a missing semicolon", () => {
    const { statements, warnings } = parsePhysicalConstraints('IO_LOC " a" 1\nIO_LOC "b" 2;', "a.cst");
    expect(statements.map(formatStatement)).toEqual(['IO_LOC "a" 1;', 'IO_LOC "b" 2;']);
    expect(warnings.map(({ message }) => message)).toEqual([
      'The spaces around " a" are dropped.',
      'IO_LOC does not end with ";".',
    ]);
  });

  it.each([
    ['\nIO_LOK "a" 1;', /a.cst:2: Expected a statement/],
    ['IO_LOC "a" R5C5[7];', /Expected a location/],
    ["IO_LOC “a” 1;", /typographic/],
    ['IO_LOC "a 1;', /never closed/],
    ['GROUP g = { "a"', /the file ends/],
  ])("refuses %j", (text, message) => expect(() => written(text)).toThrow(message));

  it("tells ambiguous locations apart", () => {
    const kinds = ["R5", "R5C5", "B14", "IOB14", "L", "TOPLEFT", "PG", "LS[1]"].map((text) => parseSite(text)?.kind);
    expect(kinds).toEqual(["pin", "grid", "pin", "pad", "quadrant", "quadrant", "global_clock", "fast_clock"]);
  });

  it.each([
    ["R[2:6]C2", 5, 40],
    ["R[2:4]C[2:6]", 15, 120],
    ["R[2:4]C[2:6][1]", 15, 30],
    ["R[2:5]C[3:6]", 16, 128],
    ["R3C[8:9]", 2, 16],
  ])("%s covers %i grids and %i LUT sites", (text, grids, lookupSites) => {
    const site = parseSite(text);
    expect(site?.kind === "grid" && extentOf(site)).toEqual({ grids, lookupSites });
  });
});

describe("the vendor's SDC syntax", () => {
  it.each([
    ["// a\ncreate_clock -period 1 clk // b", "\ncreate_clock -period 1 clk"],
    ["create_clock -period 1 [get_ports clk]#c", "create_clock -period 1 [get_ports clk]"],
    ["/* a\nb */ set_false_path -from [get_regs {u/*}] -setup//c", "\n set_false_path -from [get_regs {u/*}] -setup"],
    [
      "create_generated_clock -edge{1 2 3}-source[get_pins{u/\\*l/O}]",
      "create_generated_clock -edges {1 2 3} -source [get_pins {u/*l/O}]",
    ],
    ["set_clock_groups -Exclusive\n\n -group a\nputs b", "set_clock_groups -exclusive \\\n \\\n -group a\nputs b"],
    ["report_route_congestion -LOC R[1:3]C3", "report_route_congestion -LOC {R[1:3]C3}"],
    ["report_high_fanout_Nets\nreport_exception -setup", "report_high_fanout_nets\nreport_exceptions -setup"],
    ['puts "a // b"; glob src/*.v; puts http://x', 'puts "a // b"; glob src/*.v; puts http://x'],
  ])("mends %j", (text, expected) => expect(squeezed(text)).toBe(expected));

  it("warns of a backslash continuation, and refuses an open comment", () => {
    expect(tcl("\ncreate_clock \\\n -period 1 clk").warnings).toMatchObject([{ location: { line: 2 } }]);
    expect(() => tcl("\n\n/* a")).toThrow("a.sdc:3");
  });
});

describe("project files", () => {
  it("reads the device and the enabled files", () => {
    expect(parseProject(PROJECT, "a.gprj")).toEqual({
      device: { part: "GW1NR-LV9QN88PC6/I5", name: "GW1NR-9C" },
      files: [{ path: "C:\\a b\\top.v", type: "verilog" }],
      disabledFiles: [{ path: "src/old.sdc", type: "sdc" }],
    });
    expect(parseProcessOptions('{"TopModule": "top", "OUTPUT_BASE_NAME": ""}', "a")).toMatchObject({
      topModule: "top",
    });
  });

  it("reads a placement", () => {
    const sites = parsePlacement(
      "//x\nfolded\na[0] PLACE_R11C13[0][B]\nb CST_IOL3[B]\nm PLACE_DSP_R19[1][A] //R19C11[0][A]",
      "a",
    );
    expect([...sites]).toEqual([
      ["a[0]", "R11C13[0][B]"],
      ["b", "IOL3[B]"],
      ["m", "DSP_R19[1][A]"],
    ]);
  });

  it("reads every form of time stamp", () => {
    const forms = [
      "//Created Time: 2025-04-07 17:53:43",
      '//Written by GowinSynthesis\n//Tool Version "V1.9.9"\n//Mon Apr  7 17:53:43 2025\n',
      "<Created Time>: Mon Apr  7 17:53:43 2025",
      "Created Time</td>\n<td>Mon Apr 7 17:53:43 2025\n",
    ];
    expect(forms.map((form) => parseHeader(form).created)).toEqual(forms.map(() => Date.UTC(2025, 3, 7, 17, 53, 43)));
  });
});

describe("timing reports", () => {
  const blocks = reportBlocks(SAMPLE_REPORT);

  it.each([
    ["HTML", reportHtml(blocks)],
    ["text", reportText(blocks)],
  ])("reads back the %s that we write", (_, text) => {
    const report = parseTimingReport(text, "a.tr");
    expect(report.paths).toEqual(SAMPLE_REPORT.paths);
    expect(report.clocks).toEqual(SAMPLE_REPORT.clocks);
    expect(report.constraints).toEqual(SAMPLE_REPORT.constraints);
    expect(() => parseTimingReport(text.slice(0, text.length - 900), "a.tr")).toThrow(/a.tr:\d+/);
  });

  it("keeps markup in a name inert", () => expect(reportHtml(blocks)).not.toContain("<b>"));
});

describe("damaged files", () => {
  const parsers: [string, string, (text: string, file: string) => unknown][] = [
    ["constraints", CST, parsePhysicalConstraints],
    ["project", PROJECT, parseProject],
    ["options", '{"TopModule":\n"top"}', parseProcessOptions],
    ["placement", "a PLACE_R1C1[0][A]\nb CST_IOL3[B]\n", parsePlacement],
    [
      "SDC",
      "/* a */ create_clock -period 1 \\\n [get_ports {a}] // b\n",
      (text, file) => gowinToTcl(text, (line) => ({ file, line })),
    ],
    ["text report", reportText(reportBlocks(SAMPLE_REPORT)), parseTimingReport],
    ["HTML report", reportHtml(reportBlocks(SAMPLE_REPORT)), parseTimingReport],
  ];
  it.each(parsers)("%s: reads or gives a file and a line", (_, text, parse) => {
    const edit = fc.tuple(
      fc.nat(text.length),
      fc.nat(40),
      fc.constantFrom("", '"', "<", "\n", "{", "/*", "=", "\0", "-", "9"),
    );
    const damage = fc.property(edit, fc.boolean(), ([at, length, insert], isCut) => {
      try {
        parse(text.slice(0, at) + insert + (isCut ? "" : text.slice(at + length)), "f");
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect((error as InputError).message).toMatch(/^f:\d+/);
      }
    });
    fc.assert(damage, { seed: 7, numRuns: 150 });
  });
});

describe.runIf(hasShared())("real reports", () => {
  const root = sharedPath("corpus", "gowin");
  const read = (path: string): TimingReport => parseTimingReport(readText(path), path);

  it("every path's rows add up to its slack", () => {
    const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) =>
      name.includes("_tr_content"),
    );
    expect(files.length).toBeGreaterThanOrEqual(10);
    for (const { check, rows } of files.flatMap((name) => read(join(root, name)).paths)) {
      for (const { slack, arrivalSteps, requiredSteps } of rows) {
        const margin = (requiredSteps.at(-1)?.time ?? Number.NaN) - (arrivalSteps.at(-1)?.time ?? Number.NaN);
        expect(Math.abs((check === "setup" || check === "recovery" ? margin : -margin) - slack)).toBeLessThan(0.0035);
      }
    }
  });

  it("the text and the HTML of one run agree", () => {
    const [text, html] = ["gowin.tr", "gowin_tr_content.html.gz"].map((name) =>
      read(join(root, "brus16-gw1nr9/impl/pnr", name)),
    );
    expect(text.paths[0].rows).toHaveLength(25);
    expect({ ...text, messages: [] }).toEqual({ ...html, messages: [] });
  });
});
