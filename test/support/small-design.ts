import { parseLibrary } from "../../lib/design/library/read-library.ts";
import { ModuleSet } from "../../lib/design/netlist/module-set.ts";
import { parseVerilog } from "../../lib/formats/verilog/reader.ts";
import { describeDiagnostic, InputError } from "../../lib/support/errors.ts";
import { mutationsOf, nearDamage } from "./mutations.ts";

export function recordingMonitor() {
  const [warnings, notes] = [[], []];
  return {
    warnings,
    notes,
    poll() {},
    progress() {},
    warn: (warning) => warnings.push(describeDiagnostic(warning)),
    note: (note) => notes.push(describeDiagnostic(note)),
  };
}

/** Delay = intrinsic + resistance * load, slew = twice the second term; neither depends on the input slew. */
function linearArc(from, intrinsic, resistance) {
  const tables = ["cell_rise", "cell_fall"].map(
    (name) => `${name} (by_load) { values ("${intrinsic}, ${intrinsic + resistance}"); }`,
  );
  const slews = ["rise_transition", "fall_transition"].map(
    (name) => `${name} (by_load) { values ("0, ${2 * resistance}"); }`,
  );
  return `timing () { related_pin : "${from}";\n${[...tables, ...slews].join("\n")} }`;
}

const buffer = (name, resistance) => `cell (${name}) { pg_pin (VP) { pg_type : primary_power; }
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

export function linkText(verilog, options = {}) {
  const monitor = recordingMonitor();
  const modules = new ModuleSet();
  modules.add(parseVerilog(verilog, "top.v", modules.names, monitor).modules);
  const library = parseLibrary(SMALL_LIBRARY, "small.lib", monitor);
  return { netlist: modules.link({ libraries: [library], monitor, ...options }), library, ...monitor };
}

/** Every wire as its sorted pins and its constant: what two netlists must share to be the same circuit. */
export function wiresOf(netlist) {
  const wires = new Map();
  for (let pin = 0; pin < netlist.pinCount; pin++) {
    if (netlist.pinNet[pin] < 0 || netlist.isHierarchicalPin(pin)) continue;
    if (netlist.cellOf(netlist.pinInstance[pin]).kind === "black_box") continue;
    const root = netlist.netRoot[netlist.pinNet[pin]];
    wires.set(root, [...(wires.get(root) ?? []), netlist.pinName(pin, true)]);
  }
  return [...wires]
    .map(
      ([root, pins]) => pins.sort().join(" ") + (netlist.netConstant[root] < 0 ? "" : ` =${netlist.netConstant[root]}`),
    )
    .sort();
}

/** Seeded truncations and mutations: each must be read, or refused with its file and line. Returns how many were refused. */
export function fuzz(text, read, rounds = 400) {
  const cuts = Array.from({ length: rounds / 4 }, (_, at) =>
    text.slice(0, Math.floor((at * text.length * 4) / rounds)),
  );
  let refused = 0;
  for (const damaged of [...cuts, ...mutationsOf(text, rounds - cuts.length)]) {
    try {
      read(damaged);
    } catch (error) {
      const { file, line } = error instanceof InputError ? (error.diagnostic.location ?? {}) : {};
      if (!file || !(line >= 1)) throw new Error(nearDamage(text, damaged), { cause: error });
      refused++;
    }
  }
  return refused;
}
