import { expect, it } from "vitest";
import { findDevice } from "../../lib/design/gowin/device.ts";
import { pinStatements } from "../../lib/flows/targets/gowin-pins.ts";
import { parsePhysicalConstraints } from "../../lib/formats/gowin/cst.ts";
import type { JsonModule } from "../../lib/formats/yosys/json.ts";
import { silentMonitor } from "../../lib/support/monitor.ts";
import { defined } from "../support/defined.ts";

const device = findDevice("GW1NR-LV9QN88PC6/I5");
const NETLIST: JsonModule = {
  ports: {
    n: { direction: "output", bits: [2] },
    p: { direction: "output", bits: [3] },
    clk: { direction: "input", bits: [4] },
  },
  cells: {
    pair: { type: "ELVDS_OBUF", connections: { I: [8], O: [5], OB: [6] } },
    p_obuf: { type: "OBUF", connections: { I: [5], O: [3] } },
    n_obuf: { type: "OBUF", connections: { I: [6], O: [2] } },
    clk_ibuf: { type: "IBUF", connections: { I: [4], O: [7] } },
    register: { type: "DFF", connections: { CLK: [7], Q: [8] } },
  },
  netnames: {},
};

function pinsUnder(constraints: string) {
  const physical = parsePhysicalConstraints(constraints, "x.cst").statements;
  const statements = pinStatements(NETLIST, { device, physical, isStrict: true }, silentMonitor);
  return Object.fromEntries(
    statements.flatMap((each) =>
      each.keyword === "IO_LOC" ? [[each.name, defined(device.pins).get(each.sites.join())]] : [],
    ),
  );
}

it("puts a pair's negative side beside its positive side", () => {
  expect(pinsUnder('IO_LOC "p" 69,68;')).toMatchObject({ p: { name: "69" }, n: { name: "68" } });
});

it("gives a pair and a clock free pins that suit them", () => {
  const { p, n, clk } = pinsUnder("");
  expect([defined(p).site.at(-1), defined(n).site]).toEqual(["A", defined(p).site.replace(/A$/, "B")]);
  expect(defined(clk).functions.join()).toContain("GCLKT");
});
