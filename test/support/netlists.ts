import { parseLibrary } from "../../lib/design/library/read-library.ts";
import { type LinkOptions, ModuleSet } from "../../lib/design/netlist/module-set.ts";
import type { Netlist } from "../../lib/design/netlist/netlist.ts";
import { parseVerilog } from "../../lib/formats/verilog/reader.ts";
import { appendTo } from "../../lib/support/multimap.ts";
import { recordingMonitor } from "./monitor.ts";

/** Delay = intrinsic + resistance * load, slew = twice the second term; neither depends on the input slew. */
function linearArc(from: string, intrinsic: number, resistance: number) {
  const tables = ["cell_rise", "cell_fall"].map(
    (name) => `${name} (by_load) { values ("${intrinsic}, ${intrinsic + resistance}"); }`,
  );
  const slews = ["rise_transition", "fall_transition"].map(
    (name) => `${name} (by_load) { values ("0, ${2 * resistance}"); }`,
  );
  return `timing () { related_pin : "${from}";\n${[...tables, ...slews].join("\n")} }`;
}

const buffer = (name: string, resistance: number) => `cell (${name}) { pg_pin (VP) { pg_type : primary_power; }
  pin (Z) { direction : output; function : "A"; ${linearArc("A", 0.1, resistance)} }
  pin (A) { direction : input; capacitance : 0.01; } }`;

export const SMALL_LIBRARY = `library (small) {
time_unit : "1ns"; capacitive_load_unit (1, pf);
lu_table_template (by_load) { variable_1 : total_output_net_capacitance; index_1 ("0, 1"); }
type (four) { bit_from : 3; bit_to : 0; }
${buffer("BUF", 2)}
${buffer("BUF2", 1)}
cell (AND) { pin (A, B) { direction : input; capacitance : 0.02; }
  pin (Z) { direction : output; function : "A B"; ${linearArc("A B", 0.2, 2)} } }
cell (WIDE) { bus (D) { bus_type : four; direction : input; } }
}
`;

export function linkText(verilog: string, options: LinkOptions = {}) {
  const monitor = recordingMonitor();
  const modules = new ModuleSet();
  modules.add(parseVerilog(verilog, "top.v", modules.names, monitor).modules);
  const library = parseLibrary(SMALL_LIBRARY, "small.lib", monitor);
  return { netlist: modules.link({ libraries: [library], monitor, ...options }), library, ...monitor };
}

/** Every wire as its sorted pins and its constant: what two netlists must share to be the same circuit. */
export function wiresOf(netlist: Netlist): string[] {
  const wires = new Map<number, string[]>();
  for (let pin = 0; pin < netlist.pinCount; pin++) {
    if (netlist.pinNet[pin] < 0 || netlist.isHierarchicalPin(pin)) continue;
    if (netlist.cellOf(netlist.pinInstance[pin]).kind === "black_box") continue;
    const root = netlist.netRoot[netlist.pinNet[pin]];
    appendTo(wires, root, netlist.pinName(pin, true));
  }
  return [...wires]
    .map(
      ([root, pins]) => pins.sort().join(" ") + (netlist.netConstant[root] < 0 ? "" : ` =${netlist.netConstant[root]}`),
    )
    .sort();
}
