import { EARLY, LATE } from "../../lib/support/edges.ts";
import { libertyText } from "../support/circuits.ts";
import { suiteScratch } from "../support/suite-scratch.ts";
import { testWorkspace } from "../support/workspace.ts";

const scratch = suiteScratch();
const library = scratch.writeForTcl("planes.lib", libertyText());

export const SIDE = { max: LATE, min: EARLY } as const;

/** A module `top` on the library of planes, under these commands. */
export function load(verilog: string, commands: string) {
  const netlist = scratch.writeForTcl("top.v", verilog);
  const bench = testWorkspace();
  bench.tcl(`read_liberty {${library}}; read_verilog {${netlist}}; link_design top\n${commands}`);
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
