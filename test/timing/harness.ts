import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { EARLY, LATE } from "../../lib/support/edges.ts";
import { libertyText } from "../support/circuits.ts";
import { testWorkspace } from "../support/workspace.ts";

const folder = mkdtempSync(join(tmpdir(), "edgewise-timing-"));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(join(folder, "planes.lib"), libertyText());

export const SIDE = { max: LATE, min: EARLY } as const;

/** A module `top` on the library of planes, under these commands. */
export function load(verilog: string, commands: string) {
  writeFileSync(join(folder, "top.v"), verilog);
  const bench = testWorkspace();
  bench.tcl(
    `read_liberty {${join(folder, "planes.lib")}}; read_verilog {${join(folder, "top.v")}}; link_design top\n${commands}`,
  );
  const { session } = bench;
  const timing = () => session.timing(session.scenes[0]);
  /** The slack of every constrained endpoint, by name. */
  const slacks = (check: "max" | "min", timer = timing()): Record<string, number> => {
    const { pin, slack } = timer.endpoints(SIDE[check]);
    return Object.fromEntries(
      [...pin].map((id, row) => [session.netlist.pinName(id), slack[row]]).filter(([, value]) => value !== Infinity),
    );
  };
  return {
    ...bench,
    timing,
    slacks,
    pin: (name: string) => (name.includes("/") ? session.netlist.findPin(name) : session.netlist.findPort(name)),
  };
}
