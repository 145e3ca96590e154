import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { WorstEndpoints } from "./timed-design.ts";

/** The constrained endpoints in one module, those of its submodules included. */
export interface ModuleSlack {
  /** Hierarchical; empty for the top. */
  readonly name: string;
  endpoints: number;
  failing: number;
  worstSlack: number;
  totalNegativeSlack: number;
  /** What the user has noted of its endpoints. */
  readonly notes: Set<string>;
  /** By their last name. Between them they hold every endpoint, unless there are none. */
  readonly children: Map<string, ModuleSlack>;
}

const ANONYMOUS = /(^|\/)(_\d+_|(n|net)_?\d+|\$.*)$/;

/** The name that a designer knows a register by: synthesis often numbers the cell, and leaves the RTL's name on its output. */
export function registerName(netlist: Netlist, pin: number): string {
  const instance = netlist.pinInstance[pin];
  if (instance === TOP) return netlist.pinName(pin);
  const name = netlist.instanceName(instance);
  if (!ANONYMOUS.test(name)) return name;
  const first = netlist.instanceFirstPin[instance];
  const net =
    netlist.pinNet[
      first +
        netlist
          .cellOf(instance)
          .ports.findIndex((port, at) => port.direction === "output" && netlist.pinNet[first + at] !== NONE)
    ];
  const netName = net >= 0 ? netlist.netName(net) : name;
  return ANONYMOUS.test(netName) ? name : netName;
}

/** What the bits of one register or bus have in common: the name without its indices, or the suffixes of synthesis. */
export function bankName(name: string): string {
  const bank = name
    .replace(/\\?\[\d+\\?\]/g, "")
    .replace(/(_(SB_)?(DFF|TRELLIS_FF|FD)[A-Z]*_[A-Z].*|\$_.*|_\d+(_s\d*|_)?)$/, "");
  return ANONYMOUS.test(name) || bank === "" ? name : bank;
}

function emptyModule(name: string): ModuleSlack {
  return {
    name,
    endpoints: 0,
    failing: 0,
    worstSlack: Infinity,
    totalNegativeSlack: 0,
    notes: new Set(),
    children: new Map(),
  };
}

/**
 * A tree of `depth` levels under `root`. Flattening leaves the hierarchy in the names, so it is read from those,
 * with `/` or `.` between levels. The last level is the register itself, with its bits as one.
 */
export function slackByModule(
  netlist: Netlist,
  endpoints: WorstEndpoints,
  { root = "", depth, notesOn }: { root?: string; depth: number; notesOn?(pin: number): readonly string[] },
): ModuleSlack {
  const top = emptyModule(root);
  const count = (module: ModuleSlack, slack: number): void => {
    module.endpoints++;
    module.worstSlack = Math.min(module.worstSlack, slack);
    module.failing += Number(slack < 0);
    module.totalNegativeSlack += Math.min(0, slack);
  };
  for (let row = 0; row < endpoints.count; row++) {
    const slack = endpoints.slack[row];
    if (slack === Infinity) continue;
    const name = registerName(netlist, endpoints.pin[row]);
    if (root && !(name.startsWith(root) && "/.".includes(name[root.length]))) continue;
    const notes = notesOn?.(endpoints.pin[row]) ?? [];
    const separators = /[/.]/g;
    let [module, from] = [top, root ? root.length + 1 : 0];
    count(top, slack);
    for (let level = 0; level < depth && from < name.length; level++) {
      separators.lastIndex = from + 1;
      const end = separators.exec(name)?.index ?? name.length;
      const own = name.slice(from, end);
      const key = end < name.length ? own : ANONYMOUS.test(own) ? "(unnamed)" : `${bankName(own)} `;
      let child = module.children.get(key);
      if (!child) module.children.set(key, (child = emptyModule(name.slice(0, from) + key.trimEnd())));
      count(child, slack);
      for (const note of notes) child.notes.add(note);
      [module, from] = [child, end + 1];
    }
  }
  return top;
}
