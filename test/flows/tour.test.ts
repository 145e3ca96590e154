import { describe, expect, it } from "vitest";
import { LATE } from "../../lib/support/edges.ts";
import { packagePath } from "../../lib/support/package-root.ts";
import { fmaxByClock, reportedFmax } from "../support/fmax.ts";
import { SMALL_CELLS } from "../support/small-cells.ts";
import { suiteScratch } from "../support/suite-scratch.ts";
import { testWorkspace } from "../support/workspace.ts";

const scratch = suiteScratch();

const file = (name: string) => packagePath("notebooks", "designs", "radio", name);

describe("the tour's design", () => {
  it.each([
    ["in one command", `read_json {${file("radio.json.gz")}} -sdf {${file("radio.sdf.gz")}}`],
    ["in two", `read_json {${file("radio.json.gz")}}; read_sdf {${file("radio.sdf.gz")}}`],
  ])("has the Fmax that nextpnr reported, read %s", (_, script) => {
    const { tcl, session, seen } = testWorkspace();
    // It has a DFF too, which the device's must win over.
    tcl(`read_liberty {${scratch.write("cells.lib", SMALL_CELLS)}}`);
    tcl(`${script}; read_sdc {${file("clocks.sdc")}}`);
    expect(seen.warnings).toEqual([]);
    const fmax = fmaxByClock(session);
    for (const clock of ["clk_adc", "clk_sys"])
      expect(fmax[clock] / reportedFmax(file("radio.report.json"), clock)).toBeCloseTo(1, 2);
    expect(session.timing().totals(LATE).failing).toBeGreaterThan(50);
  });
});
